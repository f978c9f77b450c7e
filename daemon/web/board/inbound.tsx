// Who is on the way: one card for each ambulance.

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { minutesSince, span, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient, Trip } from "../shared/types";
import { colourOf, groupBy, label, unitOf } from "../shared/words";
import { acknowledge } from "./actions";
import { isUnseen } from "./alarms";
import { isWaiting } from "./arrivals";
import { Column } from "./column";
import { ArrivedButton } from "./controls";
import { startUnloading, unloading } from "./door-mode";
import { finding, found, isNewSinceSearch, sought } from "./find";
import { Leftovers } from "./leftovers";
import { byUrgency, rowsOf, Tally } from "./rows";
import { drill, isAwaited, mayAct, patients, patientsOn, tripOf, wall } from "./state";
import { ghostly, type Leaves, Steady, useIsHeld } from "./steady";
import { loaded } from "./sync";
import { acknowledgeTrip, emptyTrip } from "./trip-actions";
import { SameAmbulance, StillComing } from "./trip-questions";

/** A patient with no trip has a card to themselves, and is their own `ride`. */
interface Load {
  ride: Trip | Patient;
  trip?: Trip;
  inbound: Patient[];
  leftovers: Patient[];
}

const isOverdue = ({ overdue, overdue_at }: Load["ride"]): boolean =>
  !!overdue || (!!overdue_at && minutesSince(overdue_at) >= 0);

function Eta({ ride, trip, inbound }: Load): JSX.Element {
  const told = (words: string, time?: string | null | false, kind = ""): JSX.Element => (
    <span class={`eta ${kind}`}>
      <b>{words}</b> {time && <span class="soft">{time}</span>}
    </span>
  );
  if (!inbound.length) return told("Empty", trip?.emptied_at && when(trip.emptied_at));
  if (isOverdue(ride)) return told("Overdue", ride.eta && `ETA ${when(ride.eta)}`, "overdue");
  if (trip?.arrived_at) return told("At the door", when(trip.arrived_at));
  if (!ride.eta) return told("No ETA", `called ${when(ride.notified_at ?? 0)}`);
  const minutes = -minutesSince(ride.eta);
  return told(minutes > 0 ? span(minutes) : "Due now", when(ride.eta));
}

/** From this many on, patients who need no row of their own share a line. */
const CROWD = 5;

const blendsIn = (patient: Patient): boolean =>
  (patient.triage === "green" || !!patient.placeholder) &&
  !patient.contaminated &&
  !patient.tourniquet_at &&
  !patient.alerts?.length;

function Crowd({ list, first, gone }: { list: Patient[]; first: Patient } & Leaves): JSX.Element {
  const [open, setOpen] = useState(false);
  const children = list.filter((patient) => patient.age_group === "pediatric").length;
  const next = list.find((patient) => !isWaiting(patient));
  const waiting = list.find((patient) => patient.waiting)?.waiting;
  const areAlike = list.every((patient) => patient.placeholder && patient.age === first.age);
  const summary = (
    <>
      <Badge colour={colourOf(first)} />
      <span class="about">
        <b>
          {list.length} {colourOf(first)}
        </b>
        {children > 0 && <span class="mark">{children} pediatric</span>}
        {waiting && <span class="mark warn">{waiting}</span>}
      </span>
    </>
  );
  return (
    <>
      <li class={list.some(isUnseen) ? "patient new" : "patient"} data-count={list.length} {...ghostly(gone)}>
        {wall.value ? (
          <div class="summary">{summary}</div>
        ) : (
          <Button class="summary opens" aria-expanded={open} act={() => setOpen(!open)}>
            {summary}
          </Button>
        )}
        {mayAct.value && areAlike && next && !open && <ArrivedButton patient={next} />}
      </li>
      {open && (
        <li {...ghostly(gone)}>
          <Steady items={rowsOf(list)} />
        </li>
      )}
    </>
  );
}

/** Under a pointer a crowd stays one as it shrinks, and rows stay rows. */
function Aboard({ list }: { list: Patient[] }): JSX.Element {
  const held = useIsHeld();
  const crowds = useRef(new Map<string, boolean>()).current;
  if (!held) crowds.clear();
  const kindOf = (patient: Patient): string => (blendsIn(patient) ? colourOf(patient) : patient.id);
  const items = groupBy(list, kindOf).flatMap((alike) => {
    const [first] = alike;
    if (!first) return [];
    const isCrowd = crowds.get(kindOf(first)) ?? (alike.length >= CROWD && !finding.value);
    crowds.set(kindOf(first), isCrowd);
    return isCrowd ? <Crowd key={colourOf(first)} list={alike} first={first} /> : rowsOf(alike);
  });
  return <Steady items={items} />;
}

