// Asking for ambulances, and counting them in.

import type { JSX } from "preact";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, given, Input, Submit, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident, Members, ResourceRequest } from "../shared/types";
import { countsOf, joined, label, PLACE_COLOURS } from "../shared/words";
import { act, queued } from "./queue";
import { waiting, withChanges } from "./roster";
import { view } from "./state";

const TRANSPORT = ["als", "bls", "air", "bus"];

const pathOf = ({ incident, id }: ResourceRequest) =>
  url("/v1/incidents/{id}/requests/{request}", { id: incident, request: id });

const requestsForTransport = (): ResourceRequest[] =>
  (view.value?.requests ?? [])
    .filter(({ type }) => TRANSPORT.includes(type))
    .map((request) => withChanges(pathOf(request), request));

/** "4 requested, 2 here". A bus is no ambulance. */
export function ambulancesInWords(): string {
  const standing = requestsForTransport().filter(({ status, type }) => status !== "cancelled" && type !== "bus");
  const sum = (member: "quantity" | "filled"): number => standing.reduce((total, each) => total + each[member], 0);
  return standing.length ? `${sum("quantity")} requested, ${sum("filled")} here` : "";
}

function RequestRow({ request }: { request: ResourceRequest }): JSX.Element {
  const { quantity, filled, status } = request;
  const what = `${quantity} ${label(request.type)}`;
  const amend = (says: string, body: Members): Promise<void> =>
    reporting(act({ says, method: "PATCH", path: pathOf(request), body }));
  const count = (here: number): Promise<void> => amend(`Record that ${here} of ${what} are here`, { filled: here });
  return (
    <li class="line row" aria-label={what}>
      <p class="grow">
        <b>{what}</b> <span class="mark">{status === "cancelled" ? "Canceled" : `${filled} here`}</span>{" "}
        <span class="soft">{joined([when(request.asked_at), request.staging, request.channel])}</span>
      </p>
      {status === "cancelled" ? (
        <Button act={() => amend(`Request ${what} again`, { status: "asked" })}>Request again</Button>
      ) : (
        <>
          <Button aria-label="One fewer is here" disabled={!filled} act={() => count(filled - 1)}>
            −
          </Button>
          <Button aria-label="One more is here" disabled={filled >= quantity} act={() => count(filled + 1)}>
            +
          </Button>
          <Button act={() => amend(`Cancel the request for ${what}`, { status: "cancelled" })}>Cancel</Button>
        </>
      )}
    </li>
  );
}

export function RequestsDialog({ incident, close }: { incident: Incident; close(): void }): JSX.Element {
  const path = url("/v1/incidents/{id}/requests", { id: incident.id });
  const requests = requestsForTransport();
  const last = requests.at(-1);

  /** With the hazards, and those who are waiting or else the size-up. */
  async function ask(values: Values): Promise<void> {
    const counts = waiting.value.length ? countsOf(waiting.value) : incident.estimate;
    const patients = counts && Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, counts[colour] ?? 0]));
    const body = given({ ...values, quantity: Number(values.quantity), patients, hazards: incident.hazards });
    await act({ says: `Request ${values.quantity} ${label(values.type ?? "")}`, path, body });
    close();
  }
  return (
    <Dialog title="Ambulances" close={close}>
      <p>
        {joined(
          [
            incident.ambulances_needed !== null && `The plan calls for ${incident.ambulances_needed}`,
            ambulancesInWords(),
          ],
          ". ",
        )}
      </p>
      <ul>
        {requests.map((request) => (
          <RequestRow key={request.id} request={request} />
        ))}
        {queued.value
          .filter((action) => action.path === path && !action.refusal)
          .map(({ key, says }) => (
            <li key={key} class="line">
              {says} <span class="mark warn">Only on this device</span>
            </li>
          ))}
      </ul>
      <Form name="Request ambulances" save={ask}>
        <Choices legend="Type" name="type" required options={TRANSPORT} initial="als" />
        <div class="fields">
          <Input label="How many" name="quantity" type="number" min={1} max={999} required />
          <Input label="Staging place" name="staging" initial={last?.staging} />
          <Input label="Radio channel" name="channel" initial={last?.channel} />
        </div>
        <Submit>Request</Submit>
      </Form>
    </Dialog>
  );
}
