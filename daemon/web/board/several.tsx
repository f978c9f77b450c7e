// The sheet for moving or discharging several patients at once.

import type { JSX } from "preact";
import { Button, Choices, Fold, Form, given, Input, Submit } from "../shared/forms";
import { reporting } from "../shared/toasts";
import { joined, nameOf } from "../shared/words";
import { shownHere } from "./filters";
import { RoomChoice } from "./room-map";
import { Tally } from "./rows";
import { departSelected, failures, moveSelected, progress, select, selected } from "./selection";

const NAMES_SHOWN = 5;

export function Several(): JSX.Element {
  const list = selected.value;
  const more = list.length > NAMES_SHOWN && `and ${list.length - NAMES_SHOWN} more`;
  return (
    <>
      <div class="row">
        <Button act={() => select(shownHere.value)}>All {shownHere.value.length} shown</Button>
        <Button act={() => select([])}>None</Button>
        <output>{progress.value}</output>
      </div>
      <div class="chosen-ones">
        <p class="row">
          <b>{list.length} chosen</b> <Tally list={list} />
        </p>
        <p class="soft">
          {joined([...list.slice(0, NAMES_SHOWN).map(nameOf), more], ", ") || "Tap patients under Here."}
        </p>
      </div>
      {failures.value.length > 0 && (
        <ul class="notice bad" aria-label="Not done">
          {failures.value.map((failure) => (
            <li key={failure}>{failure}</li>
          ))}
        </ul>
      )}
      <Button class="primary" act={() => reporting(departSelected({ outcome: "discharged" }))}>
        Discharge {list.length}
      </Button>
      <Fold title="Another departure">
        <Form name="Departure of several" save={(values) => departSelected(given(values))}>
          <Choices legend="Outcome" name="outcome" required options={["admitted", "transferred", "left"]} />
          <Input label="To" name="to" />
          <Submit>Record {list.length} departures</Submit>
        </Form>
      </Fold>
      <h3>Or move to</h3>
      <RoomChoice choose={(location) => reporting(moveSelected(location))} />
      <Form name="Move several" class="row bottom" resets save={({ location = "" }) => moveSelected(location)}>
        <Input label="Another place" name="location" list="locations" required pattern=".*\S.*" />
        <button type="submit">Move {list.length}</button>
      </Form>
    </>
  );
}
