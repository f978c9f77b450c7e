// Sending an ambulance: choose it, choose a hospital unless the advice will do, and press Send.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { AilingServices, StatusMarks } from "../shared/capacity";
import { ColourWord } from "../shared/colour";
import { Button } from "../shared/forms";
import { isCurrent } from "../shared/region";
import { reporting } from "../shared/toasts";
import { countsInWords, countsOf, joined, keyOf, PLACE_COLOURS } from "../shared/words";
import { aboard, advice, EMPTY, editLoad, isChosen, loading, setAboard, suggested, tripUnderWay } from "./loading";
import { act } from "./queue";
import { everyone, nameOf, site, units } from "./roster";
import { hospitalName, type Line, live, view } from "./state";
import { whyNotWaiting } from "./words";

const UNITS_OFFERED = 8;

/** Those that are free come first: they have been here before, or this hospital knows them. */
function unitsOffered(): string[] {
  const busy = units.value.filter((each) => each.on_the_way).map(({ unit }) => unit);
  const free = [...units.value.map(({ unit }) => unit), ...(view.value?.knownUnits ?? [])].filter(
    (unit, at, all) => [...busy, ...all].findIndex((other) => keyOf(other) === keyOf(unit)) === busy.length + at,
  );
  return [...free.slice(0, Math.max(UNITS_OFFERED / 2, UNITS_OFFERED - busy.length)), ...busy].slice(0, UNITS_OFFERED);
}

function Ambulance(): JSX.Element {
  const { unit, eta_minutes } = loading.value;
  const trip = tripUnderWay.value;
  // Nothing moves under a finger: the order changes only between loads.
  const offered = useRef<string[]>([]);
  if (!aboard.value.length || !offered.current.length) offered.current = unitsOffered();
  return (
    <>
      <div class="row bottom" data-typed-fast>
        <label class="input unit">
          <span>Ambulance</span>
          <input
            dir="auto"
            maxLength={60}
            value={unit}
            onInput={(event) => editLoad({ unit: event.currentTarget.value })}
          />
        </label>
        <label class="input minutes">
          <span>ETA in minutes</span>
          <input
            type="number"
            min={0}
            max={1440}
            value={eta_minutes ?? ""}
            onInput={({ currentTarget: { value } }) => editLoad({ eta_minutes: value ? Number(value) : undefined })}
          />
        </label>
      </div>
      {offered.current.length > 0 && (
        <fieldset class="units" aria-label="Known ambulances">
          {offered.current.map((name) => (
            <Button
              key={name}
              class="choice"
              aria-pressed={keyOf(name) === keyOf(unit)}
              act={() => editLoad({ unit: name })}
            >
              {name}
            </Button>
          ))}
        </fieldset>
      )}
      {trip && (
        <p class="notice warn row">
          <span class="grow">
            {trip.unit} is on its way to <b>{trip.hospital_name}</b>. These can only join that trip.
          </span>
          <Button act={() => editLoad({ back: { unit: trip.unit, carried: trip.carried } })}>It is back</Button>
        </p>
      )}
    </>
  );
}

const chooseHospital = (hospital: string): void => editLoad({ hospital, destination: undefined });

function HospitalChoice({ hospital, chosen }: { hospital: Line; chosen?: string }): JSX.Element {
  const { id, name, capacity } = hospital;
  const isLive = live.value && isCurrent(hospital);
  return (
    <Button class="choice destination" aria-pressed={id === chosen} act={() => chooseHospital(id)}>
      <span class="grow">
        {name} {id === suggested.value && <span class="mark">Advised</span>}{" "}
        <StatusMarks capacity={{ ...capacity, attended: null }} /> <AilingServices capacity={capacity} />
      </span>
      <span class="left" hidden={capacity.drill !== site.value?.drill}>
        {PLACE_COLOURS.map((colour) => (
          <span key={colour} class={`badge solid ${colour}`}>
            <span class={`shape ${colour}`} aria-hidden="true" />
            {capacity[colour].available}
            {!isLive && "?"}
            <span class="unseen"> {colour} left</span>
          </span>
        ))}
      </span>
    </Button>
  );
}

