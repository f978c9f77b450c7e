// What the officer does is stored on the device first, and then sent in order, each under one key, until it is answered.

import { computed, signal } from "@preact/signals";
import { Problem } from "../shared/http";
import { type Draft, Outbox, type Stored } from "../shared/outbox";
import type { Answer, Target } from "../shared/routes";
import { signInNeeded, untilSignedIn } from "../shared/session";
import { now } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Members, Said } from "../shared/types";
import { sentencesOf, warningsIn } from "../shared/warnings";
import { joined } from "../shared/words";
import { choose, refresh, settle, view } from "./state";

type Posted = "/v1/incidents" | "/v1/region/polls" | "/v1/incidents/{id}/requests";
type Patched = "/v1/incidents/{id}" | "/v1/incidents/{id}/requests/{request}";

export interface Load extends Members {
  patients: string[];
  unit: string;
  hospital?: string;
  destination?: string;
  eta_minutes?: number;
}

export type Entry = Said & { id?: string; patient?: string };

/** `says` is what it does, in words. `incident` is an id, or the name of one that the server doesn't have yet. */
export type Action = Pick<Draft, "method"> & { says: string } & (
    | { path: "/v1/region/scene"; body: { incident: string; drill: boolean; at?: string; patients: Entry[] } }
    | { path: "/v1/region/scene/loads"; body: Load; to: string }
    | { path: Target<Posted> | Target<Patched>; body: Members }
  );

export type Queued = Stored<Action>;
type Reply = Answer<"POST", Posted | "/v1/region/scene" | "/v1/region/scene/loads"> | Answer<"PATCH", Patched>;

export const isListing = <A extends Action>(action: A): action is A & Extract<Action, { path: "/v1/region/scene" }> =>
  action.path === "/v1/region/scene";
export const isLoad = <A extends Action>(action: A): action is A & Extract<Action, { to: string }> => "to" in action;

export const queued = signal<Queued[]>([]);
/** The last try at sending failed. */
const failing = signal(false);

/** Anything is answered sooner than this while the signal is good. */
const OVERDUE_AFTER = 4000;

export const isHeldUp = computed(() =>
  queued.value.some(({ refusal, time }) => !refusal && (failing.value || now.value - time > OVERDUE_AFTER)),
);

async function answered(action: Queued, reply: Reply): Promise<void> {
  await settle(action);
  if (action.path === "/v1/incidents" && "name" in reply && !view.value?.incident) await choose(reply.id, reply);
  const warnings = "use_radio" in reply ? warningsIn(reply) : sentencesOf(reply.warnings ?? []);
  if (isLoad(action) && "use_radio" in reply) {
    const told =
      reply.state === "delivered" ? "is notified" : reply.queued ? "is not notified yet" : "must be told by radio";
    tell({ text: joined([`${action.body.unit} is sent. ${action.to} ${told}.`, warnings], " "), stays: !!warnings });
  } else if (warnings) {
    tell({ text: `${action.says}. ${warnings}`, stays: true });
  }
}

export const outbox = new Outbox<Action, Reply>("dispatch", {
  answered,
  changed(waiting) {
    queued.value = waiting;
  },
});

let isFlushing = false;

/** What is queued meanwhile goes in the same round, or else in the next, which comes within two seconds. */
export async function flush(): Promise<void> {
  if (isFlushing || signInNeeded.value !== undefined) return;
  isFlushing = true;
  try {
    await outbox.flush();
    failing.value = false;
  } catch (error) {
    failing.value = true;
    if (error instanceof Problem && error.status === 401) void untilSignedIn();
  }
  isFlushing = false;
}

export async function act(action: Action): Promise<void> {
  await outbox.post(action);
  // A listing is shown from the queue, and a run of scans should not cost a read each.
  void flush().then(() => (isListing(action) || failing.value ? undefined : refresh()));
}
