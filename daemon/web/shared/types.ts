// What the API answers, as far as the pages use it. docs/openapi.yaml has it all.

export type Role = "board" | "field" | "peer" | "dispatch" | "staff" | "admin";
export type PlaceColour = "red" | "yellow" | "green";
export type Colour = PlaceColour | "gray" | "black" | "unknown";
export type Places = Record<PlaceColour, number>;
export type Members = Record<string, unknown>;
export type Status = "inbound" | "arrived" | "departed" | "diverted" | "cancelled" | "merged";

export interface Remark {
  pointer: string;
  detail: string;
}

export interface Session {
  id: string;
  name: string;
  role: Role;
  with_password: boolean;
  may_send: boolean;
  hospital: { id: string; name: string; time_zone: string };
  now: string;
}

export interface Ledger {
  available: number;
  offered: number;
  committed: number;
  over: number;
  inbound: number;
}

export interface Capacity extends Record<PlaceColour, Ledger> {
  drill: boolean;
  status: "open" | "advisory" | "divert" | "closed";
  source: "staff" | "preset";
  reported_at: string | null;
  stale: boolean;
  degraded: boolean;
  services: Record<string, string>;
  beds: Record<string, number>;
  note: string | null;
  seq: number;
}

type Maybe<T> = T | null | undefined;

/** Most members are absent for some role or other. */
export interface Patient {
  id: string;
  status: Status;
  tag: string | null;
  triage?: Colour;
  incident?: string;
  drill?: boolean;
  merged_into?: Maybe<string>;
  earlier_tags?: string[];
  tag_generated?: boolean;
  placeholder?: boolean;
  imported?: boolean;
  field_triage?: Maybe<Colour>;
  hospital_triage?: Maybe<Colour>;
  unit?: Maybe<string>;
  mode?: Maybe<string>;
  eta?: Maybe<string>;
  overdue?: boolean;
  announced?: boolean;
  notified_at?: Maybe<string>;
  acknowledged_at?: Maybe<string>;
  arrived_at?: Maybe<string>;
  handed_over_at?: Maybe<string>;
  departed_at?: Maybe<string>;
  retriage_due_at?: Maybe<string>;
  location?: Maybe<string>;
  outcome?: Maybe<string>;
  to?: Maybe<string>;
  possible_duplicates?: string[];
  age?: Maybe<string>;
  sex?: Maybe<string>;
  complaint?: Maybe<string>;
  mechanism?: Maybe<string>;
  trauma_step?: Maybe<number>;
  gcs?: Maybe<number>;
  needs?: string[];
  vitals?: Record<string, number>;
  tourniquet_at?: Maybe<string>;
  contaminated?: Maybe<boolean>;
  treatment?: Maybe<string>;
  allergies?: Maybe<string>;
  family?: Maybe<string>;
  name?: Maybe<string>;
  birth_date?: Maybe<string>;
  address?: Maybe<string>;
  phone?: Maybe<string>;
  mrn?: Maybe<string>;
  description?: Maybe<string>;
  unread?: Members;
  warnings?: Remark[];
}

export interface PatientPage {
  patients: Patient[];
  next: string | null;
  seq: number;
}

export interface Tick {
  id: string;
  text: string;
  done: boolean;
  done_by: string | null;
  done_at: string | null;
  due_at?: string | null;
}

export interface Incident {
  id: string;
  name: string;
  drill: boolean;
  built_in: boolean;
  status: "active" | "all_clear" | "closed" | "cancelled";
  kind: string | null;
  location: string | null;
  hazards: string | string[] | null;
  estimate: Partial<Places & { total: number }> | null;
  level: string | null;
  plan_level: string | null;
  ambulances_needed: number | null;
  declared_at: string;
  counts: { patients: number; by_triage: Record<Colour, number>; by_status: Record<string, number> };
  duties: Tick[];
  positions: { id: string; title: string; holder: string | null; since: string | null; checklist: Tick[] }[];
}

export interface Plan {
  title: string | null;
  level_word: string;
  positions: { id: string; title: string }[];
}

export interface Poll {
  id: string;
  incident: string;
  incident_name: string;
  drill: boolean;
  state: "waiting" | "confirmed" | "timed_out";
  answer: Places;
  source: string;
  opened_at: string;
  deadline: string;
  answered_at: string | null;
}

export interface Saying {
  seq: number;
  at: string;
  actor: string;
  text: string | null;
  from?: "hospital" | "unit";
  unit?: string | null;
}

export interface ResourceRequest {
  id: string;
  status: "asked" | "ordered" | "filled" | "cancelled";
  type: string;
  quantity: number;
  filled: number;
  staging: string | null;
  channel: string | null;
  asked_at: string;
}

export interface LogEvent {
  seq: number;
  type: string;
  at: string;
  actor: string;
  drill: boolean;
  patient: string | null;
  data: Members;
  summary: string;
}

export type Guide =
  { question: string; answers: { label: string; next: Guide }[] } | { triage: Colour; reason: string };
