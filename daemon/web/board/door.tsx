// The door: scans, walk-ins, and the questions that come once the patient is safely recorded.
import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Badge, ColourButtons } from "../shared/colour";
import { Button, Form, Input, Submit } from "../shared/forms";
import type { Letter } from "../shared/outbox";
import { session } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, groupBy, joined, KNOWN_COLOURS, keyOf, nameOf, plural } from "../shared/words";
import { change, keepApart, merge, retriage } from "./actions";
import { arrive, arriveByTag, atTheDoor, holdBack, holdersOf, isWaiting, outbox, stuck, unsent } from "./arrivals";
import { printLabel } from "./label";
import { listenForScans } from "./scanner";
import { drill, mayAct, patients, show, survivor, twinsOf, wall } from "./state";

const locations = computed(() => [...new Set(patients.value.flatMap((patient) => patient.location ?? []))].sort());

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

interface Question {
  text: string;
  candidates: Patient[];
  none: string;
}

/** A record that someone has answered "none" for is left alone. */
const answered = new Set<string>();

function questionAbout(patient: Patient): Question | undefined {
  if (patient.announced || patient.status !== "arrived" || answered.has(patient.id)) return undefined;
  const digits = /^\d{1,4}$/.test(patient.tag ?? "") ? patient.tag?.padStart(4, "0") : undefined;
  const fitting = twinsOf(patient).filter(
    (twin) => twin.tag && (digits ? twin.tag.padStart(4, "0").endsWith(digits) : patient.tag?.endsWith(twin.tag)),
  );
  if (fitting.length)
    return {
      text: `${patient.tag} fits ${plural(fitting.length, "patient")}. Which is this?`,
      candidates: fitting,
      none: "None of these",
    };

  // One of each unit's bare counts stands for the rest of that colour.
  const expected = patients.value.filter((each) => each.status === "inbound" && !each.tag && !isWaiting(each));
  const kinds = groupBy(expected, (each) => (each.placeholder ? `${keyOf(each.unit ?? "")} ${each.triage}` : each.id));
  const unlike = (each: Patient): number => Number(each.triage !== patient.triage);
  const candidates = kinds
    .flatMap((kind) => kind[0] ?? [])
    .sort((a, b) => unlike(a) - unlike(b) || (a.eta ?? "~").localeCompare(b.eta ?? "~"));
  return candidates.length
    ? { text: "Which ambulance brought them?", candidates, none: "None: they came on their own" }
    : undefined;
}

function timingOf({ eta, notified_at }: Patient): string {
  return eta ? `ETA ${timeOfDay(eta)}` : `called ${timeOfDay(notified_at ?? 0)}`;
}

function Ask({ patient }: { patient: Patient }): JSX.Element | null {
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
          <Badge colour={colourOf(candidate)} />{" "}
          {joined([
            candidate.tag,
            candidate.unit ?? "No unit",
            ageAndSex(candidate),
            candidate.complaint?.slice(0, 30),
            candidate.status === "inbound" && timingOf(candidate),
          ])}
        </Button>
      ))}
      {!all && question.candidates.length > 8 && (
        <Button act={() => setAll(true)}>{question.candidates.length - 8} more</Button>
      )}
      <Button act={() => reporting(none())}>{question.none}</Button>
    </fieldset>
  );
}

interface CardProps {
  patient: Patient;
  latest: boolean;
  editing(unsaved: boolean): void;
}

function Card({ patient, latest, editing }: CardProps): JSX.Element {
  function close(): void {
    editing(false);
    if (latest) atTheDoor.value = undefined;
  }
  return (
    <section class="arrived stack" aria-label={latest ? "Just arrived" : `Unfinished: ${nameOf(patient)}`}>
      <div class="row bottom">
        <div class="who">
          <h2 class="tag">{patient.tag}</h2>
          <p class="soft">
            {joined([
              patient.arrived_at && `Arrived ${timeOfDay(patient.arrived_at)}`,
              patient.unit ?? (!patient.announced && "not announced"),
              ageAndSex(patient),
            ])}
          </p>
        </div>
        {latest && (
          <ColourButtons
            legend="Colour at the door"
            chosen={colourOf(patient)}
            choose={(colour) => reporting(retriage(patient, colour))}
          />
        )}
        <LocationForm patient={patient} editing={editing} />
        {latest && (
          <>
            <Button class={patient.tag_generated ? "primary" : ""} act={() => printLabel(patient)}>
              Print label
            </Button>
            <Button act={() => show({ kind: "patient", id: patient.id })}>Details</Button>
          </>
        )}
        <Button act={close}>Done</Button>
      </div>
      {latest && <Ask patient={patient} />}
    </section>
  );
}

