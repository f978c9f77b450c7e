// The department's rooms, and who is in each.

import { computed, signal } from "@preact/signals";
import { read } from "../shared/session";
import type { Patient, Schemas } from "../shared/types";
import { groupBy, joined, nameOf } from "../shared/words";
import { patients } from "./state";

export type Room = Schemas["Locations"]["locations"][number];

export const rooms = signal<Room[]>([]);

export async function loadRooms(): Promise<void> {
  rooms.value = (await read("/v1/locations")).locations;
}

const keys = new Map<string | null | undefined, string>();

/** As the daemon compares them: "Bay 1-2" is not "Bay 12". Remembered, since every scan asks it of everyone. */
export function placeKey(location: string | null | undefined): string {
  const key = keys.get(location) ?? (location ?? "").toLowerCase().replace(/\s/g, "");
  keys.set(location, key);
  return key;
}

const roomsByKey = computed(() => new Map(rooms.value.map((room) => [placeKey(room.name), room])));
export const roomAt = (location: string | null | undefined): Room | undefined =>
  roomsByKey.value.get(placeKey(location));

export const areas = computed(() =>
  groupBy(
    rooms.value.flatMap((room) => room.area ?? []),
    placeKey,
  ).flatMap(([first]) => first ?? []),
);

const occupants = computed(() => {
  const placed = patients.value.filter((p) => p.location && (p.status === "arrived" || p.status === "inbound"));
  return new Map(groupBy(placed, (p) => placeKey(p.location)).map((group) => [placeKey(group[0]?.location), group]));
});

/** Those who are there, and those whose crew was told to bring them there. */
export const occupantsOf = (location: string | null | undefined): Patient[] =>
  occupants.value.get(placeKey(location)) ?? [];

/** The listed rooms, and then any other place where someone is. */
export const places = computed((): Room[] => {
  const others = [...occupants.value.values()].flatMap(([first]) => first?.location ?? []).filter((at) => !roomAt(at));
  others.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  return [...rooms.value, ...others.map((name) => ({ name, area: "Other places", holds: null }))];
});

export const isOverfull = ({ name, holds }: Room): boolean => occupantsOf(name).length > (holds ?? Infinity);

const NAMES_SHOWN = 4;

/** Empty while there is room. */
export function crowdingAt(location: string | null | undefined): string {
  const room = roomAt(location);
  if (!room || !isOverfull(room)) return "";
  const list = occupantsOf(location);
  const names = list.length <= NAMES_SHOWN && joined(list.map(nameOf), ", ");
  return `${joined([`${room.name} holds ${room.holds}, and now has ${list.length}`, names], ": ")}.`;
}
