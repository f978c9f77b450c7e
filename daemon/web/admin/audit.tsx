import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describe } from "../shared/events";
import { Button, Form, given, Input, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { read } from "../shared/session";
import { dateAndTime } from "../shared/time";
import type { Schemas } from "../shared/types";
import { joined, label, plural } from "../shared/words";
import { Table, usePages } from "./table";

type Entry = Schemas["AuditEntry"];

const ACTIONS: Record<string, string> = {
  patients: "Listed patients",
  registration_doubts: "Listed registration messages",
  patient: "Opened a patient",
  patient_events: "Read a story",
  search: "Searched by words",
  sign_in: "Signed in",
  sign_out: "Signed out",
  sign_in_failed: "Failed to sign in",
  token_created: "Added a device",
  token_revoked: "Revoked a device",
  user_created: "Added a user",
  user_updated: "Changed a user",
  user_removed: "Removed a user",
  user_disabled: "Disabled a user",
  user_enabled: "Enabled a user",
  inquiry: "Searched for a family",
  inquiries: "Listed families' inquiries",
};

const detailOf = ({ patients, about, about_role, new_password, times = 1, address, reason }: Entry): string =>
  joined(
    [
      patients.length && plural(patients.length, "patient"),
      about && `${about} (${about_role})`,
      new_password && "new password",
      times > 1 && `${times} times`,
      address && `from ${address}`,
      reason,
    ],
    ", ",
  );

function Trail(): JSX.Element {
  const [filters, setFilters] = useState<{ patient?: string; person?: string; from?: string; to?: string }>({});
  const { cursor, Pager, reset } = usePages();
  const page = useRead(url("/v1/audit", { limit: 25, cursor, ...filters }));
  async function filter({ tag, ...others }: Values): Promise<void> {
    const found = tag ? (await read(url("/v1/patients", { tag }))).patients : undefined;
    if (found && found.length !== 1)
      throw new Error(found.length ? "Several patients fit. Give the whole tag." : "No patient has this tag.");
    reset();
    setFilters(given({ ...others, patient: found?.[0]?.id }));
  }
  return (
    <Section title="Audit trail">
      <Form name="Filter the audit trail" class="row bottom" save={filter}>
        <Input label="Person or device" name="person" />
        <Input label="Patient's tag" name="tag" />
        <Input label="From" name="from" type="date" />
        <Input label="To" name="to" type="date" />
        <button type="submit">Filter</button>
      </Form>
      <p class="row">
        <a href={url("/v1/audit", { ...filters, format: "xlsx" })}>Export as xlsx</a>
        <a href={url("/v1/audit", { ...filters, format: "csv" })}>Export as CSV</a>
      </p>
      <Await loaded={page}>
        {(data) => (
          <>
            <Table
              title="Audit entries"
              rows={data.audit}
              empty="Nothing fits."
              columns={{
                When: (row) => dateAndTime(row.at),
                Who: (row) => (row.role === "none" ? row.actor : `${row.actor} (${row.role})`),
                What: (row) => ACTIONS[row.action] ?? label(row.action),
                Details: detailOf,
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
    <Trail />
    <Log />
  </>
);
