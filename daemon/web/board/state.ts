// All that the board shows. It holds both ledgers, so that real work is never missed during a drill.
import { computed, signal } from "@preact/signals";
import { HOUR, hospitalNow } from "../shared/clock";
import { isStaff } from "../shared/session";
import type { Capacity, Incident, Patient, Poll, SpoolEntry, Trip } from "../shared/types";
import { foresee } from "./foresight";

const address = new URLSearchParams(location.search);
export const wallAddress = address.has("wall");
export const wall = signal(wallAddress);
export const drill = signal(address.has("drill"));
export const mayAct = computed(() => isStaff() && !wall.value);

export const capacities = signal<{ real?: Capacity; drill?: Capacity }>({});
export const recordedPatients = signal(new Map<string, Patient>());
/** The newest first. */
export const recordedTrips = signal(new Map<string, Trip>());
/** What waits in the daemon's spool, and what it could not record from there. */
export const queued = signal<SpoolEntry[]>([]);
export const refused = signal<SpoolEntry[]>([]);
/** What waits on this device, in the same form. It comes after the spool's. */
export const onDevice = signal<SpoolEntry[]>([]);
/** The daemon's ids for those who went by a letter's key. */
export const recordedAs = new Map<string, string>();
/** What is shown comes from the device's memory. */
export const recalled = signal(false);

const foreseen = computed(() =>
  foresee({ patients: recordedPatients.value, trips: recordedTrips.value }, [...queued.value, ...onDevice.value]),
);
export const everyone = computed(() => foreseen.value.patients);
export const allTrips = computed(() => foreseen.value.trips);
export const allPolls = signal<Poll[]>([]);
export const allIncidents = signal<Incident[]>([]);

/** Goes up with every message, note and request. */
export const talkVersion = signal(0);
/** And with every change in the registration messages that wait for staff. */
export const registrationVersion = signal(0);

export const capacity = computed(() => (drill.value ? capacities.value.drill : capacities.value.real));
/** A paper log that is typed up days later is history, and no news for the board. Nor is a row with no time. */
const isOldPaper = (patient: Patient): boolean =>
  !!patient.imported && !(Date.parse(patient.arrived_at ?? patient.notified_at ?? "") >= hospitalNow() - 12 * HOUR);

export const patients = computed(() =>
  [...everyone.value.values()].filter((patient) => patient.drill === drill.value && !isOldPaper(patient)),
);
export const trips = computed(() => [...allTrips.value.values()].filter((trip) => trip.drill === drill.value));
export const incidents = computed(() => allIncidents.value.filter((incident) => incident.drill === drill.value));

/** What is open in the side column. */
export type Panel =
  | { kind: "patient" | "leftover" | "move"; id: string }
  | { kind: "capacity" | "duplicates" | "registration" | "several" | "papers" | "incidents" };
export const panel = signal<Panel | undefined>(undefined);

export function show(next: Panel | undefined): void {
  panel.value = next;
}

export function enterDrill(on: boolean): void {
  drill.value = on;
  panel.value = undefined;
  const flags = [wallAddress && "wall", on && "drill"].filter(Boolean).join("&");
  history.replaceState(null, "", location.pathname + (flags && `?${flags}`));
}

export function takeCapacity(fresh: Capacity, evenIfOlder = false): void {
  const ledger = fresh.drill ? "drill" : "real";
  const shown = capacities.value[ledger];
  if (evenIfOlder || !shown || "recalled" in shown || fresh.seq >= shown.seq)
    capacities.value = { ...capacities.value, [ledger]: fresh };
}

export function takePatients(fresh: Patient[], onto = recordedPatients.value): void {
  if (fresh.length || onto !== recordedPatients.value) {
    recordedPatients.value = new Map([...onto, ...fresh.map((patient): [string, Patient] => [patient.id, patient])]);
  }
}

/** A record, or the one that it was merged into. */
export function survivor(id: string): Patient | undefined {
  let patient = everyone.value.get(id) ?? everyone.value.get(recordedAs.get(id) ?? "");
  // Bounded, since for a moment after an undo two records can each seem merged into the other.
  for (let steps = 0; patient?.merged_into && steps < 20; steps++) patient = everyone.value.get(patient.merged_into);
  return patient;
}

export const patientsWith = (ids: string[]): Patient[] =>
  ids.flatMap((id) => everyone.value.get(id) ?? []).filter((patient) => patient.status !== "merged");

export const twinsOf = (patient: Patient): Patient[] => patientsWith(patient.possible_duplicates ?? []);

export const tripOf = (patient: Patient): Trip | undefined => allTrips.value.get(patient.trip ?? "");
export const patientsOn = (trip: Trip): Patient[] => patientsWith(trip.patients);

/** Nobody at the hospital has confirmed or changed their color yet. */
export const hasFieldColourOnly = ({ status, field_triage, hospital_triage }: Patient): boolean =>
  status === "arrived" && !!field_triage && !hospital_triage;

/** On the way, or not aboard and not yet answered for. */
export const isAwaited = (patient: Patient): boolean => patient.status === "inbound" || !!patient.not_aboard;
