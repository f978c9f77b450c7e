// What this board's door is doing: unloading one ambulance, taking walk-ins, or neither. Scans say which.

import { computed, effect, signal } from "@preact/signals";
import { hospitalNow, MINUTE } from "../shared/clock";
import { now } from "../shared/time";
import type { Members } from "../shared/types";
import { allTrips, drill } from "./state";

const IDLE_LIMIT = 2 * MINUTE;

/** As the members that an arrival is sent with. */
const mode = signal<{ trip?: string; mode?: "foot" }>({});
let usedAt = 0;

export const unloading = computed(() => allTrips.value.get(mode.value.trip ?? ""));
export const takingWalkIns = computed(() => mode.value.mode === "foot");

function enter(next: typeof mode.value): void {
  usedAt = hospitalNow();
  mode.value = next;
}

export const startUnloading = (trip: string): void => enter({ trip });
export const startWalkIns = (): void => enter({ mode: "foot" });
export const endDoorMode = (): void => enter({});

export function stopUnloading(trip: unknown): void {
  if (trip && mode.peek().trip === trip) endDoorMode();
}

function endIfIdle(): void {
  if (hospitalNow() - usedAt > IDLE_LIMIT) endDoorMode();
}

/** How someone who comes through the door now has come. Asking counts as using the door. */
export function wayIn(): Members {
  endIfIdle(); // a device that has slept has not seen the time pass
  usedAt = hospitalNow();
  return mode.peek();
}

now.subscribe(endIfIdle);
drill.subscribe(endDoorMode);
// A trip that was joined to another is gone from the screen, and scans must not go to one that nobody sees.
effect(() => {
  if (mode.value.trip && !unloading.value) endDoorMode();
});
