// The incidents: declaring, changing and ending them.

import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button, Choices, Fold, Form, given, Input, numberOf, Submit, type Values } from "../shared/forms";
import { isOpen } from "../shared/incident";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { session, write } from "../shared/session";
import { when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Incident, Members, Plan } from "../shared/types";
import { joined, label, PLACE_COLOURS, plural } from "../shared/words";
import { amendIncident } from "./actions";
import { noteIncident } from "./alarms";
import { Duties, Positions } from "./duties";
import { drill, incidents, panel, recalled, show } from "./state";
import { Messages, Notes, Requests } from "./talk";

const pathOf = ({ id }: Incident) => url("/v1/incidents/{id}", { id });

const FactFields = ({ incident }: { incident?: Incident }): JSX.Element => (
  <div class="fields">
    <Input label="Name" name="name" required wide initial={incident?.name} />
    <Input label="What happened" name="kind" initial={incident?.kind} />
    <Input label="Where" name="location" initial={incident?.location} />
    <Input label="Hazards" name="hazards" initial={[incident?.hazards ?? []].flat().join(", ")} />
    <Input label="Declared level" name="level" initial={incident?.level} />
    {PLACE_COLOURS.map((colour) => (
      <Input
        key={colour}
        label={`Estimated ${colour}`}
        name={colour}
        inputMode="numeric"
        initial={incident?.estimate?.[colour]}
      />
    ))}
  </div>
);

const factsIn = ({ red, yellow, green, ...texts }: Values): Members => ({
  ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, text || null])),
  estimate: { red: numberOf(red), yellow: numberOf(yellow), green: numberOf(green) },
});

