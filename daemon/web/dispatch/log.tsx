// The region's transport log.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Confirm } from "../shared/confirm";
import { alertName } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, given, Input, Submit } from "../shared/forms";
import { pageHeaders } from "../shared/http";
import { deliveryOf, isCurrent } from "../shared/region";
import { url } from "../shared/routes";
import { isStaff, write } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident, Members, PlaceColour, RegionHospital, Transport } from "../shared/types";
import { joined, label, tagOrColour } from "../shared/words";
import { live, type Match, refresh } from "./state";

/** A plain link would not name this page, and so would miss its cookie. */
async function download(incident: Incident, format: "xlsx" | "csv"): Promise<void> {
  const response = await fetch(url("/v1/region/transports", { incident: incident.id, format }), {
    headers: pageHeaders,
  });
  if (!response.ok) throw new Error((await response.json()).detail);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: `region-transport-log.${format}` }).click();
  URL.revokeObjectURL(href);
}

const roomAt = (hospital: RegionHospital, colour: PlaceColour): string =>
  joined(
    [
      hospital.capacity.status !== "open" && hospital.capacity.status,
      `${hospital.capacity[colour].available} left`,
      !(live.value && isCurrent(hospital)) && "not live",
    ],
    ", ",
  ) + (hospital.capacity.attended === false ? " (no board watched)" : "");

function Change({
  transport,
  hospitals,
  close,
}: {
  transport: Transport;
  hospitals: RegionHospital[];
  close(): void;
}): JSX.Element {
  const send = (verb: "divert" | "cancel", body: Members): Promise<void> =>
    write("POST", url(`/v1/region/transports/{id}/${verb}`, { id: transport.id }), body)
      .then(refresh)
      .then(close);
  const others = hospitals.filter(({ id }) => id !== transport.hospital);
  const { place } = transport;
  return (
    <Dialog title={`Divert ${tagOrColour(transport)}`} close={close}>
      <Form name="Divert" save={(values) => send("divert", given(values))}>
        <Choices
          legend={`From ${transport.hospital_name} to`}
          name="hospital"
          required
          options={others.map((each): [string, string] => [
            each.id,
            place ? `${each.name}: ${roomAt(each, place)}` : each.name,
          ])}
        />
        {isStaff() && <Input label="Ordered by" name="ordered_by" required />}
        <Submit>Divert, and tell both</Submit>
      </Form>
      <Confirm verb="Cancel patient" what={tagOrColour(transport)} act={() => send("cancel", {})} />
    </Dialog>
  );
}

const NEWS = { sent: "is coming", diverted: "is diverted, and not coming", cancelled: "is not coming" };

function newsOf({ status, alerts, delivery }: Transport): string {
  const alert = status === "sent" && alerts.length > 0 && `is a ${alerts.map(alertName).join(" and ")} alert`;
  return joined([delivery?.state !== "delivered" && NEWS[status], alert], ", and ");
}

async function markRadioed({ delivery }: Transport): Promise<void> {
  if (delivery) await write("PATCH", url("/v1/region/notifications/{id}", { id: delivery.id }), { radioed: true });
  await refresh();
}

export const Stuck = ({ transports }: { transports: Transport[] }): JSX.Element => (
  <div class="stack" role="alert" hidden={!transports.length}>
    {transports.map((transport) => (
      <p key={transport.id} class="notice bad row">
        <span class="grow">
          <b>Use the radio.</b> {transport.hospital_name} doesn't know that{" "}
          {joined(
            [
              transport.drill && "drill patient",
              transport.triage,
              transport.tag,
              transport.unit && `of ${transport.unit}`,
            ],
            " ",
          )}{" "}
          {newsOf(transport)}. {transport.delivery?.trouble}
        </span>
        <Button act={() => reporting(markRadioed(transport))}>Told by radio</Button>
      </p>
    ))}
  </div>
);

interface Props {
  incident: Incident;
  transports: Transport[];
  matches: Match[];
  hospitals: RegionHospital[];
}

export function Log({ incident, transports, matches, hospitals }: Props): JSX.Element {
  const [changing, setChanging] = useState<Transport>();
  const there = new Map(
    matches.filter(({ tag }) => tag).map((match) => [`${match.hospital} ${match.tag}`, match.status]),
  );
  return (
    <section class="card stack" aria-label="Transport log">
      <div class="row">
        <h2 class="grow">Transport log: {transports.filter(({ status }) => status === "sent").length} sent</h2>
        <Button act={() => reporting(download(incident, "xlsx"))}>Excel</Button>
        <Button act={() => reporting(download(incident, "csv"))}>CSV</Button>
      </div>
      <ul>
        {[...transports].reverse().map((transport) => {
          const { text, tone } = deliveryOf(transport);
          const status =
            transport.status === "sent" ? there.get(`${transport.hospital} ${transport.tag}`) : transport.status;
          return (
            <li key={transport.id} class={transport.status === "sent" ? "line row" : "line row gone"}>
              <span class="soft">{timeOfDay(transport.sent_at)}</span>
              <Badge colour={transport.triage} />
              <span class="grow">
                <span class={transport.tag ? "tag" : "soft"}>{transport.tag ?? "No tag"}</span>{" "}
                {joined([`to ${transport.hospital_name}`, transport.unit])}
              </span>
              {status && status !== "inbound" && <b class="mark">{label(status)}</b>}
              <b class={`mark ${tone}`}>{text}</b>
              {(status ?? "inbound") === "inbound" && (
                <Button aria-label={`Divert ${tagOrColour(transport)}`} act={() => setChanging(transport)}>
                  Divert
                </Button>
              )}
            </li>
          );
        })}
      </ul>
      {changing && <Change transport={changing} hospitals={hospitals} close={() => setChanging(undefined)} />}
    </section>
  );
}
