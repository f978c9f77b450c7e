// Keeps the board current. The event stream is only a doorbell: what it rings for is then read afresh.

import { batch, computed, signal } from "@preact/signals";
import { clock, HOUR, hospitalNow } from "../shared/clock";
import { pageHeaders, sleep } from "../shared/http";
import { type Query, url } from "../shared/routes";
import { read, readBothLedgers, untilSignedIn } from "../shared/session";
import { now } from "../shared/time";
import type { LogEvent, Patient, Schemas, SpoolEntry, Trip } from "../shared/types";
import { LEDGERS, withIds } from "../shared/words";
import { stopUnloading } from "./door-mode";
import { noticeRewind } from "./rewind";
import { loadRooms } from "./rooms";
import {
  allIncidents,
  allPolls,
  capacities,
  queued,
  recalled,
  recordedPatients,
  recordedTrips,
  refused,
  registrationVersion,
  takeCapacity,
  takePatients,
  talkVersion,
  wall,
} from "./state";

/** Heartbeats come every 5 seconds. */
const SILENCE = 11_000;

const heardAt = signal(Number.NEGATIVE_INFINITY);
const behindSince = signal<number | undefined>(undefined);
export const databaseAway = signal(false);
/** Whether there is a board to show, be it from the device's memory. */
export const loaded = signal(false);

export const live = computed(() => {
  void now.value; // so that this is worked out again every second
  const age = (time: number): number => performance.now() - time;
  return (
    loaded.value &&
    !recalled.value &&
    !databaseAway.value &&
    age(heardAt.value) < SILENCE &&
    age(behindSince.value ?? Infinity) < SILENCE
  );
});

/** When the board was last known to be right. */
export const liveUntil = signal<number | undefined>(undefined);

/** The patients are as they were at this seq. */
let cursor: number | undefined;
let rewindTo = Infinity;
/** Where the stream goes on. */
let lastSeq: number | undefined;

type Search = Pick<Query<"/v1/patients">, "status" | "from" | "changed_after">;

async function readAll(search: Search, drill: boolean): Promise<{ patients: Patient[]; seq: number }> {
  const readPage = (cursor?: string) => read(url("/v1/patients", { limit: 1000, ...search, drill, cursor }));
  const first = await readPage();
  for (let next = first.next; next; ) {
    const page = await readPage(next);
    first.patients.push(...page.patients);
    next = page.next;
  }
  return { patients: withIds(first.patients), seq: first.seq };
}

async function readTrips(drill: boolean, cursor?: string): Promise<Trip[]> {
  const { trips, next } = await read(url("/v1/trips", { drill, cursor }));
  return next ? [...trips, ...(await readTrips(drill, next))] : trips;
}

/** These entries stay on the board until the patients have been read again, so that nobody is missing in between. */
let leftTheSpool = new Set<string>();
let spoolReads = 0;

export async function readSpool(): Promise<void> {
  const turn = ++spoolReads;
  const spool = await read("/v1/spool").catch(() => undefined);
  if (!spool || turn !== spoolReads) return;
  const idsOf = (entries: SpoolEntry[]): Set<string> => new Set(entries.map(({ id }) => id));
  const [before, present] = [idsOf(queued.value), idsOf(spool.queued)];
  const gone = queued.value.filter(({ id }) => !present.has(id));
  leftTheSpool = idsOf(gone);
  if (spool.refused.length || refused.value.length) refused.value = spool.refused;
  if (gone.length) void refresh("patients");
  if (spool.queued.every(({ id }) => before.has(id))) return;
  queued.value = [...gone, ...spool.queued];
  void LOADERS.capacity().catch(() => {});
}

async function followSpool(): Promise<never> {
  for (let seconds = 0; ; await sleep(1000))
    if (seconds++ % 5 === 0 || databaseAway.value || queued.value.length) await readSpool();
}

