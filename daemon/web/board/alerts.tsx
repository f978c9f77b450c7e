// Entering a trauma, STEMI, stroke or sepsis alert, and its onset.

import type { JSX } from "preact";
import { HOUR, hospitalNow, MINUTE } from "../shared/clock";
import { ALERTS, alertName } from "../shared/details";
import { Button, Form, Input, type Values } from "../shared/forms";
import { typedTime, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Alert, Patient } from "../shared/types";
import { change } from "./actions";

export const ONSET_HINT = "45 (min ago), 2 h, 14:02";

/** Crews say how long ago in hours, too: "2 h", "2h30", "150 min". A bare 150 might be a time of day. */
function spanAgo(text: string): string | undefined {
  const [, hours, andMinutes, minutes] = /^(?:(\d\d?) ?h(?: ?([0-5]?\d)(?: ?min)?)?|(\d{1,3}) ?min)$/i.exec(text) ?? [];
  const ago = Number(hours ?? 0) * HOUR + Number(andMinutes ?? minutes ?? 0) * MINUTE;
  return hours || minutes ? new Date(hospitalNow() - ago).toISOString() : undefined;
}

export function onsetIn(text: string | undefined): string | undefined {
  const time = text && (typedTime(text) ?? spanAgo(text));
  if (!text || time) return time || undefined;
  throw new Error(`Onset must be how long ago, such as 45 or 2 h 30, or a 24-hour time such as 14:02, not “${text}”.`);
}

export function AlertButtons({ patient }: { patient: Patient }): JSX.Element {
  const { alerts = [], onset_at } = patient;
  function toggle(alert: Alert): Promise<void> {
    if (!alerts.includes(alert))
      return change(patient, { alerts: [...alerts, alert] }, `has a ${alertName(alert)} alert`);
    return change(patient, { alerts: alerts.filter((each) => each !== alert) }, `has no ${alertName(alert)} alert`);
  }
  const shown = onset_at ? when(onset_at) : "";
  const saveOnset = ({ onset }: Values): unknown =>
    onset === shown || change(patient, { onset_at: onsetIn(onset) ?? null }, "has a new onset");
  return (
    <>
      <fieldset class="spread">
        <legend>Alert</legend>
        {ALERTS.map((alert) => (
          <Button key={alert} class="choice" aria-pressed={alerts.includes(alert)} act={() => reporting(toggle(alert))}>
            {alertName(alert)}
          </Button>
        ))}
      </fieldset>
      {alerts.length > 0 && (
        <Form name="Time of onset" class="row bottom" save={saveOnset}>
          <Input
            key={onset_at}
            label="Onset, or last known well"
            name="onset"
            placeholder={ONSET_HINT}
            initial={shown}
          />
          <button type="submit">Set onset</button>
        </Form>
      )}
    </>
  );
}
