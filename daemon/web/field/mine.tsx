// This unit's patients: those that the hospital has, and those still waiting on this device.

import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { ClinicalMarks } from "../shared/details";
import { Button } from "../shared/forms";
import type { Draft, Letter } from "../shared/outbox";
import { ProgressMarks } from "../shared/progress";
import { now, timeOfDay } from "../shared/time";
import type { Patient, Said, Status } from "../shared/types";
import { ageAndSex, colourOf, joined, nameOf } from "../shared/words";
import { hospitalName } from "./region";
import { followed, following, isForRegion, known, letters, outbox } from "./state";
import { Update } from "./update";

interface Entry {
  patient: Patient;
  /** Set while the notification that makes this patient has not been answered. */
  about?: Draft["about"];
  /** The oldest word about them that the hospital doesn't have. */
  waiting?: Letter;
}

const entriesIn = (letter: Letter): Said[] => letter.body.patients ?? [];

function concerns(letter: Letter, { patient, about }: Entry): boolean {
  if (about) return letter.about?.key === about.key && letter.about.index === about.index;
  return letter.path.includes(patient.id) || entriesIn(letter)[0]?.patient === patient.id;
}

/** As the patient will be once all that is waiting has been sent. */
function withWaiting(entry: Entry): Entry {
  let { patient, waiting } = entry;
  for (const letter of letters.value.filter((each) => !each.refusal && concerns(each, entry))) {
    waiting ??= letter;
    const status = letter.path.endsWith("/divert")
      ? "diverted"
      : letter.path.endsWith("/cancel")
        ? "cancelled"
        : "inbound";
    patient = {
      ...patient,
      ...entriesIn(letter)[0],
      alerts: [...new Set([...(patient.alerts ?? []), ...(entriesIn(letter)[0]?.alerts ?? [])])],
      status: patient.arrived_at ? patient.status : status,
      to: letter.body.to,
    };
  }
  return { ...entry, patient, waiting };
}

const entries = computed((): Entry[] => {
  const unsent = letters.value
    .filter((letter) => !letter.refusal && !isForRegion(letter))
    .flatMap((letter) =>
      entriesIn(letter).flatMap((said, index): Entry[] => {
        const patient: Patient = {
          tag: null,
          triage: "unknown",
          ...said,
          id: letter.standIns?.patients[index] ?? `${letter.key} ${index}`,
          status: "inbound",
          drill: !!letter.body.drill,
        };
        const about = letter.standIns ? undefined : { key: letter.key, index };
        return said.patient ? [] : [{ patient, about, waiting: letter }];
      }),
    );
  const all = [...unsent.reverse(), ...known.value.patients.map((patient) => ({ patient }))].map(withWaiting);
  return all.sort((a, b) => Number(a.patient.status !== "inbound") - Number(b.patient.status !== "inbound"));
});

function Waiting({ letter }: { letter: Letter }): JSX.Element {
  if (letter.spooled) return <b class="mark warn">Received, but their system is degraded: confirm by radio</b>;
  const long = now.value - letter.time > 30_000;
  return (
    <b class={long ? "mark bad" : "mark warn"}>
      {long ? `Waiting since ${timeOfDay(letter.time)}: use the radio` : "Waiting to send"}
    </b>
  );
}

function State({ entry: { patient, waiting } }: { entry: Entry }): JSX.Element {
  const words: Partial<Record<Status, string>> = {
    diverted: joined(["Diverted", patient.to], " to "),
    cancelled: "Cancelled",
    arrived: "Arrived",
    departed: "Arrived",
  };
  const gone = words[patient.status];
  return (
    <>
      {gone && <b class="mark">{patient.handed_over_at ? "Handed over" : gone}</b>}
      {waiting && <Waiting letter={waiting} />}
      {!gone && !waiting && (
        <b class={patient.acknowledged_at ? "mark good" : "mark"}>
          {patient.acknowledged_at ? "✓ Seen by the ED" : "Received"}
        </b>
      )}
    </>
  );
}

