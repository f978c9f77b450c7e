// What the board last knew, kept on the device so that it opens without the link or the database.

import { batch, computed, effect } from "@preact/signals";
import { get, update } from "idb-keyval";
import { clock, HOUR, MINUTE } from "../shared/clock";
import { sleep } from "../shared/http";
import { forgetBoards, mayRemember, memories, session, signInNeeded } from "../shared/session";
import type { Patient, Session } from "../shared/types";
import { rooms } from "./rooms";
import { allIncidents, capacities, queued, recalled, recordedPatients, recordedTrips, wallAddress } from "./state";
import { capacityKept, entryKept, incidentKept, patientKept, roomKept, sessionKept, tripKept } from "./storable";
import { heard, live, liveUntil, loaded } from "./sync";

const NAME = wallAddress ? "wall-memory" : "board-memory";
/** Raised when the pages can no longer show what earlier ones stored. */
const FORMAT = 1;
const KEPT_FOR = 12 * HOUR;
/** A board that loads in this time never shows what is old. */
const TIME_TO_LOAD = 2000;

/** What may be kept of a location depends on the rooms. */
const texts = computed(() => rooms.value && new WeakMap<Patient, string>());

/** As JSON, and each record only once: copying 700 of them into the store after every scan would hold up the next. */
function patientsAsText(): string {
  function textOf(patient: Patient): string {
    const text = texts.value.get(patient) ?? JSON.stringify(patientKept(patient));
    texts.value.set(patient, text);
    return text;
  }
  return `[${[...recordedPatients.value.values()].map(textOf).join()}]`;
}

const memoryOf = (who: Session, asOf: number) => ({
  format: FORMAT,
  asOf,
  offset: clock.offset,
  session: sessionKept(who),
  patients: patientsAsText(),
  trips: [...recordedTrips.value.values()].map(tripKept),
  rooms: rooms.value.map(roomKept),
  capacities: Object.values(capacities.value).map(capacityKept),
  incidents: allIncidents.value.map(incidentKept),
  queued: queued.value.map(entryKept),
});

type Memory = ReturnType<typeof memoryOf>;

const ownerOf = ({ hospital, role }: Session): string => `${hospital.id} ${role}`;

/** One from the future has an age that can't be told. */
function usable(memory: Memory | undefined): Memory | undefined {
  const age = memory?.format === FORMAT ? Date.now() + memory.offset - memory.asOf : Infinity;
  return age > -5 * MINUTE && age < KEPT_FOR ? memory : undefined;
}

const revise = (edit: (stored?: Memory) => Memory | undefined): Promise<void> =>
  update<Memory | undefined>(NAME, (stored) => edit(usable(stored)), memories).catch(() => {});

/** A board that is not live neither brings back what was forgotten, nor replaces what another tab knows better. */
const save = (): Promise<void> =>
  revise((stored) => {
    const [who, asOf] = [session.value, liveUntil.value];
    const isNews = asOf && (live.value || (stored && stored.asOf <= asOf));
    return who && isNews && loaded.value && mayRemember() ? memoryOf(who, asOf) : stored;
  });

function keepSaving(): void {
  let due = false;
  effect(() => {
    for (const part of [recordedPatients, recordedTrips, rooms, capacities, allIncidents, queued, live])
      void part.value;
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      void save();
    }, 1000);
  });
  setInterval(() => revise((stored) => stored), 10 * MINUTE);
}

/**
 * Only in place of what the daemon has not told yet. Its first word on a part replaces that part whole, and its later
 * ones only amend it, so anything that was mixed in after the first would stay on a live board.
 */
function show(memory: Memory): void {
  if (!clock.sure) clock.offset = memory.offset;
  session.value ??= memory.session;
  if (!heard.has("patients")) {
    const stored = (JSON.parse(memory.patients) as Patient[]).map((patient) => [patient.id, patient] as const);
    recordedPatients.value = new Map([...stored, ...recordedPatients.value]);
    recordedTrips.value = new Map(memory.trips.map((trip) => [trip.id, trip]));
  }
  if (!heard.has("rooms")) rooms.value = memory.rooms;
  if (!heard.has("incidents")) allIncidents.value = memory.incidents;
  if (!heard.has("patients") && !queued.value.length) queued.value = memory.queued;
  const ledgers = memory.capacities.map((capacity) => [capacity.drill ? "drill" : "real", capacity]);
  capacities.value = { ...Object.fromEntries(ledgers), ...capacities.value };
  liveUntil.value = memory.asOf;
  recalled.value = loaded.value = true;
}

function hide(): void {
  if (!heard.has("patients")) {
    recordedPatients.value = new Map();
    recordedTrips.value = new Map();
  }
  if (!heard.has("incidents")) allIncidents.value = [];
  queued.value = [];
  liveUntil.value = undefined;
  recalled.value = loaded.value = false;
}

async function recall(): Promise<void> {
  await sleep(TIME_TO_LOAD);
  const memory = usable(await get<Memory>(NAME, memories).catch(() => undefined));
  if (!memory || loaded.value || !mayRemember()) return;
  const owner = ownerOf(memory.session);
  if (session.value && ownerOf(session.value) !== owner) return forgetBoards();
  batch(() => show(memory));
  effect(() => {
    const isOthers = !!session.value && ownerOf(session.value) !== owner;
    if (recalled.value && (isOthers || signInNeeded.value !== undefined)) hide();
    if (isOthers) void forgetBoards().then(() => location.reload());
  });
}

/** A sign-in link may be anyone's, so nothing is shown on its word. */
export function startMemory(link: URLSearchParams): void {
  keepSaving();
  if (!link.has("token")) void recall();
}
