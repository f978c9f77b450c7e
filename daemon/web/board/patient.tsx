// One patient: what is known, what can be done, and their story.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { ClinicalMarks, changedDetails, DetailFields, vitalsOf } from "../shared/details";
import { describe } from "../shared/events";
import { Button, Choices, Fold, Form, given, Input, Submit, type Values, valuesOf } from "../shared/forms";
import { Problem } from "../shared/http";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { isStaff, read } from "../shared/session";
import { when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, label, nameOf, statusOf } from "../shared/words";
import { acknowledge, change, dropEarlierTag, handOver, takeStep, undoStep } from "./actions";
import { isUnseen } from "./alarms";
import { AlertButtons } from "./alerts";
import { ArrivedButton, ColourChoice, LocationForm, RoomButton } from "./controls";
import { awaitsHandover } from "./crews";
import { DisclosureButton, DisclosureNotice } from "./disclosure";
import { Pair } from "./duplicates";
import { printLabel } from "./label";
import { LeftoverAnswers } from "./leftovers";
import { proposeMerge } from "./merging";
import { Vitals } from "./rows";
import { hasFieldColourOnly, incidents, mayAct, patients, twinsOf } from "./state";
import { databaseAway } from "./sync";
import { DepartureForm, TransferOf } from "./transfers";

function Facts({ patient: p }: { patient: Patient }): JSX.Element {
  const time = (value: string | null | undefined): string => (value ? when(value) : "");
  const facts: Record<string, unknown> = {
    Name: p.name,
    "Other names": p.other_names?.join("; "),
    "Age, sex": ageAndSex(p),
    Born: p.birth_date,
    MRN: p.mrn,
    "Other MRNs": p.other_mrns?.join(", "),
    Complaint: p.complaint,
    Mechanism: joined([p.mechanism, p.trauma_step && `trauma step ${p.trauma_step}`]),
    Vitals: vitalsOf(p),
    Treatment: p.treatment,
    Allergies: p.allergies,
    Family: p.family,
    Contact: joined([p.phone, p.address]),
    Description: p.description,
    "In the field": p.hospital_triage && p.field_triage && label(p.field_triage),
    Unit: joined([p.unit, p.status === "inbound" && p.eta && `ETA ${time(p.eta)}`]),
    Arrived: joined([time(p.arrived_at), p.handed_over_at && `handed over ${time(p.handed_over_at)}`]),
    "Re-triage": p.status === "arrived" && p.retriage_due_at && `due ${time(p.retriage_due_at)}`,
    Location: !mayAct.value && p.location,
    Incident: incidents.value.find((incident) => incident.id === p.incident)?.name,
    "Earlier tags": p.earlier_tags?.join(", "),
    "Not understood": joined(
      Object.entries(p.unread ?? {}).map(([name, value]) => `${name}: ${JSON.stringify(value)}`),
    ),
  };
  return (
    <dl>
      {Object.entries(facts).flatMap(([name, value]) =>
        value
          ? [
              <dt key={name}>{name}</dt>,
              <dd key={`${name}=`}>
                <bdi>{String(value)}</bdi>
              </dd>,
            ]
          : [],
      )}
    </dl>
  );
}

/** Only what was typed is sent, so a colleague's change to another detail stands. */
function DetailsForm({ patient, saved }: { patient: Patient; saved(): void }): JSX.Element {
  const [opened] = useState(patient);
  const form = useRef<HTMLFormElement>(null);
  const before = useRef<Values>({});
  useLayoutEffect(() => {
    if (form.current) before.current = valuesOf(form.current);
  }, []);
  async function save(values: Values): Promise<void> {
    const changes = changedDetails(values, before.current);
    if (values.unit !== before.current.unit) changes.unit = values.unit || null;
    if (Object.keys(changes).length) await change(patient, changes, "is saved");
    saved();
  }
  return (
    <Form name="Details" formRef={form} save={save}>
      <DetailFields patient={opened} />
      <Input label="Unit" name="unit" initial={opened.unit} />
      <Submit>Save details</Submit>
    </Form>
  );
}

async function idsWithTag(tag: string, drill?: boolean): Promise<(string | undefined)[]> {
  try {
    return (await read(url("/v1/patients", { whole_tag: tag, drill }))).patients.map(({ id }) => id);
  } catch (error) {
    if (error instanceof Problem && error.status === 422) return [];
    throw error;
  }
}

async function mergeByTag(patient: Patient, tag: string): Promise<void> {
  const holders = await idsWithTag(tag, patient.drill);
  const other = patients.value.find(({ id }) => id !== patient.id && holders.includes(id));
  if (!other) throw new Error("No other patient on the board has this tag.");
  proposeMerge(patient, other);
}

