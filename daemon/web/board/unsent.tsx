// Arrivals, radio calls and steps that wait on this device, or were refused.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { callInWords } from "../shared/calls";
import { MINUTE } from "../shared/clock";
import { Button } from "../shared/forms";
import type { Letter } from "../shared/outbox";
import { timeOfDay } from "../shared/time";
import { capitalised, joined, nameOf, plural } from "../shared/words";
import { inWords, outbox, stuck, unsent } from "./letters";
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
  <li class={letter.refusal ? "row notice bad" : "row"}>
    <b>{title}</b>
    at {timeOfDay(letter.time)}:{" "}
    {letter.refusal
      ? `NOT recorded. ${letter.refusal}`
      : `saved ${letter.spooled ? "on the server" : outbox.stored ? "on this device" : "while this page is open"}, and recorded as soon as it can be.`}
    {letter.refusal && <Button act={() => outbox.discard(letter.key)}>Remove</Button>}
  </li>
);

const LINES_SHOWN = 3;

interface ListProps {
  noun: string;
  letters: Letter[];
  title(letter: Letter): string;
  most?: number;
}

/** Every refusal, and the latest of those that wait. */
function List({ noun, letters, title, most = LINES_SHOWN }: ListProps): JSX.Element | null {
  const [all, setAll] = useState(false);
  if (!letters.length) return null;
  const shown = letters.filter((letter, index) => all || letter.refusal || index >= letters.length - most);
  const earlier = letters.length - shown.length;
  return (
    <ul class="notice warn" aria-label={`${capitalised(noun)}s not yet recorded`}>
      {letters.length > most && (all || earlier > 0) && (
        <li class="row">
          <b>{plural(letters.length, noun)} not yet recorded</b>
          <Button act={() => setAll(!all)}>{all ? "Show fewer" : `Show ${earlier} earlier`}</Button>
        </li>
      )}
      {shown.map((letter) => (
        <Line key={letter.key} letter={letter} title={title(letter)} />
      ))}
    </ul>
  );
}

/** No call on this device is folded away, since those in it are nowhere else on the board. The server's are. */
export function Unsent(): JSX.Element {
  const letters = unsent.value.filter(
    (letter, index, all) => letter.refusal || (stuck.value && (!letter.spooled || index === all.length - 1)),
  );
  const to = (path: string): Letter[] => letters.filter((letter) => letter.path === path);
  return (
    <>
      <List noun="radio call" letters={to("/v1/notifications")} title={whatWasCalled} most={Infinity} />
      <List noun="arrival" letters={to("/v1/arrivals")} title={whoIs} />
      <List noun="step" letters={letters.filter((letter) => letter.step)} title={inWords} />
    </>
  );
}
