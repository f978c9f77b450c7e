import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./forms";

interface Props {
  title: string;
  /** Without it, the dialog can't be dismissed. */
  close?(): void;
  children: ComponentChildren;
}

export function Dialog({ title, close, children }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close(); // which gives the focus back
  }, []);
  const closed = (): void => (close ? close() : void (dialog.current?.isConnected && dialog.current.showModal()));
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={closed}>
      <div class="stack">
        <h2 id={id}>{title}</h2>
        {children}
        {close && <Button act={close}>Close</Button>}
      </div>
    </dialog>
  );
}
