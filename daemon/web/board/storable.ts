// What of the board may be stored on the device. Only the members named here are, so a new one is left out until
// someone adds it. None is identity, or text that is typed about a patient and so might hold a name.

import type { Capacity, Incident, Patient, Schemas, Session, SpoolEntry, Trip } from "../shared/types";
import { keyOf } from "../shared/words";
import { type Room, roomAt } from "./rooms";

const pick = <T extends object, Name extends keyof T>(from: T, names: readonly Name[]): Pick<T, Name> =>
  Object.fromEntries(names.flatMap((name) => (name in from ? [[name, from[name]]] : []))) as Pick<T, Name>;

export const PLACE_NOT_KEPT = "Unlisted place";

const PLACE_WORD =
  /^([a-z]|[a-z]?\d{1,3}[a-z]?|area|bay|bed|chair|ct|decon|hall|hallway|icu|mri|or|resus|room|trauma|triage|waiting)$/i;

/** A listed room, or a place such as "Bay 4". Not "With Mrs. Okafor". */
export function placeKept(location: string | null | undefined): typeof location {
  const words = location?.split(/[\s-]+/) ?? [];
  return roomAt(location) || (words.length <= 3 && words.every((word) => PLACE_WORD.test(word)))
    ? location
    : PLACE_NOT_KEPT;
}

const ageKept = (age: string | null | undefined): string | null =>
  age && /^(\d{1,3} ?(s|[dwmy]|days?|weeks?|wk|mo|months?|yo|yrs?|years?)?|adult|child|infant)$/i.test(age)
    ? age
    : null;

// biome-ignore format: a list of words
const OF_A_PATIENT = [
  "id", "incident", "trip", "drill", "status", "merged_into", "tag_generated", "placeholder", "imported", "announced",
  "not_aboard", "outcome", "triage", "field_triage", "hospital_triage", "retriage_due", "retriage_due_at", "sex",
  "age_group", "alerts", "onset_at", "needs", "vitals", "gcs", "trauma_step", "tourniquet_at", "contaminated", "unit",
  "mode", "eta", "overdue", "overdue_at", "notified_at", "acknowledged_at", "arrived_at", "handed_over_at",
  "departed_at", "possible_duplicates", "similar_tags",
] as const;

export function patientKept(patient: Patient): Patient {
  const { tag, earlier_tags = [], mrn, other_mrns = [], age_years } = patient;
  // A wristband may have been scanned as a tag.
  const mayKeep = (text: string): boolean => ![mrn, ...other_mrns].some((each) => each && keyOf(each) === keyOf(text));
  return {
    ...pick(patient, OF_A_PATIENT),
    tag: tag && mayKeep(tag) ? tag : null,
    earlier_tags: earlier_tags.filter(mayKeep),
    age: ageKept(patient.age),
    // A fraction of a year could give the birth date away.
    age_years: typeof age_years === "number" ? Math.floor(age_years) : null,
    location: placeKept(patient.location),
    recalled: true,
  };
}

// biome-ignore format: a list of words
const OF_A_TRIP = [
  "id", "incident", "drill", "unit", "state", "eta", "notified_at", "arrived_at", "emptied_at", "overdue", "overdue_at",
  "patients", "not_aboard", "unannounced", "may_be_same_as",
] as const;

export const tripKept = (trip: Trip): Trip => ({ ...pick(trip, OF_A_TRIP), agency: null });

export const roomKept = (room: Room): Room => pick(room, ["name", "area", "holds"]);

// biome-ignore format: a list of words
const OF_CAPACITY = [
  "hospital", "drill", "status", "until", "red", "yellow", "green", "source", "reported_at", "stale", "degraded",
  "services", "beds", "seq",
] as const;

export const capacityKept = (capacity: Capacity): Capacity & { recalled: true } => ({
  ...pick(capacity, OF_CAPACITY),
  note: null,
  recalled: true,
});

// biome-ignore format: a list of words
const OF_AN_INCIDENT = [
  "id", "name", "drill", "status", "built_in", "current", "hazards", "estimate", "counts", "declared_at",
  "all_clear_at", "ended_at", "last_event_at", "plan_level", "ambulances_needed",
] as const;

export const incidentKept = (incident: Incident): Incident => ({
  ...pick(incident, OF_AN_INCIDENT),
  ...{ kind: null, location: null, level: null, duties: [], positions: [] },
});

// biome-ignore format: a list of words
const OF_AN_ENTRY = [
  "id", "kind", "received_at", "at", "drill", "unit", "eta", "mode", "counts", "pediatric", "trip", "trip_id", "about",
] as const;

const placeIn = ({ location }: { location?: string | null }) =>
  location === undefined ? {} : { location: placeKept(location) };

const toldKept = (told: Schemas["SpooledPatient"]): Schemas["SpooledPatient"] => ({
  ...pick(told, ["id", "tag", "triage", "patient", "alerts", "onset_at", "contaminated"]),
  ...placeIn(told),
});

export const entryKept = ({ said = {}, ...entry }: SpoolEntry): SpoolEntry => ({
  ...pick(entry, OF_AN_ENTRY),
  patients: entry.patients.map(toldKept),
  counted: entry.counted?.map(toldKept),
  said: {
    ...pick(said, ["triage", "acknowledged", "handed_over", "outcome", "alerts", "onset_at", "contaminated"]),
    ...placeIn(said),
  },
});

/** Not who is signed in, only in which role. */
export const sessionKept = (session: Session): Session => ({
  ...pick(session, ["role", "now", "version"]),
  ...{ id: "", name: "Not connected", with_password: false, may_send: false },
  hospital: pick(session.hospital, ["id", "name", "time_zone", "offload_minutes"]),
});
