// The spool's entries in words, and what they sound like.

import { effect } from "@preact/signals";
import { Problem } from "../shared/http";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { tell } from "../shared/toasts";
import type { SpoolEntry } from "../shared/types";
import { joined, label, nameOf, unitOf } from "../shared/words";
import { STEP_WORDS } from "./foresight";
import { play } from "./sound";
import { allTrips, queued, refused, survivor } from "./state";
import { readSpool } from "./sync";

const TITLES: typeof STEP_WORDS = { ...STEP_WORDS, arrival: "Arrived", notification: "Coming", unknown: "Request" };

export const titleOf = ({ kind }: SpoolEntry): string => TITLES[kind] ?? label(kind);

function subjectOf({ about, why }: SpoolEntry): string | undefined {
  const [patient, trip] = [survivor(why?.patient ?? about ?? ""), allTrips.value.get(about ?? "")];
  return why?.tag ?? (patient ? nameOf(patient) : trip && unitOf(trip));
}

function changesIn({ members = [], said = {} }: SpoolEntry): string[] {
  const values: Record<string, unknown> = said;
  return members.flatMap((name) => {
    const value = values[name];
    if (name === "unit" || name === "eta") return [];
    if (name === "text") return value ? `“${value}”` : [];
    return joined([label(name), value === false ? "no" : value !== true && value], ": ");
  });
}

export const aboutEntry = (entry: SpoolEntry): string =>
  joined([
    subjectOf(entry),
    ...entry.patients.map(({ tag, patient, age, complaint, contaminated }) => {
      const named = survivor(patient ?? "");
      return joined([tag ?? (named && nameOf(named)), age, complaint, contaminated && "CONTAMINATED"], ", ");
    }),
    entry.unit ?? allTrips.value.get(entry.trip ?? "")?.unit,
    entry.mode === "foot" ? "walk-in" : entry.mode && entry.mode !== "ground" && label(entry.mode),
    entry.eta && `ETA ${timeOfDay(entry.eta)}`,
    ...changesIn(entry),
  ]);

export async function dismissEntry({ id }: SpoolEntry): Promise<void> {
  await write("DELETE", url("/v1/spool/{id}", { id })).catch((error) => {
    if (!(error instanceof Problem && error.status === 404)) throw error;
  });
  await readSpool();
}

/** Patients sound by themselves, as they come onto the lists. */
export function announceSpool(): void {
  const told = new Set<string>();
  const isNews = (name: string): boolean => !told.has(name) && !!told.add(name);
  effect(() => {
    const messages = queued.value.filter((entry) => entry.from_field && entry.said?.text && isNews(entry.id));
    const refusals = refused.value.filter(({ id }) => isNews(`refused ${id}`));
    queueMicrotask(() => {
      for (const { unit, by, said } of messages) tell({ text: `${unit ?? by}: ${said?.text}`, stays: true });
      if (messages.length || refusals.length) play(refusals.length ? "twice" : "news");
    });
  });
}
