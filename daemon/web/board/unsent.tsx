// Arrivals and radio calls that wait on this device, or were refused.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { callInWords } from "../shared/calls";
import { MINUTE } from "../shared/clock";
import { Button } from "../shared/forms";
import type { Letter } from "../shared/outbox";
import { timeOfDay } from "../shared/time";
import { joined, nameOf, plural } from "../shared/words";
import { outbox, stuck, unsent } from "./letters";
import { survivor } from "./state";

function whoIs({ body }: Letter): string {
  if (body.tag) return String(body.tag).slice(0, 64);
  if (!body.patient) return `Walk-in, ${body.triage}`;
  const patient = survivor(String(body.patient));
  return patient ? nameOf(patient) : "An expected patient";
}

function whatWasCalled({ body, time }: Letter): string {
  const heard = body.at ? Date.parse(String(body.at)) : time;
  const eta = typeof body.eta_minutes === "number" && `ETA ${timeOfDay(heard + body.eta_minutes * MINUTE)}`;
  return joined([`Radio call: ${callInWords(body)}`, eta, ...(body.patients ?? []).map(({ tag }) => tag)], ", ");
}

const Line = ({ letter, title }: { letter: Letter; title: string }): JSX.Element => (
  <li class="row">
    <b>{title}</b>
    at {timeOfDay(letter.time)}:{" "}
    {letter.refusal
      ? `NOT recorded. ${letter.refusal}`
      : `saved ${letter.spooled ? "on the server" : outbox.stored ? "on this device" : "while this page is open"}, and recorded as soon as it can be.`}
    {letter.refusal && <Button act={() => outbox.discard(letter.key)}>Remove</Button>}
  </li>
);

const ARRIVALS_SHOWN = 3;

/** Every refusal, and the latest of those that wait. */
function Arrivals({ letters }: { letters: Letter[] }): JSX.Element {
  const [all, setAll] = useState(false);
  const shown = letters.filter((letter, index) => all || letter.refusal || index >= letters.length - ARRIVALS_SHOWN);
  const earlier = letters.length - shown.length;
  return (
    <ul class="notice warn" aria-label="Arrivals not yet recorded">
      {letters.length > ARRIVALS_SHOWN && (all || earlier > 0) && (
        <li class="row">
          <b>{plural(letters.length, "arrival")} not yet recorded</b>
          <Button act={() => setAll(!all)}>{all ? "Show fewer" : `Show ${earlier} earlier`}</Button>
        </li>
      )}
      {shown.map((letter) => (
        <Line key={letter.key} letter={letter} title={whoIs(letter)} />
      ))}
    </ul>
  );
}

/** No call on this device is folded away, since those in it are nowhere else on the board. The server's are. */
export function Unsent(): JSX.Element | null {
  if (!stuck.value) return null;
  const letters = unsent.value.filter(
    (letter, index, all) => letter.refusal || !letter.spooled || index === all.length - 1,
  );
  const calls = letters.filter((letter) => letter.path === "/v1/notifications");
  const arrivals = letters.filter((letter) => !calls.includes(letter));
  return (
    <>
      {calls.length > 0 && (
        <ul class="notice warn" aria-label="Radio calls not yet recorded">
          {calls.map((letter) => (
            <Line key={letter.key} letter={letter} title={whatWasCalled(letter)} />
          ))}
        </ul>
      )}
      {arrivals.length > 0 && <Arrivals letters={arrivals} />}
    </>
  );
}
