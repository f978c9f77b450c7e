// What the dispatch page knows. Peers push nothing, so it asks again every two seconds.

import { computed, effect, signal } from "@preact/signals";
import { hospitalNow } from "../shared/clock";
import { query, sleep } from "../shared/http";
import { isOpen } from "../shared/incident";
import type { RegionHospital, Transport } from "../shared/region";
import { read, write } from "../shared/session";
import { now } from "../shared/time";
import type { Incident, Status } from "../shared/types";

export interface Match {
  hospital: string;
  tag: string | null;
  status: Status;
  triage: Transport["triage"];
  from_log: boolean;
}

interface View {
  heardAt: number;
  incidents: Incident[];
  incident?: Incident;
  sheet: { hospitals: RegionHospital[]; opened_at?: string; deadline?: string };
  transports: Transport[];
  /** Of every incident: a notification that is stuck must show whichever is chosen. */
  stuck: Transport[];
  matches: Match[];
}

export const view = signal<View | undefined>(undefined);
export const live = computed(() => now.value - (view.value?.heardAt ?? 0) < 10_000);

/** "" follows the newest real incident; "new" is none. */
export const chosenId = signal(sessionStorage.getItem("dispatch-incident") ?? "");
effect(() => sessionStorage.setItem("dispatch-incident", chosenId.value));

export const hospitalName = (id: string): string =>
  view.value?.sheet.hospitals.find((each) => each.id === id)?.name ?? id;

async function inBothLedgers<T>(path: string, list: string): Promise<T[]> {
  const pages = await Promise.all([false, true].map((drill) => read<Record<string, T[]>>(`${path}drill=${drill}`)));
  return pages.flatMap((page) => page[list] ?? []);
}

async function readSheet(incident?: Incident): Promise<View["sheet"]> {
  const poll =
    incident && (await read<{ polls: { id: string }[] }>(`/v1/region/polls?limit=1&incident=${incident.id}`)).polls[0];
  return read(poll ? `/v1/region/polls/${poll.id}` : `/v1/region${query({ drill: incident?.drill })}`);
}

async function readView(): Promise<View> {
  const heardAt = hospitalNow();
  const all = await inBothLedgers<Incident>("/v1/incidents?current=true&", "incidents");
  const incidents = all.filter((each) => each.id === chosenId.value || isOpen(each));
  const incident =
    incidents.find((each) => each.id === chosenId.value) ??
    (chosenId.value === "new" ? undefined : incidents.find((each) => !each.drill && !each.built_in));
  const [sheet, recent, logged, found] = await Promise.all([
    readSheet(incident),
    inBothLedgers<Transport>("/v1/region/transports?", "transports"),
    incident && read<{ transports: Transport[] }>(`/v1/region/transports?incident=${incident.id}`),
    incident && read<{ matches: Match[] }>(`/v1/region/patients?incident=${incident.id}`),
  ]);
  const stuck = recent.filter((transport) => transport.delivery?.use_radio);
  return {
    heardAt,
    incidents,
    incident,
    sheet,
    stuck,
    transports: logged?.transports ?? [],
    matches: found?.matches ?? [],
  };
}

let begun = 0;
let shown = 0;

/** An answer that was overtaken is dropped. */
export async function refresh(): Promise<void> {
  const turn = ++begun;
  const fresh = await readView().catch(() => undefined);
  if (!fresh || turn < shown) return;
  shown = turn;
  view.value = fresh;
  // Once shown it stays chosen, so that a new incident doesn't take over the page in the middle of a send.
  if (fresh.incident && turn === begun) chosenId.value = fresh.incident.id;
}

export async function keepFresh(): Promise<never> {
  for (;;) await Promise.all([refresh(), sleep(2000)]);
}

export function choose(id: string): Promise<void> {
  chosenId.value = id;
  shown = begun + 1;
  return refresh();
}

export async function writeAndRefresh<T>(method: string, path: string, body: unknown): Promise<T> {
  const answer = await write<T>(method, path, body);
  await refresh();
  return answer;
}
