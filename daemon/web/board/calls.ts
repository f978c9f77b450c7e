// Radio calls on their way to the daemon, and the units that they may come from.

import { signal } from "@preact/signals";
import { tellWhatCallDid } from "../shared/calls";
import type { Draft } from "../shared/outbox";
import { read } from "../shared/session";
import { groupBy, keyOf } from "../shared/words";
import { outbox, sendOrKeep, whenAnswered } from "./letters";
import { allTrips } from "./state";
import { refresh } from "./sync";

const UNITS_KEPT = 100;

/** Kept on the device, so that they are one tap also while the database is unavailable. */
const remembered = signal(localStorage.getItem("units")?.split("\n").filter(Boolean) ?? []);

const eachOnce = (units: string[]): string[] => groupBy(units, keyOf).flatMap(([first]) => first ?? []);

function remember(units: string[]): void {
  remembered.value = eachOnce([...units, ...remembered.value]).slice(0, UNITS_KEPT);
  localStorage.setItem("units", remembered.value.join("\n"));
}

export const learnUnits = (): Promise<void> =>
  read("/v1/units")
    .then(({ units }) => remember(units))
    .catch(() => {});

/** The latest first. */
export const knownUnits = (): string[] =>
  eachOnce([...[...allTrips.value.values()].flatMap((trip) => trip.unit ?? []), ...remembered.value]);

export async function sendCall(draft: Draft): Promise<void> {
  void sendOrKeep(await outbox.post(draft));
  if (draft.body.unit) remember([String(draft.body.unit)]);
}

whenAnswered("/v1/notifications", (letter, answer) => {
  if (!("incident_name" in answer && "capacity" in answer)) return;
  tellWhatCallDid(letter, answer, sendCall);
  void refresh("patients", "capacity");
});
