// What the dispatch page knows. It asks again every two seconds, and keeps the last of it on the device, so that it
// opens with no signal.

import { batch, computed, effect, signal } from "@preact/signals";
import { get, set } from "idb-keyval";
import { clock, hospitalNow } from "../shared/clock";
import { isOpen } from "../shared/incident";
import { url } from "../shared/routes";
import { MEMORIES, mayRemember, read, readBothLedgers, session } from "../shared/session";
import { now } from "../shared/time";
import type { Incident, Plan, RegionHospital, ResourceRequest, Schemas, Session, Transport } from "../shared/types";
import type { Action } from "./queue";

export type Match = Schemas["RegionMatch"];

/** A hospital on the worksheet, with its answer if there has been a poll. */
export type Line = RegionHospital & Partial<Schemas["RegionPoll"]["hospitals"][number]>;

interface View {
  heardAt: number;
  /** It comes from the device's storage, or nothing of this incident has been read. */
  doubt?: "recalled" | "unread";
  plan: Plan;
  /** The ambulances that have come to this hospital before. */
  knownUnits: string[];
  scene?: Schemas["Scene"];
  requests: ResourceRequest[];
  incidents: Incident[];
  incident?: Incident;
  sheet: { hospitals: Line[] } & Partial<Schemas["RegionPollHeading"]>;
  transports: Transport[];
  /** Of every incident: a notification that is stuck must show whichever is chosen. */
  stuck: Transport[];
}

export const view = signal<View | undefined>(undefined);
export const live = computed(() => !view.value?.doubt && now.value - (view.value?.heardAt ?? 0) < 10_000);

/** "" follows the newest real incident; "new" is none. */
export const chosenId = signal(sessionStorage.getItem("dispatch-incident") ?? "");
effect(() => sessionStorage.setItem("dispatch-incident", chosenId.value));

export const hospitalName = (id: string): string =>
  view.value?.sheet.hospitals.find((each) => each.id === id)?.name ?? id.replace(/^other:/, "");

async function readSheet(incident?: Incident): Promise<View["sheet"]> {
  const poll = incident && (await read(url("/v1/region/polls", { limit: 1, incident: incident.id }))).polls[0];
  return poll
    ? read(url("/v1/region/polls/{id}", { id: poll.id }))
    : read(url("/v1/region", { drill: incident?.drill }));
}

let lasting: Pick<View, "plan" | "knownUnits"> | undefined;

async function readLasting(): Promise<Pick<View, "plan" | "knownUnits">> {
  const [plan, { units }] = await Promise.all([read("/v1/plan"), read("/v1/units")]);
  return { plan, knownUnits: units };
}

async function readView(): Promise<View> {
  const heardAt = hospitalNow();
  lasting ??= await readLasting();
  const pages = await readBothLedgers((drill) => url("/v1/incidents", { current: true, drill }));
  const incidents = pages
    .flatMap((page) => page.incidents)
    .filter((each) => each.id === chosenId.value || isOpen(each));
  const incident =
    incidents.find((each) => each.id === chosenId.value) ??
    (chosenId.value === "new" ? undefined : incidents.find((each) => !each.drill && !each.built_in));
  const [scene, asked, sheet, recent, logged] = await Promise.all([
    incident && read(url("/v1/region/scene", { incident: incident.id })),
    incident && read(url("/v1/incidents/{id}/requests", { id: incident.id })),
    readSheet(incident),
    readBothLedgers((drill) => url("/v1/region/transports", { drill })),
    incident && read(url("/v1/region/transports", { incident: incident.id })),
  ]);
  const stuck = recent.flatMap((log) => log.transports).filter((transport) => transport.delivery?.use_radio);
  return {
    ...lasting,
    heardAt,
    scene,
    requests: asked?.requests ?? [],
    incidents,
    incident,
    sheet,
    stuck,
    transports: logged?.transports ?? [],
  };
}

let begun = 0;
let shown = 0;

/** What the server has taken, and `view` may not show yet: no read that began after its turn has come back. */
export const settled = signal<{ action: Action; turn: number }[]>([]);

interface Memory {
  view?: View;
  settled: Action[];
  session?: Session;
  offset: number;
}

async function remember(): Promise<void> {
  const actions = settled.value.map(({ action }) => action);
  const memory: Memory = { view: view.value, settled: actions, session: session.value, offset: clock.offset };
  if (mayRemember()) await set(MEMORIES.dispatch, memory).catch(() => {});
}

export async function recall(): Promise<void> {
  const memory = await get<Memory>(MEMORIES.dispatch).catch(() => undefined);
  if (!memory?.view) return;
  clock.offset = memory.offset;
  session.value = memory.session;
  view.value = { ...memory.view, doubt: memory.view.doubt ?? "recalled" };
  settled.value = memory.settled.map((action) => ({ action, turn: 0 }));
}

export function settle(action: Action): Promise<void> {
  settled.value = [...settled.value, { action, turn: begun }];
  return remember();
}

/** An answer that was overtaken is dropped. */
export async function refresh(): Promise<void> {
  const turn = ++begun;
  const fresh = await readView().catch(() => undefined);
  if (!fresh || turn < shown) return;
  shown = turn;
  batch(() => {
    view.value = fresh;
    settled.value = settled.value.filter((each) => each.turn >= turn);
  });
  // Once shown it stays chosen, so that a new incident doesn't take over the page in the middle of a send.
  if (fresh.incident && turn === begun) chosenId.value = fresh.incident.id;
  await remember();
}

/** With no signal, the page goes on with what it knows of that incident, which is only its heading. */
export async function choose(
  id: string,
  incident = view.value?.incidents.find((each) => each.id === id),
): Promise<void> {
  chosenId.value = id;
  shown = begun + 1;
  const known = view.value;
  await refresh();
  if (!known || view.value !== known || chosenId.value !== id) return;
  const others = known.incidents.filter((each) => each.id !== id);
  const hospitals = known.sheet.hospitals.map(({ state, answer, sent, ...hospital }) => hospital);
  const incidents = incident ? [incident, ...others] : others;
  const blank = { scene: undefined, requests: [], transports: [] };
  view.value = { ...known, ...blank, doubt: "unread", incident, incidents, sheet: { hospitals } };
  await remember();
}
