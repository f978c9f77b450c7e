// What staff do to a patient or an incident. Each says what it did, and how to take it back.

import { write } from "../shared/session";
import { tell } from "../shared/toasts";
import type { Colour, Incident, Members, Patient } from "../shared/types";
import { warningsIn } from "../shared/warnings";
import { joined, nameOf, plural } from "../shared/words";
import { refresh, showAnswer } from "./sync";

const send = (method: string, patient: Patient, route: string, body: Members): Promise<Patient> =>
  showAnswer(write<Patient>(method, `/v1/patients/${patient.id}${route}`, body));

/** A warning, such as that a merge has made a red patient yellow, stays until it is dismissed. */
function tellDone(text: string, answer: Patient, undo: () => Promise<unknown>): void {
  const warnings = warningsIn(answer);
  tell({ text: joined([text, warnings], ". "), stays: !!warnings, undo });
}

/** `of` guards against taking back a step that a colleague has made since. */
export async function undoStep(patient: Patient, of?: string): Promise<void> {
  const answer = await send("POST", patient, "/undo", { of });
  const warnings = warningsIn(answer);
  if (warnings) tell({ text: `${nameOf(patient)}: ${warnings}`, bad: true });
}

const STEPS = { divert: "diversion", cancel: "cancellation", depart: "departure", merge: "merge" };

export async function takeStep(patient: Patient, step: keyof typeof STEPS, body: Members, done: string): Promise<void> {
  const answer = await send("POST", patient, `/${step}`, body);
  tellDone(`${nameOf(patient)} ${done}`, answer, () => undoStep(patient, STEPS[step]));
}

export const merge = (patient: Patient, into: Patient): Promise<void> =>
  takeStep(patient, "merge", { into: into.id }, `merged with ${nameOf(into)}`);

function formerly(patient: Patient, changes: Members): Members {
  const formerValue = (name: string, change: unknown): unknown => {
    if (typeof change === "boolean" && name !== "contaminated") return !change;
    if (name === "vitals")
      return Object.fromEntries(
        Object.keys(change as Members).map((vital) => [vital, patient.vitals?.[vital] ?? null]),
      );
    if (name === "triage") return (patient.arrived_at ? patient.hospital_triage : patient.field_triage) ?? "unknown";
    return patient[name as keyof Patient] ?? null;
  };
  return Object.fromEntries(Object.entries(changes).map(([name, change]) => [name, formerValue(name, change)]));
}

/** A tag that they never had before must stop finding them, or its true owner would be taken for them. */
function formerTags(patient: Patient, { tag }: Patient): Members {
  const known = [patient.tag, ...(patient.earlier_tags ?? [])].includes(tag);
  return { tag: patient.tag ?? undefined, wrong_tag: known ? undefined : tag };
}

export async function change(patient: Patient, changes: Members, done: string): Promise<void> {
  const answer = await send("PATCH", patient, "", changes);
  const before = { ...formerly(patient, changes), ...("tag" in changes && formerTags(patient, answer)) };
  tellDone(`${nameOf(patient)} ${done}`, answer, () => send("PATCH", patient, "", before));
}

export async function dropEarlierTag(patient: Patient, wrong: string): Promise<void> {
  await send("PATCH", patient, "", { wrong_tag: wrong });
  async function undo(): Promise<void> {
    for (const tag of [wrong, patient.tag]) await send("PATCH", patient, "", { tag });
  }
  tell({ text: `${wrong} no longer finds ${nameOf(patient)}`, undo });
}

export const retriage = (patient: Patient, triage: Colour): Promise<void> =>
  change(patient, { triage }, `is ${triage}`);

export async function acknowledge(patients: Patient[]): Promise<void> {
  const mark = (acknowledged: boolean): Promise<unknown> =>
    Promise.all(patients.map((patient) => send("PATCH", patient, "", { acknowledged })));
  await mark(true);
  tell({ text: `${plural(patients.length, "patient")} seen`, undo: () => mark(false) });
}

export async function keepApart(patient: Patient, others: Patient[]): Promise<void> {
  const mark = async (apart: boolean): Promise<void> => {
    for (const other of others) await send("POST", patient, "/keep-apart", { from: other.id, apart });
  };
  await mark(true);
  tell({ text: `${nameOf(patient)} is someone else`, undo: () => mark(false) });
}

export async function amendIncident(
  incident: Incident,
  route: string,
  body: Members,
  before: Members,
  text: string,
): Promise<void> {
  const send = (members: Members): Promise<void> =>
    write("PATCH", `/v1/incidents/${incident.id}${route}`, members).then(() => refresh("incidents"));
  await send(body);
  tell({ text, undo: () => send(before) });
}
