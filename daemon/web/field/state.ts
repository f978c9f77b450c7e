// What the field page knows. The last of it is kept on the device, so that the page opens with no signal.

import { computed, signal } from "@preact/signals";
import { del, get, set } from "idb-keyval";
import { tellWhatCallDid } from "../shared/calls";
import { clock, HOUR, hospitalNow } from "../shared/clock";
import { attempt, Problem, sleep } from "../shared/http";
import { isOpen } from "../shared/incident";
import { type Draft, type Letter, Outbox, type Reply } from "../shared/outbox";
import { type Followed, isOnTheWay } from "../shared/progress";
import { url } from "../shared/routes";
import { session, signInNeeded, untilSignedIn } from "../shared/session";
import { now } from "../shared/time";
import { tell } from "../shared/toasts";
import type {
  Aboard,
  Capacity,
  Guide,
  Incident,
  Patient,
  Places,
  RegionHospital,
  Said,
  Saying,
  Session,
  Transport,
} from "../shared/types";
import { warningsIn } from "../shared/warnings";
import { LEDGERS, withIds } from "../shared/words";

interface Known {
  session?: Session;
  offset: number;
  heardAt?: number;
  followedAt?: number;
  capacity?: Capacity;
  incidents: Incident[];
  patients: Patient[];
  messages: Saying[];
  guide?: Guide;
  hospitals?: RegionHospital[];
  transports?: Transport[];
  /** Those whom someone else has sent in this ambulance. */
  aboard?: Aboard[];
}

export const known = signal<Known>({ offset: 0, incidents: [], patients: [], messages: [] });
export const letters = signal<Letter[]>([]);
const failing = signal(true);

export const online = computed(() => !failing.value && now.value - (known.value.heardAt ?? 0) < 15_000);

/** Whether what came back from other hospitals is being read. With the database away, it isn't. */
export const following = computed(() => online.value && now.value - (known.value.followedAt ?? 0) < 15_000);

function remembered(name: string): { value: string; set(text: string): void } {
  const value = signal(localStorage.getItem(name) ?? "");
  addEventListener("storage", () => {
    value.value = localStorage.getItem(name) ?? "";
  });
  return {
    get value() {
      return value.value;
    },
    set(text) {
      localStorage.setItem(name, text);
      value.value = text;
    },
  };
}

export const unit = remembered("unit");

/** Staff and dispatch pass on the calls of many units, so for them `unit` is only that of the last call. */
export const relaying = computed(() => !!session.value && !["field", "peer"].includes(session.value.role));

/** The hospital that the next notification goes to, if not this page's own. */
export const destination = signal<string | undefined>(undefined);

/** All whom this unit is bringing or has brought, but for those among its own patients here. */
export const followed = computed((): Followed[] => {
  const { hospitals, transports = [], aboard = [], patients } = known.value;
  const isListed = ({ tag }: Aboard): boolean =>
    !!tag && patients.some((each) => each.tag === tag && each.status !== "diverted");
  return [
    ...aboard.filter((each) => !isListed(each)),
    ...transports.filter(({ hospital }) => hospital !== hospitals?.[0]?.id),
  ];
});

const chosenIncident = remembered("incident");

/** The notification that is being put together. */
interface Composed {
  listed: { said: Said; time: number; drill: boolean }[];
  counts: Places;
}

export const NOTHING: Composed = { listed: [], counts: { red: 0, yellow: 0, green: 0 } };
const storedComposed = remembered("unsent");
export const composed = computed((): Composed => (storedComposed.value ? JSON.parse(storedComposed.value) : NOTHING));
export const editComposed = (changes: Partial<Composed>): void =>
  storedComposed.set(JSON.stringify({ ...composed.value, ...changes }));

export const openIncidents = computed(() => known.value.incidents.filter(isOpen));

/** A choice lapses with its incident, so that yesterday's drill never takes today's patients. */
export const chosen = computed(() => openIncidents.value.find((incident) => incident.id === chosenIncident.value));

/** Where a notification will go, as far as can be told from here. */
export const incident = computed(() => {
  const real = openIncidents.value.filter((each) => !each.drill && !each.built_in);
  return chosen.value ?? (real.length === 1 ? real[0] : undefined);
});

