// A status that has an end: its fields in the form, and the reminder before it lapses.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { HOUR, hospitalNow, MINUTE } from "../shared/clock";
import { Button, Choices, Input, type Values } from "../shared/forms";
import { nextTimeOfDay, when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Capacity, Members } from "../shared/types";
import { joined, label } from "../shared/words";
import { Banner } from "./banners";
import { leftToEnd, report } from "./capacity";
import { mayAct } from "./state";

const DURATIONS: [string, string][] = [
  ["30", "30 min"],
  ["60", "1 h"],
  ["120", "2 h"],
  ["240", "4 h"],
];

export function StatusFields({ seen }: { seen: Capacity }): JSX.Element {
  const [status, setStatus] = useState<string>(seen.status);
  const kept: [string, string][] = seen.until && status === seen.status ? [["kept", `At ${when(seen.until)}`]] : [];
  // A diversion that nobody remembers to end keeps ambulances away.
  const usualEnd = status === "divert" && seen.status !== "divert" ? "120" : "";
  return (
    <>
      <div onChange={({ target }) => target instanceof HTMLInputElement && setStatus(target.value)}>
        <Choices
          legend="Status"
          name="status"
          options={["open", "advisory", "divert", "closed"]}
          initial={seen.status}
        />
      </div>
      {status !== "open" && (
        <div key={status} class="stack">
          <Input label="Reason" name="reason" initial={seen.reason} />
          <Choices
            legend={status === "closed" ? "Remind us to reopen" : "Ends by itself"}
            name="ends"
            options={[...kept, ...DURATIONS, ["", "No end"]]}
            initial={kept.length ? "kept" : usualEnd}
          />
          <Input label="Or at this time" name="ends_at" type="time" />
        </div>
      )}
    </>
  );
}

const standingOf = ({ status, reason, until }: Capacity): Members => ({ status, reason, until });

/** The status, its reason and its end go together, or not at all. */
export function statusChange(seen: Capacity, { status, reason, ends, ends_at }: Values): [Members, Members] {
  let until = ends === "kept" ? seen.until : null;
  if (ends_at) until = nextTimeOfDay(ends_at);
  else if (Number(ends)) until = new Date(hospitalNow() + Number(ends) * MINUTE).toISOString();
  const wanted = { status, reason: reason || null, until };
  const before = standingOf(seen);
  if (Object.entries(wanted).every(([name, value]) => value === (before[name] ?? null))) return [{}, {}];
  // An end that has passed is refused, and stays as it is when it isn't sent.
  return [ends === "kept" && !ends_at ? { reason: wanted.reason } : wanted, formerStanding(seen)];
}

const formerStanding = (seen: Capacity): Members =>
  seen.until && Date.parse(seen.until) <= hospitalNow() ? { ...standingOf(seen), until: null } : standingOf(seen);

export function Lapsing({ seen, until }: { seen: Capacity; until: string }): JSX.Element {
  const closed = seen.status === "closed";
  async function set(members: Members, text: string): Promise<void> {
    await report(seen, members);
    tell({ text, undo: () => report(seen, formerStanding(seen)) });
  }
  function extend(): Promise<void> {
    const end = new Date(Math.max(Date.parse(until), hospitalNow()) + HOUR).toISOString();
    return set({ ...standingOf(seen), until: end }, `${label(seen.status)} until ${when(end)}`);
  }
  function letEnd(): void {
    leftToEnd.value = until;
  }
  return (
    <Banner
      name="Reminder"
      kind="caution"
      title={closed ? "Still closed" : `${label(seen.status)} ends at ${when(until)}`}
      text={joined([closed && `It was to end at ${when(until)}`, seen.reason])}
    >
      {mayAct.value && <Button act={() => reporting(extend())}>1 h more</Button>}
      {mayAct.value && closed && <Button act={() => reporting(set({ status: "open" }, "Open again"))}>Reopen</Button>}
      {mayAct.value && !closed && <Button act={letEnd}>Let it end</Button>}
    </Banner>
  );
}
