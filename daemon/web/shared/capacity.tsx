import type { JSX } from "preact";
import { ago } from "./time";
import type { Capacity } from "./types";
import { label } from "./words";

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
