// What may stand in the band under the counters: a poll, an outage, a drill.

import type { ComponentChildren, JSX } from "preact";
import { Button } from "../shared/forms";
import { countdown, secondsUntil, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Capacity, Incident, Poll } from "../shared/types";
import { inWords, joined, PLACE_COLOURS, plural } from "../shared/words";
import { isUnseen } from "./alarms";
import { confirmNumbers, placesShown } from "./capacity";
import { allIncidents, drill, enterDrill, everyone, mayAct, recalled } from "./state";
import { databaseAway, liveUntil } from "./sync";

interface BannerProps {
  name: string;
  kind: string;
  title: string;
  text: ComponentChildren;
  lead?: ComponentChildren;
  /** Its buttons. */
  children?: ComponentChildren;
}

export const Banner = ({ name, kind, title, text, lead, children }: BannerProps): JSX.Element => (
  <section class={`banner ${kind}`} aria-label={name}>
    {lead}
    {/* biome-ignore lint/a11y/noNoninteractiveTabindex: words that scroll must be reachable by keyboard */}
    <div class="words" role="alert" tabIndex={0}>
      <h2>{title}</h2>
      <p>{text}</p>
    </div>
    {children}
  </section>
);

export const NotLive = (): JSX.Element => (
  <Banner
    name="Outage"
    kind="lost"
    title="Not live"
    text={joined(
      [
        databaseAway.value ? "The database is unavailable." : "The connection is lost.",
        "Use the radio.",
        liveUntil.value && `This is how things stood at ${when(liveUntil.value)}.`,
        recalled.value && "Names, complaints and allergies are not shown.",
      ],
      " ",
    )}
  />
);

const Countdown = ({ deadline }: { deadline: string }): JSX.Element => (
  <span class="countdown" role="timer" aria-label="Time left to answer">
    {countdown(secondsUntil(deadline))}
  </span>
);

/** The hazards first, where they are never cut off. */
export function factsOf({ hazards, estimate, kind, location }: Partial<Incident> = {}): string {
  const counts = [...PLACE_COLOURS, "total" as const].map((each) => estimate?.[each] && `${estimate[each]} ${each}`);
  return joined([
    joined([hazards].flat(), ", "),
    counts.some(Boolean) && `about ${joined(counts, ", ")}`,
    kind,
    location,
  ]);
}

export function PollBanner({ polls, capacity }: { polls: Poll[]; capacity: Capacity }): JSX.Element {
  const [waiting] = polls
    .filter((poll) => poll.state === "waiting")
    .sort((a, b) => a.deadline.localeCompare(b.deadline));
  const incident = allIncidents.value.find((each) => each.id === (waiting ?? polls[0])?.incident);
  const ours = capacity.drill === drill.value;
  const ledger = capacity.drill ? "Drill: " : drill.value ? "Real, not the drill: " : "";
  return (
    <Banner
      name="Poll"
      kind={waiting ? "poll" : "caution"}
      lead={waiting && <Countdown deadline={waiting.deadline} />}
      title={ledger + (waiting ? "How many can you take?" : "Dispatch got no answer yet")}
      text={joined([...new Set(polls.map((poll) => poll.incident_name)), factsOf(incident)])}
    >
      {!ours && <Button act={() => enterDrill(false)}>Go to the real board</Button>}
      {ours && mayAct.value && (
        <Button class="answer" act={() => reporting(confirmNumbers(capacity))}>
          Answer <small>{inWords((colour) => placesShown(capacity, colour))}</small>
        </Button>
      )}
    </Banner>
  );
}

export function DrillBanner(): JSX.Element {
  const real = [...everyone.value.values()].filter((patient) => !patient.drill && isUnseen(patient)).length;
  const text = real ? (
    <b class="mark bad">Real: {plural(real, "new patient")} on the way</b>
  ) : (
    "Nobody here is real. Record real patients on the real board."
  );
  return (
    <Banner name="Drill" kind="drill" title="Drill" text={text}>
      <Button act={() => enterDrill(false)}>Leave the drill</Button>
    </Banner>
  );
}
