// The alert: what a nurse needs to get ready for those who have not been acknowledged.

import type { JSX } from "preact";
import { ColourWord } from "../shared/colour";
import { ALERTS, alertName, ClinicalMarks } from "../shared/details";
import { Button } from "../shared/forms";
import { minutesSince, span } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, groupBy, joined, label } from "../shared/words";
import { acknowledge } from "./actions";
import { urgent } from "./alarms";
import { Vitals } from "./rows";
import { drill, mayAct, tripOf, wall } from "./state";

const etaOf = (patient: Patient): string | null | undefined => tripOf(patient)?.eta ?? patient.eta;

function etaInWords(patient: Patient): string {
  const eta = etaOf(patient);
  if (patient.not_aboard) return "Not aboard";
  if (tripOf(patient)?.arrived_at) return "At the door";
  if (tripOf(patient)?.overdue ?? patient.overdue) return "Overdue";
  if (!eta) return "No ETA";
  return minutesSince(eta) < 0 ? span(-minutesSince(eta)) : "Due now";
}

/** `count` is of counted patients who can't be told apart. */
function Line({ patient, count }: { patient: Patient; count: number }): JSX.Element {
  const age = ageAndSex(patient);
  const colour = count > 1 ? `${count} ${colourOf(patient)}` : label(colourOf(patient));
  return (
    <li>
      <b>{joined([etaInWords(patient), patient.unit])}</b> ·{" "}
      {joined([colour, age, (patient.complaint ?? patient.mechanism)?.slice(0, 60)])} <Vitals patient={patient} />
      <ClinicalMarks patient={patient} /> {!wall.value && patient.tag}
    </li>
  );
}

/** It names what is sounding, also of a line that must be scrolled to. */
function Title({ list }: { list: Patient[] }): JSX.Element {
  const alerts = ALERTS.filter((alert) => list.some((patient) => patient.alerts?.includes(alert))).map(alertName);
  const others = list.filter((patient) => !patient.alerts?.length);
  const areRed = others.every((patient) => patient.triage === "red");
  if (!alerts.length && areRed) return <ColourWord colour="red" />;
  const kinds = others.length ? ["Red", ...alerts] : alerts;
  return <>{areRed && kinds.length <= 2 ? joined(kinds, ", ") : "Alert"}</>;
}

const WALL_LINES = 3;

export function UrgentBanner(): JSX.Element {
  const ours = urgent.value.filter((patient) => patient.drill === drill.value);
  if (!ours.length) return <p class="banner idle">No new alert</p>;
  // Whoever must not be brought inside comes first, and then the soonest.
  const orderOf = (patient: Patient): string => `${!patient.contaminated} ${etaOf(patient) ?? ""}`;
  ours.sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
  const lines = groupBy(ours, (each) =>
    each.placeholder ? joined([each.trip, each.triage, each.age_group]) : each.id,
  );
  const shown = wall.value ? lines.slice(0, WALL_LINES) : lines;
  const hidden = ours.length - shown.flat().length;
  return (
    <section class="banner urgent solid red" aria-label="New urgent patients">
      <h2>
        <Title list={ours} /> <span>{ours.length} new</span>
      </h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard */}
      <div class="words" role="alert" tabIndex={0}>
        <ul>
          {shown.map(([first, ...alike]) => first && <Line key={first.id} patient={first} count={alike.length + 1} />)}
          {hidden > 0 && <li>and {hidden} more</li>}
        </ul>
      </div>
      {/* Another patient makes it another button, so that a tap on its way doesn't silence them unseen. */}
      {mayAct.value && (
        <Button key={String(ours.map(({ id }) => id).sort())} act={() => reporting(acknowledge(ours))}>
          Acknowledge
        </Button>
      )}
    </section>
  );
}
