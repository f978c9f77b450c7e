// The three counters, and the status beside them.

import type { JSX } from "preact";
import { AilingServices, ageOf, isDoubtful } from "../shared/capacity";
import { ColourWord } from "../shared/colour";
import { Button } from "../shared/forms";
import { when } from "../shared/time";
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
    <section class={`counter ${colour}`} aria-label={`${label(colour)} places`}>
      {step(-1, "fewer", "−")}
      <div class="dial solid">
        <h2>
          <ColourWord colour={colour} />
        </h2>
        <p class={unsent ? "left unsent" : "left"}>
          <b>{left}</b> {unsent ? "unsent" : live.value ? "left" : "not live"}
        </p>
        <p class="coming">
          <span>{inbound} on the way</span> {over > 0 && <b class="mark bad">{over} over</b>}
        </p>
      </div>
      {step(1, "more", "+")}
    </section>
  );
}

function Standing({ capacity }: { capacity: Capacity }): JSX.Element {
  const { status, until, reason, beds, note } = capacity;
  const details = joined([reason, ...Object.entries(beds).map(([bed, free]) => `${label(bed)} ${free}`), note]);
  return (
    <section class="standing" aria-label="Status">
      <p title={details}>
        <b class={status === "open" ? "mark good" : "mark bad"}>
          {joined([label(status), until && `until ${when(until)}`], " ")}
        </b>{" "}
        <span class={isDoubtful(capacity) ? "mark warn" : "soft"}>{ageOf(capacity)}</span>{" "}
        <AilingServices capacity={capacity} /> {details}
      </p>
      {mayAct.value && (
        <>
          <Button class={isDoubtful(capacity) ? "primary" : ""} act={() => reporting(confirmNumbers(capacity))}>
            Confirm numbers
          </Button>
          <Button act={() => show({ kind: "capacity" })}>Status and beds</Button>
        </>
      )}
    </section>
  );
}

export const Counters = ({ capacity }: { capacity: Capacity }): JSX.Element => (
  <>
    <div class="counters">
      {PLACE_COLOURS.map((colour) => (
        <Counter key={colour} capacity={capacity} colour={colour} />
      ))}
    </div>
    <Standing capacity={capacity} />
  </>
);
