// The board's outbox. An arrival, a radio call or a step that can't be sent is recorded later, with its true time.

import { computed, effect, signal } from "@preact/signals";
import { Problem, sleep } from "../shared/http";
import { type Draft, type Letter, type Listener, Outbox, type Reply } from "../shared/outbox";
import { untilSignedIn } from "../shared/session";
import { tell } from "../shared/toasts";
import { warningsIn } from "../shared/warnings";
import { entryOf, idByLetter } from "./letter-entries";
import { play } from "./sound";
import { aboutEntry, titleOf } from "./spool";
import { onDevice, recordedAs } from "./state";
import { giveWayTo, live, readSpool, refresh, type Sent, showAnswer } from "./sync";

/** How long a letter may take before the door is told that it is only kept. */
const PATIENCE = 800;
/** A step's answer says more than that it waits, so a board that is live gives it longer. */
const PATIENCE_FOR_A_STEP = 5000;
export const RETRY = 2000;

export const unsent = signal<Letter[]>([]);
const pending = computed(() => unsent.value.filter((letter) => !letter.refusal));
/** Arrivals and radio calls. */
export const waiting = computed(() => pending.value.filter((letter) => !letter.step));
export const stuck = signal(false);

type Reader = (letter: Letter, answer: Reply) => void;
const readers = new Map<Draft["path"], Reader>();

export function whenAnswered(path: Draft["path"], reader: Reader): void {
  readers.set(path, reader);
}

/** Of each step that someone is still waiting for, by its key. */
type Outcome = Reply | Problem | "spooled";
const askers = new Map<string, (outcome: Outcome) => void>();

function handToAsker({ key }: Letter, outcome: Outcome): boolean {
  askers.get(key)?.(outcome);
  return askers.delete(key);
}

export function inWords(step: Letter): string {
  const entry = entryOf(step);
  return `${titleOf(entry)} ${aboutEntry(entry)}`;
}

/** The daemon may have kept a colleague's later word instead, and says so in a warning. */
function answeredLate(letter: Letter, answer: Reply): void {
  if ("triage" in answer && "status" in answer && !("use_radio" in answer)) void showAnswer(answer);
  else void refresh("patients", "capacity");
  const warnings = warningsIn(answer);
  if (!warnings) return;
  tell({ text: `${inWords(letter)}: ${warnings}`, bad: true, distinct: true });
  play("twice");
}

const listener: Listener = {
  answered(letter, answer) {
    if (!letter.step) readers.get(letter.path)?.(letter, answer);
    else if (!handToAsker(letter, answer)) answeredLate(letter, answer);
  },
  spooled: (letter) => void handToAsker(letter, "spooled"),
  refused(letter, problem) {
    const isTold = handToAsker(letter, problem);
    if (isTold) return true;
    play("twice");
    if (letter.step) tell({ text: `NOT recorded: ${inWords(letter)}. ${problem.message}`, bad: true });
    return false;
  },
  changed(letters, receipts) {
    if (JSON.stringify(letters) === JSON.stringify(unsent.peek())) return;
    const standIns = letters.map(({ key, standIns }) => ({ key, ids: standIns?.patients ?? [] }));
    for (const { key, ids } of [...standIns, ...receipts]) if (ids[0]) recordedAs.set(idByLetter(key), ids[0]);
    unsent.value = structuredClone(letters);
    if (!pending.value.length) stuck.value = false;
  },
};

export const outbox = new Outbox("board", listener, true);

// What the daemon has is in its spool's list. Who is in a call, only the daemon can work out.
effect(() => {
  const shown = stuck.value
    ? pending.value.filter(({ spooled, path }) => !spooled && path !== "/v1/notifications")
    : [];
  if (shown.length || onDevice.peek().length) onDevice.value = shown.map(entryOf);
});

let latestFlush = Promise.resolve();
let nextFlush: Promise<void> | undefined;

async function flush(): Promise<void> {
  nextFlush = undefined;
  try {
    await outbox.flush();
    if (nextFlush) return;
  } catch (error) {
    if (error instanceof Problem && error.status === 401) void untilSignedIn();
  }
  stuck.value = pending.value.length > 0;
}

/** All who ask during one round share the next. */
function sendLetters(): Promise<void> {
  nextFlush ??= latestFlush = latestFlush.then(flush);
  giveWayTo(nextFlush);
  return nextFlush;
}

/** Also takes up what another tab has left. What is new there is left to that tab, which waits for the answer. */
export async function retryLetters(): Promise<void> {
  await outbox.load();
  if (!pending.value.some(({ deviceTime }) => Math.abs(Date.now() - deviceTime) > PATIENCE)) return;
  await Promise.race([sendLetters(), sleep(PATIENCE)]);
  stuck.value = pending.value.length > 0;
}

/** Sends a letter that has been posted, and says so if it has to wait. */
export async function sendOrKeep(key: string): Promise<void> {
  await Promise.race([sendLetters(), sleep(PATIENCE)]);
  const letter = pending.value.find((each) => each.key === key);
  if (!letter) return;
  stuck.value = true;
  if (letter.spooled) void readSpool();
  play("kept");
}

/** Sends a step after all that waits before it. A prompt refusal is thrown, and a later one is listed. */
export async function sendStep<T>(draft: Draft): Promise<T | Sent> {
  const key = crypto.randomUUID();
  const answered = new Promise<Outcome>((settle) => askers.set(key, settle));
  await outbox.post({ ...draft, step: true }, key);
  const outcome = await Promise.race([answered, sendLetters(), sleep(live.value ? PATIENCE_FOR_A_STEP : PATIENCE)]);
  askers.delete(key);
  if (outcome instanceof Problem) throw outcome;
  if (outcome === "spooled") await readSpool();
  if (outcome) return outcome as T | "spooled";
  const letter = unsent.value.find((each) => each.key === key);
  if (letter?.refusal) {
    await outbox.discard(key);
    throw new Error(letter.refusal);
  }
  if (!letter) return "recorded";
  stuck.value = true;
  return "kept";
}
