// The door: scans, walk-ins, and whoever has just arrived.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Badge } from "../shared/colour";
import { Button, Form, Submit } from "../shared/forms";
import { session } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, nameOf, unitOf } from "../shared/words";
import { arriveByTag, atTheDoor, holdBack, isWaiting } from "./arrivals";
import { ColourChoice, LocationForm, RoomButton } from "./controls";
import { endDoorMode, startUnloading, startWalkIns, takingWalkIns, unloading, wayIn } from "./door-mode";
import { scannedIntoFind } from "./find";
import { printLabel } from "./label";
import { stuck, waiting } from "./letters";
import { WhoIsThis } from "./question";
import { RadioButton } from "./radio";
import { places } from "./rooms";
import { Tally } from "./rows";
import { listenForScans } from "./scanner";
import { drill, mayAct, panel, patientsOn, show, survivor, tripOf, wall } from "./state";
import { holdersOf } from "./tags";
import { emptyTrip } from "./trip-actions";
import { WalkInColours } from "./walk-ins";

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
      <div class="row">
        <div class="grow">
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
        <Button act={close}>Done</Button>
      </div>
      {latest && !tappedIn && (
        <ColourChoice
          patient={patient}
          legend={
            trip && needsColour ? `Color at the door: tap one to match ${unitOf(trip)}'s call` : "Color at the door"
          }
        />
      )}
      <LocationForm patient={patient} editing={editing}>
        <RoomButton patient={patient} />
      </LocationForm>
      {latest && (
        <div class="row">
          <Button class={patient.tag_generated ? "primary" : ""} act={() => printLabel(patient)}>
            Print label
          </Button>
          <Button act={() => show({ kind: "patient", id: patient.id })}>Details</Button>
          {hasMore && unloading.value?.id !== trip.id && (
            <Button act={() => startUnloading(trip.id)}>Unload {unitOf(trip)}</Button>
          )}
        </div>
      )}
      {latest && <WhoIsThis patient={patient} />}
    </section>
  );
}

/** The next scan doesn't take away a location that someone is in the middle of typing. */
export function JustArrived(): JSX.Element {
  const [unfinished, setUnfinished] = useState<string[]>([]);
  const open = panel.value && "id" in panel.value ? survivor(panel.value.id) : undefined;
  const last = atTheDoor.value ? survivor(atTheDoor.value) : undefined;
  const latest = last === open ? undefined : last;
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
    searched: scannedIntoFind,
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
    <section class="unloading" aria-label="Unloading">
      <b>Unloading {unitOf(trip)}</b>
      <p role="status">
        {aboard.filter((patient) => patient.arrived_at && !isWaiting(patient)).length} in,{" "}
        {stuck.value && saved > 0 && `${saved} more saved, `}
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

const KnownPlaces = (): JSX.Element => (
  <datalist id="locations">
    {places.value.map(({ name }) => (
      <option key={name} value={name} />
    ))}
  </datalist>
);

export const Door = (): JSX.Element => (
  <section class="door card" aria-label="The door">
    <Form name="Arrival" class="scan" resets save={({ tag }) => void (tag && arriveByTag(tag))}>
      <input
        aria-label="Scan or type a tag"
        placeholder="Scan or type a tag"
        name="tag"
        dir="auto"
        required
        autocapitalize="characters"
        spellcheck={false}
      />
      <Submit>Arrive</Submit>
    </Form>
    <div class="ways">
      <RadioButton />
      <Button class="choice" aria-pressed={takingWalkIns.value} act={toggleWalkIns}>
        Walk-in
      </Button>
      <CameraButton found={arriveByTag} />
    </div>
    <KnownPlaces />
  </section>
);

/** Apart from the door, whose size must not change. */
export const DoorMode = (): JSX.Element => (
  <div class="mode">
    {takingWalkIns.value && <WalkInColours />}
    <Unloading />
  </div>
);
