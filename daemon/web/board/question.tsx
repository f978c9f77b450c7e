// Who an arrival may be, asked once they are safely recorded.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, groupBy, joined, keyOf, plural } from "../shared/words";
import { keepApart, merge } from "./actions";
import { isWaiting } from "./arrivals";
import { patients, twinsOf } from "./state";

interface Question {
  text: string;
  candidates: Patient[];
  none: string;
}

/** A record that someone has answered "none" for is left alone. */
const answered = new Set<string>();

function timingOf({ eta, notified_at }: Patient): string {
  return eta ? `ETA ${timeOfDay(eta)}` : `called ${timeOfDay(notified_at ?? 0)}`;
}

const describe = (candidate: Patient): string =>
  joined([
    candidate.tag,
    candidate.unit ?? "No unit",
    candidate.name,
    ageAndSex(candidate),
    candidate.complaint?.slice(0, 30),
    candidate.status === "inbound" && timingOf(candidate),
  ]);

function questionAbout(patient: Patient): Question | undefined {
  if (patient.announced || patient.status !== "arrived" || answered.has(patient.id)) return undefined;
  const fitting = twinsOf(patient).filter((twin) => patient.similar_tags?.includes(twin.id));
  if (fitting.length)
    return {
      text: `${patient.tag} fits ${plural(fitting.length, "patient")}. Which is this?`,
      candidates: fitting,
      none: "None of these",
    };

  // One stands for all who can't be told apart, as a unit's bare counts of one colour can't.
  const expected = patients.value.filter((each) => each.status === "inbound" && !each.tag && !isWaiting(each));
  const kinds = groupBy(
    expected,
    (each) => `${each.triage} ${each.placeholder ? keyOf(each.unit ?? "") : describe(each)}`,
  );
  const unlike = (each: Patient): number => Number(each.triage !== patient.triage);
  const candidates = kinds
    .flatMap((kind) => kind[0] ?? [])
    .sort((a, b) => unlike(a) - unlike(b) || (a.eta ?? "~").localeCompare(b.eta ?? "~"));
  return candidates.length
    ? { text: "Which ambulance brought them?", candidates, none: "None: they came on their own" }
    : undefined;
}

export function WhoIsThis({ patient }: { patient: Patient }): JSX.Element | null {
  const [all, setAll] = useState(false);
  const [, redraw] = useState(0);
  const question = questionAbout(patient);
  if (!question) return null;
  async function none(): Promise<void> {
    const flagged = twinsOf(patient).filter((twin) => !twin.tag || question?.candidates.includes(twin));
    if (flagged.length) await keepApart(patient, flagged);
    answered.add(patient.id);
    redraw(answered.size);
  }
  return (
    <fieldset class="question">
      <legend>{question.text}</legend>
      {question.candidates.slice(0, all ? undefined : 8).map((candidate) => (
        <Button key={candidate.id} act={() => reporting(merge(patient, candidate))}>
          <Badge colour={colourOf(candidate)} /> {describe(candidate)}
        </Button>
      ))}
      {!all && question.candidates.length > 8 && (
        <Button act={() => setAll(true)}>{question.candidates.length - 8} more</Button>
      )}
      <Button act={() => reporting(none())}>{question.none}</Button>
    </fieldset>
  );
}
