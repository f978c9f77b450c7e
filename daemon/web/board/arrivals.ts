// Arrivals go through the outbox: one that is scanned while the link is down is recorded later, with its true time.
import { signal } from "@preact/signals";
import { Problem } from "../shared/http";
import { type Answer, type Letter, Outbox } from "../shared/outbox";
import { untilSignedIn } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Members } from "../shared/types";
import { nameOf } from "../shared/words";
import { undoStep } from "./actions";
import { play } from "./sound";
import { drill } from "./state";
import { shown } from "./sync";

export const unsent = signal<Letter[]>([]);

/** Whoever came last, for the door to say more about. */
export const atTheDoor = signal<string | undefined>(undefined);

function answered(letter: Letter, { patient, warnings = [] }: Answer): void {
  if (!patient) return;
  void shown(Promise.resolve(patient), (each) => each);
  atTheDoor.value = patient.id;
  const again = warnings.some((warning) => warning.detail.includes("already arrived"));
  play(again ? "twice" : "recorded");
  if (again)
    tell({ text: `${nameOf(patient)} had already arrived, at ${timeOfDay(patient.arrived_at ?? letter.time)}` });
  else tell({ text: `${nameOf(patient)} has arrived`, undo: () => undoStep(patient, "arrival") });
}

export const outbox = new Outbox("board", {
  answered,
  changed(letters) {
    unsent.value = letters;
  },
});

export const stuck = signal(false);

export async function sendArrivals(): Promise<void> {
  try {
    await outbox.flush();
    stuck.value = unsent.value.length > 0;
  } catch (error) {
    stuck.value = true;
    if (error instanceof Problem && error.status === 401) void untilSignedIn();
  }
}

export async function arrive(members: Members): Promise<void> {
  await outbox.post({ path: "/v1/arrivals", body: { ...members, drill: drill.value } });
  await sendArrivals();
}
