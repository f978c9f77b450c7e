// The controls for a patient that the door, the lists and the patient's panel share.

import type { ComponentChildren, JSX } from "preact";
import { ColourButtons } from "../shared/colour";
import { Button, Form, Input } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { colourOf, nameOf } from "../shared/words";
import { move, retriage } from "./actions";
import { arrive, isWaiting } from "./arrivals";
import { startUnloading, unloading } from "./door-mode";
import { stuck } from "./letters";
import { hasFieldColourOnly, show } from "./state";

interface LocationProps {
  patient: Patient;
  /** Told whether the field holds text that is not saved. */
  editing?(unsaved: boolean): void;
  saved?(): void;
  children?: ComponentChildren;
}

export const LocationForm = ({ patient, editing, saved, children }: LocationProps): JSX.Element => (
  <Form
    name={`Location of ${nameOf(patient)}`}
    class="row bottom"
    save={async ({ location }) => {
      await move(patient, location || null);
      editing?.(false);
      saved?.();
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
    {children}
  </Form>
);

export const RoomButton = ({ patient }: { patient: Patient }): JSX.Element => (
  <Button act={() => show({ kind: "move", id: patient.id })}>Room…</Button>
);

/** The field's color is not shown as pressed, since the hospital has none until someone taps one. */
export function ColourChoice({ patient, legend }: { patient: Patient; legend: string }): JSX.Element {
  const colour = colourOf(patient);
  const unconfirmed = hasFieldColourOnly(patient);
  return (
    <ColourButtons
      legend={unconfirmed ? `${legend}: not confirmed. The field said ${colour}.` : legend}
      chosen={unconfirmed ? null : colour}
      suggested={unconfirmed ? colour : undefined}
      choose={(chosen) => reporting(retriage(patient, chosen))}
    />
  );
}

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
    <b class="mark warn kept">Arrived, not yet recorded</b>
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
