// What a trip's card asks: whether it is still coming, and whether it is an ambulance that was already called in.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Form, Input, numberOf } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Trip } from "../shared/types";
import { countsInWords, countsOf, joined, unitOf } from "../shared/words";
import { TripChoice, timingOf } from "./question";
import { allTrips, patientsOn } from "./state";
import { cancelTrip, emptyTrip, expectIn, joinTrips, keepTripApart } from "./trip-actions";

export function StillComing({ trip }: { trip: Trip }): JSX.Element {
  const [coming, setComing] = useState(false);
  return (
    <fieldset class="asks" aria-label={`Is ${unitOf(trip)} still coming?`}>
      <Button aria-expanded={coming} class={coming ? "primary" : undefined} act={() => setComing(!coming)}>
        Still coming
      </Button>
      <Button act={() => reporting(emptyTrip(trip))}>Came and is empty</Button>
      {trip.state === "inbound" && <Button act={() => reporting(cancelTrip(trip))}>Not coming</Button>}
      {coming && (
        <Form name="New ETA" class="row bottom wide" save={({ minutes }) => expectIn(trip, numberOf(minutes))}>
          {[5, 10, 20].map((minutes) => (
            <Button key={minutes} act={() => reporting(expectIn(trip, minutes))}>
              {minutes} min
            </Button>
          ))}
          <Input label="Or minutes" name="minutes" inputMode="numeric" required />
          <button type="submit">Set ETA</button>
        </Form>
      )}
    </fieldset>
  );
}

const orderOf = ({ id, notified_at, arrived_at }: Trip): string => `${notified_at ?? arrived_at} ${id}`;

/** A call with no unit may be any of several, so it asks once. Its patients may also be spread over them. */
const AllOnOne = ({ trip, others }: { trip: Trip; others: Trip[] }): JSX.Element => (
  <fieldset class="asks">
    <legend>All on one of these? Tap it to join. If unsure, leave this.</legend>
    {others.map((other) => (
      <TripChoice key={other.id} trip={other} act={() => joinTrips(trip, other)} />
    ))}
    <Button act={() => reporting(keepTripApart(trip, ...others))}>Other people: keep apart</Button>
  </fieldset>
);

/** Where each names the other, only the later one asks. */
export function SameAmbulance({ trip }: { trip: Trip }): JSX.Element {
  const others = trip.may_be_same_as
    .flatMap((id) => allTrips.value.get(id) ?? [])
    .filter((other) => !other.may_be_same_as.includes(trip.id) || orderOf(other) < orderOf(trip));
  if (!trip.unit && others.length) return <AllOnOne trip={trip} others={others} />;
  return (
    <>
      {others.map((other) => (
        <fieldset key={other.id} class="asks">
          <legend>
            Same ambulance as {unitOf(other)} (
            {joined(
              [countsInWords(countsOf(patientsOn(other))), other.arrived_at ? "already here" : timingOf(other)],
              ", ",
            )}
            )?
          </legend>
          <Button act={() => reporting(joinTrips(trip, other))}>Same: join</Button>
          <Button act={() => reporting(keepTripApart(trip, other))}>Keep apart</Button>
        </fieldset>
      ))}
    </>
  );
}