export function chooseIncident(id: string): void {
  chosenIncident.set(id);
  void exchange(true);
}

async function learn(news: Partial<Known>): Promise<void> {
  known.value = { ...known.value, ...news, session: session.value, offset: clock.offset };
  await set("known", known.value).catch(() => {});
}

export async function recall(): Promise<void> {
  const stored = await get<Known>("known").catch(() => undefined);
  if (stored) {
    known.value = stored;
    clock.offset = stored.offset;
    session.value = stored.session;
  }
  await outbox.load();
}

export async function forget(): Promise<void> {
  if (letters.value.length) throw new Error("Something is still waiting to be sent. Sign out once it has gone.");
  if (composed.value.listed.length) throw new Error("Patients are listed and not sent. Send or remove them first.");
  editComposed(NOTHING);
  await del("known");
}

/** Staff may use this page too. Identity is no business of a phone's storage. */
const withoutIdentity = ({ name, birth_date, address, phone, mrn, description, unread, ...rest }: Patient): Patient =>
  rest;

export const isForRegion = (letter: Letter): boolean => letter.path.startsWith("/v1/region/");

/** This hospital's records, of which an answer from the region has none. */
function patientsIn(answer: Reply): Patient[] {
  if ("use_radio" in answer || "may_be_same_as" in answer) return [];
  if ("patients" in answer) return answer.patients;
  return "status" in answer ? [answer] : [];
}

async function answered(letter: Letter, answer: Reply): Promise<void> {
  if (isForRegion(letter)) await readFollowed().catch(() => {});
  const patients = patientsIn(answer).map(withoutIdentity);
  const fresh = new Map(patients.map((patient) => [patient.id, patient]));
  await learn({ patients: [...fresh.values(), ...known.value.patients.filter((patient) => !fresh.has(patient.id))] });
  const isUpdate = letter.body.patients?.some((said) => said.patient);
  if (relaying.value && !isUpdate && "incident_name" in answer && "capacity" in answer)
    return tellWhatCallDid(letter, answer, post);
  const warnings = warningsIn(answer);
  const delivery = "use_radio" in answer ? answer : undefined;
  const relayedTo = "deliveries" in answer && answer.deliveries?.map((each) => each.hospital_name).join(" and ");
  if (relayedTo) tell({ text: `Your message is for ${relayedTo}. Messages shows when it is there.` });
  else if (!delivery && letter.path.endsWith("/divert"))
    tell({ text: `Diversion received. ${letter.body.to} has not been told: call them by radio.`, stays: true });
  else if (warnings) tell({ text: `Received. ${warnings}`, stays: true });
  else if (delivery?.use_radio) tell({ text: "That hospital doesn't have it. Use the radio.", bad: true });
  else tell({ text: delivery?.queued ? "It is stored, and on its way to the hospital." : "The hospital has it." });
}

export const outbox = new Outbox("field", {
  answered,
  changed(waiting) {
    letters.value = waiting;
  },
});

async function readSlowNews(): Promise<void> {
  const pages = await Promise.all(
    LEDGERS.map((drill) => attempt("GET", url("/v1/incidents", { current: true, drill }))),
  );
  await learn({ incidents: pages.flatMap((page) => page.incidents), guide: await attempt("GET", "/v1/triage") });
}

/** A real patient of ours stays in view during a drill. */
const ledgers = (): boolean[] => [...new Set([false, !!chosen.value?.drill])];

async function readHospitals(): Promise<void> {
  if (!session.value?.may_send) return learn({ hospitals: [] });
  await learn({ hospitals: (await attempt("GET", url("/v1/region", { drill: !!chosen.value?.drill }))).hospitals });
}

async function readTransports(drill: boolean): Promise<Transport[]> {
  if (!session.value?.may_send) return [];
  const whose = session.value.role === "field" ? "" : unit.value;
  return (await attempt("GET", url("/v1/region/transports", { drill, unit: whose }))).transports;
}

