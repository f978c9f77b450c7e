// Entering a trauma, STEMI, stroke or sepsis alert, and its onset.

import type { JSX } from "preact";
import { ALERTS, alertName } from "../shared/details";
import { Button, Form, Input, type Values } from "../shared/forms";
import { typedTime, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Alert, Patient } from "../shared/types";
import { change } from "./actions";

export const ONSET_HINT = "45 (min ago), 14:02";

export function onsetIn(text: string | undefined): string | undefined {
  const time = text && typedTime(text);
  if (!text || time) return time || undefined;
  throw new Error(`Onset must be up to 99 minutes ago, or a 24-hour time such as 14:02, not “${text}”.`);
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
