// What staff do to a patient or an incident. Each says what it did, and how to take it back.

import { type Draft, PATIENT } from "../shared/outbox";
import { type Url, url } from "../shared/routes";
import { write } from "../shared/session";
import { tell } from "../shared/toasts";
import type { Colour, Members, Patient } from "../shared/types";
import { isOneOf, warningsIn } from "../shared/warnings";
import { joined, nameOf, plural } from "../shared/words";
import { letterOf } from "./letter-entries";
import { sendStep } from "./letters";
import { crowdingAt } from "./rooms";
import { PLACE_NOT_KEPT, placeKept } from "./storable";
import { refresh, showAnswer, showStep } from "./sync";

/** The outbox gives it the id of someone whose own arrival still waits there. */
function stepOn(patient: Patient, path: (id: string) => Draft["path"], draft: Omit<Draft, "path">): Promise<Patient> {
  const key = letterOf(patient.id);
  const address = key ? { path: path(PATIENT), about: { key, index: 0 } } : { path: path(patient.id) };
  return showStep(patient, sendStep<Patient>({ ...draft, ...address }));
}

/** Other changes need the link. They, or their undo, may hold identity, which the outbox would store. */
const MAY_WAIT = ["acknowledged", "triage", "location", "handed_over", "alerts", "onset_at", "mode", "trip"];
const mayWait = (changes: Members): boolean => Object.keys(changes).every((name) => MAY_WAIT.includes(name));

export async function amend(patient: Patient, body: Members): Promise<Patient> {
  const path = (id: string) => url("/v1/patients/{id}", { id });
  if (body.location === PLACE_NOT_KEPT) throw new Error("This device does not know which place that was.");
  if (mayWait(body)) return stepOn(patient, path, { method: "PATCH", body });
  if (letterOf(patient.id)) throw new Error("This must wait until their arrival is recorded.");
  return showStep(patient, write("PATCH", path(patient.id), body));
}

/** What is only in the spool or on this device is never said to be done. */
export const orWaiting = (text: string, waiting: unknown): string =>
  waiting ? `Saved, not yet recorded: ${text}` : text;

/** A warning, such as that a merge has made a red patient yellow, stays until it is dismissed. */
export function tellDone(text: string, answer: Patient, undo?: () => Promise<unknown>): void {
  // The door's card says by itself that someone is not paired, for as long as that is so.
  const warnings = warningsIn({ warnings: answer.warnings?.filter((warning) => !isOneOf(warning, "not_paired")) });
  tell({ text: joined([orWaiting(text, answer.waiting), warnings], ". "), stays: !!warnings, undo });
}

/** `of` guards against taking back a step that a colleague has made since. */
export async function undoStep(patient: Patient, of?: string): Promise<void> {
  const answer = await showAnswer(write("POST", url("/v1/patients/{id}/undo", { id: patient.id }), { of }));
  const warnings = warningsIn(answer);
  if (warnings) tell({ text: `${nameOf(patient)}: ${warnings}`, bad: true });
}

const STEPS = { divert: "diversion", cancel: "cancellation", depart: "departure", merge: "merge" };

export const recordStep = (patient: Patient, step: keyof typeof STEPS, body: Members): Promise<Patient> =>
  step === "merge"
    ? showStep(patient, write("POST", url("/v1/patients/{id}/merge", { id: patient.id }), body))
    : stepOn(patient, (id) => url(`/v1/patients/{id}/${step}`, { id }), { body });

export async function takeStep(patient: Patient, step: keyof typeof STEPS, body: Members, done: string): Promise<void> {
  const answer = await recordStep(patient, step, body);
  tellDone(`${nameOf(patient)} ${done}`, answer, answer.waiting ? undefined : () => undoStep(patient, STEPS[step]));
}

export const merge = (patient: Patient, into: Patient): Promise<void> =>
  takeStep(patient, "merge", { into: into.id }, `merged with ${nameOf(into)}`);

function formerly(patient: Patient, changes: Members): Members {
  const record: Members = patient;
  const vitals: Members = patient.vitals ?? {};
  const formerValue = (name: string, change: unknown): unknown => {
    if (typeof change === "boolean" && name !== "contaminated") return !change;
    if (name === "vitals")
      return Object.fromEntries(Object.keys(change ?? {}).map((vital) => [vital, vitals[vital] ?? null]));
    if (name === "triage") return (patient.arrived_at ? patient.hospital_triage : patient.field_triage) ?? "unknown";
    return record[name] ?? null;
  };
  return Object.fromEntries(Object.entries(changes).map(([name, change]) => [name, formerValue(name, change)]));
}

