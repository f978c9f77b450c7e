// An incident's messages, notes and resource requests.

import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button, Choices, Fold, Form, given, Input, numberOf, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { routeOf, Sayings, Unreached } from "../shared/messages";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { now, when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Incident, Members, ResourceRequest, Saying } from "../shared/types";
import { joined, label } from "../shared/words";
import { sendStep } from "./letters";
import { play } from "./sound";
import { panel, talkVersion } from "./state";

interface Props {
  incident: Incident;
}

/** How far a message has got is no event, so it is read again every few seconds while one is on its way. */
function useMessages(incident: Incident, always = false) {
  const pending = useRef(false);
  const beat = always || pending.current ? Math.floor(now.value / 3000) : 0;
  const { data } = useRead(url("/v1/incidents/{id}/messages", { id: incident.id }), `${talkVersion.value} ${beat}`);
  pending.current = !!data?.messages.some(({ deliveries }) => deliveries?.some(({ state }) => state === "queued"));
  return data;
}

export function Messages({ incident }: Props): JSX.Element {
  const path = url("/v1/incidents/{id}/messages", { id: incident.id });
  const { messages, unreached = [] } = useMessages(incident, panel.value?.kind === "incidents") ?? {};
  async function send(values: Values): Promise<void> {
    const sent = await sendStep({ path, body: given(values) });
    if (sent !== "spooled" && sent !== "kept") return;
    const missing = sent === "kept" ? "link" : "database";
    tell({
      text: `Saved, but no unit gets it until the ${missing} is back. If it is urgent, use the radio.`,
      stays: true,
    });
  }
  return (
    <Fold title={joined(["Messages", messages && `${messages.length}`], ": ")} open>
      <Unreached list={unreached} />
      <Form name="Message to units" class="row bottom" resets save={send}>
        <Input label="Message" name="text" required maxLength={500} wide />
        <Input label="To (empty: all)" name="unit" />
        <button type="submit">Send</button>
      </Form>
      <Sayings list={messages ?? []} who={routeOf} />
    </Fold>
  );
}

/** Not what staff here wrote, nor what passes between a unit and another hospital that it is going to. */
const isForStaff = ({ from, hospital, elsewhere }: Saying): boolean => (from === "unit" || !!hospital) && !elsewhere;

/** A message from a unit or another hospital is shown and sounded wherever staff happen to be looking. */
export function MessageAlert({ incident }: Props): null {
  const messages = useMessages(incident)?.messages;
  const told = useRef<number>();
  useEffect(() => {
    if (!messages) return;
    const fresh = messages.filter((message) => isForStaff(message) && message.seq > (told.current ?? Infinity));
    for (const message of fresh) tell({ text: `${routeOf(message)}: ${message.text}`, stays: true });
    if (fresh.length) play("news");
    told.current = messages.at(-1)?.seq ?? 0;
  }, [messages]);
  return null;
}

export function Notes({ incident }: Props): JSX.Element {
  const path = url("/v1/incidents/{id}/notes", { id: incident.id });
  const notes = useRead(path, talkVersion.value).data?.notes ?? [];
  return (
    <Fold title={`Notes: ${notes.length}`}>
      <Form name="Note" class="row bottom" resets save={(values) => write("POST", path, values)}>
        <Input label="Note for the log" name="text" required />
        <button type="submit">Add</button>
      </Form>
      <Sayings list={notes} who={(note) => note.actor} />
    </Fold>
  );
}

const isPending = ({ status }: ResourceRequest): boolean => status === "asked" || status === "ordered";

const pathOf = ({ incident, id }: ResourceRequest) =>
  url("/v1/incidents/{id}/requests/{request}", { id: incident, request: id });

function RequestRow({ request }: { request: ResourceRequest }): JSX.Element {
  async function amend(body: Members): Promise<void> {
    const send = (members: Members): Promise<unknown> => write("PATCH", pathOf(request), members);
    await send(body);
    tell({ text: "Request saved", undo: () => send({ status: request.status, filled: request.filled }) });
  }
  const open = isPending(request);
  return (
    <li class="row">
      <p class="grow wide">
        <b>
          {request.quantity} {request.item ?? label(request.type)}
        </b>{" "}
        <span class="mark">
          {joined([label(request.status), open && request.filled && `${request.filled} here`], ", ")}
        </span>{" "}
        <span class="soft">{joined([when(request.asked_at), request.staging, request.channel])}</span>
      </p>
      {request.status === "asked" && <Button act={() => reporting(amend({ status: "ordered" }))}>Ordered</Button>}
      {open && <Button act={() => reporting(amend({ status: "filled" }))}>Filled</Button>}
      {open && <Button act={() => reporting(amend({ status: "cancelled" }))}>Cancel</Button>}
    </li>
  );
}

export function Requests({ incident }: Props): JSX.Element {
  const path = url("/v1/incidents/{id}/requests", { id: incident.id });
  const requests = useRead(path, talkVersion.value).data?.requests ?? [];
  const open = requests.filter(isPending);
  async function ask(values: Values): Promise<void> {
    const request = await write("POST", path, {
      ...given(values),
      quantity: numberOf(values.quantity),
    });
    tell({ text: "Request made", undo: () => write("PATCH", pathOf(request), { status: "cancelled" }) });
  }
  return (
    <Fold title={`Requests: ${open.length || "none"} open`}>
      <ul class="stack">
        {requests.map((request) => (
          <RequestRow key={request.id} request={request} />
        ))}
      </ul>
      <Form name="Make a request" resets save={ask}>
        <Choices
          legend="Ask for"
          name="type"
          required
          options={["als", "bls", "air", "bus", "staff", "equipment", "supplies", "other"]}
        />
        <div class="fields">
          <Input label="How many" name="quantity" inputMode="numeric" required />
          <Input label="What, if not transport" name="item" />
          <Input label="Staging place" name="staging" />
          <Input label="Radio channel" name="channel" />
          <Input label="Hazards" name="hazards" />
        </div>
        <Submit>Ask</Submit>
      </Form>
    </Fold>
  );
}
