import type { JSX } from "preact";
import { ago, when } from "./time";
import type { Capacity } from "./types";
import { joined, label } from "./words";

/** How far the numbers can be trusted, in words. */
export function ageOf(capacity: Capacity): string {
  if (capacity.source === "preset" || !capacity.reported_at) return "Preset: not confirmed by staff";
  return `${capacity.stale ? "Stale: reported" : "Reported"} ${ago(capacity.reported_at)}`;
}

export const isDoubtful = (capacity: Capacity): boolean => capacity.stale || capacity.source === "preset";

export const AilingServices = ({ capacity }: { capacity: Capacity }): JSX.Element => (
  <>
    {Object.entries(capacity.services).map(
      ([service, state]) =>
        state !== "up" && (
          <b key={service} class={state === "down" ? "mark bad" : "mark warn"}>
            {label(service)} {state}
          </b>
        ),
    )}
  </>
);

/** "Divert until 14:30: CT is down". Closed doesn't end by itself, so its time is only what staff expected. */
export function statusInWords({ status, until, reason }: Capacity): string {
  if (status === "open") return label(status);
  const end = until && `${status === "closed" ? ", expected" : ""} until ${when(until)}`;
  return joined([label(status) + (end ?? ""), reason], ": ");
}

/** What whoever sends a patient must know first. */
export const StatusMarks = ({ capacity }: { capacity: Capacity }): JSX.Element => (
  <>
    {capacity.status !== "open" && <b class="mark bad">{statusInWords(capacity)}</b>}
    {capacity.attended === false && <b class="mark bad">No board is being watched: use the radio too</b>}
  </>
);