async function readAboard(drill: boolean): Promise<Aboard[]> {
  if (session.value?.role !== "field" || !unit.value) return [];
  return (await attempt("GET", url("/v1/region/aboard", { drill, unit: unit.value }))).transports;
}

async function readMessages(): Promise<Saying[]> {
  const { patients, transports = [], aboard = [] } = known.value;
  const ids = new Set([
    incident.value?.id,
    ...patients.map((patient) => (patient.status === "inbound" ? patient.incident : undefined)),
    ...[...aboard, ...transports].filter(isOnTheWay).map((transport) => transport.incident),
  ]);
  const lists = await Promise.all(
    [...ids].flatMap((id) => (id ? attempt("GET", url("/v1/incidents/{id}/messages", { id, unit: unit.value })) : [])),
  );
  return lists.flatMap((list) => list.messages).sort((a, b) => b.seq - a.seq);
}

let readsBegun = 0;
let readShown = 0;

/** What comes back from the hospitals. An answer that was overtaken is dropped. */
async function readFollowed(): Promise<void> {
  const turn = ++readsBegun;
  const [transports, aboard, messages] = await Promise.all([
    Promise.all(ledgers().map(readTransports)),
    Promise.all(ledgers().map(readAboard)),
    readMessages(),
  ]);
  if (turn < readShown) return;
  readShown = turn;
  if (messages[0]?.from === "hospital" && messages[0].seq > (known.value.messages[0]?.seq ?? 0))
    navigator.vibrate?.([200, 100, 200]);
  await learn({ transports: transports.flat(), aboard: aboard.flat(), messages, followedAt: hospitalNow() });
}

/** While someone is on the way to another hospital, its news can't wait for the next exchange. */
export async function keepFollowing(): Promise<never> {
  for (let seen = 0; ; await sleep(700)) {
    if (document.hidden || !online.value || !followed.value.some(isOnTheWay)) continue;
    try {
      const { seq } = await attempt("GET", "/v1/capacity");
      if (seq !== seen) await readFollowed();
      seen = seq;
    } catch {
      // The next exchange says that there is no signal.
    }
  }
}

async function readNews(): Promise<void> {
  const drill = !!chosen.value?.drill;
  const capacity = await attempt("GET", url("/v1/capacity", { drill }));
  await learn({ capacity, heardAt: hospitalNow() });
  failing.value = false;
  if (capacity.degraded) return;

  const filters = {
    from: new Date(hospitalNow() - 12 * HOUR).toISOString(),
    unit: session.value?.role === "field" ? "" : unit.value,
  };
  const pages = await Promise.all(
    ledgers().map((ledger) => attempt("GET", url("/v1/patients", { ...filters, drill: ledger }))),
  );
  await learn({ patients: pages.flatMap((page) => withIds(page.patients)).map(withoutIdentity) });
  await readFollowed();
  await readHospitals();
}

let turn = Promise.resolve();
let waitingTurns = 0;
let slowNewsAt = Number.NEGATIVE_INFINITY;

/** Sends, then reads. One at a time, so that an old list never hides a patient who has just been received. */
export function exchange(thorough = false): Promise<void> {
  if (waitingTurns > 1 || signInNeeded.value !== undefined) return turn;
  waitingTurns++;
  turn = turn.then(async () => {
    try {
      await outbox
        .flush()
        .catch((error) => (error instanceof Problem && error.status === 503 ? undefined : Promise.reject(error)));
      if (thorough || performance.now() - slowNewsAt > 20_000) {
        await readSlowNews().catch(() => {});
        slowNewsAt = performance.now();
      }
      await readNews();
    } catch (error) {
      failing.value = true;
      if (error instanceof Problem && error.status === 401) void untilSignedIn().then(() => exchange());
    }
    waitingTurns--;
  });
  return turn;
}

export async function post(draft: Draft): Promise<void> {
  await outbox.post(draft);
  void exchange();
  void sendInBackground();
}

/** Where the browser can, it sends even after the page is closed. */
async function sendInBackground(): Promise<void> {
  const worker = (await navigator.serviceWorker?.getRegistration()) as
    | { sync?: { register(tag: string): Promise<void> } }
    | undefined;
  worker?.sync?.register("outbox").catch(() => {});
}