/** The next scan doesn't take away a location that someone is in the middle of typing. */
function JustArrived(): JSX.Element {
  const [unfinished, setUnfinished] = useState<string[]>([]);
  const latest = atTheDoor.value ? survivor(atTheDoor.value) : undefined;
  const shown = [...new Set([...unfinished.map(survivor), latest])].flatMap((patient) =>
    patient?.arrived_at && patient.drill === drill.value ? patient : [],
  );
  const editing = ({ id }: Patient, unsaved: boolean): void =>
    setUnfinished((ids) => {
      if (!unsaved) return ids.filter((each) => survivor(each)?.id !== id);
      return ids.includes(id) ? ids : [...ids, id];
    });
  return (
    <>
      {shown.map((patient) => (
        <Card
          key={patient.id}
          patient={patient}
          latest={patient === latest}
          editing={(unsaved) => editing(patient, unsaved)}
        />
      ))}
    </>
  );
}

function whoIs({ body }: Letter): string {
  if (body.tag) return String(body.tag).slice(0, 64);
  if (!body.patient) return `Walk-in, ${body.triage}`;
  const patient = survivor(String(body.patient));
  return patient ? nameOf(patient) : "An expected patient";
}

const UNSENT_SHOWN = 3;

/** Every refusal, and the latest of those that wait. */
export function Unsent(): JSX.Element | null {
  const [all, setAll] = useState(false);
  if (!stuck.value || !unsent.value.length) return null;
  const shown = unsent.value.filter(
    (letter, index, list) => all || letter.refusal || index >= list.length - UNSENT_SHOWN,
  );
  const earlier = unsent.value.length - shown.length;
  return (
    <ul class="notice warn" aria-label="Arrivals not yet recorded">
      {unsent.value.length > UNSENT_SHOWN && (all || earlier > 0) && (
        <li class="row">
          <b>{plural(unsent.value.length, "arrival")} not yet recorded</b>
          <Button act={() => setAll(!all)}>{all ? "Show fewer" : `Show ${earlier} earlier`}</Button>
        </li>
      )}
      {shown.map((letter) => (
        <li key={letter.key} class="row">
          <b>{whoIs(letter)}</b>
          at {timeOfDay(letter.time)}:{" "}
          {letter.refusal ??
            `kept ${letter.spooled ? "by the daemon" : outbox.stored ? "on this device" : "while this page is open"}, and recorded as soon as it can be.`}
          {letter.refusal && <Button act={() => outbox.discard(letter.key)}>Remove</Button>}
        </li>
      ))}
    </ul>
  );
}

/** Also before the board has loaded or anyone has signed in, since a scan can wait on the device. */
export function takeScans(): void {
  listenForScans({
    listening: () => (session.value ? mayAct.value : !wall.value),
    tagBox: () => document.querySelector(".scan input"),
    knows: (text) => holdersOf(text).length > 0,
    scanned: arriveByTag,
    strayed: (tag) =>
      holdBack(`“${tag}” was typed outside any field. Nobody was recorded.`, "It is a tag: arrive", { tag }),
    filled(tag, label, takeBack) {
      function act(): Promise<void> {
        takeBack();
        return arriveByTag(tag);
      }
      tell({ text: `${tag} went into “${label}”. Nobody has arrived.`, offer: { text: "It is an arrival", act } });
    },
  });
}

export function Door(): JSX.Element {
  const walkIn = useRef<HTMLDivElement>(null);
  const [choosing, setChoosing] = useState(false);
  function finish(): void {
    setChoosing(false);
    walkIn.current?.querySelector("button")?.focus();
  }
  return (
    <section class="door card row" aria-label="The door">
      <div class="row bottom entry">
        <Form name="Arrival" class="row bottom scan" resets save={({ tag }) => void (tag && arriveByTag(tag))}>
          <Input label="Scan or type a tag" name="tag" required autocapitalize="characters" spellcheck={false} />
          <Submit>Arrive</Submit>
        </Form>
        <CameraButton found={arriveByTag} />
        <div class="row bottom" ref={walkIn}>
          <Button aria-expanded={choosing} act={() => setChoosing(!choosing)}>
            Walk-in
          </Button>
          {choosing && (
            <ColourButtons
              legend="Walk-in's colour"
              colours={[...KNOWN_COLOURS, "unknown"]}
              choose={(triage) => {
                finish();
                void arrive({ triage });
              }}
            />
          )}
        </div>
      </div>
      <Unsent />
      <JustArrived />
      <datalist id="locations">
        {locations.value.map((location) => (
          <option key={location} value={location} />
        ))}
      </datalist>
    </section>
  );
}
