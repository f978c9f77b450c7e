// Reporting capacity, and taking a report back.

import { computed, signal } from "@preact/signals";
import { MINUTE } from "../shared/clock";
import { url } from "../shared/routes";
import { read, write } from "../shared/session";
import { now } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Capacity, Members, PlaceColour, Places } from "../shared/types";
import { inWords, label, PLACE_COLOURS } from "../shared/words";
import { capacity, takeCapacity } from "./state";

/** What would be left if the hospital weren't closed. */
export const leftOf = (capacity: Capacity, colour: PlaceColour): number =>
  capacity[colour].left ?? capacity[colour].available;

/** Only what changed is sent, with the seq that was on the screen: so nobody undoes a colleague or forgets a patient. */
export async function report(seen: Capacity, members: Members): Promise<void> {
  // Numbers never wait on the device: sent later, they would be shown to dispatch as just reported.
  if ("recalled" in seen) throw new Error("These numbers are from before the link was lost. Give yours by radio.");
  const answer = await write("PATCH", "/v1/capacity", {
    ...members,
    as_of_seq: seen.seq,
    drill: seen.drill,
  });
  takeCapacity("queued" in answer ? await read(url("/v1/capacity", { drill: seen.drill })) : answer);
}

/** No number of places left can say "over", so such a colour gets its former report back, with that report's seq. */
export async function restore(seen: Capacity, members: Members): Promise<void> {
  const over = PLACE_COLOURS.filter((colour) => colour in members && seen[colour].over > 0);
  for (const colour of over)
    await report({ ...seen, seq: seen[colour].as_of_seq ?? 0 }, { [colour]: seen[colour].offered });
  const rest = Object.entries(members).filter(([name]) => !over.includes(name as PlaceColour));
  if (rest.length) await report(seen, Object.fromEntries(rest));
}

/** Taps that are ahead of the daemon's answer, by ledger and colour. */
const wishes = signal<Record<string, number | undefined>>({});
const wishKey = (capacity: Capacity, colour: PlaceColour): string => `${capacity.drill} ${colour}`;
export const isUnsent = (capacity: Capacity, colour: PlaceColour): boolean =>
  wishes.value[wishKey(capacity, colour)] !== undefined;
const wishedLeft = (capacity: Capacity, colour: PlaceColour): number =>
  wishes.value[wishKey(capacity, colour)] ?? leftOf(capacity, colour);

export const placesShown = (capacity: Capacity, colour: PlaceColour): number =>
  capacity.status === "closed" ? 0 : wishedLeft(capacity, colour);

export async function tap(seen: Capacity, colour: PlaceColour, by: number): Promise<void> {
  const key = wishKey(seen, colour);
  const sending = isUnsent(seen, colour);
  wishes.value = { ...wishes.value, [key]: Math.max(0, wishedLeft(seen, colour) + by) };
  if (sending) return;
  let sent: number | undefined;
  try {
    while (sent !== wishes.value[key]) {
      sent = wishes.value[key];
      await report(seen, { [colour]: sent });
    }
  } finally {
    wishes.value = { ...wishes.value, [key]: undefined };
  }
  tell({
    text: `${label(colour)}: ${sent} more can come`,
    undo: () => restore(seen, { [colour]: leftOf(seen, colour) }),
  });
}

export async function confirmNumbers(seen: Capacity): Promise<void> {
  const numbers = Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, wishedLeft(seen, colour)])) as Places;
  await report(seen, numbers);
  tell({ text: `Reported: ${inWords((colour) => numbers[colour])}` });
}

const REMINDER = 10 * MINUTE;

/** An end that staff have said is right. */
export const leftToEnd = signal<string | undefined>(undefined);

/** The end that staff are to be reminded of now. A closure never ends by itself. */
export const lapsing = computed(() => {
  const { status, until } = capacity.value ?? {};
  if (!until || status === "open" || leftToEnd.value === until) return undefined;
  return Date.parse(until) - now.value <= (status === "closed" ? 0 : REMINDER) ? until : undefined;
});