function Changes({ incident }: { incident: Incident }): JSX.Element {
  const { name, kind, location, hazards, level, estimate } = incident;
  const before = {
    name,
    kind,
    location,
    hazards,
    level,
    estimate: { red: null, yellow: null, green: null, ...estimate },
  };
  const others = incidents.value.filter((other) => other !== incident && !other.built_in);
  async function merge({ into }: Values): Promise<void> {
    await write("POST", url("/v1/incidents/{id}/merge", { id: incident.id }), { into });
    tell({ text: `${name} is merged` });
  }
  return (
    <>
      {!incident.built_in && (
        <Form
          name="Change the incident"
          save={(values) => amendIncident(pathOf(incident), factsIn(values), before, "Incident saved")}
        >
          <FactFields incident={incident} />
          <Submit>Save</Submit>
        </Form>
      )}
      {others.length > 0 && (
        <Form name="Merge the incident" save={merge}>
          <Choices
            legend="It is the same incident as"
            name="into"
            required
            options={others.map((other): [string, string] => [other.id, other.name])}
          />
          <button type="submit">Merge (this can't be undone)</button>
        </Form>
      )}
    </>
  );
}

const NEXT_STATUSES: Record<Incident["status"], [Incident["status"], string][]> = {
  active: [
    ["all_clear", "All clear"],
    ["closed", "Close"],
    ["cancelled", "Cancel incident"],
  ],
  all_clear: [
    ["closed", "Close"],
    ["active", "Reopen"],
  ],
  closed: [["active", "Reopen"]],
  cancelled: [["active", "Reopen"]],
};

const levelOf = (incident: Incident, word = "Level"): string =>
  incident.plan_level ? `${word} ${incident.plan_level}` : "";

function IncidentCard({ incident, plan }: { incident: Incident; plan?: Plan }): JSX.Element {
  const open = incident.duties.filter((duty) => !duty.done).length;
  const setStatus = (status: string): Promise<void> =>
    amendIncident(pathOf(incident), { status }, { status: incident.status }, `${incident.name}: ${label(status)}`);
  return (
    <section class="stack" aria-label={incident.name}>
      <div class="row">
        <h2 class="grow">{incident.name}</h2>
        {incident.plan_level && <b class="mark">{levelOf(incident, plan?.level_word)}</b>}
        <span class="mark">{label(incident.status)}</span>
      </div>
      <p class="soft">
        {joined([
          incident.kind,
          incident.location,
          `since ${when(incident.declared_at)}`,
          plural(incident.counts.patients, "patient"),
          incident.plan_level &&
            incident.ambulances_needed &&
            `${plural(incident.ambulances_needed, "ambulance")} needed`,
        ])}
      </p>
      {!!incident.hazards?.length && <p class="notice warn">Hazards: {[incident.hazards].flat().join(", ")}</p>}
      {session.value?.role !== "board" && (
        <div>
          <Messages incident={incident} />
        </div>
      )}
      {session.value?.role !== "board" && !recalled.value && (
        <div>
          {incident.duties.length > 0 && (
            <Fold title={`Duties: ${open || "none"} open`} open={open > 0}>
              <Duties incident={incident} />
            </Fold>
          )}
          <Fold title={`Positions: ${incident.positions.filter((position) => position.holder).length} held`}>
            <Positions incident={incident} plan={plan} />
          </Fold>
          <Requests incident={incident} />
          <Notes incident={incident} />
          <Fold title="Change, end or merge">
            <div class="row">
              {!incident.built_in &&
                NEXT_STATUSES[incident.status].map(([status, text]) => (
                  <Button key={status} act={() => reporting(setStatus(status))}>
                    {text}
                  </Button>
                ))}
            </div>
            <Changes incident={incident} />
          </Fold>
        </div>
      )}
    </section>
  );
}

const order = (incident: Incident): number => 2 * Number(!isOpen(incident)) + Number(incident.built_in);
const inOrder = computed(() => [...incidents.value].sort((a, b) => order(a) - order(b)));
const chosenId = signal<string | undefined>(undefined);
const chosenIncident = computed(() => inOrder.value.find(({ id }) => id === chosenId.value) ?? inOrder.value[0]);
const unfolded = computed(() => panel.value?.kind === "incidents");

export function showIncident(id?: string): void {
  chosenId.value = id;
  show({ kind: "incidents" });
}

export function IncidentButton(): JSX.Element {
  const incident = chosenIncident.value;
  const current = incident && !incident.built_in && isOpen(incident) ? incident : undefined;
  const duties = current?.duties.filter((duty) => !duty.done).length;
  return (
    <Button
      class={unfolded.value ? "incident primary" : "incident"}
      aria-expanded={unfolded.value}
      act={() => show(unfolded.value ? undefined : { kind: "incidents" })}
    >
      <span>{current ? `Incident: ${current.name}` : "Incidents and messages"}</span>
      {!!duties && <span class="mark warn">{duties} to do</span>}
    </Button>
  );
}

/** Folded away, it keeps what was typed into it. */
export function Incidents(): JSX.Element {
  const plan = useRead("/v1/plan", recalled.value).data;
  const [list, chosen] = [inOrder.value, chosenIncident.value];
  const section = useRef<HTMLElement>(null);
  useEffect(() => {
    if (unfolded.value) section.current?.focus();
  }, [unfolded.value]);
  function foldOnEscape({ key }: KeyboardEvent): void {
    if (key !== "Escape") return;
    show(undefined);
    document.querySelector<HTMLElement>("button.incident")?.focus();
  }
  async function declare(values: Values): Promise<void> {
    const incident = await write("POST", "/v1/incidents", { ...given(factsIn(values)), drill: drill.value });
    noteIncident(incident.id);
    showIncident(incident.id);
    tell({
      text: `${incident.name} is declared`,
      undo: () => write("PATCH", pathOf(incident), { status: "cancelled" }),
    });
  }
  return (
    <section
      class="incidents card stack"
      aria-label="Incidents"
      hidden={!unfolded.value}
      tabIndex={-1}
      ref={section}
      onKeyDown={foldOnEscape}
    >
      {list.length > 1 && (
        <div class="row">
          {list.map((incident) => (
            <Button
              key={incident.id}
              class="choice"
              aria-pressed={incident === chosen}
              act={() => showIncident(incident.id)}
            >
              {incident.name}
            </Button>
          ))}
        </div>
      )}
      {chosen ? <IncidentCard key={chosen.id} incident={chosen} plan={plan} /> : <h2>No incident</h2>}
      <Fold key={list.length} title={drill.value ? "Declare a drill incident" : "Declare an incident"}>
        <Form name="Declare an incident" resets save={declare}>
          <FactFields />
          <Submit>Declare</Submit>
        </Form>
      </Fold>
    </section>
  );
}
