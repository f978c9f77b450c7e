// A letter that waits on this device, as the entry that the daemon's spool would make of it. So both are shown alike.

import type { Letter } from "../shared/outbox";
import type { Colour, SpoolEntry } from "../shared/types";

const PREFIX = "waiting-";

/** Someone whose arrival the daemon does not have yet goes by its letter's key. */
export const idByLetter = (key: string): string => PREFIX + key;
export const letterOf = (id: string): string | undefined =>
  id.startsWith(PREFIX) ? id.slice(PREFIX.length) : undefined;

const STEPS: Record<string, SpoolEntry["kind"]> = {
  patients: "change",
  "patients depart": "departure",
  "patients divert": "diversion",
  "patients cancel": "cancellation",
  trips: "trip_change",
  "trips empty": "trip_emptying",
  "trips cancel": "trip_cancellation",
  "incidents messages": "message",
};

const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

export function entryOf({ key, path, body, time, about }: Letter): SpoolEntry {
  const { at, eta, eta_minutes, ...said } = body;
  const entry = {
    id: key,
    received_at: textOf(at) ?? new Date(time).toISOString(),
    drill: !!body.drill,
    unit: textOf(body.unit) ?? null,
    eta: typeof eta_minutes === "number" ? new Date(time + eta_minutes * 60_000).toISOString() : (textOf(eta) ?? null),
    patients: [],
    counts: {},
  };
  if (path === "/v1/arrivals") {
    const tag = textOf(body.tag)?.toUpperCase().slice(0, 64);
    const triage = (body.triage ?? "unknown") as Colour;
    const patients = [{ id: idByLetter(key), patient: textOf(body.patient), tag, triage }];
    return { ...entry, kind: "arrival", patients, trip: textOf(body.trip), mode: body.mode as SpoolEntry["mode"] };
  }
  const [, , resource, id, ...verb] = path.split("/");
  const kind = STEPS[[resource, ...verb].join(" ")] ?? "unknown";
  return { ...entry, kind, about: about ? idByLetter(about.key) : id, members: Object.keys(said), said } as SpoolEntry;
}
