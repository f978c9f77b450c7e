// The region's transport log.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Confirm } from "../shared/confirm";
import { alertName } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { download } from "../shared/download";
import { Button, Choices, Form, given, Input, Submit } from "../shared/forms";
import { useFresh } from "../shared/load";
import { ProgressMarks, placeOf, whatIsBehind } from "../shared/progress";
import { roomAt } from "../shared/region";
import { url } from "../shared/routes";
import { isStaff, write } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident, Members, RegionHospital, Transport } from "../shared/types";
import { joined, label, tagOrColour } from "../shared/words";
import { live, refresh } from "./state";

/** A plain link would not name this page, and so would miss its cookie. */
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
            place ? `${each.name}: ${roomAt(each, place, live.value)}` : each.name,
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

const OlderHospitals = ({ names }: { names: string[] }): JSX.Element | null =>
  names.length ? (
    <p class="notice warn">
      <b>Version 0.1.0 at {names.join(", ")}.</b> Give alerts by radio, and ask by radio about anyone who doesn't
      arrive: it can't say that a patient was not aboard. A message to everyone reaches its board, but not its own
      crews.
    </p>
  ) : null;

function Row({ transport, live, divert }: { transport: Transport; live: boolean; divert(): void }): JSX.Element {
  const isSent = transport.status === "sent";
  return (
    <li class={isSent ? "line row" : "line row gone"}>
      <span class="soft">{timeOfDay(transport.sent_at)}</span>
      <Badge colour={transport.triage} />
      <span class="grow">
        <span class={transport.tag ? "tag" : "soft"}>{transport.tag ?? "No tag"}</span>{" "}
        {joined([`${transport.transfer_of ? "transfer to" : "to"} ${transport.hospital_name}`, transport.unit])}
      </span>
      {!isSent && <b class="mark">{label(transport.status)}</b>}
      <ProgressMarks transport={transport} live={live} />
      {transport.location && <b class="mark">{placeOf(transport)}</b>}
      {isSent && transport.progress !== "arrived" && (
        <Button aria-label={`Divert ${tagOrColour(transport)}`} act={divert}>
          Divert
        </Button>
      )}
    </li>
  );
}

interface Props {
  incident: Incident;
  hospitals: RegionHospital[];
  /** Shown until it has been read, as with no signal. */
  remembered: Transport[];
}

/** It reads the log by itself, since the rest of the page waits for every hospital's numbers. */
export function Log({ incident, hospitals, remembered }: Props): JSX.Element {
  const [changing, setChanging] = useState<Transport>();
  const log = useFresh(url("/v1/region/transports", { incident: incident.id }));
  const transports = log.data?.transports ?? remembered;
  const sent = transports.filter(({ status, transfer_of }) => status === "sent" && !transfer_of);
  const having = (progress: Transport["progress"]): number => sent.filter((each) => each.progress === progress).length;
  const totals = [
    `${sent.length} sent`,
    having("arrived") && `${having("arrived")} arrived`,
    having("not_aboard") && `${having("not_aboard")} did not arrive`,
  ];
  return (
    <section class="card stack" aria-label="Transport log">
      <div class="row">
        <h2 class="grow">Transport log: {joined(totals, ", ")}</h2>
        <Button
          act={() => reporting(download(url("/v1/region/transports", { incident: incident.id, format: "xlsx" })))}
        >
          Excel
        </Button>
        <Button act={() => reporting(download(url("/v1/region/transports", { incident: incident.id, format: "csv" })))}>
          CSV
        </Button>
      </div>
      {whatIsBehind(transports).map((line) => (
        <p key={line} class="notice warn" role="status">
          {line}
        </p>
      ))}
      <OlderHospitals names={hospitals.filter(({ older }) => older).map(({ name }) => name)} />
      <ul>
        {[...transports].reverse().map((transport) => (
          <Row
            key={transport.id}
            transport={transport}
            live={log.data ? log.live : live.value}
            divert={() => setChanging(transport)}
          />
        ))}
      </ul>
      {changing && <Change transport={changing} hospitals={hospitals} close={() => setChanging(undefined)} />}
    </section>
  );
}
