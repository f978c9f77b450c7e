// A patient's details: the fields for entering them, and the marks for seeing them at a glance.
import type { JSX } from "preact";
import { Choices, Input, numberOf, type Values } from "./forms";
import { lastTimeOfDay, minutesSince, span, timeOfDay } from "./time";
import type { Alert, Members, Patient } from "./types";
import { label, NEEDS } from "./words";

const VITALS: [keyof NonNullable<Patient["vitals"]>, string][] = [
  ["pulse", "Pulse"],
  ["respirations", "Breaths"],
  ["systolic", "Systolic"],
  ["diastolic", "Diastolic"],
  ["spo2", "SpO₂"],
];
const TEXTS = "age sex complaint mechanism treatment allergies family name birth_date mrn phone address description";

export const DetailFields = ({ patient: p }: { patient?: Patient }): JSX.Element => (
  <div class="fields">
    <Input label="Complaint" name="complaint" initial={p?.complaint} wide />
    <Input label="Age" name="age" initial={p?.age} placeholder="34, 6 mo, 40s" />
    <Input
      label="Tourniquet on at"
      name="tourniquet_at"
      type="time"
      initial={p?.tourniquet_at && timeOfDay(p.tourniquet_at)}
    />
    <Choices
      legend="Sex"
      name="sex"
      initial={p?.sex ?? ""}
      options={[
        ["f", "Female"],
        ["m", "Male"],
        ["x", "Other"],
        ["", "Not known"],
      ]}
    />
    <Choices
      legend="Hazard"
      name="contaminated"
      multiple
      initial={p?.contaminated ? "yes" : ""}
      options={[["yes", "Contaminated"]]}
    />
    <Choices legend="Needs" name="needs" multiple initial={p?.needs} options={NEEDS} />
    <Input label="GCS" name="gcs" inputMode="numeric" initial={p?.gcs} />
    <Input label="Trauma step" name="trauma_step" inputMode="numeric" initial={p?.trauma_step} />
    {VITALS.map(([name, text]) => (
      <Input key={name} label={text} name={name} inputMode="numeric" initial={p?.vitals?.[name]} />
    ))}
    <Input label="Mechanism" name="mechanism" initial={p?.mechanism} wide />
    <Input label="Treatment" name="treatment" initial={p?.treatment} wide />
    <Input label="Allergies" name="allergies" initial={p?.allergies} />
    <Input label="Family label" name="family" initial={p?.family} />
    <Input label="Name" name="name" initial={p?.name} wide />
    <Input label="Born" name="birth_date" type="date" initial={p?.birth_date} />
    <Input label="MRN" name="mrn" initial={p?.mrn} data-takes-scan />
    <Input label="Phone" name="phone" type="tel" initial={p?.phone} />
    <Input label="Address" name="address" initial={p?.address} wide />
    <Input label="Description" name="description" initial={p?.description} wide />
  </div>
);

/** The members in which `values` differ from `before`. Null removes one. */
export function changedDetails(values: Values, before: Values = {}): Members {
  const members: Members = {};
  const vitals: Members = {};
  for (const name of new Set([...Object.keys(values), ...Object.keys(before)])) {
    const text = values[name] ?? "";
    if (text === (before[name] ?? "")) continue;
    if (VITALS.some(([vital]) => vital === name)) vitals[name] = numberOf(text);
    else if (name === "gcs" || name === "trauma_step") members[name] = numberOf(text);
    else if (name === "needs") members[name] = text ? text.split(",") : [];
    else if (name === "contaminated") members[name] = text === "yes";
    else if (name === "tourniquet_at") members[name] = text ? lastTimeOfDay(text) : null;
    else if (TEXTS.split(" ").includes(name)) members[name] = text || null;
  }
  return Object.keys(vitals).length ? { ...members, vitals } : members;
}

export const vitalsOf = (patient: Patient): string =>
  VITALS.flatMap(([name, text]) =>
    patient.vitals?.[name] === undefined ? [] : `${text} ${patient.vitals[name]}`,
  ).join(", ");

const Tourniquet = ({ since }: { since: string }): JSX.Element => (
  <span class="mark bad">
    Tourniquet {timeOfDay(since)}, {minutesSince(since) < -3 ? "time is wrong" : span(Math.max(0, minutesSince(since)))}
  </span>
);

export const ALERTS: Alert[] = ["trauma", "stemi", "stroke", "sepsis"];
export const alertName = (alert: Alert): string => (alert === "stemi" ? "STEMI" : label(alert));

/** To the minute however long ago, since treatments have limits such as four and a half hours. */
function Onset({ at }: { at: string }): JSX.Element {
  const minutes = Math.max(0, minutesSince(at));
  return (
    <>
      , onset {minutes < 60 ? "" : `${Math.floor(minutes / 60)} h `}
      {minutes % 60} min ago
    </>
  );
}

export const ClinicalMarks = ({ patient }: { patient: Patient }): JSX.Element => (
  <>
    {!!patient.alerts?.length && (
      <span class="mark alert">
        {patient.alerts.map(alertName).join(", ")} alert
        {patient.onset_at && <Onset at={patient.onset_at} />}
      </span>
    )}
    {patient.contaminated && <span class="mark hazard">Contaminated</span>}
    {patient.tourniquet_at && <Tourniquet since={patient.tourniquet_at} />}
    {patient.gcs && <span class="mark">GCS {patient.gcs}</span>}
    {patient.needs?.map((need) => (
      <span key={need} class="mark">
        {label(need)}
      </span>
    ))}
  </>
);
