// The three counters, and the status beside them.

import type { JSX } from "preact";
import { AilingServices, ageOf, isDoubtful } from "../shared/capacity";
import { ColourWord } from "../shared/colour";
import { Button } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Capacity, PlaceColour } from "../shared/types";
import { joined, label, PLACE_COLOURS } from "../shared/words";
import { confirmNumbers, isUnsent, placesShown, tap } from "./capacity";
import { mayAct, show } from "./state";
import { live } from "./sync";

function Counter({ capacity, colour }: { capacity: Capacity; colour: PlaceColour }): JSX.Element {
  const { inbound, over } = capacity[colour];
  const closed = capacity.status === "closed";
  const left = placesShown(capacity, colour);
  const unsent = isUnsent(capacity, colour);
  const step = (by: number, name: string, sign: string): JSX.Element | false =>
    mayAct.value && (
      <Button
        class="step"
        data-repeats
        aria-label={`One ${name} ${colour}`}
        disabled={closed || left + by < 0}
        act={() => reporting(tap(capacity, colour, by))}
      >
        {sign}
      </Button>
    );
  return (
    <section class={`counter card ${colour}`} aria-label={`${label(colour)} places`}>
      <h2 class="solid">
        <ColourWord colour={colour} />
      </h2>
      <div class="dial">
        {step(-1, "fewer", "−")}
        <p class={unsent ? "unsent" : undefined}>
          <b>{left}</b> {unsent ? "unsent" : live.value ? "left" : "not live"}
        </p>
        {step(1, "more", "+")}
      </div>
      <p class="row">
        <span>
          <b>{inbound}</b> on the way
        </span>
        {over > 0 && <span class="mark bad">{over} over</span>}
      </p>
    </section>
  );
}

function Standing({ capacity }: { capacity: Capacity }): JSX.Element {
  return (
    <section class="standing card stack" aria-label="Status">
      <p class="row">
        <b class={capacity.status === "open" ? "mark good" : "mark bad"}>{label(capacity.status)}</b>
        <span class={isDoubtful(capacity) ? "mark warn" : "soft"}>{ageOf(capacity)}</span>
        <AilingServices capacity={capacity} />
      </p>
      <p class="grow">
        {joined([...Object.entries(capacity.beds).map(([bed, free]) => `${label(bed)} ${free}`), capacity.note])}
      </p>
      {mayAct.value && (
        <div class="row">
          <Button class={isDoubtful(capacity) ? "primary" : ""} act={() => reporting(confirmNumbers(capacity))}>
            Confirm numbers
          </Button>
          <Button act={() => show({ kind: "capacity" })}>Status and beds</Button>
        </div>
      )}
    </section>
  );
}

export const Counters = ({ capacity }: { capacity: Capacity }): JSX.Element => (
  <div class="counters">
    {PLACE_COLOURS.map((colour) => (
      <Counter key={colour} capacity={capacity} colour={colour} />
    ))}
    <Standing capacity={capacity} />
  </div>
);
