// What staff do to an ambulance's trip. Each says what it did, and how to take it back.

import { url } from "../shared/routes";
import { read, write } from "../shared/session";
import { tell } from "../shared/toasts";
import type { Members, Patient, Trip } from "../shared/types";
import { joined, nameOf, plural, unitOf } from "../shared/words";
import { amend, orWaiting, tellDone, undoStep } from "./actions";
import { startUnloading, stopUnloading, unloading } from "./door-mode";
import { sendStep } from "./letters";
import { patientsOn, survivor } from "./state";
import { refresh, type Sent } from "./sync";

/** Undefined if it waits, on this device or in the spool. */
async function shown(trip: Trip, request: Promise<Trip | Sent>): Promise<Trip | undefined> {
  const answer = await request;
  if (answer === "kept" || answer === "spooled") return undefined;
  void refresh("patients", "capacity");
  return answer === "recorded" ? read(url("/v1/trips/{id}", { id: trip.id })) : answer;
}

const step = (trip: Trip, verb: "join" | "keep-apart" | "undo", body: Members = {}) =>
  shown(trip, write("POST", url(`/v1/trips/{id}/${verb}`, { id: trip.id }), body));

const endTrip = (trip: Trip, verb: "empty" | "cancel") =>
  shown(trip, sendStep<Trip>({ path: url(`/v1/trips/{id}/${verb}`, { id: trip.id }), body: {} }));

const amendTrip = (trip: Trip, body: Members) =>
  shown(trip, sendStep<Trip>({ method: "PATCH", path: url("/v1/trips/{id}", { id: trip.id }), body }));

export async function acknowledgeTrip(trip: Trip): Promise<void> {
  const answer = await amendTrip(trip, { acknowledged: true });
  tell({ text: orWaiting(`${unitOf(trip)} seen`, !answer), undo: () => amendTrip(trip, { acknowledged: false }) });
}

export async function expectIn(trip: Trip, minutes: unknown): Promise<void> {
  const answer = await amendTrip(trip, { eta_minutes: minutes });
  const undo = trip.eta ? () => amendTrip(trip, { eta: trip.eta }) : undefined;
  tell({ text: orWaiting(`${unitOf(trip)} is expected in ${minutes} min`, !answer), undo });
}

/** The outbox sends its scans first, or those whom they name would be taken for left over. */
export async function emptyTrip(trip: Trip): Promise<void> {
  const wasUnloading = unloading.value?.id === trip.id;
  stopUnloading(trip.id);
  const wereInbound = patientsOn(trip).filter((patient) => patient.status === "inbound");
  const answer = await endTrip(trip, "empty");
  if (!answer) return tell({ text: orWaiting(`${unitOf(trip)} is empty`, true) });
  const { patients, not_aboard } = answer;
  const expected = wereInbound.filter(({ id }) => !survivor(id)?.arrived_at);
  const dropped = expected.filter(({ id }) => patients.includes(id) && !not_aboard.includes(id)).length;
  async function undo(): Promise<void> {
    await step(trip, "undo");
    if (wasUnloading) startUnloading(trip.id);
  }
  const sentences = [
    `${unitOf(trip)} is empty.`,
    dropped && `Dropped ${plural(dropped, "counted green")} from the list.`,
    not_aboard.length && `${plural(not_aboard.length, "patient")} not seen: answer on its card.`,
  ];
  tell({ text: joined(sentences, " "), undo: expected.length ? undo : undefined });
}

export async function cancelTrip(trip: Trip): Promise<void> {
  const answer = await endTrip(trip, "cancel");
  stopUnloading(trip.id);
  tell({ text: orWaiting(`${unitOf(trip)} is not coming`, !answer), undo: answer && (() => step(trip, "undo")) });
}

export async function joinTrips(trip: Trip, into: Trip): Promise<void> {
  const wasUnloading = unloading.value?.id === trip.id;
  const survivor = await step(trip, "join", { into: into.id });
  if (wasUnloading && survivor) startUnloading(survivor.id);
  tell({ text: `${unitOf(trip)} is joined with ${unitOf(into)}`, undo: () => step(trip, "undo") });
}

/** From other trips, or with none from everyone whom its patients are flagged with. */
export async function keepTripApart(trip: Trip, ...others: Trip[]): Promise<void> {
  async function mark(apart: boolean): Promise<void> {
    for (const from of others.length ? others : [undefined]) await step(trip, "keep-apart", { from: from?.id, apart });
  }
  await mark(true);
  const text =
    trip.unit && others[0]
      ? `${trip.unit} and ${unitOf(others[0])} are two ambulances`
      : `Those on ${unitOf(trip)} are other people`;
  tell({ text, undo: () => mark(false) });
}

/** For someone already recorded at the door. Those who follow are likely to be from the same ambulance. */
export async function cameOn(patient: Patient, trip: Trip): Promise<void> {
  startUnloading(trip.id);
  const answer = await amend(patient, { trip: trip.id });
  tellDone(`${nameOf(patient)} came on ${unitOf(trip)}`, answer, async () => {
    stopUnloading(trip.id);
    const { patients } = await read(url("/v1/trips/{id}", { id: trip.id }));
    const paired = [patient.id, ...trip.patients].some((id) => !patients.includes(id));
    return paired ? undoStep(answer, "merge") : amend(patient, { trip: patient.trip ?? null });
  });
}
