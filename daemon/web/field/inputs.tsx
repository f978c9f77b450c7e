// The inputs that a notification and an update share.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Button, Input } from "../shared/forms";

const MINUTES = [2, 5, 10, 15, 20, 30, 45, 60];

export const EtaButtons = ({ minutes, choose }: { minutes?: number; choose(minutes?: number): void }): JSX.Element => (
  <fieldset class="etas">
    <legend>ETA in minutes</legend>
    {MINUTES.map((each) => (
      <Button
        key={each}
        class="choice"
        aria-label={`${each} minutes`}
        aria-pressed={each === minutes}
        act={() => choose(each === minutes ? undefined : each)}
      >
        {each}
      </Button>
    ))}
  </fieldset>
);

export function TagField({ label = "Tag (optional)" }: { label?: string }): JSX.Element {
  const row = useRef<HTMLDivElement>(null);
  function scanned(tag: string): void {
    const input = row.current?.querySelector("input");
    if (input) input.value = tag;
  }
  return (
    <div class="row bottom" ref={row}>
      <Input label={label} name="tag" autocapitalize="characters" spellcheck={false} enterkeyhint="done" />
      <CameraButton found={scanned} />
    </div>
  );
}

/** A scanner's Enter, or the keyboard's Go, must not send a half-filled form. */
export function holdEnter(event: KeyboardEvent): void {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
}
