// What the daemon has taken while its database is away, as it came; and what it then could not record.
import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { SpoolEntry } from "../shared/types";
import { BY_URGENCY, countsInWords, totalOf } from "../shared/words";
import { aboutEntry, dismissEntry, titleOf } from "./spool";
import { mayAct, queued, refused } from "./state";

const MOST_SHOWN = 200;

const Entry = ({ entry }: { entry: SpoolEntry }): JSX.Element => (
  <>
    <span class="soft">{timeOfDay(entry.at ?? entry.received_at)}</span>
    <b>{titleOf(entry)}</b>
    {entry.drill && <b class="mark drill">Drill</b>}
    {BY_URGENCY.map(
      (colour) => !!entry.counts[colour] && <Badge key={colour} colour={colour} count={entry.counts[colour]} />,
    )}
    {entry.pediatric && totalOf(entry.pediatric) > 0 && (
      <span class="mark">Pediatric: {countsInWords(entry.pediatric)}</span>
    )}
    <bdi>{aboutEntry(entry)}</bdi>
  </>
);

export function Spooled(): JSX.Element | null {
  const entries = queued.value.filter(({ kind }) => kind !== "capacity" && kind !== "revocation").reverse();
  if (!entries.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard
    <section class="stack spooled" aria-label="Received meanwhile" tabIndex={0}>
      <h2>Received meanwhile, and not matched: someone may be listed twice</h2>
      <ul class="stack" aria-live="polite">
        {entries.slice(0, MOST_SHOWN).map((entry) => (
          <li key={entry.id} class="row">
            <Entry entry={entry} />
          </li>
        ))}
      </ul>
      {entries.length > MOST_SHOWN && <p class="soft">And {entries.length - MOST_SHOWN} earlier.</p>}
    </section>
  );
}

export function Refused(): JSX.Element | null {
  if (!refused.value.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard
    <section class="notice bad refused" aria-label="Not recorded" tabIndex={0}>
      <ul aria-live="assertive">
        {refused.value.map((entry) => (
          <li key={entry.id} class="row">
            <b>NOT recorded:</b>
            <Entry entry={entry} />
            <span class="grow">
              {entry.by && `From ${entry.by}. `}
              {entry.why?.detail}
            </span>
            {mayAct.value && <Button act={() => reporting(dismissEntry(entry))}>Dismiss</Button>}
          </li>
        ))}
      </ul>
    </section>
  );
}
