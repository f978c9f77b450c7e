// The availability worksheet: per hospital and colour, the places left, offered and sent.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { AilingServices, isDoubtful, StatusMarks } from "../shared/capacity";
import { Badge } from "../shared/colour";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, Input, numberOf, Submit, type Values } from "../shared/forms";
import { footingOf, isCurrent } from "../shared/region";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { countdown, secondsUntil, timeOfDay } from "../shared/time";
import type { PlaceColour } from "../shared/types";
import { joined, label, PLACE_COLOURS } from "../shared/words";
import { type Line, live, refresh } from "./state";

function RadioReport({ hospital, close }: { hospital: Line; close(): void }): JSX.Element {
  async function save(values: Values): Promise<void> {
    const places = Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, numberOf(values[colour])]));
    await write("PATCH", url("/v1/region/hospitals/{id}", { id: hospital.id }), {
      ...places,
      status: values.status,
      drill: hospital.capacity.drill,
    });
    await refresh();
    close();
  }
  return (
    <Dialog title={`${hospital.name}, by radio`} close={close}>
      <Form name="Numbers by radio" save={save}>
        <p>How many more can they take, beyond those already sent?</p>
        <div class="row">
          {PLACE_COLOURS.map((colour) => (
            <Input key={colour} label={label(colour)} name={colour} inputMode="numeric" required />
          ))}
        </div>
        <Choices legend="Status" name="status" options={["open", "closed"]} initial="open" />
        <Submit>Save</Submit>
      </Form>
    </Dialog>
  );
}

function Answered({ hospital }: { hospital: Line }): JSX.Element | null {
  if (hospital.state === "confirmed") return <b class="mark good">✓ Answered {timeOfDay(hospital.answered_at ?? 0)}</b>;
  if (hospital.state === "timed_out") return <b class="mark bad">Silent</b>;
  return hospital.state ? <b class="mark warn">Waiting</b> : null;
}

/** A hospital that has not answered has offered nothing: its `answer` is then only what it had left. */
function offerOf({ state, source, answer }: Line, colour: PlaceColour): string | undefined {
  if (!answer) return undefined;
  if (source === "precommitment") return `pledged ${answer[colour]}`;
  return state === "confirmed" ? `offered ${answer[colour]}` : undefined;
}

function Cell({ hospital, colour }: { hospital: Line; colour: PlaceColour }): JSX.Element {
  const { available, over } = hospital.capacity[colour];
  return (
    <td class={isCurrent(hospital) ? "places" : "places not-live"}>
      <b>{available}</b>
      {over > 0 && <span class="mark bad">{over} over</span>}
      {hospital.sent && (
        <small class="soft">{joined([offerOf(hospital, colour), `sent ${hospital.sent[colour]}`], ", ")}</small>
      )}
    </td>
  );
}

function Heading({ hospital, byRadio }: { hospital: Line; byRadio(): void }): JSX.Element {
  const { capacity } = hospital;
  const away = !hospital.radio && !isCurrent(hospital);
  return (
    <th scope="row">
      <p class="row">
        <span class="name">{hospital.name}</span>
        {capacity.hospital.trauma_center && <span class="mark">Trauma center</span>}
        <Answered hospital={hospital} />
        <StatusMarks capacity={capacity} />
        <AilingServices capacity={capacity} />
      </p>
      <p class="row">
        <span class={away ? "mark bad" : isDoubtful(capacity) ? "doubtful" : "soft"}>{footingOf(hospital)}</span>
        <span class="soft">{joined([hospital.trouble, capacity.note])}</span>
        {!hospital.reachable && (
          <Button aria-label={`Enter by radio for ${hospital.name}`} act={byRadio}>
            Enter by radio
          </Button>
        )}
      </p>
    </th>
  );
}

function Progress({ hospitals, deadline }: { hospitals: Line[]; deadline: string }): JSX.Element {
  const seconds = secondsUntil(deadline);
  const answered = hospitals.filter((hospital) => hospital.state === "confirmed").length;
  return (
    <p class="soft">
      {joined([
        `${answered} of ${hospitals.length} have answered`,
        answered < hospitals.length && seconds > 0 && `${countdown(seconds)} left`,
      ])}
    </p>
  );
}

export function Worksheet({ hospitals, deadline }: { hospitals: Line[]; deadline?: string }): JSX.Element {
  const [entering, setEntering] = useState<Line>();
  return (
    <section class={live.value ? "card stack" : "card stack not-live"} aria-label="Hospitals">
      <div class="row">
        <h2 class="grow">Places left</h2>
        {deadline && <Progress hospitals={hospitals} deadline={deadline} />}
      </div>
      <table class="worksheet" aria-label="Availability worksheet">
        <thead>
          <tr>
            <th scope="col">Hospital</th>
            {PLACE_COLOURS.map((colour) => (
              <th key={colour} scope="col">
                <Badge colour={colour} />
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {hospitals.map((hospital) => (
            <tr key={hospital.id}>
              <Heading hospital={hospital} byRadio={() => setEntering(hospital)} />
              {PLACE_COLOURS.map((colour) => (
                <Cell key={colour} hospital={hospital} colour={colour} />
              ))}
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row">{hospitals.every(isCurrent) ? "In all" : "In all, with some that are not live"}</th>
            {PLACE_COLOURS.map((colour) => (
              <td key={colour} class="places">
                <b>{hospitals.reduce((sum, hospital) => sum + hospital.capacity[colour].available, 0)}</b>
              </td>
            ))}
          </tr>
        </tfoot>
      </table>
      {hospitals.length === 1 && (
        <p class="notice">No other hospital is paired with this one. An administrator adds them with intakectl peer.</p>
      )}
      {entering && <RadioReport hospital={entering} close={() => setEntering(undefined)} />}
    </section>
  );
}
