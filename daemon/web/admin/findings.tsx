// What a review found, each with an owner and a due date.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, Input, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { write } from "../shared/session";
import type { Schemas } from "../shared/types";
import { label } from "../shared/words";
import { Table } from "./table";

type Finding = Schemas["Finding"];

const Fields = ({ finding }: { finding?: Finding }): JSX.Element => (
  <div class="fields roomy">
    <Input label="Finding, with no patient's name" name="text" initial={finding?.text} maxLength={4000} required wide />
    <Input label="Owner" name="owner" initial={finding?.owner} maxLength={200} required />
    <Input label="Due" name="due" type="date" initial={finding?.due} required />
  </div>
);

/** With no incident, those of every incident that are still open. */
export function Findings({ incident }: { incident?: string }): JSX.Element {
  const list = useRead(url("/v1/region/findings", incident ? { incident } : { status: "open" }));
  const [edited, edit] = useState<Finding>();
  const title = incident ? "Findings" : "Open findings";

  /** Only what was changed, since someone else may have changed the rest. */
  async function change(finding: Finding, values: Values): Promise<void> {
    const changed = Object.entries(values).filter(([name, value]) => value !== finding[name as keyof Finding]);
    await write("PATCH", url("/v1/region/findings/{id}", { id: finding.id }), Object.fromEntries(changed));
    edit(undefined);
    list.reload();
  }

  const columns = {
    Finding: (f: Finding) => <bdi>{f.text}</bdi>,
    ...(!incident && { Incident: (f: Finding) => f.incident_name }),
    Owner: (f: Finding) => f.owner,
    Due: (f: Finding) => <span class="unbroken">{f.due}</span>,
    Status: (f: Finding) => (f.overdue ? <b class="mark bad">Overdue</b> : label(f.status)),
    " Change": (f: Finding) => (
      <Button aria-label={`Change: ${f.text}`} act={() => edit(f)}>
        Change
      </Button>
    ),
  };
  return (
    <Section title={title}>
      <Await loaded={list}>{({ findings }) => <Table title={title} rows={findings} columns={columns} />}</Await>
      {incident && (
        <Form
          name="Add a finding"
          class="stack on-screen"
          resets
          save={(values) => write("POST", "/v1/region/findings", { ...values, incident }).then(list.reload)}
        >
          <Fields />
          <Submit>Add the finding</Submit>
        </Form>
      )}
      {edited && (
        <Dialog title="Change a finding" close={() => edit(undefined)}>
          <Form name="Change a finding" save={(values) => change(edited, values)}>
            <Fields finding={edited} />
            <Choices legend="Status" name="status" options={["open", "done", "dropped"]} initial={edited.status} />
            <Submit>Save the finding</Submit>
          </Form>
        </Dialog>
      )}
    </Section>
  );
}
