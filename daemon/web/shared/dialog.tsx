import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./forms";

interface Props {
  title: string;
  /** Without it, the dialog can't be dismissed. */
  close?(): void;
  /** Asked first. If it says no, the dialog stays. */
  mayClose?(): boolean;
  children: ComponentChildren;
}

export function Dialog({ title, close, mayClose, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close(); // which gives the focus back
  }, []);
  function dismiss(): void {
    if (close && mayClose?.() !== false) close();
    else if (dialog.current?.isConnected && !dialog.current.open) dialog.current.showModal();
  }
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={dismiss}>
      <div class="stack">
        <h2 id={id}>{title}</h2>
        {children}
        {close && <Button act={dismiss}>Close</Button>}
      </div>
    </dialog>
  );
}
