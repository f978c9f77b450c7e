// Paper for the next shift: the handover sheet, and each incident's HICS forms.

import type { JSX } from "preact";
import { hospitalNow } from "../shared/clock";
import { ColourWord } from "../shared/colour";
import { ClinicalMarks, vitalsOf } from "../shared/details";
import { Button } from "../shared/forms";
import { session } from "../shared/session";
import { dateAndTime, when } from "../shared/time";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, countsInWords, countsOf, joined, plural } from "../shared/words";
import { filtersInWords, isRetriageDue, RETRIAGE_DUE, shownHere } from "./filters";
import { sought } from "./find";
import { HicsForms } from "./hics";
import { printOnly } from "./paper";
import { inListOrder } from "./present";
import { byUrgency } from "./rows";
import { drill, hasFieldColourOnly, incidents, isAwaited, patients, recalled } from "./state";
import { live, liveUntil } from "./sync";

function timingOf(p: Patient): string {
  if (p.not_aboard) return "Not aboard";
  return p.arrived_at ? when(p.arrived_at) : joined([p.eta && `ETA ${when(p.eta)}`]);
}

const Line = ({ patient: p }: { patient: Patient }): JSX.Element => (
  <tr>
    <td>{p.location}</td>
    <td>
      <ColourWord colour={colourOf(p)} /> {hasFieldColourOnly(p) && "(field)"}
    </td>
    <td>
      <b>{p.tag}</b> <bdi>{joined([p.name, p.mrn && `MRN ${p.mrn}`, ageAndSex(p)])}</bdi>
    </td>
    <td>
      {joined([p.complaint, vitalsOf(p), p.treatment, p.allergies && `Allergies: ${p.allergies}`])}{" "}
      <ClinicalMarks patient={p} /> {joined([isRetriageDue(p) && RETRIAGE_DUE, p.waiting])}
    </td>
    <td>{joined([timingOf(p), p.unit])}</td>
    <td />
  </tr>
);

const Table = ({ title, list }: { title: string; list: Patient[] }): JSX.Element => (
  <table>
    <caption>{joined([`${title}: ${list.length}`, countsInWords(countsOf(list))])}</caption>
    <thead>
      <tr>
        {["Location", "Color", "Patient", "Known", "Arrival", "Notes"].map((heading) => (
          <th key={heading}>{heading}</th>
        ))}
      </tr>
    </thead>
    <tbody>
      {list.map((patient) => (
        <Line key={patient.id} patient={patient} />
      ))}
    </tbody>
  </table>
);

const narrowing = (): string => joined([filtersInWords.value, sought.value && `“${sought.value}”`], ", ");

function printHandover(): void {
  const stale =
    !live.value && `NOT LIVE: as things stood at ${liveUntil.value ? when(liveUntil.value) : "an unknown time"}`;
  printOnly(
    <div class="handover">
      <h1>
        {joined([drill.value && "DRILL", "Handover", session.value?.hospital.name, dateAndTime(hospitalNow()), stale])}
      </h1>
      {recalled.value ? (
        <h2>Names, complaints, treatment and ALLERGIES are missing: they are not kept on this device.</h2>
      ) : (
        <p>Confidential: it names patients.</p>
      )}
      <Table title={narrowing() ? `Here, only ${narrowing()}` : "Here"} list={inListOrder(shownHere.value)} />
      <Table title="On the way" list={byUrgency(patients.value.filter(isAwaited))} />
    </div>,
  );
}

export const Papers = (): JSX.Element => (
  <>
    <Button class="primary" act={printHandover}>
      Print the handover sheet
    </Button>
    <p class="soft">
      {plural(shownHere.value.length, "patient")} here{narrowing() && ` (only ${narrowing()})`}, and everyone on the
      way.
    </p>
    {incidents.value.map((incident) => (
      <HicsForms key={incident.id} incident={incident} />
    ))}
    {incidents.value.length > 0 && <p class="soft">These forms name patients, so each opening is audited.</p>}
  </>
);
