// What the dispatch page knows. Peers push nothing, so it asks again every two seconds.

import { computed, effect, signal } from "@preact/signals";
import { hospitalNow } from "../shared/clock";
import { sleep } from "../shared/http";
import { isOpen } from "../shared/incident";
import { url } from "../shared/routes";
import { read, readBothLedgers } from "../shared/session";
import { now } from "../shared/time";
import type { Incident, RegionHospital, Schemas, Transport } from "../shared/types";

export type Match = Schemas["RegionMatch"];

/** A hospital on the worksheet, with its answer if there has been a poll. */
export type Line = RegionHospital & Partial<Schemas["RegionPoll"]["hospitals"][number]>;

interface View {
  heardAt: number;
  incidents: Incident[];
  incident?: Incident;
  sheet: { hospitals: Line[] } & Partial<Schemas["RegionPollHeading"]>;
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

async function readSheet(incident?: Incident): Promise<View["sheet"]> {
  const poll = incident && (await read(url("/v1/region/polls", { limit: 1, incident: incident.id }))).polls[0];
  return poll
    ? read(url("/v1/region/polls/{id}", { id: poll.id }))
    : read(url("/v1/region", { drill: incident?.drill }));
}

async function readView(): Promise<View> {
  const heardAt = hospitalNow();
  const pages = await readBothLedgers((drill) => url("/v1/incidents", { current: true, drill }));
  const incidents = pages
    .flatMap((page) => page.incidents)
    .filter((each) => each.id === chosenId.value || isOpen(each));
  const incident =
    incidents.find((each) => each.id === chosenId.value) ??
    (chosenId.value === "new" ? undefined : incidents.find((each) => !each.drill && !each.built_in));
  const [sheet, recent, logged, found] = await Promise.all([
    readSheet(incident),
    readBothLedgers((drill) => url("/v1/region/transports", { drill })),
    incident && read(url("/v1/region/transports", { incident: incident.id })),
    incident && read(url("/v1/region/patients", { incident: incident.id })),
  ]);
  const stuck = recent.flatMap((log) => log.transports).filter((transport) => transport.delivery?.use_radio);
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
