// A patient's row in a list, and a list's tally by color.

import type { ComponentChildren, JSX } from "preact";
import { Badge } from "../shared/colour";
import { ClinicalMarks } from "../shared/details";
import { Button } from "../shared/forms";
import { minutesSince, when } from "../shared/time";
import type { Patient } from "../shared/types";
import { ageAndSex, BY_URGENCY, colourOf, countsOf, joined, statusOf } from "../shared/words";
import { isUnseen } from "./alarms";
import { ArrivedButton } from "./controls";
import { mayAct, show, wall } from "./state";

export const urgency = (patient: Patient): number => BY_URGENCY.indexOf(colourOf(patient));
export const byUrgency = (list: Patient[]): Patient[] => list.sort((a, b) => urgency(a) - urgency(b));

function RetriageDue({ at }: { at: string }): JSX.Element | null {
  return minutesSince(at) >= 0 ? <span class="mark warn">Re-triage due</span> : null;
}

function Summary({ patient }: { patient: Patient }): JSX.Element {
  const here = patient.status === "arrived";
  return (
    <>
      <Badge colour={colourOf(patient)} />
      <span class="about">
        <span class={patient.tag ? "tag" : "soft"}>{patient.tag ?? (patient.placeholder ? "Counted" : "No tag")}</span>
        {!wall.value && patient.name && <bdi>{patient.name}</bdi>}
        <span class="words">{joined([ageAndSex(patient), patient.complaint])}</span>
        <ClinicalMarks patient={patient} />
        {patient.waiting && <span class="mark warn">{patient.waiting}</span>}
        {patient.status === "inbound" && patient.location && <span class="mark">To {patient.location}</span>}
        {here && patient.retriage_due_at && <RetriageDue at={patient.retriage_due_at} />}
        {!here && patient.status !== "inbound" && (
          <span class={patient.not_aboard ? "mark bad" : "mark"}>{statusOf(patient)}</span>
        )}
        {!wall.value && !!patient.possible_duplicates?.length && <span class="mark soft">Duplicate?</span>}
      </span>
      {here && patient.arrived_at && <span class="soft since">{when(patient.arrived_at)}</span>}
    </>
  );
}

/** It reads signals, and so is only drawn again when they or its patient change. */
export function Row({ patient, children }: { patient: Patient; children?: ComponentChildren }): JSX.Element {
  return (
    <li class={isUnseen(patient) ? "patient new" : "patient"}>
      {wall.value ? (
        <div class="summary">
          <Summary patient={patient} />
        </div>
      ) : (
        <Button class="summary" act={() => show({ kind: "patient", id: patient.id })}>
          <Summary patient={patient} />
        </Button>
      )}
      {mayAct.value && patient.status === "inbound" && <ArrivedButton patient={patient} />}
      {children}
    </li>
  );
}

export const Rows = ({ list }: { list: Patient[] }): JSX.Element => (
  <ul>
    {list.map((patient) => (
      <Row key={patient.id} patient={patient} />
    ))}
  </ul>
);

export function Tally({ list }: { list: Patient[] }): JSX.Element {
  const counts = countsOf(list);
  return (
    <span class="row tally">
      {BY_URGENCY.map((colour) => counts[colour] && <Badge key={colour} colour={colour} count={counts[colour]} />)}
    </span>
  );
}
