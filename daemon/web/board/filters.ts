// Narrowing the list of those who are here. Filters of different kinds add up, and never touch those on the way.

import { computed, signal } from "@preact/signals";
import { minutesSince } from "../shared/time";
import type { Patient } from "../shared/types";
import { colourOf, joined, label } from "../shared/words";
import { found } from "./find";
import { placeKey, roomAt } from "./rooms";
import { drill } from "./state";

export const RETRIAGE_DUE = "Re-triage due";
export const NO_LOCATION = "No location";

export const isRetriageDue = ({ status, retriage_due_at }: Patient): boolean =>
  status === "arrived" && !!retriage_due_at && minutesSince(retriage_due_at) >= 0;

const KINDS = {
  colour: (patient, colour) => colourOf(patient) === colour,
  due: (patient) => isRetriageDue(patient),
  place(patient, place) {
    if (place === NO_LOCATION) return !patient.location;
    return [patient.location, roomAt(patient.location)?.area].some((name) => placeKey(name) === placeKey(place));
  },
} satisfies Record<string, (patient: Patient, value: string) => boolean>;

export type FilterKind = keyof typeof KINDS;

export const filters = signal<Partial<Record<FilterKind, string>>>({});
export const showingRooms = signal(false);

export const passes = (patient: Patient, kind: FilterKind, value: string): boolean => KINDS[kind](patient, value);

export function toggleFilter(kind: FilterKind, value: string): void {
  const { [kind]: before, ...others } = filters.value;
  filters.value = before === value ? others : { ...others, [kind]: value };
  showingRooms.value = false;
}

export function clearFilters(): void {
  filters.value = {};
}

drill.subscribe(clearFilters);

/** "Red, Re-triage due". Empty with no filter. */
export const filtersInWords = computed(() => joined(Object.values(filters.value).map(label), ", "));

/** Those who are here, as Find and the filters leave them. */
export const shownHere = computed(() => {
  const chosen = Object.entries(filters.value) as [FilterKind, string][];
  return found.value.filter(
    (patient) => patient.status === "arrived" && chosen.every(([kind, value]) => passes(patient, kind, value)),
  );
});
