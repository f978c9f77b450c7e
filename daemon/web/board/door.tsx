// The door: scans, walk-ins, and the questions that come once the patient is safely recorded.
import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Badge, ColourButtons } from "../shared/colour";
import { Button, Form, Input, Submit } from "../shared/forms";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, groupBy, joined, KNOWN_COLOURS, keyOf, nameOf, plural } from "../shared/words";
import { change, keepApart, merge, retriage } from "./actions";
import { arrive, atTheDoor, outbox, stuck, unsent } from "./arrivals";
import { printLabel } from "./label";
import { listenForScans } from "./scanner";
import { drill, patients, show, survivor, twinsOf } from "./state";

const locations = computed(() => [...new Set(patients.value.flatMap((patient) => patient.location ?? []))].sort());

export const LocationForm = ({ patient }: { patient: Patient }): JSX.Element => (
  <Form
    name={`Location of ${nameOf(patient)}`}
    class="row bottom"
    save={({ location }) =>
      change(patient, { location: location || null }, location ? `goes to ${location}` : "has no location")
    }
  >
    <Input
      key={patient.location}
      label={patient.status === "inbound" ? "Bring to" : "Location"}
      name="location"
      list="locations"
      initial={patient.location}
    />
    <button type="submit">Set</button>
  </Form>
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
  const expected = patients.value.filter((each) => each.status === "inbound" && !each.tag);
  const kinds = groupBy(expected, (each) => (each.placeholder ? `${keyOf(each.unit ?? "")} ${each.triage}` : each.id));
  const unlike = (each: Patient): number => Number(each.triage !== patient.triage);
  const candidates = kinds
    .flatMap((kind) => kind[0] ?? [])
    .sort((a, b) => unlike(a) - unlike(b) || (a.eta ?? "~").localeCompare(b.eta ?? "~"));
  return candidates.length
    ? { text: "Which ambulance brought them?", candidates, none: "None: they came on their own" }
    : undefined;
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

function JustArrived(): JSX.Element | null {
  const patient = atTheDoor.value ? survivor(atTheDoor.value) : undefined;
  if (!patient?.arrived_at || patient.drill !== drill.value) return null;
  const close = (): void => {
    atTheDoor.value = undefined;
  };
  return (
    <section class="arrived stack" aria-label="Just arrived" key={patient.id}>
      <div class="row bottom">
        <div class="who">
          <h2 class="tag">{patient.tag}</h2>
          <p class="soft">
            {joined([
              `Arrived ${timeOfDay(patient.arrived_at)}`,
              patient.unit ?? (!patient.announced && "not announced"),
              ageAndSex(patient),
            ])}
          </p>
        </div>
        <ColourButtons
          legend="Colour at the door"
          chosen={colourOf(patient)}
          choose={(colour) => reporting(retriage(patient, colour))}
        />
        <LocationForm patient={patient} />
        <Button class={patient.tag_generated ? "primary" : ""} act={() => printLabel(patient)}>
          Print label
        </Button>
        <Button act={() => show({ kind: "patient", id: patient.id })}>Details</Button>
        <Button act={close}>Done</Button>
      </div>
      <Ask patient={patient} />
    </section>
  );
}

function Unsent(): JSX.Element | null {
  if (!stuck.value || !unsent.value.length) return null;
  return (
    <ul class="notice warn" aria-label="Arrivals not yet recorded">
      {unsent.value.map((letter) => (
        <li key={letter.key} class="row">
          <b>
            {String(
              letter.body.tag ?? (letter.body.patient ? "An expected patient" : `Walk-in, ${letter.body.triage}`),
            )}
          </b>
          at {timeOfDay(letter.time)}:{" "}
          {letter.refusal ??
            `kept ${outbox.stored ? "on this device" : "while this page is open"}, and recorded when the link is back.`}
          {letter.refusal && <Button act={() => outbox.discard(letter.key)}>Remove</Button>}
        </li>
      ))}
    </ul>
  );
}

export function Door(): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const walkIn = useRef<HTMLDivElement>(null);
  const [choosing, setChoosing] = useState(false);
  useEffect(
    () =>
      listenForScans(
        () => form.current?.querySelector("input") ?? null,
        (tag) => arrive({ tag }),
      ),
    [],
  );
  function finish(): void {
    setChoosing(false);
    walkIn.current?.querySelector("button")?.focus();
  }
  return (
    <section class="door card row" aria-label="The door">
      <div class="row bottom entry">
        <Form
          name="Arrival"
          class="row bottom scan"
          formRef={form}
          resets
          save={({ tag }) => void (tag && arrive({ tag }))}
        >
          <Input label="Scan or type a tag" name="tag" required autocapitalize="characters" spellcheck={false} />
          <Submit>Arrive</Submit>
        </Form>
        <CameraButton found={(tag) => arrive({ tag })} />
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
