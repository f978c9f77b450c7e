// Rooms as tiles: to see who is where and what is free, and to choose one.

import type { ComponentChildren, JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { colourOf, groupBy, joined, nameOf } from "../shared/words";
import { move } from "./actions";
import { LocationForm } from "./controls";
import { isOverfull, occupantsOf, placeKey, places, type Room, rooms } from "./rooms";
import { byUrgency, Tally } from "./rows";
import { mayAct, show } from "./state";

function stateOf(room: Room): { kind: string; words: string } {
  const taken = occupantsOf(room.name).length;
  if (!taken) return { kind: "free", words: "Free" };
  if (!room.holds) return { kind: "open", words: `${taken} here` };
  if (isOverfull(room)) return { kind: "over", words: `${taken} in a room for ${room.holds}` };
  return taken < room.holds ? { kind: "open", words: `${room.holds - taken} free` } : { kind: "full", words: "Full" };
}

function ByArea({ tile }: { tile(room: Room): ComponentChildren }): JSX.Element {
  return (
    <>
      {groupBy(places.value, (room) => placeKey(room.area)).map((list) => {
        const area = list[0]?.area ?? "Rooms";
        return (
          <fieldset key={area} class="rooms">
            <legend>{area}</legend>
            {list.map(tile)}
          </fieldset>
        );
      })}
      {!rooms.value.length && <p class="soft">An administrator can list the department's rooms on the admin page.</p>}
    </>
  );
}

export function RoomChoice({ at, choose }: { at?: string | null; choose(name: string): unknown }): JSX.Element {
  function tile(room: Room): JSX.Element {
    const { kind, words } = stateOf(room);
    const [only, second] = occupantsOf(room.name);
    const isTheirs = placeKey(at) === placeKey(room.name);
    return (
      <Button key={room.name} class={`room ${kind}`} disabled={isTheirs} act={() => choose(room.name)}>
        {room.name}{" "}
        <small>{isTheirs ? "Now" : joined([words, kind === "full" && only && !second && nameOf(only)], ": ")}</small>
      </Button>
    );
  }
  return <ByArea tile={tile} />;
}

export function MovePatient({ patient }: { patient: Patient }): JSX.Element {
  function choose(location: string): Promise<void> {
    show(undefined);
    return reporting(move(patient, location));
  }
  return (
    <>
      <RoomChoice at={patient.location} choose={choose} />
      <LocationForm patient={patient} saved={() => show(undefined)} />
    </>
  );
}

const OCCUPANTS_SHOWN = 4;

const Occupant = ({ patient }: { patient: Patient }): JSX.Element => (
  <Button class="occupant" act={() => show({ kind: mayAct.value ? "move" : "patient", id: patient.id })}>
    <Badge colour={colourOf(patient)} /> <span class="tag">{patient.tag ?? "No tag"}</span>
    {patient.status === "inbound" && <small> coming</small>}
  </Button>
);

export function RoomMap({ list }: { list(room: Room): void }): JSX.Element {
  function tile(room: Room): JSX.Element {
    const { kind, words } = stateOf(room);
    const occupants = byUrgency([...occupantsOf(room.name)]);
    return (
      <section key={room.name} class={`room ${kind}`} aria-label={room.name}>
        <h3>
          {room.name} <small>{words}</small>
        </h3>
        {occupants.length > OCCUPANTS_SHOWN ? (
          <Button class="occupant" act={() => list(room)}>
            <Tally list={occupants} />
          </Button>
        ) : (
          occupants.map((patient) => <Occupant key={patient.id} patient={patient} />)
        )}
      </section>
    );
  }
  return (
    <div class="map stack">
      <ByArea tile={tile} />
    </div>
  );
}