function Corrections({ patient }: { patient: Patient }): JSX.Element {
  const others = incidents.value.filter((incident) => incident.id !== patient.incident && incident.name !== "Routine");
  return (
    <>
      <Form name="Re-tag" class="row bottom" resets save={({ tag }) => change(patient, { tag }, "has a new tag")}>
        <Input label="New tag" name="tag" required data-takes-scan />
        <button type="submit">Re-tag</button>
      </Form>
      {patient.earlier_tags?.map((tag) => (
        <Button key={tag} act={() => reporting(dropEarlierTag(patient, tag))}>
          {tag} was never their tag
        </Button>
      ))}
      <Form name="Merge" class="row bottom" resets save={({ tag = "" }) => mergeByTag(patient, tag)}>
        <Input label="Same person as tag" name="tag" required data-takes-scan />
        <button type="submit">Merge</button>
      </Form>
      <Form name="Move" save={({ incident }) => change(patient, { incident }, "has moved to another incident")}>
        <Choices
          legend="Move to"
          name="incident"
          required
          options={[...others.map((each): [string, string] => [each.id, each.name]), "Routine"]}
        />
        <button type="submit">Move</button>
      </Form>
    </>
  );
}

const Leaving = ({ patient }: { patient: Patient }): JSX.Element =>
  patient.status === "arrived" ? (
    <Fold key="depart" title="Departure">
      <DepartureForm patient={patient} />
    </Fold>
  ) : (
    <Fold key="divert" title="Not coming here">
      <Form name="Diversion" save={(values) => takeStep(patient, "divert", values, `is diverted to ${values.to}`)}>
        <Input label="Diverted to" name="to" required />
        <Input label="Ordered by (a hospital may not turn a patient away)" name="ordered_by" required />
        <button type="submit">Record diversion</button>
      </Form>
      <Form name="Cancellation" save={(values) => takeStep(patient, "cancel", given(values), "is cancelled")}>
        <Input label="Or cancelled, because" name="reason" />
        <button type="submit">Cancel patient</button>
      </Form>
    </Fold>
  );

function Story({ patient }: { patient: Patient }): JSX.Element {
  const { data, error } = useRead(url("/v1/patients/{id}/events", { id: patient.id, texts: isStaff() }), patient);
  const events = [...(data?.events ?? [])].reverse();
  const step = data?.undoable;
  const undo = (): Promise<void> =>
    undoStep(patient).then(() => tell({ text: `${nameOf(patient)}: the ${step} is undone` }));
  return (
    <section class="stack" aria-label="Story">
      <div class="row">
        <h3 class="grow">Story</h3>
        {mayAct.value && step && <Button act={() => reporting(undo())}>Undo the {step}</Button>}
      </div>
      {error && <p class="notice bad">{error}</p>}
      <ol class="story">
        {events.map((event) => (
          <li key={event.seq}>
            <span class="soft">{when(event.at)}</span>
            <span>
              {describe(event, data?.texts?.[event.seq])} <span class="soft">· {event.actor}</span>
            </span>
          </li>
        ))}
      </ol>
    </section>
  );
}

function Actions({ patient }: { patient: Patient }): JSX.Element {
  const [saves, setSaves] = useState(0);
  const active = patient.status === "inbound" || patient.status === "arrived";
  return (
    <>
      <ColourChoice patient={patient} legend="Color" />
      {active && (
        <LocationForm patient={patient}>
          <RoomButton patient={patient} />
        </LocationForm>
      )}
      {active && <AlertButtons patient={patient} />}
      {patient.not_aboard && <LeftoverAnswers patient={patient} />}
      <div class="row">
        {!patient.arrived_at && !patient.not_aboard && <ArrivedButton patient={patient} main />}
        {isUnseen(patient) && <Button act={() => reporting(acknowledge([patient]))}>Seen</Button>}
        {awaitsHandover(patient) && <Button act={() => reporting(handOver([patient]))}>Handed over</Button>}
        {patient.tag && <Button act={() => printLabel(patient)}>Print label</Button>}
        <DisclosureButton patient={patient} />
      </div>
      <div>
        {active && <Leaving patient={patient} />}
        <Fold key={saves} title="Edit details">
          <DetailsForm patient={patient} saved={() => setSaves(saves + 1)} />
        </Fold>
        <Fold title="Re-tag, merge or move">
          <Corrections patient={patient} />
        </Fold>
      </div>
    </>
  );
}

export function PatientPanel({ patient }: { patient: Patient }): JSX.Element {
  const twins = twinsOf(patient);
  return (
    <>
      <p class="row">
        <Badge colour={colourOf(patient)} unconfirmed={hasFieldColourOnly(patient)} />
        <span class="mark">{statusOf(patient)}</span>
        <ClinicalMarks patient={patient} />
        <Vitals patient={patient} />
        {patient.waiting && <span class="mark warn">{patient.waiting}</span>}
      </p>
      {patient.recalled && (
        <p class="notice warn">Not live. Their name, complaint, treatment and allergies are not kept on this device.</p>
      )}
      <DisclosureNotice patient={patient} />
      <TransferOf patient={patient} />
      <Facts patient={patient} />
      {mayAct.value && <Actions patient={patient} />}
      {twins.length > 0 && <h3>May be the same person as</h3>}
      {twins.slice(0, 5).map((twin) => (
        <Pair key={twin.id} a={patient} b={twin} />
      ))}
      {!databaseAway.value && !patient.unmatched && !patient.recalled && <Story patient={patient} />}
    </>
  );
}
