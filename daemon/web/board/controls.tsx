// The controls for a patient that the door, the lists and the patient's panel share.

import type { JSX } from "preact";
import { Button, Form, Input } from "../shared/forms";
import type { Patient } from "../shared/types";
import { nameOf } from "../shared/words";
import { change } from "./actions";
import { arrive, isWaiting, stuck } from "./arrivals";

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

/** It gives way to a mark while the arrival waits, so that a second tap goes to a second patient. */
export const ArrivedButton = ({ patient, main }: { patient: Patient; main?: boolean }): JSX.Element =>
  stuck.value && isWaiting(patient) ? (
    <b class="mark warn">Arrived, not yet recorded</b>
  ) : (
    <Button
      class={main ? "primary" : undefined}
      aria-label={main ? undefined : `Arrived: ${nameOf(patient)}`}
      disabled={isWaiting(patient)}
      act={() => arrive({ patient: patient.id })}
    >
      Arrived
    </Button>
  );
