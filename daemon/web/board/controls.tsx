// The controls for a patient that the door, the lists and the patient's panel share.

import type { JSX } from "preact";
import { Button, Form, Input } from "../shared/forms";
import type { Patient } from "../shared/types";
import { nameOf } from "../shared/words";
import { change } from "./actions";
import { arrive, isWaiting } from "./arrivals";
import { startUnloading, unloading } from "./door-mode";
import { stuck } from "./letters";

interface LocationProps {
  patient: Patient;
  /** Told whether the field holds text that is not saved. */
  editing?(unsaved: boolean): void;
}

export const LocationForm = ({ patient, editing }: LocationProps): JSX.Element => (
  <Form
    name={`Location of ${nameOf(patient)}`}
    class="row bottom"
    save={async ({ location }) => {
      await change(patient, { location: location || null }, location ? `goes to ${location}` : "has no location");
      editing?.(false);
    }}
  >
    <Input
      key={patient.location}
      label={patient.status === "inbound" ? "Bring to" : "Location"}
      name="location"
      list="locations"
      initial={patient.location}
      onInput={(event) => editing?.(event.currentTarget.value !== (patient.location ?? ""))}
    />
    <button type="submit">Set</button>
  </Form>
);

function tapIn({ id, trip }: Patient): Promise<void> {
  if (trip && trip === unloading.value?.id) startUnloading(trip); // the door is not idle
  return arrive({ patient: id });
}

/** It gives way to a mark while the arrival waits, so that a second tap goes to a second patient. */
export const ArrivedButton = ({
  patient,
  main,
  text,
}: {
  patient: Patient;
  main?: boolean;
  text?: string;
}): JSX.Element =>
  stuck.value && isWaiting(patient) ? (
    <b class="mark warn">Arrived, not yet recorded</b>
  ) : (
    <Button
      class={main ? "primary" : undefined}
      aria-label={main || text ? undefined : `Arrived: ${nameOf(patient)}`}
      disabled={isWaiting(patient)}
      act={() => tapIn(patient)}
    >
      {text ?? "Arrived"}
    </Button>
  );
