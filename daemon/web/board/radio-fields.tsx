// The parts of a radio call. Each is a field for the keyboard, with buttons that fill it in one tap.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ColourWord } from "../shared/colour";
import { ALERTS, alertName } from "../shared/details";
import { Button } from "../shared/forms";
import type { Colour } from "../shared/types";
import { keyOf, PLACE_COLOURS } from "../shared/words";
import { ONSET_HINT } from "./alerts";
import { knownUnits } from "./calls";

export const NO_UNIT = "No unit";
export const PRIVATE_CAR = "Private car";
export const COUNTED: Colour[] = [...PLACE_COLOURS, "unknown"];

const UNITS_SHOWN = 16;
const MINUTES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 30];

export function UnitField(): JSX.Element {
  // As they were when the call began, so that none moves under a finger.
  const [known] = useState(() => knownUnits().filter((unit) => keyOf(unit) !== keyOf(PRIVATE_CAR)));
  const [unit, setUnit] = useState("");
  const [typed, setTyped] = useState("");
  const [all, setAll] = useState(false);
  const fitting = known.filter((each) => keyOf(each).includes(keyOf(typed)));
  const shown = fitting
    .slice(0, all ? undefined : UNITS_SHOWN)
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return (
    <fieldset class="line">
      <legend>Unit</legend>
      <input
        name="unit"
        aria-label="Unit"
        dir="auto"
        placeholder="Type or tap"
        data-enter-goes-to="adult red"
        value={unit}
        onInput={({ currentTarget: { value } }) => {
          setUnit(value);
          setTyped(value);
        }}
      />
      {[...shown, PRIVATE_CAR, NO_UNIT].map((each) => (
        <Button key={each} class="choice" tabIndex={-1} aria-pressed={each === unit} act={() => setUnit(each)}>
          {each}
        </Button>
      ))}
      {shown.length < fitting.length && (
        <Button tabIndex={-1} act={() => setAll(true)}>
          {fitting.length - shown.length} more
        </Button>
      )}
    </fieldset>
  );
}

function Count({ group, colour }: { group: string; colour: Colour }): JSX.Element {
  const [count, setCount] = useState("");
  const add = (by: number): void => setCount((text) => String(Math.max(0, (Number(text) || 0) + by) || ""));
  const name = `${group} ${colour}`;
  return (
    <div class="stepper">
      <Button
        class={group === "adult" || count ? `solid ${colour}` : colour}
        tabIndex={-1}
        data-repeats
        aria-label={`Add ${name}`}
        act={() => add(1)}
      >
        <ColourWord colour={colour} /> +
      </Button>
      <input
        name={name}
        aria-label={name}
        inputMode="numeric"
        placeholder="0"
        data-enter-goes-to="eta"
        value={count}
        onInput={(event) => setCount(event.currentTarget.value)}
      />
      <Button tabIndex={-1} data-repeats aria-label={`Remove ${name}`} disabled={!count} act={() => add(-1)}>
        −
      </Button>
    </div>
  );
}

export const CountFields = ({ group, legend }: { group: string; legend: string }): JSX.Element => (
  <fieldset class="line">
    <legend>{legend}</legend>
    {COUNTED.map((colour) => (
      <Count key={colour} group={group} colour={colour} />
    ))}
  </fieldset>
);

export function EtaField(): JSX.Element {
  const [eta, setEta] = useState("");
  return (
    <fieldset class="line minutes">
      <legend>ETA, min</legend>
      <input
        name="eta"
        aria-label="ETA in minutes"
        inputMode="numeric"
        data-enter-sends
        value={eta}
        onInput={(event) => setEta(event.currentTarget.value)}
      />
      {MINUTES.map(String).map((each) => (
        <Button
          key={each}
          class="choice"
          tabIndex={-1}
          aria-label={`${each} minutes`}
          aria-pressed={each === eta}
          act={() => setEta(each === eta ? "" : each)}
        >
          {each}
        </Button>
      ))}
    </fieldset>
  );
}

export const AlertField = (): JSX.Element => (
  <fieldset class="line choices alerts">
    <legend>Alert</legend>
    {ALERTS.map((alert) => (
      <label key={alert}>
        <input type="checkbox" name="alerts" value={alert} />
        {alertName(alert)}
      </label>
    ))}
    <input name="onset" aria-label="Onset" placeholder={`Onset: ${ONSET_HINT}`} />
  </fieldset>
);
