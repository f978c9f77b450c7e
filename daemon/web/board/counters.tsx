// The three counters, and the rest of the capacity report.
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ageOf, isDoubtful } from "../shared/capacity";
import { HOUR, hospitalNow } from "../shared/clock";
import { ColourWord } from "../shared/colour";
import { Button, Choices, Form, Input, numberOf, Submit, type Values } from "../shared/forms";
import { read, write } from "../shared/session";
import { reporting, tell } from "../shared/toasts";
import type { Capacity, LogEvent, Members, PlaceColour } from "../shared/types";
import { joined, label, NEEDS, PLACE_COLOURS } from "../shared/words";
import { mayAct, show, takeCapacity } from "./state";
import { live } from "./sync";

const SERVICES = ["ct", ...NEEDS];
const BEDS =
  "emergency adult_icu pediatric_icu neonatal_icu medical_surgical pediatric burn adult_psychiatric pediatric_psychiatric negative_pressure operating_room".split(
    " ",
  );

/** What would be left if the hospital weren't closed. */
const leftOf = (capacity: Capacity, colour: PlaceColour): number =>
  Math.max(0, capacity[colour].offered - capacity[colour].committed);

/** Only what changed is sent, with the seq that was on the screen: so nobody undoes a colleague or forgets a patient. */
async function report(seen: Capacity, members: Members): Promise<void> {
  const answer = await write<Capacity | { queued: true }>("PATCH", "/v1/capacity", {
    ...members,
    as_of_seq: seen.seq,
    drill: seen.drill,
  });
  takeCapacity("queued" in answer ? await read<Capacity>(`/v1/capacity?drill=${seen.drill}`) : answer);
}

type Recorded = LogEvent & { recorded_at: string };
const EVENTS_A_PAGE = 1000;

/** The seq from which this colour's patients were being counted: that of its last report, or 0 for the preset. */
async function countedSince(seen: Capacity, colour: PlaceColour): Promise<number> {
  const lapsed = (event?: Recorded): boolean => !event || Date.parse(event.recorded_at) < hospitalNow() - 12 * HOUR;
  for (let end = seen.seq; end > 0; end -= EVENTS_A_PAGE) {
    const after = Math.max(0, end - EVENTS_A_PAGE);
    const { events } = await read<{ events: Recorded[] }>(`/v1/events?after=${after}&limit=${end - after}`);
    const last = [...events]
      .reverse()
      .find(({ type, drill, data }) => type === "capacity.reported" && drill === seen.drill && colour in data);
    if (last && !lapsed(last)) return Number(last.data.as_of_seq ?? last.seq);
    if (last || lapsed(events[0])) break;
  }
  return 0;
}

/** No number of places left can say "over", so such a colour gets its former report back, with that report's seq. */
async function restore(seen: Capacity, members: Members): Promise<void> {
  const over = PLACE_COLOURS.filter((colour) => colour in members && seen[colour].over > 0);
  for (const colour of over)
    await report({ ...seen, seq: await countedSince(seen, colour) }, { [colour]: seen[colour].offered });
  const rest = Object.entries(members).filter(([name]) => !over.includes(name as PlaceColour));
  if (rest.length) await report(seen, Object.fromEntries(rest));
}

/** Taps that are ahead of the daemon's answer, by ledger and colour. */
const wishes = signal<Record<string, number | undefined>>({});
const wishKey = (capacity: Capacity, colour: PlaceColour): string => `${capacity.drill} ${colour}`;
const shownLeft = (capacity: Capacity, colour: PlaceColour): number =>
  wishes.value[wishKey(capacity, colour)] ?? leftOf(capacity, colour);

async function tap(seen: Capacity, colour: PlaceColour, by: number): Promise<void> {
  const key = wishKey(seen, colour);
  const sending = wishes.value[key] !== undefined;
  wishes.value = { ...wishes.value, [key]: Math.max(0, shownLeft(seen, colour) + by) };
  if (sending) return;
  let sent: number | undefined;
  try {
    while (sent !== wishes.value[key]) {
      sent = wishes.value[key];
      await report(seen, { [colour]: sent });
    }
  } finally {
    wishes.value = { ...wishes.value, [key]: undefined };
  }
  tell({
    text: `${label(colour)}: ${sent} more can come`,
    undo: () => restore(seen, { [colour]: leftOf(seen, colour) }),
  });
}

