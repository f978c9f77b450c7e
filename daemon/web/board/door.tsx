// The door: scans, walk-ins, and whoever has just arrived.

import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { ColourButtons } from "../shared/colour";
import { Button, Form, Input, Submit } from "../shared/forms";
import { session } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, KNOWN_COLOURS, nameOf } from "../shared/words";
import { retriage } from "./actions";
import { arrive, arriveByTag, atTheDoor, holdBack } from "./arrivals";
import { LocationForm } from "./controls";
import { printLabel } from "./label";
import { WhoIsThis } from "./question";
import { listenForScans } from "./scanner";
import { drill, mayAct, patients, show, survivor, wall } from "./state";
import { holdersOf } from "./tags";
import { Unsent } from "./unsent";

const locations = computed(() => [...new Set(patients.value.flatMap((patient) => patient.location ?? []))].sort());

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
      {latest && <WhoIsThis patient={patient} />}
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
  function toggle(): void {
    // The last arrival's colours would lie just under the walk-in's, and a tap there would re-triage them.
    atTheDoor.value = undefined;
    setChoosing(!choosing);
  }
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
          <Button aria-expanded={choosing} act={toggle}>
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
