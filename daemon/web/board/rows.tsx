// A patient's row in a list, and a list's tally by color.

import { useComputed } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { Badge } from "../shared/colour";
import { ClinicalMarks } from "../shared/details";
import { Button } from "../shared/forms";
import { when } from "../shared/time";
import type { Patient } from "../shared/types";
import { ageAndSex, BY_URGENCY, colourOf, countsOf, joined, nameOf, statusOf } from "../shared/words";
import { isUnseen } from "./alarms";
import { ArrivedButton } from "./controls";
import { isRetriageDue, RETRIAGE_DUE } from "./filters";
import { isOverfull, roomAt } from "./rooms";
import { selectedIds, selecting, toggleSelected } from "./selection";
import { hasFieldColourOnly, mayAct, show, wall } from "./state";
import { ghostly, type Leaves } from "./steady";
import { abnormalVitals } from "./vitals";

export const urgency = (patient: Patient): number => BY_URGENCY.indexOf(colourOf(patient));
export const byUrgency = (list: Patient[]): Patient[] => list.sort((a, b) => urgency(a) - urgency(b));

const RetriageDue = ({ patient }: { patient: Patient }): JSX.Element | null =>
  isRetriageDue(patient) ? <span class="mark warn">{RETRIAGE_DUE}</span> : null;

export const Vitals = ({ patient }: { patient: Patient }): JSX.Element => (
  <>
    {abnormalVitals(patient).map((sign) => (
      <span key={sign} class="mark bad">
        {sign}
      </span>
    ))}
  </>
);

function Summary({ patient }: { patient: Patient }): JSX.Element {
  const here = patient.status === "arrived";
  const age = ageAndSex(patient);
  return (
    <>
      <Badge colour={colourOf(patient)} unconfirmed={hasFieldColourOnly(patient)} />
      <span class="about">
        <span class="who">
          <span class={patient.tag ? "tag" : "soft"}>
            {patient.tag ?? (patient.placeholder ? "Counted" : "No tag")}
          </span>{" "}
          {!wall.value && patient.name && <bdi>{patient.name}</bdi>}{" "}
          {age && <span>{patient.complaint ? `${age} ·` : age}</span>}{" "}
          {patient.complaint && <span>{patient.complaint}</span>}
        </span>
        {patient.status === "inbound" && <Vitals patient={patient} />}
        <ClinicalMarks patient={patient} />
        {patient.waiting && <span class="mark warn">{patient.waiting}</span>}
        {patient.status === "inbound" && patient.location && <span class="mark">To {patient.location}</span>}
        {here && <RetriageDue patient={patient} />}
        {!here && patient.status !== "inbound" && (
          <span class={patient.not_aboard ? "mark bad" : "mark"}>{statusOf(patient)}</span>
        )}
        {!wall.value && !!patient.possible_duplicates?.length && <span class="mark soft">Duplicate?</span>}
      </span>
      {here && patient.arrived_at && <span class="soft since">{when(patient.arrived_at)}</span>}
    </>
  );
}

function Place({ patient }: { patient: Patient }): JSX.Element {
  const { id, location } = patient;
  const room = roomAt(location);
  // Only a room with a limit makes this depend on everyone else.
  const over = !!room?.holds && isOverfull(room);
  const kind = joined(["place", over && "over", !location && "none"], " ");
  const words = joined([location ?? "No location", over && "over full"], ", ");
  if (!mayAct.value || selecting.value) return <span class={kind}>{words}</span>;
  return (
    <Button class={kind} aria-label={`${words}: move ${nameOf(patient)}`} act={() => show({ kind: "move", id })}>
      <span>{words}</span>
    </Button>
  );
}

interface RowProps extends Leaves {
  patient: Patient;
  children?: ComponentChildren;
}

/** It reads signals, and so is only drawn again when they or its patient change. */
export function Row({ patient, gone, children }: RowProps): JSX.Element {
  const { id, status } = patient;
  const ticks = selecting.value && status === "arrived";
  const ticked = useComputed(() => selectedIds.value.has(id)).value;
  const summary = <Summary patient={patient} />;
  return (
    <li class={isUnseen(patient) ? "patient new" : "patient"} {...ghostly(gone)}>
      {wall.value ? (
        <div class="summary">{summary}</div>
      ) : ticks ? (
        <label class="summary">
          <input type="checkbox" checked={ticked} onChange={() => toggleSelected(patient)} />
          {summary}
        </label>
      ) : (
        <Button class="summary" act={() => show({ kind: "patient", id })}>
          {summary}
        </Button>
      )}
      {mayAct.value && status === "inbound" && <ArrivedButton patient={patient} />}
      {status === "arrived" && <Place patient={patient} />}
      {children}
    </li>
  );
}

export const rowsOf = (list: Patient[]): JSX.Element[] =>
  list.map((patient) => <Row key={patient.id} patient={patient} />);

export function Tally({ list }: { list: Patient[] }): JSX.Element {
  const counts = countsOf(list);
  return (
    <span class="row tally">
      {BY_URGENCY.map((colour) => counts[colour] && <Badge key={colour} colour={colour} count={counts[colour]} />)}
    </span>
  );
}
