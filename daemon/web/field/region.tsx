// Choosing among the region's hospitals, and following those who were sent to another.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { StatusMarks } from "../shared/capacity";
import { Badge, ColourButtons } from "../shared/colour";
import { Confirm } from "../shared/confirm";
import { ClinicalMarks } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Fold, Form, given, Submit } from "../shared/forms";
import { deliveryOf, footingOf, isLive } from "../shared/region";
import { url } from "../shared/routes";
import type { Alert, Members, RegionHospital, Said, Transport } from "../shared/types";
import { joined, PLACE_COLOURS, tagOrColour } from "../shared/words";
import { AlertButtons, alertsSaid } from "./inputs";
import { chosen, known, letters, online, post, unit } from "./state";

export const hospitals = (): RegionHospital[] =>
  (known.value.hospitals ?? []).filter(({ capacity }) => capacity.drill === !!chosen.value?.drill);

export const hospitalName = (id: unknown): string | undefined =>
  known.value.hospitals?.find((each) => each.id === id)?.name;

/** With no choice, patients go to this page's own hospital. */
export function Destination({ to, choose }: { to?: string; choose(id?: string): void }): JSX.Element | null {
  if (hospitals().length < 2) return null;
  return (
    <Fold key={to} title={`Going to: ${hospitalName(to) ?? hospitals()[0]?.name}`}>
      {hospitals().map((hospital) => (
        <Button
          key={hospital.id}
          class="choice destination"
          aria-pressed={hospital.own ? !to : hospital.id === to}
          act={() => choose(hospital.own ? undefined : hospital.id)}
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
        .map(({ id, name }): [string, string] => [id, name])}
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

/** Those who are coming here are among "Your patients". */
export function Elsewhere(): JSX.Element | null {
  const [updating, setUpdating] = useState<Transport>();
  const own = known.value.hospitals?.[0]?.id;
  const list = (known.value.transports ?? []).filter(
    (each) => each.hospital !== own && (each.status === "sent" || each.delivery?.use_radio),
  );
  if (!list.length) return null;
  return (
    <section class="stack" aria-label="Sent to other hospitals">
      <h2>Sent to other hospitals</h2>
      <ul class="stack" aria-live="polite">
        {list.reverse().map((transport) => (
          <li key={transport.id} class="card row">
            <Badge colour={transport.triage} />
            <span class="grow">
              <span class={transport.tag ? "tag" : "soft"}>{transport.tag ?? "No tag"}</span>{" "}
              {transport.status === "sent" ? "to" : "no longer to"} {transport.hospital_name}
            </span>
            {transport.drill && <b class="mark drill">Drill</b>}
            <b class={`mark ${deliveryOf(transport).tone}`}>{deliveryOf(transport).text}</b>
            <ClinicalMarks patient={{ ...transport, status: "inbound" }} />
            {transport.status === "sent" && !letters.value.some(({ path }) => path.includes(transport.id)) && (
              <Button aria-label={`Update ${transport.tag ?? transport.triage}`} act={() => setUpdating(transport)}>
                Update
              </Button>
            )}
          </li>
        ))}
      </ul>
      {updating && <TransportUpdate transport={updating} close={() => setUpdating(undefined)} />}
    </section>
  );
}
