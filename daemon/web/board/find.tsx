// Finding a patient among those on the board.

import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { joined, keyOf } from "../shared/words";
import { patients } from "./state";

const search = signal("");

export const found = computed(() => {
  const words = search.value
    .split(/[\s,]+/)
    .map(keyOf)
    .filter(Boolean);
  if (!words.length) return patients.value;
  return patients.value.filter((p) => {
    const others = [p.earlier_tags, p.other_names, p.other_mrns].flat();
    const text = keyOf(joined([p.tag, ...others, p.name, p.mrn, p.complaint, p.unit, p.location]));
    return words.every((word) => text.includes(word));
  });
});

export const finding = computed(() => found.value !== patients.value);

export const Find = (): JSX.Element => (
  <input
    type="search"
    class="find"
    aria-label="Find a patient"
    placeholder="Find by tag, name or unit"
    value={search.value}
    onInput={(event) => {
      search.value = event.currentTarget.value;
    }}
  />
);