export async function confirmNumbers(seen: Capacity): Promise<void> {
  const numbers = PLACE_COLOURS.map((colour) => [colour, shownLeft(seen, colour)]);
  await report(seen, Object.fromEntries(numbers));
  tell({ text: `Reported: ${numbers.map(([colour, count]) => `${count} ${colour}`).join(", ")}` });
}

function Counter({ capacity, colour }: { capacity: Capacity; colour: PlaceColour }): JSX.Element {
  const { inbound, over } = capacity[colour];
  const closed = capacity.status === "closed";
  const left = closed ? 0 : shownLeft(capacity, colour);
  const unsent = wishes.value[wishKey(capacity, colour)] !== undefined;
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
  const ailing = Object.entries(capacity.services).filter(([, state]) => state !== "up");
  return (
    <section class="standing card stack" aria-label="Status">
      <p class="row">
        <b class={capacity.status === "open" ? "mark good" : "mark bad"}>{label(capacity.status)}</b>
        <span class={isDoubtful(capacity) ? "mark warn" : "soft"}>{ageOf(capacity)}</span>
        {ailing.map(([service, state]) => (
          <span key={service} class={state === "down" ? "mark bad" : "mark warn"}>
            {label(service)} {state}
          </span>
        ))}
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

function valuesFor(capacity: Capacity): Values {
  return Object.fromEntries([
    ...PLACE_COLOURS.map((colour) => [colour, String(leftOf(capacity, colour))]),
    ...SERVICES.map((service) => [`services.${service}`, capacity.services[service] ?? "up"]),
    ...BEDS.map((bed) => [`beds.${bed}`, String(capacity.beds[bed] ?? "")]),
    ["status", capacity.status],
    ["note", capacity.note ?? ""],
  ]);
}

function patchFrom(from: Values, to: Values): Members {
  const patch: Record<string, unknown> = {};
  for (const [path, text] of Object.entries(to).filter(([name, value]) => value !== from[name])) {
    const [member = "", part] = path.split(".");
    const value = ["status", "note", "services"].includes(member) ? text || null : numberOf(text);
    patch[member] = part ? { ...(patch[member] as Members), [part]: value } : value;
  }
  return patch;
}

export function CapacityForm({ capacity }: { capacity: Capacity }): JSX.Element {
  const [seen] = useState(capacity);
  const before = valuesFor(seen);
  async function save(values: Values): Promise<void> {
    await report(seen, patchFrom(before, values));
    show(undefined);
    tell({ text: "Capacity saved", undo: () => restore(seen, patchFrom(values, before)) });
  }
  return (
    <Form name="Status and beds" save={save}>
      <div class="row">
        {PLACE_COLOURS.map((colour) => (
          <Input
            key={colour}
            label={`More ${colour}`}
            name={colour}
            inputMode="numeric"
            required
            initial={before[colour]}
          />
        ))}
      </div>
      <Choices legend="Status" name="status" options={["open", "advisory", "divert", "closed"]} initial={seen.status} />
      <Input label="Note for dispatch and the field" name="note" initial={seen.note} />
      <Submit>Save</Submit>
      <h3>Services</h3>
      <div class="services">
        {SERVICES.map((service) => (
          <Choices
            key={service}
            legend={label(service)}
            name={`services.${service}`}
            options={["up", "limited", "down"]}
            initial={before[`services.${service}`]}
          />
        ))}
      </div>
      <h3>Beds, free and staffed</h3>
      <div class="fields">
        {BEDS.map((bed) => (
          <Input key={bed} label={label(bed)} name={`beds.${bed}`} inputMode="numeric" initial={seen.beds[bed]} />
        ))}
      </div>
      <Submit>Save all</Submit>
    </Form>
  );
}
