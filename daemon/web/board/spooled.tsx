// While the database is away: what the daemon has taken meanwhile, as it came.
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Badge } from "../shared/colour";
import { useRead } from "../shared/load";
import { now, timeOfDay } from "../shared/time";
import { BY_URGENCY, countsInWords, joined, label, totalOf } from "../shared/words";
import { play } from "./sound";
import { allTrips } from "./state";
import { refresh } from "./sync";

export function Spooled(): JSX.Element | null {
  const queued = useRead("/v1/spool", Math.floor(now.value / 2000)).data?.queued ?? [];
  const heard = useRef(0);
  useEffect(() => {
    const calls = queued.slice(heard.current).filter((entry) => entry.kind === "notification");
    if (calls.length) play(calls.some((entry) => entry.counts.red) ? "red" : "news");
    heard.current = queued.length;
    void refresh("capacity");
  }, [queued.length]);
  const entries = queued.filter((entry) => entry.kind !== "capacity").reverse();
  if (!entries.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard
    <section class="card stack spooled" aria-label="Received meanwhile" tabIndex={0}>
      <h2>Received meanwhile, and not matched: someone may be listed twice</h2>
      <ul class="stack" aria-live="polite">
        {entries.map((entry) => (
          <li key={entry.received_at} class="row">
            <span class="soft">{timeOfDay(entry.at ?? entry.received_at)}</span>
            <b>{entry.kind === "arrival" ? "Arrived" : "Coming"}</b>
            {entry.drill && <b class="mark drill">Drill</b>}
            {BY_URGENCY.map(
              (colour) => !!entry.counts[colour] && <Badge key={colour} colour={colour} count={entry.counts[colour]} />,
            )}
            {entry.pediatric && totalOf(entry.pediatric) > 0 && (
              <span class="mark">Pediatric: {countsInWords(entry.pediatric)}</span>
            )}
            {joined([
              ...entry.patients.map(({ tag }) => tag),
              entry.unit ?? allTrips.value.get(entry.trip ?? "")?.unit,
              entry.mode === "foot" ? "walk-in" : entry.mode && entry.mode !== "ground" && label(entry.mode),
              entry.eta && `ETA ${timeOfDay(entry.eta)}`,
            ])}
          </li>
        ))}
      </ul>
    </section>
  );
}
