// The door: scans, walk-ins, and whoever has just arrived.

import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Badge, ColourButtons } from "../shared/colour";
import { Button, Form, Input, Submit } from "../shared/forms";
import { session } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, nameOf, unitOf } from "../shared/words";
import { retriage } from "./actions";
import { arriveByTag, atTheDoor, holdBack, isWaiting } from "./arrivals";
import { LocationForm } from "./controls";
import { endDoorMode, startUnloading, startWalkIns, takingWalkIns, unloading, wayIn } from "./door-mode";
import { printLabel } from "./label";
import { stuck, waiting } from "./letters";
import { WhoIsThis } from "./question";
import { RadioButton } from "./radio";
import { Tally } from "./rows";
import { listenForScans } from "./scanner";
import { drill, mayAct, patients, patientsOn, show, survivor, tripOf, wall } from "./state";
import { holdersOf } from "./tags";
import { emptyTrip } from "./trip-actions";
import { Unsent } from "./unsent";
import { WalkInColours } from "./walk-ins";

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
  const trip = tripOf(patient);
  const hasMore = trip?.state === "unloading";
  const needsColour =
    colourOf(patient) === "unknown" &&
    trip?.unannounced.includes(patient.id) &&
    (hasMore || trip.not_aboard.length > 0);
  // Their colors would lie just under those that add the next walk-in, and a tap there would re-triage them.
  const tappedIn = takingWalkIns.value && patient.tag_generated && !patient.announced;
  return (
    <section class="arrived stack" aria-label={latest ? "Just arrived" : `Unfinished: ${nameOf(patient)}`}>
      <div class="row bottom">
        <div class="who">
          <h2 class="tag">{patient.tag}</h2>
          <p class="soft">
            {joined([
              patient.arrived_at && `Arrived ${timeOfDay(patient.arrived_at)}`,
              patient.unit ?? (patient.mode === "foot" ? "walk-in" : !patient.announced && "not announced"),
              ageAndSex(patient),
            ])}
          </p>
        </div>
        {latest && tappedIn && <Badge colour={colourOf(patient)} />}
        {latest && !tappedIn && (
          <ColourButtons
            legend={
              trip && needsColour ? `Color at the door: tap one to match ${unitOf(trip)}'s call` : "Color at the door"
            }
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
        {latest && hasMore && unloading.value?.id !== trip.id && (
          <Button act={() => startUnloading(trip.id)}>Unload {unitOf(trip)}</Button>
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
      holdBack(`“${tag}” was typed outside any field. Nobody was recorded.`, "It is a tag: arrive", {
        tag,
        ...wayIn(),
      }),
    filled(tag, label, takeBack) {
      function act(): Promise<void> {
        takeBack();
        return arriveByTag(tag);
      }
      tell({ text: `${tag} went into “${label}”. Nobody has arrived.`, offer: { text: "It is an arrival", act } });
    },
  });
}

function Unloading(): JSX.Element | null {
  const trip = unloading.value;
  if (!trip) return null;
  const aboard = patientsOn(trip);
  const saved = waiting.value.filter(({ body }) => body.trip === trip.id).length;
  const expected = aboard.filter((patient) => patient.status === "inbound");
  return (
    <section class="unloading row" aria-label="Unloading">
      <p class="row grow" role="status">
        <b>Unloading {unitOf(trip)}</b> {aboard.filter((patient) => patient.arrived_at && !isWaiting(patient)).length}{" "}
        in, {stuck.value && saved > 0 && `${saved} more saved, `}
        {expected.length ? (
          <>
            expecting <Tally list={expected} />
          </>
        ) : (
          "nobody else expected"
        )}
      </p>
      <Button act={() => reporting(emptyTrip(trip))}>Empty</Button>
      <Button act={endDoorMode}>Stop</Button>
    </section>
  );
}

function toggleWalkIns(): void {
  atTheDoor.value = undefined;
  if (takingWalkIns.value) endDoorMode();
  else startWalkIns();
}

export function Door(): JSX.Element {
  return (
    <section class="door card row" aria-label="The door">
      <div class="row bottom entry">
        <Form name="Arrival" class="row bottom scan" resets save={({ tag }) => void (tag && arriveByTag(tag))}>
          <Input label="Scan or type a tag" name="tag" required autocapitalize="characters" spellcheck={false} />
          <Submit>Arrive</Submit>
        </Form>
        <CameraButton found={arriveByTag} />
        <RadioButton />
        <Button class="choice" aria-pressed={takingWalkIns.value} act={toggleWalkIns}>
          Walk-in
        </Button>
        {takingWalkIns.value && <WalkInColours />}
        <Unloading />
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