/** A tag that they never had before must stop finding them, or its true owner would be taken for them. */
function formerTags(patient: Patient, { tag }: Patient): Members {
  const known = [patient.tag, ...(patient.earlier_tags ?? [])].includes(tag);
  return { tag: patient.tag ?? undefined, wrong_tag: known ? undefined : tag };
}

export async function change(patient: Patient, changes: Members, done: string): Promise<void> {
  const answer = await amend(patient, changes);
  const before = { ...formerly(patient, changes), ...("tag" in changes && formerTags(patient, answer)) };
  // Only the daemon knows how it will read the tag, or what the details were that this device did not keep.
  if ((answer.waiting && "tag" in changes) || (patient.recalled && !mayWait(changes)))
    return tellDone(`${nameOf(patient)} ${done}`, answer);
  tellDone(`${nameOf(patient)} ${done}`, answer, () => amend(patient, before));
}

export async function dropEarlierTag(patient: Patient, wrong: string): Promise<void> {
  const { waiting } = await amend(patient, { wrong_tag: wrong });
  async function undo(): Promise<void> {
    for (const tag of [wrong, patient.tag]) await amend(patient, { tag });
  }
  tell({ text: orWaiting(`${wrong} no longer finds ${nameOf(patient)}`, waiting), undo });
}

export const retriage = (patient: Patient, triage: Colour): Promise<void> =>
  change(patient, { triage }, `is ${triage}`);

/** A place that the daemon told may hold a name. Then the way back to it needs the link, and is not stored. */
export function moveBack(patient: Patient): Promise<Patient> {
  const body = { location: patient.location ?? null };
  if (placeKept(body.location) === body.location || letterOf(patient.id)) return amend(patient, body);
  return showStep(patient, write("PATCH", url("/v1/patients/{id}", { id: patient.id }), body));
}

export async function move(patient: Patient, location: string | null): Promise<void> {
  const { waiting } = await amend(patient, { location });
  const text = orWaiting(`${nameOf(patient)} ${location ? `goes to ${location}` : "has no location"}`, waiting);
  const crowding = crowdingAt(location);
  tell({ text: joined([text, crowding], ". "), bad: !!crowding, undo: () => moveBack(patient) });
}

export async function handOver(patients: Patient[]): Promise<void> {
  const mark = (handed_over: boolean): Promise<Patient[]> =>
    Promise.all(patients.map((patient) => amend(patient, { handed_over })));
  const waiting = (await mark(true)).some((answer) => answer.waiting);
  const text = `${patients[0]?.unit} has handed over ${plural(patients.length, "patient")}`;
  tell({ text: orWaiting(text, waiting), undo: () => mark(false) });
}

export async function acknowledge(patients: Patient[]): Promise<void> {
  const mark = (acknowledged: boolean): Promise<Patient[]> =>
    Promise.all(patients.map((patient) => amend(patient, { acknowledged })));
  const waiting = (await mark(true)).some((answer) => answer.waiting);
  tell({ text: orWaiting(`${plural(patients.length, "patient")} seen`, waiting), undo: () => mark(false) });
}

export type Twins = [Patient, Patient];

export async function keepApart(pairs: Twins[]): Promise<void> {
  const mark = async (apart: boolean): Promise<void> => {
    for (const [other, { id }] of pairs)
      await showAnswer(write("POST", url("/v1/patients/{id}/keep-apart", { id }), { from: other.id, apart }));
  };
  await mark(true);
  const names = [...new Set(pairs.map(([, patient]) => nameOf(patient)))];
  tell({ text: `Kept apart: ${names.join(", ")}`, undo: () => mark(false) });
}

export async function amendIncident(
  path: Url<"/v1/incidents/{id}" | "/v1/incidents/{id}/duties/{duty}" | "/v1/incidents/{id}/positions/{position}">,
  body: Members,
  before: Members,
  text: string,
): Promise<void> {
  const send = (members: Members): Promise<void> => write("PATCH", path, members).then(() => refresh("incidents"));
  await send(body);
  tell({ text, undo: () => send(before) });
}
