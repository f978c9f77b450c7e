// Choosing among the region's hospitals, and following those who were sent to another.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { AilingServices, StatusMarks, statusInWords } from "../shared/capacity";
import { Badge, ColourButtons } from "../shared/colour";
import { Confirm } from "../shared/confirm";
import { ClinicalMarks } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Fold, Form, given, Submit } from "../shared/forms";
import { type Followed, isOnTheWay, ProgressMarks, whatIsBehind } from "../shared/progress";
import { footingOf, isLive } from "../shared/region";
import { url } from "../shared/routes";
import type { Alert, Members, RegionHospital, Said, Transport } from "../shared/types";
import { joined, PLACE_COLOURS, tagOrColour } from "../shared/words";
import { AlertButtons, alertsSaid } from "./inputs";
import { chosen, destination, followed, following, known, letters, online, post, unit } from "./state";

export const hospitals = (): RegionHospital[] =>
  (known.value.hospitals ?? []).filter(({ capacity }) => capacity.drill === !!chosen.value?.drill);

export const hospitalName = (id: unknown): string | undefined =>
  known.value.hospitals?.find((each) => each.id === id)?.name;

/** With no choice, patients go to this page's own hospital. */
export function Destination(): JSX.Element | null {
  const to = destination.value;
  if (hospitals().length < 2) return null;
  return (
    <Fold key={to} title={`Going to: ${hospitalName(to) ?? hospitals()[0]?.name}`}>
      {hospitals().map((hospital) => (
        <Button
          key={hospital.id}
          class="choice destination"
          aria-pressed={hospital.own ? !to : hospital.id === to}
          act={() => {
            destination.value = hospital.own ? undefined : hospital.id;
          }}
        >
          <span class="row">
            <span class="grow">
              {joined([hospital.name, hospital.capacity.hospital.trauma_center && "trauma center"], ", ")}
            </span>
            {PLACE_COLOURS.map((colour) => (
              <Badge key={colour} colour={colour} count={hospital.capacity[colour].available} />
            ))}
          </span>
          <span class="row">
            <StatusMarks capacity={hospital.capacity} />
            <AilingServices capacity={hospital.capacity} />
            <span class={online.value && isLive(hospital) ? "" : "mark warn"}>
              {online.value ? footingOf(hospital) : "Not live"}
            </span>
          </span>
        </Button>
      ))}
    </Fold>
  );
}

interface DivertProps {
  from?: string;
  send(verb: "divert" | "cancel", body: Members): Promise<void>;
}

export const DivertInRegion = ({ from, send }: DivertProps): JSX.Element => (
  <Form
    name="Divert in the region"
    save={({ hospital }) => send("divert", { hospital, ordered_by: unit.value || "the field" })}
  >
    <Choices
      legend="Going instead to"
      name="hospital"
      required
      options={hospitals()
        .filter(({ id, own }) => (from ? id !== from : !own))
        .map(({ id, name, capacity }): [string, string] => [
          id,
          joined([name, capacity.status !== "open" && statusInWords(capacity)]),
        ])}
    />
    <button type="submit">Divert, and tell both</button>
  </Form>
);

function TransportUpdate({ transport, close }: { transport: Transport; close(): void }): JSX.Element {
  const { id, hospital, incident } = transport;
  const step = (verb: "divert" | "cancel", body: Members): Promise<void> =>
    post({ path: url(`/v1/region/transports/{id}/${verb}`, { id }), body }).then(close);
  const [alerts, setAlerts] = useState<Alert[]>([]);
  const update = (said: Said): Promise<void> =>
    post({
      path: "/v1/region/notifications",
      body: given({ hospital, incident, unit: unit.value, patients: [{ patient: id, ...said }] }),
    }).then(close);
  return (
    <Dialog title={`Update ${tagOrColour(transport)}`} close={close}>
      <ColourButtons
        legend="Color now"
        chosen={transport.triage}
        choose={(triage) => update({ triage, ...alertsSaid(alerts, {}) })}
      />
      <Form name="Alert" save={(values) => update(alertsSaid(alerts, values))}>
        <AlertButtons chosen={alerts} sent={transport.alerts} choose={setAlerts} />
        {alerts.length + (transport.alerts?.length ?? 0) > 0 && <Submit>Send alert</Submit>}
      </Form>
      <DivertInRegion from={hospital} send={step} />
      <Confirm verb="Cancel patient" what={tagOrColour(transport)} act={() => step("cancel", {})} />
    </Dialog>
  );
}

function Row({ transport, update }: { transport: Followed; update?(): void }): JSX.Element {
  const isSent = (transport.status ?? "sent") === "sent";
  return (
    <li class="card stack">
      <p class="row">
        <Badge colour={transport.triage} />
        <span class="grow">
          <span class={transport.tag ? "tag" : "soft"}>{transport.tag ?? "No tag"}</span>{" "}
          {isSent ? "to" : "no longer to"} {transport.hospital_name}
        </span>
        {transport.drill && <b class="mark drill">Drill</b>}
        <ProgressMarks transport={transport} live={following.value} />
        <ClinicalMarks patient={{ ...transport, status: "inbound" }} />
        {update && (
          <Button aria-label={`Update ${transport.tag ?? transport.triage}`} act={update}>
            Update
          </Button>
        )}
      </p>
      {transport.location && (
        <p class="notice bring">
          Bring to <b>{transport.location}</b>
        </p>
      )}
    </li>
  );
}

/** Those who are coming here are among "Your patients", unless someone else sent them. */
export function Elsewhere(): JSX.Element | null {
  const [updating, setUpdating] = useState<Transport>();
  const list = followed.value.filter((each) => (each.status ?? "sent") === "sent" || each.delivery?.use_radio);
  if (!list.length) return null;
  const title = list.some(({ status }) => status) ? "Sent to other hospitals" : "Sent by dispatch";
  const older = new Set(list.filter((each) => each.news?.older && isOnTheWay(each)).map((each) => each.hospital_name));
  function updateOf({ id, status, progress }: Followed): (() => void) | undefined {
    if (status !== "sent" || progress === "arrived" || letters.value.some(({ path }) => path.includes(id)))
      return undefined;
    return () => setUpdating(known.value.transports?.find((each) => each.id === id));
  }
  return (
    <section class="stack" aria-label={title}>
      <h2>{title}</h2>
      {whatIsBehind(list).map((line) => (
        <p key={line} class="notice warn">
          {line}
        </p>
      ))}
      {older.size > 0 && (
        <p class="notice warn">Version 0.1.0 at {[...older].join(", ")}: it sounds no alerts. Give those by radio.</p>
      )}
      <ul class="stack" aria-live="polite">
        {list.reverse().map((transport) => (
          <Row key={transport.id} transport={transport} update={updateOf(transport)} />
        ))}
      </ul>
      {updating && <TransportUpdate transport={updating} close={() => setUpdating(undefined)} />}
    </section>
  );
}
