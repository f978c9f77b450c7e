// Those who were announced on an ambulance that is now empty. They stay in sight until staff say what became of them.

import type { JSX } from "preact";
import { ColourButtons } from "../shared/colour";
import { Button } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Patient, Trip } from "../shared/types";
import { colourOf, nameOf, PLACE_COLOURS } from "../shared/words";
import { retriage, takeStep } from "./actions";
import { ArrivedButton } from "./controls";
import { mergeIfAgreed } from "./merging";
import { Candidate } from "./question";
import { Row } from "./rows";
import { mayAct, patients, patientsWith, show, tripOf, twinsOf } from "./state";
import { Steady } from "./steady";

export const LeftoverAnswers = ({ patient }: { patient: Patient }): JSX.Element => (
  <fieldset class="answers" aria-label={`What became of ${nameOf(patient)}?`}>
    <ArrivedButton patient={patient} text="Here, not scanned" />
    <Button act={() => show({ kind: "leftover", id: patient.id })}>Same as…</Button>
    <Button act={() => reporting(takeStep(patient, "cancel", {}, "was not aboard"))}>Not aboard: dismiss</Button>
  </fieldset>
);

const UNCOLOURED_SHOWN = 3;

/** A color is all that the daemon needs to pair them with a counted patient. */
function Uncoloured({ trip }: { trip: Trip }): JSX.Element {
  const list = patientsWith(trip.unannounced).filter((patient) => colourOf(patient) === "unknown");
  return (
    <>
      {list.slice(0, UNCOLOURED_SHOWN).map((patient) => (
        <div key={patient.id} class="asks">
          <ColourButtons
            legend={`${nameOf(patient)} came on it. Color?`}
            colours={PLACE_COLOURS}
            choose={(colour) => reporting(retriage(patient, colour))}
          />
        </div>
      ))}
      {list.length > UNCOLOURED_SHOWN && <p class="asks">{list.length - UNCOLOURED_SHOWN} more have no color yet.</p>}
    </>
  );
}

export const Leftovers = ({ trip, list }: { trip?: Trip; list: Patient[] }): JSX.Element => (
  <>
    {trip && mayAct.value && <Uncoloured trip={trip} />}
    <Steady
      class="leftovers"
      items={list.map((patient) => (
        <Row key={patient.id} patient={patient}>
          {mayAct.value && <LeftoverAnswers patient={patient} />}
        </Row>
      ))}
    />
  </>
);

const CANDIDATES_SHOWN = 30;

/** Those who came on the same ambulance, then those flagged, then the latest who came unannounced. */
export function SameAs({ patient }: { patient: Patient }): JSX.Element {
  const latest = patients.value
    .filter((other) => other.arrived_at && !other.announced)
    .sort((a, b) => String(b.arrived_at).localeCompare(String(a.arrived_at)));
  const candidates = [
    ...new Set([...patientsWith(tripOf(patient)?.unannounced ?? []), ...twinsOf(patient), ...latest]),
  ].filter((other) => other.arrived_at && other.status !== "merged");
  return (
    <>
      <p class="soft">{candidates.length ? "Tap the one who is the same person." : "Nobody has come unannounced."}</p>
      {candidates.slice(0, CANDIDATES_SHOWN).map((other) => (
        <Candidate key={other.id} patient={other} act={() => mergeIfAgreed(patient, other)} />
      ))}
      {candidates.length > CANDIDATES_SHOWN && (
        <p class="soft">For someone who came earlier, tap the patient and use Re-tag, merge or move.</p>
      )}
    </>
  );
}