function Destinations({ chosen }: { chosen?: string }): JSX.Element {
  const hospitals = view.value?.sheet.hospitals ?? [];
  const used = new Set(everyone.value.flatMap(({ sent }) => sent?.hospital ?? []));
  const typed = [...used].filter((id) => !hospitals.some((each) => each.id === id));
  return (
    <>
      <fieldset class="destinations">
        <legend>To (places left)</legend>
        {hospitals.map((hospital) => (
          <HospitalChoice key={hospital.id} hospital={hospital} chosen={chosen} />
        ))}
        {typed.map((id) => (
          <Button key={id} class="choice destination" aria-pressed={id === chosen} act={() => chooseHospital(id)}>
            {hospitalName(id)}
          </Button>
        ))}
      </fieldset>
      <input
        dir="auto"
        aria-label="Another place"
        placeholder="Or type another place"
        maxLength={100}
        value={loading.value.destination ?? ""}
        onInput={(event) => editLoad({ destination: event.currentTarget.value, hospital: undefined })}
      />
    </>
  );
}

function Reasons({ chosen }: { chosen?: string }): JSX.Element | null {
  const assignments = aboard.value.flatMap(({ id }) => advice.value.by.get(id) ?? []);
  const [first] = assignments;
  if (!aboard.value.length) return null;
  if (!live.value || advice.value.error)
    return <p class="notice warn">No advice. {advice.value.error} Choose the hospital yourself.</p>;
  if (!first || !chosen || !view.value?.sheet.hospitals.some(({ id }) => id === chosen)) return null;
  if (first.hospital !== chosen)
    return chosen === suggested.value && !loading.value.hospital ? (
      <p class="notice warn">The advice has changed: {first.reason}</p>
    ) : null;
  const over = assignments.find((each) => each.over_capacity);
  return <p class={over ? "notice bad" : "soft"}>{(over ?? first).reason}</p>;
}

function Aboard(): JSX.Element {
  const lost = everyone.value.filter((each) => each.status !== "waiting" && isChosen(each));
  return (
    <>
      <ul class="row aboard" aria-label="Aboard">
        {aboard.value.map((casualty) => (
          <li key={casualty.id}>
            <Button class={`solid ${casualty.triage}`} act={() => setAboard(casualty, false)}>
              <span class="unseen">Unload </span>
              <ColourWord colour={casualty.triage} /> {casualty.tag ?? joined(["no tag", casualty.number], " ")}
            </Button>
          </li>
        ))}
        {!aboard.value.length && <li class="soft">Tap the patients who ride together.</li>}
      </ul>
      {lost.length > 0 && (
        <p class="notice warn" role="status">
          {lost.map((each) => `${whyNotWaiting(each)}, and is not in this load.`).join(" ")}
        </p>
      )}
    </>
  );
}

export function LoadCard(): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const { hospital, eta_minutes, back } = loading.value;
  const [unit, destination] = [loading.value.unit.trim(), loading.value.destination?.trim() || undefined];
  const trip = tripUnderWay.value;
  const chosen = destination ? undefined : (hospital ?? trip?.hospital ?? suggested.value);
  const to = destination ?? (chosen && hospitalName(chosen));
  const lacking = [
    !aboard.value.length && "Choose the patients",
    !unit && "Name the ambulance",
    !to && "Choose a hospital",
    trip && keyOf(to ?? "") !== keyOf(trip.hospital_name) && `${trip.unit} is going to ${trip.hospital_name}`,
  ].find(Boolean);

  async function send(): Promise<void> {
    const patients = aboard.value;
    if (lacking || !to || !patients.length || !form.current?.reportValidity()) return;
    loading.value = EMPTY;
    const already_carried = back && keyOf(back.unit) === keyOf(unit) ? back.carried : undefined;
    await act({
      says: `Send ${unit} to ${to} with ${countsInWords(countsOf(patients))} (${patients.map(nameOf).join(", ")})`,
      path: "/v1/region/scene/loads",
      to,
      body: {
        patients: patients.map(({ id }) => id),
        unit,
        hospital: chosen,
        destination,
        eta_minutes,
        already_carried,
      },
    });
  }

  return (
    <section class="card load" aria-label="Load an ambulance">
      <form ref={form} class="stack" autocomplete="off" onSubmit={(event) => event.preventDefault()}>
        <div class="row">
          <h2 class="grow">Load an ambulance</h2>
          <Button disabled={loading.value === EMPTY} act={() => (loading.value = EMPTY)}>
            Clear
          </Button>
        </div>
        <Aboard />
        <Ambulance />
        <Destinations chosen={chosen} />
        <div class="stack sending">
          <Button class="primary send" disabled={!!lacking} act={() => reporting(send())}>
            {lacking || `Send ${unit} to ${to} with ${aboard.value.length}`}
          </Button>
          <div class="reasons" role="status">
            <Reasons chosen={chosen} />
          </div>
        </div>
      </form>
    </section>
  );
}
