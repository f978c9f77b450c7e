// Messages between hospitals and units, for the pages that show them.

import type { JSX } from "preact";
import { when } from "./time";
import type { Saying } from "./types";
import { joined, plural } from "./words";

/** "Medic 31", "To all units", or of one that was written elsewhere "Marian, to Medic 31". */
export function routeOf({ from, unit, actor, hospital_name }: Saying): string {
  if (from === "unit") return unit ?? (hospital_name ? `A crew of ${hospital_name}` : actor);
  return `${hospital_name ? `${hospital_name}, to` : "To"} ${unit ?? "all units"}`;
}

const MOST_NAMED = 4;

function hospitalsWhere({ deliveries = [] }: Saying, fits: (each: (typeof deliveries)[number]) => boolean): string {
  const names = deliveries.filter(fits).map(({ hospital_name }) => hospital_name);
  return names.length > MOST_NAMED ? plural(names.length, "hospital") : names.join(", ");
}

/** The hospitals that must be given it by radio, in words; or nothing. */
export const unreachedBy = (message: Saying): string => hospitalsWhere(message, ({ use_radio }) => use_radio);

export function Deliveries({ message }: { message: Saying }): JSX.Element {
  const reached = hospitalsWhere(message, ({ state }) => state === "delivered");
  const waiting = hospitalsWhere(message, ({ state, use_radio }) => state === "queued" && !use_radio);
  const unreached = unreachedBy(message);
  return (
    <>
      {reached && <b class="mark good">✓ Reached {reached}</b>}{" "}
      {waiting && <b class="mark warn">Sending to {waiting}…</b>}{" "}
      {unreached && <b class="mark bad">Has not reached {unreached}: use the radio</b>}
    </>
  );
}

export const Sayings = ({ list, who }: { list: Saying[]; who(saying: Saying): string }): JSX.Element => (
  <ol class="story">
    {[...list].reverse().map((saying) => (
      <li key={saying.seq}>
        <span class="soft">{when(saying.at)}</span>{" "}
        <span>
          <b>{who(saying)}:</b> <bdi>{saying.text}</bdi> <Deliveries message={saying} />
        </span>
      </li>
    ))}
  </ol>
);

export const Unreached = ({ list }: { list: { announced_by: string; units: string[] }[] }): JSX.Element => (
  <>
    {list.map(({ announced_by, units }) => (
      <p key={announced_by} class="notice warn">
        <b>Use the radio for {joined(units, ", ")}.</b> {announced_by} announced them, and fetches no rooms or messages
        from here: it runs version 0.1.0, or is cut off.
      </p>
    ))}
  </>
);
