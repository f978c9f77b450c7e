// Release 0.1.0 kept each incident's list in this browser alone, under "scene-" and the incident's id.

import { MINUTE } from "../shared/clock";
import { attempt, Problem } from "../shared/http";
import { isOpen } from "../shared/incident";
import { url } from "../shared/routes";
import { tell } from "../shared/toasts";
import type { Incident, Said } from "../shared/types";
import { plural } from "../shared/words";
import { act, outbox } from "./queue";
import { view } from "./state";

const PREFIX = "scene-";
const MOST_AT_ONCE = 500;

/** Those of incidents that have ended stay in the browser, in case one is reopened. */
const ended = new Set<string>();

/** In a browser that can't store the queue, the old list is kept as the safer copy. */
const carried = new Set<string>();

async function openIncident(id: string): Promise<Incident | undefined> {
  const listed = view.value?.incidents.find((each) => each.id === id);
  if (listed || ended.has(id)) return listed && isOpen(listed) ? listed : undefined;
  const found = await attempt("GET", url("/v1/incidents/{id}", { id })).catch((error) =>
    error instanceof Problem && error.status === 404 ? undefined : Promise.reject(error),
  );
  if (found && isOpen(found)) return found;
  ended.add(id);
  return undefined;
}

/** Each keeps their id, so carrying a list twice adds nobody. It is dated early, so it undoes nothing that is newer. */
async function carryOver(name: string): Promise<void> {
  const incident = await openIncident(name.slice(PREFIX.length));
  if (!incident) return;
  const list: { key: string; said: Said; hospital?: string }[] = JSON.parse(localStorage.getItem(name) ?? "[]");
  const says = `Carry over ${plural(list.length, "patient")} whom only this device had listed`;
  const at = new Date(Date.parse(incident.declared_at) - MINUTE).toISOString();
  for (let first = 0; first < list.length; first += MOST_AT_ONCE) {
    const patients = list
      .slice(first, first + MOST_AT_ONCE)
      .map(({ key, said, hospital }) => ({ ...said, id: key, hospital }));
    const body = { incident: incident.id, drill: incident.drill, at, patients };
    await act({ says, path: "/v1/region/scene", body });
  }
  if (outbox.stored) localStorage.removeItem(name);
  else carried.add(name);
  tell({
    text: `${plural(list.length, "patient")} from this device's own list joined the shared list of ${incident.name}.`,
  });
}

export async function carryOverLists(): Promise<void> {
  const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX) && !carried.has(name));
  for (const name of names) await carryOver(name).catch(() => {});
}
