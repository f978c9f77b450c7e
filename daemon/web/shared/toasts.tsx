// Says what an action did, and offers to take it back.
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { Button, explanation } from "./forms";

interface Toast {
  text: string;
  bad?: boolean;
  /** Until it is dismissed, as a failure does. */
  stays?: boolean;
  undo?(): Promise<unknown>;
}

const toasts = signal<Toast[]>([]);

function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((each) => each !== toast);
}

const stays = (toast: Toast): boolean => !!(toast.bad || toast.stays);

/** Of those that don't stay, the latest replaces the one before. */
export function tell(toast: Toast): void {
  toasts.value = [...toasts.value.filter((each) => stays(each) && each.text !== toast.text).slice(-2), toast];
  if (!stays(toast)) setTimeout(() => dismiss(toast), toast.undo ? 30_000 : 8000);
}

/** For an action with no form to show its failure in. */
export async function reporting(action: Promise<unknown>): Promise<void> {
  await action.catch((error) => tell({ text: `Not done. ${explanation(error)}`, bad: true }));
}

async function undo(toast: Toast): Promise<void> {
  tell({ text: "Undoing…" });
  await toast.undo?.();
  tell({ text: `Undone: ${toast.text}` });
}

export const Toasts = (): JSX.Element => (
  <div class="toasts" role="status">
    {toasts.value.map((toast) => (
      <div key={toast} class={toast.bad ? "toast bad" : "toast"}>
        <span>{toast.text}</span>
        {toast.undo && <Button act={() => reporting(undo(toast))}>Undo</Button>}
        <Button aria-label="Dismiss" act={() => dismiss(toast)}>
          ×
        </Button>
      </div>
    ))}
  </div>
);