function Heading(load: Load): JSX.Element {
  const { ride, trip, inbound, leftovers } = load;
  const chosen = !!trip && unloading.value?.id === trip.id;
  const unseen = (trip ? patientsOn(trip) : [...inbound, ...leftovers]).filter(isUnseen);
  const mode = inbound[0]?.mode;
  const title = (
    <>
      <span class="unit">
        {unitOf(ride)} {trip?.agency && <span class="soft agency">{trip.agency}</span>}
      </span>{" "}
      {chosen ? <b class="eta">Unloading</b> : <Eta {...load} />}{" "}
      {mode && mode !== "ground" && <span class="mark">{label(mode)}</span>}
    </>
  );
  if (!mayAct.value)
    return (
      <div class="heading">
        <h3 class="ride">
          {title} {unseen.length > 0 && <span class="mark news">New</span>}
        </h3>
      </div>
    );
  // Not before the first arrival, or it would appear under the finger that has just tapped the card.
  const mayBeEmpty = trip?.state === "unloading" && !isOverdue(trip);
  return (
    <div class="heading">
      <h3 class={trip ? undefined : "ride"}>
        {trip ? (
          <Button class="ride" aria-pressed={chosen} act={() => startUnloading(trip.id)}>
            {title} {!chosen && inbound.length > 0 && <span class="hint">Unload</span>}
          </Button>
        ) : (
          title
        )}
      </h3>
      {mayBeEmpty && (
        <Button aria-label={`Empty: ${unitOf(trip)}`} act={() => reporting(emptyTrip(trip))}>
          Empty
        </Button>
      )}
      {unseen.length > 0 && (
        <Button
          class="primary"
          aria-label={`Seen: ${unitOf(ride)}`}
          act={() => reporting(trip ? acknowledgeTrip(trip) : acknowledge(unseen))}
        >
          Seen
        </Button>
      )}
    </div>
  );
}

function Card(load: Load & Leaves): JSX.Element {
  const { ride, trip, inbound, leftovers, gone } = load;
  const card = useRef<HTMLLIElement>(null);
  const chosen = !!trip && unloading.value?.id === trip.id;
  // A card moves up when it is emptied, and its question must not move out of sight.
  const hadInbound = useRef(false);
  const held = useIsHeld();
  useEffect(() => {
    if (held) {
      hadInbound.current ||= inbound.length > 0;
      return;
    }
    if (hadInbound.current && !inbound.length && mayAct.value) card.current?.scrollIntoView({ block: "nearest" });
    hadInbound.current = inbound.length > 0;
  }, [inbound.length, held]);
  return (
    <li class={chosen ? "trip chosen" : "trip"} aria-label={unitOf(ride)} ref={card} {...ghostly(gone)}>
      <Heading {...load} />
      <div class="aboard">
        {trip && mayAct.value && inbound.length > 0 && isOverdue(trip) && <StillComing trip={trip} />}
        {trip && mayAct.value && <SameAmbulance trip={trip} />}
        {leftovers.length > 0 && <Leftovers trip={trip} list={leftovers} />}
        <Aboard list={inbound} />
      </div>
    </li>
  );
}

/** Those with a red or an alert come first, then those who were not aboard, and then the soonest. */
function orderOf({ ride, inbound, leftovers }: Load): string {
  const cannotWait = [...inbound, ...leftovers].some((patient) => patient.triage === "red" || patient.alerts?.length);
  const ranks = [!cannotWait, !leftovers.length, isOverdue(ride)].map(Number);
  return `${ranks} ${ride.eta ?? "~"} ${ride.notified_at} ${ride.id}`;
}

function loadsOf(awaited: Patient[]): Load[] {
  return groupBy(awaited, (patient) => tripOf(patient)?.id ?? patient.id)
    .flatMap((group) => {
      const trip = group[0] && tripOf(group[0]);
      const ride = trip ?? group[0];
      const leftovers = group.filter((patient) => patient.not_aboard);
      return ride ? { ride, trip, leftovers, inbound: group.filter((patient) => !patient.not_aboard) } : [];
    })
    .map((load) => ({ load, order: orderOf(load) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1))
    .map(({ load }) => load);
}

export function Inbound(): JSX.Element {
  const fitting = new Set(found.value.filter(isAwaited));
  const awaited = patients.value.filter(isAwaited);
  const shown = awaited.filter((patient) => fitting.has(patient) || isNewSinceSearch(patient));
  const leftovers = awaited.filter((patient) => patient.not_aboard).length;
  const cards = loadsOf(byUrgency(shown)).map((load) => <Card key={load.ride.id} {...load} />);
  return (
    <Column
      title="On the way"
      status="inbound"
      matching={finding.value ? [...fitting].filter((patient) => !patient.not_aboard).length : undefined}
      tally={(all) => (
        <>
          {leftovers > 0 && <span class="mark bad">{leftovers} not aboard</span>}
          <Tally list={all} />
        </>
      )}
    >
      {shown.length > fitting.size && <p class="filtered">New patients are shown, whatever is in Find.</p>}
      <Steady key={`${drill.value} ${sought.value}`} items={cards} long={!wall.value} />
      {!cards.length && loaded.value && (
        <p class="soft empty">{finding.value ? "Nobody on the way fits." : "Nobody is on the way."}</p>
      )}
    </Column>
  );
}
