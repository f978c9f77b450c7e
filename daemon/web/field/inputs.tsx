// The inputs that a notification and an update share.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { ALERTS, alertName } from "../shared/details";
import { Button, given, Input, type Values } from "../shared/forms";
import { lastTimeOfDay } from "../shared/time";
import type { Alert, Said } from "../shared/types";

const MINUTES = [2, 5, 10, 15, 20, 30, 45, 60];

export function EtaButtons({ minutes, choose }: { minutes?: number; choose(minutes?: number): void }): JSX.Element {
  const [typed, setTyped] = useState("");
  function type(text: string): void {
    setTyped(text);
    choose(text ? Number(text) : undefined);
  }
  return (
    <fieldset class="etas">
      <legend>ETA in minutes</legend>
      {MINUTES.map((each) => (
        <Button
          key={each}
          class="choice"
          aria-label={`${each} minutes`}
          aria-pressed={each === minutes}
          act={() => {
            setTyped("");
            choose(each === minutes ? undefined : each);
          }}
        >
          {each}
        </Button>
      ))}
      <input
        type="number"
        inputMode="numeric"
        min={0}
        max={1440}
        aria-label="Other ETA in minutes"
        placeholder="Other"
        value={minutes === undefined ? "" : typed}
        onInput={(event) => type(event.currentTarget.value)}
      />
    </fieldset>
  );
}

interface AlertProps {
  chosen: Alert[];
  /** Those that were sent before. Only the hospital takes one off. */
  sent?: Alert[];
  choose(alerts: Alert[]): void;
}

export const AlertButtons = ({ chosen, sent = [], choose }: AlertProps): JSX.Element => (
  <>
    <fieldset class="alerts">
      <legend>Alert</legend>
      {ALERTS.map((alert) => (
        <Button
          key={alert}
          class="choice"
          aria-pressed={chosen.includes(alert) || sent.includes(alert)}
          disabled={sent.includes(alert)}
          act={() => choose(chosen.includes(alert) ? chosen.filter((each) => each !== alert) : [...chosen, alert])}
        >
          {alertName(alert)}
        </Button>
      ))}
    </fieldset>
    {chosen.length + sent.length > 0 && <Input label="Onset, or last known well" name="onset" type="time" />}
  </>
);

/** What AlertButtons has to say. */
export const alertsSaid = (alerts: Alert[], { onset }: Values): Said =>
  given({ alerts: alerts.length ? alerts : undefined, onset_at: onset && lastTimeOfDay(onset) });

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
