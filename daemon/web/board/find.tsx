// Finding a patient among those on the board.

import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { spellingsOf } from "../shared/spelling";
import { tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { joined, keyOf } from "../shared/words";
import { needsAlarm } from "./alarms";
import { arriveByTag, holdBack } from "./arrivals";
import { wayIn } from "./door-mode";
import { everyone, patients } from "./state";
import { holdersOf, withoutPrefix } from "./tags";

/** `known` is whom the board had when the text was typed. */
const search = signal({ text: "", known: new Map<string, Patient>() });

const wordsIn = (text: string): string[] => text.split(/[\s,<-]+/).filter(keyOf);

const indexed = new WeakMap<Patient, { text: string; spoken: string[] }>();

/** `spoken` are the words that someone may have spelled by ear. */
function indexOf(p: Patient): { text: string; spoken: string[] } {
  let index = indexed.get(p);
  if (!index) {
    const spoken = joined([p.name, ...(p.other_names ?? []), p.description, p.family], " ");
    const exact = [p.tag, p.earlier_tags, p.mrn, p.other_mrns, p.complaint, p.alerts, p.unit, p.location, p.to].flat();
    index = {
      text: joined([...spellingsOf(spoken), ...exact.map((part) => part && keyOf(part))], " "),
      spoken: wordsIn(spoken).flatMap(spellingsOf),
    };
    indexed.set(p, index);
  }
  return index;
}

/** One letter changed, added or left out, or two swapped. */
function isOneSlipFrom(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const restsMatch = (skipA: number, skipB: number): boolean => a.slice(same + skipA) === b.slice(same + skipB);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same] && restsMatch(2, 2);
  return swapped || restsMatch(1, 1) || restsMatch(0, 1) || restsMatch(1, 0);
}

/** Only a longer word may be misspelled, and never a number. */
function fits(patient: Patient, word: string): boolean {
  const { text, spoken } = indexOf(patient);
  return text.includes(word) || (/^\p{L}{5,}$/u.test(word) && spoken.some((each) => isOneSlipFrom(word, each)));
}

const typedWords = computed(() => wordsIn(withoutPrefix(search.value.text)));
export const sought = computed(() => joined(typedWords.value.map(keyOf), " "));
export const finding = computed(() => sought.value !== "");

export const found = computed(() => {
  const words = typedWords.value.map(spellingsOf);
  const isFound = (p: Patient): boolean => words.every((spellings) => spellings.some((word) => fits(p, word)));
  return finding.value ? patients.value.filter(isFound) : patients.value;
});

/** A search that was left in the box must not hide them. */
export const isNewSinceSearch = (patient: Patient): boolean =>
  needsAlarm(patient) || search.value.known.get(patient.id)?.status !== patient.status;

function lookFor(text: string): void {
  search.value = { text, known: everyone.value };
}

/** The scan may have been meant for the door, so one that finds nobody who has come is never lost in silence. */
export function scannedIntoFind(tag: string): void {
  lookFor(tag);
  if (holdersOf(tag).some((patient) => patient.arrived_at))
    tell({ text: `Searched for ${tag}.`, offer: { text: "It is an arrival", act: () => arriveByTag(tag) } });
  else holdBack(`Searched for ${tag}, who is not here. Nobody has arrived.`, "It is an arrival", { tag, ...wayIn() });
}

export const Find = (): JSX.Element => (
  <input
    type="search"
    class={finding.value ? "find in-use" : "find"}
    aria-label="Find a patient"
    placeholder="Find a patient"
    data-searches
    value={search.value.text}
    onInput={(event) => lookFor(event.currentTarget.value)}
    onKeyDown={(event) => event.key === "Escape" && lookFor("")}
  />
);