/** Everyone on the way or not aboard, however long ago; the rest for two days. Their trips are shown in the same moment. */
async function loadPatients(): Promise<void> {
  const after = cursor === undefined ? undefined : Math.min(cursor, rewindTo);
  const from = new Date(hospitalNow() - 48 * HOUR).toISOString();
  const searches: Search[] =
    after === undefined
      ? [{ status: "inbound" }, { status: "arrived,departed,diverted,cancelled", from }]
      : [{ status: "inbound,arrived,departed,diverted,cancelled,merged", changed_after: after }];
  cursor = after;
  rewindTo = Infinity;
  const gone = leftTheSpool;
  const [pages, trips] = await Promise.all([
    Promise.all(LEDGERS.flatMap((drill) => searches.map((search) => readAll(search, drill)))),
    Promise.all(LEDGERS.map((drill) => readTrips(drill))).then((ledgers) => ledgers.flat()),
  ]);
  const fresh = pages.flatMap((page) => page.patients.reverse());
  const isRead = (id: string): boolean =>
    (after !== undefined && recordedPatients.value.has(id)) || fresh.some((patient) => patient.id === id);
  const older = trips.flatMap((trip) => trip.not_aboard).filter((id) => !isRead(id));
  fresh.push(...(await Promise.all(older.map((id) => read(url("/v1/patients/{id}", { id }))))));
  batch(() => {
    takePatients(fresh, after === undefined ? new Map<string, Patient>() : recordedPatients.value);
    recordedTrips.value = new Map(trips.map((trip) => [trip.id, trip]));
    if (gone.size) queued.value = queued.value.filter(({ id }) => !gone.has(id));
  });
  cursor = Math.min(...pages.map((page) => page.seq));
}

const LOADERS = {
  patients: loadPatients,
  rooms: loadRooms,
  async capacity(): Promise<void> {
    for (const fresh of await readBothLedgers((drill) => url("/v1/capacity", { drill })))
      takeCapacity(fresh, cursor === undefined);
    lastSeq ??= capacities.value.real?.seq;
  },
  async polls(): Promise<void> {
    allPolls.value = (await readBothLedgers((drill) => url("/v1/polls", { limit: 20, drill }))).flatMap(
      (page) => page.polls,
    );
  },
  async incidents(): Promise<void> {
    const pages = await readBothLedgers((drill) => url("/v1/incidents", { current: true, drill }));
    allIncidents.value = pages.flatMap((page) => page.incidents);
  },
};

type Part = keyof typeof LOADERS;
const EVERYTHING = Object.keys(LOADERS) as Part[];
const wanted = new Set<Part>();
/** The parts that the daemon has told since this page opened. */
export const heard = new Set<Part>();
let catchingUp = false;

/** In milliseconds. */
const RIGHT_OF_WAY = 200;
let ownWrite: Promise<unknown> | undefined;

/** A write's event comes before its answer. Reading waits for that answer, which would else queue behind six reads. */
export function giveWayTo(write: Promise<unknown>): void {
  ownWrite = Promise.race([write, sleep(RIGHT_OF_WAY)]);
}

export async function refresh(...parts: Part[]): Promise<void> {
  for (const part of parts) wanted.add(part);
  if (catchingUp) return;
  catchingUp = true;
  while (wanted.size) {
    behindSince.value ??= performance.now();
    await ownWrite;
    const round = [...wanted];
    const began = hospitalNow();
    wanted.clear();
    const results = await Promise.allSettled(round.map((part) => LOADERS[part]().then(() => heard.add(part))));
    const failed = round.filter((_, index) => results[index]?.status === "rejected");
    for (const part of failed) wanted.add(part);
    if (!failed.length) {
      behindSince.value = undefined;
      if (recalled.value) {
        liveUntil.value = undefined;
        talkVersion.value++;
      }
      recalled.value = false;
      loaded.value = true;
      if (live.value || !liveUntil.value) liveUntil.value = began;
    }
    await sleep(failed.length ? 1000 : 100);
  }
  catchingUp = false;
}

/** Shows a write's answer at once. It may be older than what was read meanwhile, so that stretch is read again. */
export async function showAnswer(write: Patient | Promise<Patient>, before = cursor ?? Infinity): Promise<Patient> {
  const answer = await write;
  takePatients([answer]);
  rewindTo = Math.min(rewindTo, before);
  void refresh("patients", "capacity");
  return answer;
}

