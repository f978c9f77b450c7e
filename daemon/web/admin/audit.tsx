import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describe } from "../shared/events";
import { Button, Form, Input } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { read } from "../shared/session";
import { dateAndTime } from "../shared/time";
import { joined, label, plural } from "../shared/words";
import { Table, usePages } from "./table";

const ACTIONS: Record<string, string> = {
  patients: "Listed patients",
  patient: "Opened a patient",
  patient_events: "Read a story",
  search: "Searched by words",
};

function Readings(): JSX.Element {
  const [patient, setPatient] = useState<string>();
  const { cursor, Pager, reset } = usePages();
  const page = useRead(url("/v1/audit", { limit: 25, cursor, patient }));
  async function filter({ tag }: Record<string, string>): Promise<void> {
    const found = tag ? (await read(url("/v1/patients", { tag }))).patients : undefined;
    if (found && found.length !== 1)
      throw new Error(found.length ? "Several patients fit. Give the whole tag." : "No patient has this tag.");
    reset();
    setPatient(found?.[0]?.id);
  }
  return (
    <Section title="Who has seen identity">
      <Form name="Filter by patient" class="row bottom" save={filter}>
        <Input label="Only the patient with this tag" name="tag" />
        <button type="submit">Filter</button>
      </Form>
      <Await loaded={page}>
        {(data) => (
          <>
            <Table
              title="Reads of identity"
              rows={data.audit}
              empty="Nobody has."
              columns={{
                When: (row) => dateAndTime(row.at),
                Who: (row) => `${row.actor} (${row.role})`,
                What: (row) => ACTIONS[row.action] ?? label(row.action),
                Shown: (row) => plural(row.patients.length, "patient"),
              }}
            />
            <Pager next={data.next} />
          </>
        )}
      </Await>
    </Section>
  );
}

const PAGE = 25;

function Log(): JSX.Element {
  const head = useRead("/v1/capacity").data?.seq;
  const [back, setBack] = useState(0);
  const last = (head ?? 0) - back;
  const page = useRead(
    head ? url("/v1/events", { after: Math.max(0, last - PAGE), limit: Math.min(PAGE, last) }) : undefined,
  );
  return (
    <Section title="The event log">
      <Await loaded={page}>
        {(data) => (
          <Table
            title="Events"
            rows={[...data.events].reverse()}
            columns={{
              "No.": (event) => event.seq,
              When: (event) => dateAndTime(event.at),
              Who: (event) => event.actor,
              What: (event) => joined([event.drill && "Drill", event.data.tag, describe(event)]),
            }}
          />
        )}
      </Await>
      <div class="row">
        {back > 0 && <Button act={() => setBack(back - PAGE)}>Later events</Button>}
        {last > PAGE && <Button act={() => setBack(back + PAGE)}>Earlier events</Button>}
      </div>
    </Section>
  );
}

export const Audit = (): JSX.Element => (
  <>
    <Readings />
    <Log />
  </>
);
