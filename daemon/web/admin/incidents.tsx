import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Fold, Form, Input, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { write } from "../shared/session";
import { dateAndTime } from "../shared/time";
import type { Incident } from "../shared/types";
import { label } from "../shared/words";
import { Findings } from "./findings";
import { Forms } from "./forms";
import { Table, usePages } from "./table";

const COLUMNS = {
  Report: (incident: Incident) => (
    <a class="link" href={`#reports/${incident.id}`}>
      {incident.name}
    </a>
  ),
  Declared: (incident: Incident) => dateAndTime(incident.declared_at),
  Status: (incident: Incident) => label(incident.status),
  Level: (incident: Incident) => incident.plan_level,
  Patients: (incident: Incident) => incident.counts.patients,
};

/** Closed at once, so that today's patients don't join it. */
async function addPastIncident({ name, at, end }: Values, drill: boolean): Promise<void> {
  const { id } = await write("POST", "/v1/incidents", { name: `${name} (${at?.slice(0, 10)})`, at, drill });
  await write("PATCH", url("/v1/incidents/{id}", { id }), { status: "closed", at: end });
  location.hash = `reports/${id}`;
}

export function Incidents(): JSX.Element {
  const [drill, setDrill] = useState(false);
  const { cursor, Pager, reset } = usePages();
  const page = useRead(url("/v1/incidents", { drill, limit: 20, cursor }));
  const ledger = (on: boolean, text: string): JSX.Element => (
    <Button class="choice" aria-pressed={drill === on} act={() => [reset(), setDrill(on)]}>
      {text}
    </Button>
  );
  return (
    <>
      <Section title="Incidents">
        <div class="row">
          {ledger(false, "Real")}
          {ledger(true, "Drills")}
        </div>
        <Await loaded={page}>
          {(data) => (
            <>
              <Table title="Incidents" rows={data.incidents} columns={COLUMNS} empty="None yet." />
              <Pager next={data.next} />
            </>
          )}
        </Await>
        <Fold title="Add one that was run on paper">
          <Form name="Add a past incident" class="row bottom" save={(values) => addPastIncident(values, drill)}>
            <Input label="Name" name="name" required />
            <Input label="Began" name="at" type="datetime-local" required />
            <Input label="Ended" name="end" type="datetime-local" required />
            <button type="submit">Add</button>
          </Form>
        </Fold>
      </Section>
      <Findings />
      <Forms />
    </>
  );
}
