// What takes over the top of the screen.

import type { JSX } from "preact";
import { ColourWord } from "../shared/colour";
import { Button } from "../shared/forms";
import { countdown, secondsUntil, timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Capacity, Poll } from "../shared/types";
import { inWords, joined, nameOf, PLACE_COLOURS, plural } from "../shared/words";
import { acknowledge } from "./actions";
import { isUnseen, openPolls, urgent } from "./alarms";
import { confirmNumbers, placesShown } from "./capacity";
import { allIncidents, capacities, drill, enterDrill, everyone, mayAct } from "./state";
import { databaseAway, live, liveUntil } from "./sync";

const NotLive = (): JSX.Element => (
  <div class="banner lost" role="alert">
    <h2>Not live</h2>
    <p>
      {databaseAway.value ? "The database is unavailable." : "The connection is lost."}{" "}
      {liveUntil.value && `This is how things stood at ${timeOfDay(liveUntil.value)}. `}
      Use the radio. The board will catch up by itself.
    </p>
  </div>
);

const Countdown = ({ deadline }: { deadline: string }): JSX.Element => (
  <span class="countdown" role="timer" aria-label="Time left to answer">
    {countdown(secondsUntil(deadline))}
  </span>
);

function PollBanner({ polls, capacity }: { polls: Poll[]; capacity: Capacity }): JSX.Element {
  const [waiting] = polls
    .filter((poll) => poll.state === "waiting")
    .sort((a, b) => a.deadline.localeCompare(b.deadline));
  const incident = allIncidents.value.find((each) => each.id === (waiting ?? polls[0])?.incident);
  const estimate = joined(
    [...PLACE_COLOURS, "total" as const].map(
      (kind) => incident?.estimate?.[kind] && `${incident.estimate[kind]} ${kind}`,
    ),
    ", ",
  );
  const ours = capacity.drill === drill.value;
  return (
    <section class={`banner poll ${waiting ? "" : "late"}`} aria-label="Poll">
      {waiting && <Countdown deadline={waiting.deadline} />}
      <div class="grow" role="alert">
        <h2>
          {capacity.drill ? "Drill: " : drill.value ? "Real, not the drill: " : ""}
          {waiting ? "How many patients can you take?" : "Dispatch got no answer. You can still give one."}
        </h2>
        <p>
          {joined([
            ...new Set(polls.map((poll) => poll.incident_name)),
            incident?.kind,
            incident?.location,
            estimate && `about ${estimate}`,
            incident?.hazards,
          ])}
        </p>
      </div>
      {!ours && <Button act={() => enterDrill(false)}>Go to the real board</Button>}
      {ours && mayAct.value && (
        <Button act={() => reporting(confirmNumbers(capacity))}>
          Answer {inWords((colour) => placesShown(capacity, colour))}
        </Button>
      )}
    </section>
  );
}

export function UrgentBanner(): JSX.Element | null {
  const ours = urgent.value.filter((patient) => patient.drill === drill.value);
  if (!ours.length) return null;
  const colour = ours.some((patient) => patient.triage === "red") ? "red" : undefined;
  const names = ours
    .slice(0, 4)
    .map((patient) =>
      joined([nameOf(patient), patient.contaminated && "(contaminated)", patient.not_aboard && "(not aboard)"], " "),
    );
  return (
    <section class="banner solid red" aria-label="New urgent patients">
      <h2>
        {colour ? <ColourWord colour={colour} /> : "Contaminated"}: {ours.length} new
      </h2>
      <p class="grow" role="alert">
        {joined([...names, ours.length > 4 && `and ${ours.length - 4} more`], ", ")}
      </p>
      {mayAct.value && <Button act={() => reporting(acknowledge(ours))}>Acknowledge</Button>}
    </section>
  );
}

function DrillBanner(): JSX.Element {
  const real = [...everyone.value.values()].filter((patient) => !patient.drill && isUnseen(patient)).length;
  return (
    <section class="banner drill" aria-label="Drill">
      <h2>Drill</h2>
      <p class="grow">Nobody here is real. Record real patients on the real board.</p>
      {real > 0 && (
        <b class="mark bad" role="alert">
          Real: {plural(real, "new patient")} on the way
        </b>
      )}
      <Button act={() => enterDrill(false)}>Leave the drill</Button>
    </section>
  );
}

export function Banners(): JSX.Element {
  const poll = (capacity: Capacity | undefined): JSX.Element | false => {
    const polls = openPolls.value.filter((each) => each.drill === capacity?.drill);
    return !!capacity && polls.length > 0 && <PollBanner polls={polls} capacity={capacity} />;
  };
  return (
    <div class="banners">
      {!live.value && <NotLive />}
      {drill.value && <DrillBanner />}
      {poll(capacities.value.real)}
      {poll(capacities.value.drill)}
      <UrgentBanner />
    </div>
  );
}
