// Who an arrival may be and how they came, asked once they are safely recorded.

import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { hospitalNow } from "../shared/clock";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { timeOfDay } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient, Trip } from "../shared/types";
import { ageAndSex, colourOf, countsInWords, countsOf, joined, nameOf, plural, unitOf } from "../shared/words";
import { amend, change, keepApart, undoStep } from "./actions";
import { arrive, hasNewTag } from "./arrivals";
import { unloading } from "./door-mode";
import { mergeIfAgreed } from "./merging";
import { isAwaited, patientsOn, tripOf, trips, twinsOf } from "./state";
import { cameOn } from "./trip-actions";

const ANSWERS_SHOWN = 4;

interface QuestionProps {
  text: string;
  answers: JSX.Element[];
  /** The answer that is none of them. */
  children: ComponentChildren;
}

function Question({ text, answers, children }: QuestionProps): JSX.Element {
  const [all, setAll] = useState(false);
  const hidden = all || answers.length <= ANSWERS_SHOWN + 1 ? 0 : answers.length - ANSWERS_SHOWN;
  return (
    <fieldset class="question">
      <legend>{text}</legend>
      {answers.slice(0, answers.length - hidden)}
      {hidden > 0 && <Button act={() => setAll(true)}>{hidden} more</Button>}
      {children}
    </fieldset>
  );
}

export const timingOf = ({ eta, notified_at }: Patient | Trip): string =>
  joined([eta ? `ETA ${timeOfDay(eta)}` : notified_at && `called ${timeOfDay(notified_at)}`]);

export const Candidate = ({ patient, act }: { patient: Patient; act(): Promise<void> }): JSX.Element => (
  <Button class="candidate" act={() => reporting(act())}>
    <Badge colour={colourOf(patient)} />{" "}
    {joined([
      patient.tag,
      patient.unit ?? (!patient.arrived_at && "No unit"),
      patient.location,
      patient.name,
      ageAndSex(patient),
      patient.complaint?.slice(0, 30),
      patient.arrived_at ? `arrived ${timeOfDay(patient.arrived_at)}` : timingOf(patient),
    ])}
  </Button>
);

function whereIs(trip: Trip): string {
  if (trip.state === "unloading") return "at the door";
  return trip.state === "empty" ? "empty" : timingOf(trip);
}

export const TripChoice = ({ trip, act }: { trip: Trip; act(): Promise<void> }): JSX.Element => (
  <Button class="two-lines" act={() => reporting(act())}>
    {unitOf(trip)} <span class="soft">{whereIs(trip)}</span>
    <small>{countsInWords(countsOf(patientsOn(trip).filter(isAwaited)))}</small>
  </Button>
);

const WhichTag = ({ patient, fitting }: { patient: Patient; fitting: Patient[] }): JSX.Element => (
  <Question
    text={`${patient.tag} fits ${plural(fitting.length, "patient")}. Which is this?`}
    answers={fitting.map((twin) => <Candidate key={twin.id} patient={twin} act={() => mergeIfAgreed(patient, twin)} />)}
  >
    <Button act={() => reporting(keepApart(fitting.map((twin) => [twin, patient])))}>None of these</Button>
  </Question>
);

/** A scan that took another of the trip's records gives that back, since that patient is still to come. */
async function giveTag(scanned: Patient, owner: Patient): Promise<void> {
  if (!scanned.notified_at) return mergeIfAgreed(scanned, owner);
  const { tag, trip, arrived_at } = scanned;
  await undoStep(scanned, "arrival");
  await amend(owner, { tag });
  async function undo(): Promise<void> {
    await amend(owner, { tag: owner.tag, wrong_tag: tag });
    await arrive({ tag, trip, at: arrived_at, drill: scanned.drill });
  }
  tell({ text: `${nameOf(owner)} now has the tag ${tag}`, undo });
}

/** Scans of which staff have said that the tag is nobody else's. */
const ownTags = signal<string[]>([]);

/** Someone who was tapped in before their tag was scanned has a generated one. */
function WhoseTag({ patient }: { patient: Patient }): JSX.Element | null {
  if (patient.tag_generated || !hasNewTag(patient) || ownTags.value.includes(patient.id)) return null;
  const isUntagged = (other: Patient): boolean => other.status === "arrived" && !!other.tag_generated;
  const flagged = twinsOf(patient).filter(isUntagged);
  const trip = tripOf(patient);
  const owners = [...new Set([...flagged, ...(trip ? patientsOn(trip).filter(isUntagged) : [])])];
  if (!owners.length) return null;
  async function nobodys(): Promise<void> {
    if (flagged.length) await keepApart(flagged.map((twin) => [twin, patient]));
    ownTags.value = [...ownTags.value, patient.id];
  }
  return (
    <Question
      text="Give this tag to someone already here?"
      answers={owners.map((owner) => <Candidate key={owner.id} patient={owner} act={() => giveTag(patient, owner)} />)}
    >
      <Button act={() => reporting(nobodys())}>No, someone else</Button>
    </Question>
  );
}

/** One that is at the door, then by how near its ETA is, and last one that has been emptied. */
function likeliestFirst(open: Trip[]): Trip[] {
  const rank = ({ state }: Trip): number => ["unloading", "inbound", "empty"].indexOf(state);
  const distance = ({ eta }: Trip): number => (eta ? Math.abs(Date.parse(eta) - hospitalNow()) : Number.MAX_VALUE);
  return open.sort((a, b) => rank(a) - rank(b) || distance(a) - distance(b));
}

function WhichAmbulance({ patient }: { patient: Patient }): JSX.Element | null {
  const cameAlone = ["foot", "private", "police"].includes(patient.mode ?? "");
  const unexpected = !patient.announced && !patient.trip;
  const fromTheScene = patient.announced && !patient.unit && !patient.tag_generated && !unloading.value;
  if (cameAlone || !(unexpected || fromTheScene)) return null;
  const open = likeliestFirst(
    trips.value.filter((trip) => (unexpected || trip.unit) && patientsOn(trip).some(isAwaited)),
  );
  if (!open.length) return null;
  return (
    <Question
      text="Which ambulance brought them?"
      answers={open.map((trip) => <TripChoice key={trip.id} trip={trip} act={() => cameOn(patient, trip)} />)}
    >
      <Button act={() => reporting(change(patient, { mode: "foot" }, "came on their own"))}>Came on their own</Button>
    </Question>
  );
}

export function WhoIsThis({ patient }: { patient: Patient }): JSX.Element | null {
  if (patient.status !== "arrived") return null;
  const fitting = twinsOf(patient).filter((twin) => patient.similar_tags?.includes(twin.id));
  if (fitting.length && hasNewTag(patient)) return <WhichTag patient={patient} fitting={fitting} />;
  return (
    <>
      <WhoseTag patient={patient} />
      <WhichAmbulance patient={patient} />
    </>
  );
}