function Row({ entry, update }: { entry: Entry; update(): void }): JSX.Element {
  const { patient } = entry;
  return (
    <li class="card stack">
      <p class="row">
        <Badge colour={colourOf(patient)} />
        <span class={patient.tag ? "tag grow" : "soft grow"}>{patient.tag ?? "No tag"}</span>
        {patient.drill && <b class="mark drill">Drill</b>}
        {!patient.arrived_at && patient.status !== "arrived" && patient.triage !== undefined ? (
          <Button aria-label={`Update ${nameOf(patient)}`} act={update}>
            Update
          </Button>
        ) : null}
      </p>
      <p class="row">
        <State entry={entry} />
        <span class="soft">
          {joined([
            patient.status === "inbound" && patient.eta && `ETA ${timeOfDay(patient.eta)}`,
            ageAndSex(patient),
            patient.complaint,
          ])}
        </span>
        <ClinicalMarks patient={patient} />
      </p>
      {patient.location && (
        <p class="notice bring">
          Bring to <b>{patient.location}</b>
        </p>
      )}
    </li>
  );
}

function summaryOf(letter: Letter): string {
  const { body, refusal } = letter;
  const counts = Object.entries(body.counts ?? {}).map(([colour, count]) => count && `${count} ${colour}`);
  // Until a letter is refused, those it lists for this hospital have rows of their own.
  const listed = (((refusal || isForRegion(letter)) && body.patients) || []).map((said) =>
    joined([said.triage, said.tag], " "),
  );
  return (
    joined(
      [
        ...counts,
        ...listed,
        body.text,
        body.to && `diversion to ${body.to}`,
        body.hospital && `to ${hospitalName(body.hospital)}`,
      ],
      ", ",
    ) || "A cancellation"
  );
}

const OtherLetter = ({ letter }: { letter: Letter }): JSX.Element => (
  <li class="card row">
    <b class="grow">{summaryOf(letter)}</b>
    {letter.refusal ? (
      <>
        <p class="notice bad" role="alert">
          Not accepted: {letter.refusal} Use the radio.
        </p>
        <Button act={() => outbox.discard(letter.key)}>Remove</Button>
      </>
    ) : (
      <Waiting letter={letter} />
    )}
  </li>
);

const hasOwnRow = (letter: Letter): boolean =>
  !!(letter.refusal || isForRegion(letter) || letter.body.counts || letter.body.text);

const calledAt = ({ patient, waiting }: Entry): number =>
  patient.notified_at ? Date.parse(patient.notified_at) : (waiting?.time ?? 0);

function Latest(): JSX.Element | null {
  const letter = letters.value.filter((each) => hasOwnRow(each) && !each.body.text).at(-1);
  const [entry] = [...entries.value].sort((a, b) => calledAt(b) - calledAt(a));
  const [transport] = followed.value
    .filter(({ status = "sent" }) => status === "sent")
    .reverse()
    .sort((a, b) => Date.parse(b.sent_at) - Date.parse(a.sent_at));
  const entryAt = entry ? calledAt(entry) : 0;
  if (letter && (letter.refusal || letter.time >= entryAt))
    return (
      <>
        <span>{summaryOf(letter)}</span>
        {letter.refusal ? <b class="mark bad">Not accepted: use the radio</b> : <Waiting letter={letter} />}
      </>
    );
  if (transport && Date.parse(transport.sent_at) >= entryAt)
    return (
      <>
        <Badge colour={transport.triage} /> <span>to {transport.hospital_name}</span>
        <ProgressMarks transport={transport} live={following.value} />
        {transport.location && <b class="bring">Bring to {transport.location}</b>}
      </>
    );
  if (!entry) return null;
  return (
    <>
      <Badge colour={colourOf(entry.patient)} />
      {entry.patient.tag && <span class="tag">{entry.patient.tag}</span>}
      <State entry={entry} />
      {entry.patient.location && <b class="bring">Bring to {entry.patient.location}</b>}
    </>
  );
}

/** What became of the last patient, for the foot of the screen. */
export const LastPatient = (): JSX.Element => (
  <p class="row" role="status" aria-label="Last patient">
    <Latest />
  </p>
);

export function Mine(): JSX.Element {
  const [updating, setUpdating] = useState<Entry>();
  const others = letters.value.filter(hasOwnRow);
  return (
    <section class="stack" aria-label="Your patients">
      <h2>Your patients</h2>
      {!outbox.stored && (
        <p class="notice bad">This browser stores nothing. Keep the page open until all is received.</p>
      )}
      {!entries.value.length && !others.length && <p class="soft">None in the last 12 hours.</p>}
      <ul class="stack" aria-live="polite">
        {others.map((letter) => (
          <OtherLetter key={letter.key} letter={letter} />
        ))}
        {entries.value.map((entry) => (
          <Row key={entry.patient.id} entry={entry} update={() => setUpdating(entry)} />
        ))}
      </ul>
      {updating && <Update patient={updating.patient} about={updating.about} close={() => setUpdating(undefined)} />}
    </section>
  );
}
