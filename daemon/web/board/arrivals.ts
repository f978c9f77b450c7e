// Arrivals go through the outbox: one that is scanned while the link is down is recorded later, with its true time.

import { computed, signal } from "@preact/signals";
import { Problem, sleep } from "../shared/http";
import { type Letter, Outbox, type Reply } from "../shared/outbox";
import { untilSignedIn } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Members, Patient } from "../shared/types";
import { isOneOf } from "../shared/warnings";
import { nameOf } from "../shared/words";
import { undoStep } from "./actions";
import { play } from "./sound";
import { drill, everyone, survivor } from "./state";
import { showAnswer } from "./sync";
import { isTag, isTooLong, possibleHoldersOf } from "./tags";

export const unsent = signal<Letter[]>([]);

/** How long an arrival may take before the door is told that it is only kept. */
const PATIENCE = 800;

const waiting = computed(() => unsent.value.filter((letter) => !letter.refusal));

/** Whether their arrival is on this device, and not yet recorded. */
export const isWaiting = (patient: Patient): boolean =>
  waiting.value.some(
    ({ body }) =>
      body.patient === patient.id ||
      (!!body.tag && body.drill === patient.drill && isTag(String(body.tag), patient.tag)),
  );

/** Whoever came last, for the door to say more about. */
export const atTheDoor = signal<string | undefined>(undefined);

function answered(letter: Letter, answer: Reply): void {
  if (!("patient" in answer)) return;
  const { patient, warnings } = answer;
  void showAnswer(patient);
  atTheDoor.value = patient.id;
  const again = warnings.some((warning) => isOneOf(warning, "already_arrived"));
  const notATag = warnings.some((warning) => warning.pointer === "/tag" && isOneOf(warning, "unread", "no_tag"));
  const name =
    patient.drill === drill.value ? nameOf(patient) : `${nameOf(patient)} (${patient.drill ? "drill" : "real"})`;
  const undo = (): Promise<void> => undoStep(patient, "arrival");
  play(again || notATag ? "twice" : "recorded");
  if (again) tell({ text: `${name} had already arrived, at ${timeOfDay(patient.arrived_at ?? letter.time)}` });
  else if (notATag)
    tell({ text: `That code is not a tag. They have arrived as ${name}: print a label.`, bad: true, undo });
  else tell({ text: `${name} has arrived`, undo });
}

export const outbox = new Outbox("board", {
  answered,
  changed(letters) {
    unsent.value = letters;
  },
});

export const stuck = signal(false);

let flushes = 0;

export async function sendArrivals(): Promise<void> {
  flushes++;
  try {
    await outbox.flush();
    stuck.value = unsent.value.length > 0;
  } catch (error) {
    stuck.value = true;
    if (error instanceof Problem && error.status === 401) void untilSignedIn();
  }
  flushes--;
}

export function retryArrivals(): void {
  if (unsent.value.length && !flushes) void sendArrivals();
}

/** Those on their way into the store, which a second tap must not follow. */
const storing = new Set<unknown>();

export async function arrive(members: Members): Promise<void> {
  const { patient } = members;
  if (patient && (storing.has(patient) || waiting.value.some(({ body }) => body.patient === patient))) return;
  storing.add(patient);
  const key = await outbox.post({ path: "/v1/arrivals", body: { drill: drill.value, ...members } });
  storing.delete(patient);
  await Promise.race([sendArrivals(), sleep(PATIENCE)]);
  const letter = unsent.value.find((each) => each.key === key);
  if (!letter) return;
  stuck.value = true;
  play(letter.refusal ? "twice" : "kept");
}

/** Nobody was recorded. It says why, and offers to after all. */
export function holdBack(text: string, offer: string, members: Members): void {
  const body = { drill: drill.value, ...members };
  play("twice");
  tell({ text, bad: true, offer: { text: offer, act: () => arrive(body) } });
}

/** Who a code that is too long for a tag was last scanned for. The daemon can't match it, and it may be on everyone's tag. */
function bearerOf(code: string): string | undefined {
  if (!isTooLong(code)) return undefined;
  if (waiting.value.some(({ body }) => body.tag === code)) return "someone who is not yet recorded";
  const record = [...everyone.value.values()]
    .reverse()
    .find((each) => each.unread?.tag === code && each.drill === drill.value && survivor(each.id)?.arrived_at);
  return record && nameOf(survivor(record.id) ?? record);
}

function realPatientWith(tag: string): Patient | undefined {
  const active = possibleHoldersOf(tag).filter((each) => each.status === "inbound" || each.status === "arrived");
  const real = active.filter((each) => !each.drill);
  // Where the drill has the tag too, only a real patient who is still expected is in danger of being missed.
  return real.find((each) => each.status === "inbound") ?? (real.length === active.length ? real[0] : undefined);
}

export async function arriveByTag(tag: string): Promise<void> {
  const real = drill.value ? realPatientWith(tag) : undefined;
  const bearer = bearerOf(tag);
  if (real) {
    const text = `${nameOf(real)} is a REAL patient, and this is the drill board. Nobody was recorded.`;
    holdBack(text, "Record the real arrival", { tag, drill: false });
  } else if (bearer) {
    const text = `That code is not a tag, and was scanned before for ${bearer}. Nobody was added.`;
    holdBack(text, "This is someone else", { tag });
  } else {
    await arrive({ tag });
  }
}
