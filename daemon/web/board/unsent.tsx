// Arrivals that wait on this device, or were refused.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../shared/forms";
import type { Letter } from "../shared/outbox";
import { timeOfDay } from "../shared/time";
import { nameOf, plural } from "../shared/words";
import { outbox, stuck, unsent } from "./arrivals";
import { survivor } from "./state";

function whoIs({ body }: Letter): string {
  if (body.tag) return String(body.tag).slice(0, 64);
  if (!body.patient) return `Walk-in, ${body.triage}`;
  const patient = survivor(String(body.patient));
  return patient ? nameOf(patient) : "An expected patient";
}

const UNSENT_SHOWN = 3;

/** Every refusal, and the latest of those that wait. */
export function Unsent(): JSX.Element | null {
  const [all, setAll] = useState(false);
  if (!stuck.value || !unsent.value.length) return null;
  const shown = unsent.value.filter(
    (letter, index, list) => all || letter.refusal || index >= list.length - UNSENT_SHOWN,
  );
  const earlier = unsent.value.length - shown.length;
  return (
    <ul class="notice warn" aria-label="Arrivals not yet recorded">
      {unsent.value.length > UNSENT_SHOWN && (all || earlier > 0) && (
        <li class="row">
          <b>{plural(unsent.value.length, "arrival")} not yet recorded</b>
          <Button act={() => setAll(!all)}>{all ? "Show fewer" : `Show ${earlier} earlier`}</Button>
        </li>
      )}
      {shown.map((letter) => (
        <li key={letter.key} class="row">
          <b>{whoIs(letter)}</b>
          at {timeOfDay(letter.time)}:{" "}
          {letter.refusal ??
            `kept ${letter.spooled ? "by the daemon" : outbox.stored ? "on this device" : "while this page is open"}, and recorded as soon as it can be.`}
          {letter.refusal && <Button act={() => outbox.discard(letter.key)}>Remove</Button>}
        </li>
      ))}
    </ul>
  );
}
