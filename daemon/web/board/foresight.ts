// The board as it will roughly be once the spool and this device's letters are recorded. Only the daemon matches, so
// whoever is not named by their id or their whole tag is shown apart, as `unmatched`. Nobody leaves a list before that
// is recorded.

import type { Patient, Schemas, SpoolEntry, Trip } from "../shared/types";
import { keyOf } from "../shared/words";

export interface Records {
  patients: Map<string, Patient>;
  trips: Map<string, Trip>;
}

const LONGEST_SHORT_TAG = 4;
const NOT_RECORDED = "Not yet recorded";

export const STEP_WORDS: Partial<Record<SpoolEntry["kind"], string>> = {
  change: "Change",
  departure: "Departure",
  diversion: "Diversion",
  cancellation: "Cancellation",
  trip_change: "Change",
  trip_emptying: "Empty",
  trip_cancellation: "Not coming",
};

const timeOf = (entry: SpoolEntry): string => entry.at ?? entry.received_at;

class Foresight implements Records {
  patients: Map<string, Patient>;
  trips: Map<string, Trip>;
  /** The spool's ids and whole tags, of those who are on the board under another id. */
  private readonly aliases = new Map<string, string>();

  constructor(recorded: Records) {
    this.patients = new Map(recorded.patients);
    this.trips = new Map(recorded.trips);
    for (const patient of this.patients.values())
      if (patient.status === "inbound" || patient.status === "arrived") this.learnTag(patient);
  }

  private learnTag({ id, tag, drill }: Patient): void {
    if (tag && tag.length > LONGEST_SHORT_TAG) this.aliases.set(`${drill} ${keyOf(tag)}`, id);
  }

  private patient(name: string | null | undefined): Patient | undefined {
    const patient = this.patients.get(this.aliases.get(name ?? "") ?? name ?? "");
    return this.patients.get(patient?.merged_into ?? "") ?? patient;
  }

  /** That they are leaving stays in sight, whatever is said afterwards. */
  private update(patient: Patient, changes: Partial<Patient>): void {
    this.patients.set(patient.id, { ...patient, waiting: patient.waiting ?? NOT_RECORDED, ...changes });
  }

  private board(entry: SpoolEntry, id: string): string {
    const tripId = entry.trip && this.trips.has(entry.trip) ? entry.trip : (entry.trip_id ?? id);
    const { unit, eta, drill } = entry;
    const lists = { patients: [], not_aboard: [], unannounced: [], may_be_same_as: [] };
    const fresh: Partial<Trip> = {
      id: tripId,
      state: "inbound",
      notified_at: timeOf(entry),
      unit,
      eta,
      drill,
      ...lists,
    };
    const trip = this.trips.get(tripId) ?? (fresh as Trip);
    this.trips.set(tripId, { ...trip, patients: [...trip.patients, id] });
    return tripId;
  }

  private add(entry: SpoolEntry, { id, tag = null }: Schemas["SpooledPatient"], placeholder: boolean): Patient {
    const { drill, eta, mode } = entry;
    const unit = entry.unit ?? this.trips.get(entry.trip ?? "")?.unit;
    const patient: Patient = { id, tag, status: "inbound", triage: "unknown", drill, unit, eta, mode, placeholder };
    if (entry.kind === "notification")
      Object.assign(patient, { notified_at: timeOf(entry), trip: this.board(entry, id) });
    this.learnTag(patient);
    return { ...patient, unmatched: true };
  }

  private hear(entry: SpoolEntry, told: Schemas["SpooledPatient"], placeholder: boolean): void {
    const { id, patient: named, tag, triage, ...details } = told;
    const patient =
      this.patient(named) ?? this.patient(`${entry.drill} ${keyOf(tag ?? "")}`) ?? this.add(entry, told, placeholder);
    this.aliases.set(id, patient.id);
    const changes: Partial<Patient> = { ...details, tag: patient.tag ?? tag ?? null };
    const isArrival = entry.kind === "arrival";
    if (triage !== "unknown" && triage !== patient.triage && (isArrival || !patient.hospital_triage))
      Object.assign(changes, { triage, acknowledged_at: null });
    if (isArrival) {
      const arrived_at = patient.arrived_at ?? timeOf(entry);
      Object.assign(changes, { status: "arrived", arrived_at, not_aboard: false, placeholder: false });
      const trip = this.trips.get(entry.trip ?? patient.trip ?? "");
      if (trip?.state === "inbound") this.trips.set(trip.id, { ...trip, state: "unloading", arrived_at });
    } else if (patient.status === "cancelled" || patient.status === "diverted") {
      changes.status = "inbound";
    }
    this.update(patient, changes);
  }

  private step(entry: SpoolEntry, patient: Patient): void {
    if (entry.kind !== "change" && entry.kind !== "trip_change") {
      this.update(patient, { waiting: `${STEP_WORDS[entry.kind]}: not yet recorded` });
      return;
    }
    const { acknowledged, handed_over, triage, outcome, text, ...details } = entry.said ?? {};
    const changes: Partial<Patient> = details;
    if (triage !== undefined) changes.triage = triage ?? patient.field_triage ?? "unknown";
    if (triage !== undefined && patient.arrived_at) changes.hospital_triage = triage;
    if (acknowledged !== undefined) changes.acknowledged_at = acknowledged ? timeOf(entry) : null;
    if (handed_over !== undefined) changes.handed_over_at = handed_over ? timeOf(entry) : null;
    this.update(patient, changes);
  }

  take(entry: SpoolEntry): void {
    for (const told of entry.patients) this.hear(entry, told, false);
    for (const told of entry.counted ?? []) this.hear(entry, told, true);
    const trip = this.trips.get(entry.about ?? "");
    if (trip && entry.eta) this.trips.set(trip.id, { ...trip, eta: entry.eta, overdue: false, overdue_at: null });
    for (const id of trip?.patients ?? [entry.about]) {
      const patient = this.patient(id);
      if (patient && (!trip || patient.status === "inbound" || patient.not_aboard)) this.step(entry, patient);
    }
  }
}

export function foresee(recorded: Records, queued: SpoolEntry[]): Records {
  if (!queued.length) return recorded;
  const foresight = new Foresight(recorded);
  for (const entry of queued) foresight.take(entry);
  return foresight;
}
