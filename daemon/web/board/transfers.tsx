// A departure, which for a transfer can tell the receiving hospital; and how far those transfers have come.

import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button, Choices, Form, given, Input, numberOf, Submit, type Values } from "../shared/forms";
import { sleep } from "../shared/http";
import { useRead } from "../shared/load";
import { isOnTheWay, ProgressMarks, placeOf, whatIsBehind } from "../shared/progress";
import { roomAt } from "../shared/region";
import { url } from "../shared/routes";
import { readBothLedgers, write } from "../shared/session";
import { reporting, tell } from "../shared/toasts";
import type { Patient, Transport } from "../shared/types";
import { joined, PLACE_COLOURS, tagOrColour } from "../shared/words";
import { takeStep } from "./actions";
import { drill, show, survivor, talkVersion } from "./state";
import { live } from "./sync";

const transfers = signal<Transport[]>([]);

/** Until they are there, and while a hospital is yet to hear that they are not coming. */
const open = computed(() =>
  transfers.value.filter(
    (each) =>
      each.delivery?.use_radio ||
      (each.status === "sent" && each.progress !== "arrived" && (each.news || !each.delivery?.radioed)),
  ),
);

/** The stream rings for their progress. That a hospital has fallen silent is no event, so open ones are read again. */
async function followTransfers(): Promise<never> {
  for (let ticks = 0, version = -1; ; ticks++) {
    if (version !== talkVersion.value || (open.value.length && ticks % 10 === 0)) {
      version = talkVersion.value;
      const logs = await readBothLedgers((drill) => url("/v1/region/transports", { transfers: true, drill })).catch(
        () => undefined,
      );
      if (logs) transfers.value = logs.flatMap((log) => log.transports);
      else version = await sleep(2000).then(() => -1);
    }
    await sleep(300);
  }
}

async function markRadioed({ delivery }: Transport): Promise<void> {
  if (delivery) await write("PATCH", url("/v1/region/notifications/{id}", { id: delivery.id }), { radioed: true });
}

const Progress = ({ transfer }: { transfer: Transport }): JSX.Element => (
  <>
    <ProgressMarks transport={transfer} live={live.value} />
    {transfer.location && <span>{placeOf(transfer)}</span>}
    {transfer.delivery?.use_radio && <Button act={() => reporting(markRadioed(transfer))}>Told by radio</Button>}
  </>
);

const routeOf = ({ status, hospital_name }: Transport): string =>
  `${status === "sent" ? "to" : "no longer to"} ${hospital_name}`;

/** Among the board's notices, since nobody looks at a patient who has left. */
export function OpenTransfers(): JSX.Element | null {
  useEffect(() => void followTransfers(), []);
  const list = open.value.filter((each) => !each.drill || drill.value);
  if (!list.length) return null;
  return (
    <ul class="transfers card stack" aria-label="Transfers">
      {list.map((transfer) => (
        <li key={transfer.id} class="row">
          <Badge colour={transfer.triage} />
          <Button class="grow" act={() => show({ kind: "patient", id: transfer.transfer_of ?? "" })}>
            {tagOrColour(transfer)} {routeOf(transfer)}
          </Button>
          <Progress transfer={transfer} />
        </li>
      ))}
    </ul>
  );
}

export function TransferOf({ patient }: { patient: Patient }): JSX.Element | null {
  const transfer = transfers.value.filter((each) => each.transfer_of === patient.id).at(-1);
  if (!transfer || (transfer.status !== "sent" && !transfer.delivery?.use_radio)) return null;
  return (
    <section class="stack" aria-label="Transfer">
      <p class="row">
        <b>Transfer {routeOf(transfer)}</b>
        <Progress transfer={transfer} />
      </p>
      {isOnTheWay(transfer) && <p class="soft">{joined([transfer.delivery?.trouble, ...whatIsBehind([transfer])])}</p>}
    </section>
  );
}

function Receiver({ patient }: { patient: Patient }): JSX.Element | null {
  const { data, error } = useRead(url("/v1/region", { drill: patient.drill }));
  const others = data?.hospitals.filter(({ own }) => !own) ?? [];
  const place = PLACE_COLOURS.find((colour) => colour === patient.triage) ?? "red";
  if (error) return <p class="notice warn">The other hospitals can't be listed now. Call the receiving one.</p>;
  if (!others.length) return data ? null : <p class="soft">Asking the other hospitals…</p>;
  return (
    <>
      <Choices
        legend="Notify the receiving hospital"
        name="notify_hospital"
        required
        options={[
          ...others.map((each): [string, string] => [each.id, `${each.name}: ${roomAt(each, place, true)}`]),
          ["", "None of these"],
        ]}
      />
      <div class="fields">
        <Input label="Ambulance (optional)" name="unit" />
        <Input label="ETA in minutes (optional)" name="eta_minutes" inputMode="numeric" />
      </div>
    </>
  );
}

export function DepartureForm({ patient }: { patient: Patient }): JSX.Element {
  const [outcome, setOutcome] = useState("");
  async function save({ notify_hospital, unit, eta_minutes, ...departure }: Values): Promise<void> {
    const ride = notify_hospital ? { notify_hospital, unit, eta_minutes: numberOf(eta_minutes) } : {};
    await takeStep(patient, "depart", given({ ...departure, ...ride }), `has departed: ${departure.outcome}`);
    if (notify_hospital && (!live.value || survivor(patient.id)?.waiting))
      tell({ text: "The receiving hospital is not told until this is recorded. Call them.", stays: true });
  }
  return (
    <Form name="Departure" save={save}>
      <div onChange={({ target }) => setOutcome((target as HTMLInputElement).value)}>
        <Choices
          legend="Outcome"
          name="outcome"
          required
          options={["admitted", "discharged", "transferred", "left", "died"]}
        />
      </div>
      {outcome === "transferred" && <Receiver patient={patient} />}
      <Input label="To" name="to" />
      <Submit>Record departure</Submit>
    </Form>
  );
}
