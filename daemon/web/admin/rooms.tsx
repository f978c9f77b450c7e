// The department's rooms. The list is edited here, and saved whole.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Form, Input, numberOf, Submit, type Values } from "../shared/forms";
import { Problem } from "../shared/http";
import { useRead } from "../shared/load";
import { Await, Section } from "../shared/section";
import { write } from "../shared/session";
import type { Schemas } from "../shared/types";
import { label, plural } from "../shared/words";

/** As typed. */
interface Room {
  key: string;
  name: string;
  area: string;
  holds: string;
  fault?: string;
}

const PARTS = ["name", "area", "holds"] as const;
const MOST = 500;

/** Unset while nothing has been changed. It outlasts a look at another tab. */
const draft = signal<Room[] | undefined>(undefined);
addEventListener("beforeunload", (event) => draft.value && event.preventDefault());

const asTyped = ({ locations }: Schemas["Locations"]): Room[] =>
  locations.map(({ name, area, holds }) => ({ key: name, name, area: area ?? "", holds: String(holds ?? "") }));

/** "Bay" and "1-12" are Bay 1 to Bay 12. */
function namesOf({ name = "", numbers }: Values): string[] {
  if (!numbers) return [name];
  const [, first, last = first] = /^(\d+)(?:\s*(?:-|–|to)\s*(\d+))?$/.exec(numbers) ?? [];
  const length = Number(last) - Number(first) + 1;
  if (!(length >= 1 && length <= MOST)) throw new Error(`Numbers must be a range such as 1-12, of at most ${MOST}.`);
  return Array.from({ length }, (_, index) => `${name} ${Number(first) + index}`);
}

function Adding({ rooms }: { rooms: Room[] }): JSX.Element {
  function add(values: Values, form: HTMLFormElement): void {
    const { area = "", holds = "" } = values;
    draft.value = [...rooms, ...namesOf(values).map((name) => ({ key: crypto.randomUUID(), name, area, holds }))];
    const [name, numbers] = form.querySelectorAll("input");
    for (const input of [name, numbers]) if (input) input.value = "";
    name?.focus();
  }
  return (
    <Form name="Add rooms" class="row bottom" save={add}>
      <Input label="Name" name="name" placeholder="Bay" required />
      <Input label="Numbers" name="numbers" placeholder="1-12, or none" />
      <Input label="Area" name="area" placeholder="Main" />
      <Input label="Holds" name="holds" initial={1} placeholder="Any number" inputMode="numeric" />
      <button type="submit">Add</button>
    </Form>
  );
}

function Line({ rooms, room, index }: { rooms: Room[]; room: Room; index: number }): JSX.Element {
  const others = rooms.filter((each) => each !== room);
  function put(place: number, ...placed: Room[]): void {
    draft.value = [...others.slice(0, place), ...placed, ...others.slice(place)];
  }
  return (
    <li>
      <span class="soft">{index + 1}</span>
      {PARTS.map((part) => (
        <input
          key={part}
          dir="auto"
          aria-label={`${label(part)} of room ${index + 1}`}
          placeholder={part === "holds" ? "Any" : label(part)}
          value={room[part]}
          onInput={(event) => put(index, { ...room, [part]: event.currentTarget.value, fault: undefined })}
        />
      ))}
      <Button aria-label={`Move ${room.name} up`} disabled={!index} act={() => put(index - 1, room)}>
        ↑
      </Button>
      <Button aria-label={`Remove ${room.name}`} act={() => put(index)}>
        ×
      </Button>
      {room.fault && <p class="notice bad">{room.fault}</p>}
    </li>
  );
}

function faultOf({ errors }: Problem, index: number): string {
  const own = errors.filter(({ pointer }) => pointer.startsWith(`/locations/${index}/`));
  return own.map(({ pointer, detail }) => `${label(pointer.split("/")[3] ?? "")} ${detail}.`).join(" ");
}

function Editor({ stored }: { stored: Schemas["Locations"] }): JSX.Element {
  const [saved, setSaved] = useState(() => asTyped(stored));
  const rooms = draft.value ?? saved;
  async function save(): Promise<void> {
    const locations = rooms.map(({ name, area, holds }) => ({
      name,
      area: area.trim() || null,
      holds: numberOf(holds.trim()),
    }));
    try {
      setSaved(asTyped(await write("PUT", "/v1/locations", { locations })));
      if (draft.value === rooms) draft.value = undefined;
    } catch (error) {
      const marked = error instanceof Problem ? rooms.map((room, at) => ({ ...room, fault: faultOf(error, at) })) : [];
      const wrong = marked.flatMap((room, at) => (room.fault ? at + 1 : []));
      if (!wrong.length) throw error;
      if (draft.value === rooms) draft.value = marked;
      throw new Error(`Nothing was saved. See number ${wrong.join(", ")} in the list.`);
    }
  }
  return (
    <>
      <Adding rooms={rooms} />
      {rooms.length > 0 && (
        <div class="rooms">
          <p class="soft" aria-hidden="true">
            <span />
            {PARTS.map((part) => (
              <b key={part}>{label(part)}</b>
            ))}
          </p>
          <ol aria-label="Rooms">
            {rooms.map((room, index) => (
              <Line key={room.key} rooms={rooms} room={room} index={index} />
            ))}
          </ol>
        </div>
      )}
      <Form name="Save the rooms" class="row saving" save={save}>
        {draft.value && (
          <>
            <Submit>Save {plural(rooms.length, "room")}</Submit>
            <Button
              act={() => {
                draft.value = undefined;
              }}
            >
              Discard changes
            </Button>
          </>
        )}
        <b class={draft.value ? "mark warn" : "mark good"} role="status">
          {draft.value ? "Not saved" : "All saved"}
        </b>
      </Form>
    </>
  );
}

export function Rooms(): JSX.Element {
  const stored = useRead("/v1/locations");
  return (
    <Section title="Rooms">
      <p class="soft">The board shows these in this order. Staff can still type any other place.</p>
      <Await loaded={stored}>{(data) => <Editor stored={data} />}</Await>
    </Section>
  );
}
