// The board's outbox. An arrival or a radio call that can't be sent is recorded later, with its true time.

import { computed, signal } from "@preact/signals";
import { Problem, sleep } from "../shared/http";
import { type Draft, type Letter, Outbox, type Reply } from "../shared/outbox";
import { untilSignedIn } from "../shared/session";
import { play } from "./sound";
import { readSpool } from "./sync";

/** How long a letter may take before the door is told that it is only kept. */
const PATIENCE = 800;

export const unsent = signal<Letter[]>([]);
export const waiting = computed(() => unsent.value.filter((letter) => !letter.refusal));
export const stuck = signal(false);

type Reader = (letter: Letter, answer: Reply) => void;
const readers = new Map<Draft["path"], Reader>();

export function whenAnswered(path: Draft["path"], reader: Reader): void {
  readers.set(path, reader);
}

export const outbox = new Outbox("board", {
  answered: (letter, answer) => readers.get(letter.path)?.(letter, answer),
  changed(letters) {
    unsent.value = letters;
  },
});

let flushes = 0;

export async function sendLetters(): Promise<void> {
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

export function retryLetters(): void {
  if (unsent.value.length && !flushes) void sendLetters();
}

/** Sends a letter that has been posted, and says so if it has to wait. */
export async function sendOrKeep(key: string): Promise<void> {
  await Promise.race([sendLetters(), sleep(PATIENCE)]);
  const letter = unsent.value.find((each) => each.key === key);
  if (!letter) return;
  stuck.value = true;
  if (letter.spooled) void readSpool();
  play(letter.refusal ? "twice" : "kept");
}
