// Patients still at the scene. The list lives on this device until each is sent.

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Badge, ColourButtons } from "../shared/colour";
import { changedDetails } from "../shared/details";
import { Button, Choices, explanation, Fold, given, Input, numberOf, valuesOf } from "../shared/forms";
import { attempt } from "../shared/http";
import type { Answer } from "../shared/routes";
import { Section } from "../shared/section";
import { write } from "../shared/session";
import { minutesSince } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Colour, Incident, RegionHospital, Said, Transport } from "../shared/types";
import { warningsIn } from "../shared/warnings";
import { BY_URGENCY, joined, keyOf, NEEDS, PLACE_COLOURS, tagOrColour } from "../shared/words";
import { hospitalName, refresh } from "./state";

interface Casualty {
  key: string;
  said: Said & { triage: Colour };
  /** The dispatcher's choice, where it overrides the advice. */
  hospital?: string;
}

type Assignment = Answer<"POST", "/v1/region/advice">["assignments"][number];

interface Advice {
  by: Map<string, Assignment | undefined>;
  ambulances?: number | null;
  error?: string;
}

function useScene(incident: string): [Casualty[], (edit: (list: Casualty[]) => Casualty[]) => void] {
  const name = `scene-${incident}`;
  const stored = (): Casualty[] => JSON.parse(localStorage.getItem(name) ?? "[]");
  const [list, setList] = useState(stored);
  useEffect(() => {
    const follow = (): void => setList(stored());
    addEventListener("storage", follow);
    return () => removeEventListener("storage", follow);
  }, [name]);
  function change(edit: (list: Casualty[]) => Casualty[]): void {
    const edited = edit(stored());
    if (edited.length) localStorage.setItem(name, JSON.stringify(edited));
    else localStorage.removeItem(name);
    setList(edited);
  }
  return [list, change];
}

/** Asked again whenever the patients or the hospitals' numbers change. */
function useAdvice(incident: string, list: Casualty[], hospitals: RegionHospital[]): Advice {
  const [advice, setAdvice] = useState<Advice>({ by: new Map() });
  const numbers = hospitals.map(({ reachable, capacity: c }) => [
    reachable,
    c.status,
    c.services,
    c.red,
    c.yellow,
    c.green,
  ]);
  useEffect(() => {
    let wanted = true;
    const patients = list.map(({ said, hospital }) => given({ ...said, hospital }));
    if (patients.length) {
      attempt("POST", "/v1/region/advice", {
        body: { incident, patients },
      }).then(
        (answer) =>
          wanted &&
          setAdvice({
            by: new Map(list.map(({ key }, at) => [key, answer.assignments[at]])),
            ambulances: answer.ambulances_needed,
          }),
        (error) => wanted && setAdvice({ by: new Map(), error: explanation(error) }),
      );
    }
    return () => {
      wanted = false;
    };
  }, [JSON.stringify([list, numbers])]);
  return advice;
}

function Adding({ add }: { add(said: Casualty["said"]): void }): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  function tapped(triage: Colour): void {
    if (!form.current?.reportValidity()) return;
    const values = valuesOf(form.current);
    add({ ...given({ tag: values.tag }), ...changedDetails(values), triage });
    form.current.reset();
  }
  return (
    <form
      ref={form}
      class="stack"
      aria-label="Add a patient"
      onSubmit={(event) => event.preventDefault()}
      autocomplete="off"
    >
      <div class="row bottom">
        <Input label="Tag (optional)" name="tag" maxLength={64} />
        <ColourButtons legend="Add one" colours={PLACE_COLOURS} choose={tapped} />
      </div>
      <Fold title="Details, for better advice">
        <div class="fields">
          <Input label="Trauma step" name="trauma_step" type="number" min={1} max={4} />
          <Input label="GCS" name="gcs" type="number" min={3} max={15} />
          <Input label="Family label" name="family" />
          <Input label="Complaint" name="complaint" wide />
          <Choices legend="Needs" name="needs" multiple options={NEEDS} />
        </div>
      </Fold>
    </form>
  );
}

const describe = ({ said }: Casualty): string =>
  joined([
    said.trauma_step && `step ${said.trauma_step}`,
    said.gcs && `GCS ${said.gcs}`,
    ...(said.needs ?? []),
    said.family && `family ${said.family}`,
    said.complaint,
  ]);

const LOADING_MINUTES = 15;

/** The ambulance's name stays for its next patient, and so could go with one to a second hospital. */
function AlreadySent({ unit, transports }: { unit: string; transports: Transport[] }): JSX.Element | null {
  const last = transports.filter((each) => each.status === "sent" && keyOf(each.unit ?? "") === keyOf(unit)).at(-1);
  if (!keyOf(unit) || !last || minutesSince(last.sent_at) >= LOADING_MINUTES) return null;
  return (
    <p class="notice warn">
      {last.unit} is going to <b>{last.hospital_name}</b>. For another hospital, name another ambulance.
    </p>
  );
}