/** What became of a step whose answer this page does not have. "recorded" means that another tab got it. */
export type Sent = "spooled" | "kept" | "recorded";

/** The same for a step that may have to wait. Then the answer is the patient as they were, `waiting`. */
export async function showStep(patient: Patient, write: Promise<Patient | Schemas["Queued"] | Sent>): Promise<Patient> {
  const before = cursor ?? Infinity;
  const answer = await write;
  if (answer === "recorded") return patient;
  const waiting = "Not yet recorded";
  if (typeof answer === "string") return { ...patient, warnings: [], waiting };
  if (!("queued" in answer)) return showAnswer(answer, before);
  await readSpool();
  return { ...patient, warnings: answer.warnings, waiting };
}

/** An incident's counts cost more to read, so a burst of patients asks for them once a second. */
let countsAsked = false;

async function refreshCounts(): Promise<void> {
  if (countsAsked) return;
  countsAsked = true;
  await sleep(1000);
  countsAsked = false;
  await refresh("incidents");
}

let firstHeartbeat: Schemas["Heartbeat"] | undefined;

function onHeartbeat(heartbeat: Schemas["Heartbeat"]): void {
  const { seq, degraded, rewound_at } = heartbeat;
  firstHeartbeat ??= heartbeat;
  if (degraded !== databaseAway.value) void readSpool();
  databaseAway.value = degraded;
  if (degraded) return;
  // The log has gone back, as after a restore, whether the daemon knows it or not.
  if (rewound_at !== firstHeartbeat.rewound_at || (cursor !== undefined && seq < cursor && seq < (lastSeq ?? 0)))
    location.reload();
  void noticeRewind(heartbeat);
  void refresh("capacity");
}

/** More than this is no error of measurement, but a clock that has jumped. */
const CLOCK_ERROR = 2000;

function onEvent({ seq, type, data, recorded_at }: LogEvent): void {
  lastSeq = seq;
  // A step must never be dated before what staff saw when they took it.
  const behind = Date.parse(recorded_at) + 1 - hospitalNow();
  if (behind > 0 && behind < CLOCK_ERROR) clock.offset += behind;
  const subject = type.split(".")[0];
  // A trip that the daemon emptied by its counts may have one more aboard.
  if (type === "trip.cancelled" || (type === "trip.emptied" && !data.by_counts)) stopUnloading(data.trip);
  if (subject === "registration" || subject === "identity") registrationVersion.value++;
  if (subject === "patient" || subject === "trip") {
    void refreshCounts();
    void refresh("patients", "capacity");
  } else if (subject === "capacity") {
    void refresh("capacity");
  } else if (subject === "locations") {
    void refresh("rooms");
  } else {
    talkVersion.value++;
    void refresh("incidents", "polls");
  }
}

async function listen(): Promise<void> {
  const stop = new AbortController();
  let timer = setTimeout(() => stop.abort(), SILENCE);
  const headers = { ...pageHeaders, Accept: "text/event-stream" };
  const response = await fetch(url("/v1/events", { after: lastSeq, board: !wall.value }), {
    headers,
    signal: stop.signal,
  });
  if (response.status === 401) return untilSignedIn();
  const reader = response.ok ? response.body?.pipeThrough(new TextDecoderStream()).getReader() : undefined;
  if (!reader) return;
  void refresh(...EVERYTHING);
  let unread = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), SILENCE);
    heardAt.value = performance.now();
    const lines = (unread + chunk.value).split("\n");
    unread = lines.pop() ?? "";
    for (const data of lines.filter((line) => line.startsWith("data: ")).map((line) => JSON.parse(line.slice(6)))) {
      if (data.type) onEvent(data);
      else onHeartbeat(data);
    }
  }
}

export async function keepCurrent(): Promise<never> {
  void refresh(...EVERYTHING);
  void followSpool();
  while (lastSeq === undefined) await sleep(20);
  for (; ; await sleep(1000)) {
    await listen().catch(() => {});
    // A stream that is back within a few seconds isn't worth an alarm.
    heardAt.value = Math.min(heardAt.value, performance.now() - SILENCE + 3000);
  }
}
