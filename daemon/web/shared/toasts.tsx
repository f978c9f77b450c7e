// Says what an action did, and offers to take it back.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { Button, explanation } from "./forms";
import { Problem } from "./http";
import { lastWritten, subjectOfFailure } from "./session";
import { capitalised } from "./words";

interface Toast {
  text: string;
  bad?: boolean;
  /** Until it is dismissed, as a failure does. */
  stays?: boolean;
  undo?(): Promise<unknown>;
  /** What to do instead, if the page guessed wrong. */
  offer?: { text: string; act(): Promise<unknown> };
  /** Another with the same words is other news, and does not replace it. */
  distinct?: boolean;
  /** Of a write that failed. The toast goes once a write with that subject succeeds. */
  subject?: string;
}

const toasts = signal<Toast[]>([]);

function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((each) => each !== toast);
}

lastWritten.subscribe((written) => {
  if (written) toasts.value = toasts.peek().filter((each) => each.subject !== written.subject);
});

const stays = (toast: Toast): boolean => !!(toast.bad || toast.stays);

/** Of those that don't stay, the latest replaces the one before. */
export function tell(toast: Toast): void {
  const staying = toasts.value.filter((each) => stays(each) && (each.text !== toast.text || each.distinct));
  // An offer may be the only trace of a patient, so it is never pushed out.
  toasts.value = [...staying.filter((each, index) => each.offer || index >= staying.length - 2), toast];
  if (!stays(toast)) setTimeout(() => dismiss(toast), toast.undo || toast.offer ? 30_000 : 8000);
}

/** For an action with no form to show its failure in. */
export async function reporting(action: Promise<unknown>): Promise<void> {
  await action.catch((error) => {
    const outcome = error instanceof Problem && error.status === 0 ? "Perhaps not done." : "Not done.";
    tell({ text: `${outcome} ${explanation(error)}`, bad: true, subject: subjectOfFailure.get(error) });
  });
}

async function accept(toast: Toast): Promise<void> {
  dismiss(toast);
  await toast.offer?.act();
}

async function undo(toast: Toast): Promise<void> {
  dismiss(toast);
  tell({ text: "Undoing…" });
  await toast.undo?.();
  tell({ text: `Undone: ${toast.text}` });
}

export const Toasts = (): JSX.Element => (
  <div class="toasts" role="status">
    {toasts.value.map((toast) => (
      <div key={toast} class={toast.bad ? "toast bad" : "toast"}>
        <span>{capitalised(toast.text)}</span>
        {toast.undo && <Button act={() => reporting(undo(toast))}>Undo</Button>}
        {toast.offer && <Button act={() => reporting(accept(toast))}>{toast.offer.text}</Button>}
        <Button aria-label="Dismiss" act={() => dismiss(toast)}>
          ×
        </Button>
      </div>
    ))}
  </div>
);
