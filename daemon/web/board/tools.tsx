// The bar above the lists: Find, the filters, and choosing several patients.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { type FilterKind, filters, NO_LOCATION, passes, RETRIAGE_DUE, showingRooms, toggleFilter } from "./filters";
import { Find } from "./find";
import { areas } from "./rooms";
import { selecting } from "./selection";
import { mayAct, patients, show } from "./state";

function Filter({ kind, value }: { kind: FilterKind; value: string }): JSX.Element {
  const count = patients.value.filter((each) => each.status === "arrived" && passes(each, kind, value)).length;
  return (
    <Button class="choice" aria-pressed={filters.value[kind] === value} act={() => toggleFilter(kind, value)}>
      {value} <b class="count">{count}</b>
    </Button>
  );
}

function toggleRooms(): void {
  showingRooms.value = !showingRooms.value;
}

function toggleSelecting(): void {
  showingRooms.value = false;
  show(selecting.value ? undefined : { kind: "several" });
}

export const Tools = (): JSX.Element => (
  <div class="tools">
    <Find />
    <fieldset class="filters" aria-label="Show only">
      <Filter kind="due" value={RETRIAGE_DUE} />
      {[NO_LOCATION, ...areas.value].map((place) => (
        <Filter key={place} kind="place" value={place} />
      ))}
    </fieldset>
    <Button class="choice" aria-pressed={showingRooms.value} act={toggleRooms}>
      Rooms
    </Button>
    {mayAct.value && (
      <Button class="choice" aria-pressed={selecting.value} act={toggleSelecting}>
        Select
      </Button>
    )}
  </div>
);
