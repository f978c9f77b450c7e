// Putting patients on the list: by a scanner, the camera, a typed tag, or a color alone.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { listenForScans } from "../board/scanner";
import { CameraButton } from "../shared/camera";
import { ColourButtons } from "../shared/colour";
import { Button, given } from "../shared/forms";
import { reporting, tell } from "../shared/toasts";
import type { Colour } from "../shared/types";
import { editLoad, loading, setAboard } from "./loading";
import { everyone, hasId, nameOf, record, site, withTag } from "./roster";
import { whyNotWaiting } from "./words";

const LONGEST_TAG = 64;

const typedTag = signal("");

/** The patient who was just scanned. Until the officer does something else, the colors are for them. */
const justScanned = signal<string | undefined>(undefined);

export function moveOn(): void {
  justScanned.value = undefined;
}

/** A scan lists the patient at once, with no color. While an ambulance is named, it also puts them aboard. */
async function takeTag(text: string): Promise<void> {
  const tag = text.trim();
  typedTag.value = "";
  moveOn();
  if (!tag) return;
  if (tag.length > LONGEST_TAG)
    return tell({ text: "That code is too long to be a tag. Nobody was listed.", bad: true });
  const known = withTag(everyone.value, tag);
  if (known && known.status !== "waiting") return tell({ text: `${whyNotWaiting(known)}.`, stays: true });
  const id = known?.id ?? crypto.randomUUID();
  const isLoading = !!loading.value.unit.trim();
  justScanned.value = id;
  if (known && isLoading) setAboard(known, true);
  else if (isLoading) editLoad({ patients: [...loading.value.patients, id] });
  if (!known) await record(`List ${tag}`, { id, tag });
}

export function listenForTags(): void {
  listenForScans({
    // A scan into Find is a search.
    listening: () => !!site.value && !document.activeElement?.closest(".finding"),
    tagBox: () => document.querySelector(".adding input"),
    knows: (text) => !!withTag(everyone.value, text),
    scanned(tag) {
      const changing = document.querySelector<HTMLInputElement>("dialog[open] [data-takes-scan]");
      if (changing) changing.value = tag;
      else void reporting(takeTag(tag));
    },
    searched() {},
    filled() {},
    strayed: (tag) =>
      tell({
        text: `“${tag}” was typed outside any field. Nobody was listed.`,
        offer: { text: "It is a tag: list it", act: () => takeTag(tag) },
      }),
  });
}

export function Adding(): JSX.Element {
  const tag = typedTag.value.trim();
  const id = tag ? undefined : justScanned.value;
  const scanned = everyone.value.find((each) => each.status === "waiting" && hasId(each, id));

  function tapped(triage: Colour): Promise<void> {
    typedTag.value = "";
    moveOn();
    if (scanned) return record(`Make ${nameOf(scanned)} ${triage}`, { patient: scanned.id, triage });
    return record(`List ${tag || "an untagged patient"} as ${triage}`, {
      id: crypto.randomUUID(),
      triage,
      ...given({ tag }),
    });
  }
  function entered(event: Event): void {
    event.preventDefault();
    void reporting(takeTag(typedTag.value));
  }
  const legend = scanned ? `Color of ${nameOf(scanned)}` : tag ? `Add ${tag} as` : "Add one with no tag";
  return (
    <form class="stack adding" aria-label="Add a patient" autocomplete="off" onSubmit={entered}>
      <div class="row">
        <input
          class="grow"
          aria-label="Tag"
          placeholder="Scan or type a tag"
          autocapitalize="characters"
          enterKeyHint="done"
          maxLength={LONGEST_TAG}
          value={typedTag.value}
          onInput={(event) => (typedTag.value = event.currentTarget.value)}
        />
        {scanned && <Button act={moveOn}>Skip</Button>}
        <CameraButton found={(code) => reporting(takeTag(code))} />
      </div>
      <div class={scanned ? "asking" : undefined} aria-live="polite">
        <ColourButtons legend={legend} choose={(colour) => reporting(tapped(colour))} />
      </div>
    </form>
  );
}