interface Props {
  incident: Incident;
  hospitals: RegionHospital[];
  transports: Transport[];
}

export function Scene({ incident, hospitals, transports }: Props): JSX.Element {
  const [list, change] = useScene(incident.id);
  const advice = useAdvice(incident.id, list, hospitals);
  const ambulance = useRef<HTMLFormElement>(null);
  const [unit, setUnit] = useState("");
  const [sending, setSending] = useState(false);
  const destinationOf = (casualty: Casualty): string =>
    casualty.hospital ?? advice.by.get(casualty.key)?.hospital ?? "";
  const edit = (key: string, changes: Partial<Casualty>): void =>
    change((all) => all.map((each) => (each.key === key ? { ...each, ...changes } : each)));
  const remove = (key: string): void => change((all) => all.filter((each) => each.key !== key));

  async function send(casualty: Casualty): Promise<void> {
    const values = ambulance.current ? valuesOf(ambulance.current) : {};
    const hospital = destinationOf(casualty);
    // Fixed first, so that trying again after a lost answer is the same request, to the same hospital.
    edit(casualty.key, { hospital });
    setSending(true);
    const body = given({
      hospital,
      incident: incident.id,
      unit: values.unit,
      eta_minutes: numberOf(values.eta),
      patients: [casualty.said],
    });
    const delivery = await write("POST", "/v1/region/notifications", body).finally(() => setSending(false));
    remove(casualty.key);
    const warnings = warningsIn(delivery);
    const outcome =
      delivery.state === "delivered" ? "has it" : delivery.queued ? "doesn't have it yet" : "must be told by radio";
    tell({ text: joined([`${hospitalName(hospital)} ${outcome}.`, warnings], " "), stays: !!warnings });
    await refresh();
  }

  return (
    <Section title="At the scene">
      <Adding add={(said) => change((all) => [...all, { key: crypto.randomUUID(), said }])} />
      <p class="row" role="status">
        {PLACE_COLOURS.map((colour) => (
          <Badge key={colour} colour={colour} count={list.filter(({ said }) => said.triage === colour).length} />
        ))}
        {list.length > 0 && !!advice.ambulances && (
          <b class="mark">Ambulances needed, with these: {advice.ambulances}</b>
        )}
      </p>
      {list.length > 0 && advice.error && (
        <p class="notice bad">No advice: {advice.error} Choose the hospitals yourself.</p>
      )}
      <form
        ref={ambulance}
        class="row"
        aria-label="The ambulance"
        hidden={!list.length}
        onSubmit={(event) => event.preventDefault()}
      >
        <Input label="Ambulance that takes them" name="unit" onInput={(event) => setUnit(event.currentTarget.value)} />
        <Input label="ETA in minutes" name="eta" inputMode="numeric" />
      </form>
      {list.length > 0 && <AlreadySent unit={unit} transports={transports} />}
      <ul aria-label="Patients at the scene">
        {BY_URGENCY.flatMap((colour) => list.filter(({ said }) => said.triage === colour)).map((casualty) => {
          const assignment = advice.by.get(casualty.key);
          const name = tagOrColour(casualty.said);
          return (
            <li key={casualty.key} class="line">
              <div class="row">
                <Badge colour={casualty.said.triage} />
                <span class={casualty.said.tag ? "tag grow" : "soft grow"}>{casualty.said.tag ?? "No tag"}</span>
                <select
                  aria-label={`Hospital for ${name}`}
                  value={destinationOf(casualty)}
                  onChange={(event) => edit(casualty.key, { hospital: event.currentTarget.value || undefined })}
                >
                  <option value="">{casualty.hospital ? "As advised" : "Choose"}</option>
                  {hospitals.map((hospital) => (
                    <option key={hospital.id} value={hospital.id}>
                      {hospital.name}
                    </option>
                  ))}
                </select>
                <Button
                  class="primary"
                  aria-label={`Send ${name}`}
                  disabled={sending || !destinationOf(casualty)}
                  act={() => reporting(send(casualty))}
                >
                  Send
                </Button>
                <Button
                  aria-label={`Remove ${name}`}
                  act={() => {
                    remove(casualty.key);
                    tell({ text: `Removed ${name}.`, undo: async () => change((all) => [...all, casualty]) });
                  }}
                >
                  ×
                </Button>
              </div>
              <p class={assignment?.over_capacity ? "notice bad" : "soft"}>
                {joined([describe(casualty), assignment?.reason])}
              </p>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
