// An incident's duties and positions, with their ticks.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Form, Input } from "../shared/forms";
import { url } from "../shared/routes";
import { minutesSince, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident, Plan } from "../shared/types";
import { joined } from "../shared/words";
import { amendIncident } from "./actions";

type Tick = Incident["positions"][number]["checklist"][number] & Partial<Incident["duties"][number]>;

function TickBox({ tick, set }: { tick: Tick; set(done: boolean): Promise<void> }): JSX.Element {
  const [wish, setWish] = useState<boolean>();
  async function toggle(done: boolean): Promise<void> {
    setWish(done);
    await reporting(set(done));
    setTimeout(() => setWish(undefined), 500);
  }
  return (
    <label class="tick">
      <input type="checkbox" checked={wish ?? tick.done} onChange={(event) => toggle(event.currentTarget.checked)} />
      <span>
        {tick.text} {tick.done_at && <span class="soft">{joined([tick.done_by, when(tick.done_at)], ", ")}</span>}
        {!tick.done && tick.due_at && (
          <span class={minutesSince(tick.due_at) >= 0 ? "mark bad" : "mark"}>Due {when(tick.due_at)}</span>
        )}
      </span>
    </label>
  );
}

export const Duties = ({ incident }: { incident: Incident }): JSX.Element => (
  <div>
    {incident.duties.map((duty) => (
      <TickBox
        key={duty.id}
        tick={duty}
        set={(done) =>
          amendIncident(
            url("/v1/incidents/{id}/duties/{duty}", { id: incident.id, duty: duty.id }),
            { done },
            { done: !done },
            done ? "Duty ticked" : "Duty reopened",
          )
        }
      />
    ))}
  </div>
);

export function Positions({ incident, plan }: { incident: Incident; plan?: Plan }): JSX.Element {
  const pathOf = (position: string) => url("/v1/incidents/{id}/positions/{position}", { id: incident.id, position });
  const assign = (id: string, holder: string | null): Promise<void> => {
    const before = incident.positions.find((position) => position.id === id)?.holder ?? null;
    return amendIncident(
      pathOf(id),
      { holder },
      { holder: before },
      holder ? `${holder} has the position` : "The position is empty",
    );
  };
  const check = (id: string, item: string, done: boolean): Promise<void> =>
    amendIncident(pathOf(id), { checklist: { [item]: done } }, { checklist: { [item]: !done } }, "Checklist saved");
  return (
    <>
      {incident.positions.map((position) => (
        <div key={position.id}>
          <div class="row">
            <p class="grow">
              <b>{position.title}:</b> {position.holder ?? "nobody"}
            </p>
            {position.holder && <Button act={() => reporting(assign(position.id, null))}>Vacate</Button>}
          </div>
          {position.checklist.map((item) => (
            <TickBox key={item.id} tick={item} set={(done) => check(position.id, item.id, done)} />
          ))}
        </div>
      ))}
      <Form name="Fill a position" resets save={({ position = "", holder }) => assign(position, holder ?? null)}>
        <label class="input">
          <span>Position</span>
          <select name="position" required>
            {plan?.positions.map((position) => (
              <option key={position.id} value={position.id}>
                {position.title}
              </option>
            ))}
          </select>
        </label>
        <div class="row bottom">
          <Input label="Held by" name="holder" required />
          <button type="submit">Assign</button>
        </div>
      </Form>
    </>
  );
}
