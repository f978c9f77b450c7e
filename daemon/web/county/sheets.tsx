// An incident's spreadsheets, and the lines above its transport log.

import type { JSX } from "preact";
import { download } from "../shared/download";
import { Button, Form, Input, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { session, write } from "../shared/session";
import { dateAndTime } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Schemas } from "../shared/types";

const FORMATS = [
  ["xlsx", "xlsx"],
  ["csv", "CSV"],
] as const;

const Sheet = ({ title, path }: { title: string; path(format: "xlsx" | "csv"): string }): JSX.Element => (
  <p class="row">
    <span class="grow">{title}</span>
    {FORMATS.map(([format, text]) => (
      <Button key={format} aria-label={`${text}: ${title}`} act={() => reporting(download(path(format)))}>
        {text}
      </Button>
    ))}
  </p>
);

function LogHeader({ incident }: { incident: string }): JSX.Element {
  const path = url("/v1/region/log-header", { incident });
  const header = useRead(path);
  async function save(values: Values): Promise<void> {
    await write("PATCH", path, Object.fromEntries(Object.entries(values).map(([name, text]) => [name, text || null])));
    tell({ text: "The header is saved" });
  }
  return (
    <Section title="Transport log header">
      <Await loaded={header}>
        {(lines) => (
          <Form name="Transport log header" save={save}>
            <div class="fields roomy">
              <Input label="Base" name="base" initial={lines.base} placeholder={session.value?.hospital.name} />
              <Input label="Field form number" name="field_form_number" initial={lines.field_form_number} />
              <Input label="MD/MICN" name="md_micn" initial={lines.md_micn} />
              <Input label="Paramedic/EMT" name="paramedic_emt" initial={lines.paramedic_emt} />
            </div>
            <Submit>Save the header</Submit>
          </Form>
        )}
      </Await>
    </Section>
  );
}

export const Sheets = ({
  incident,
  polls,
}: {
  incident: string;
  polls: Schemas["RegionPollHeading"][];
}): JSX.Element => (
  <div class="stack on-screen">
    <Section title="Spreadsheets">
      <Sheet title="Situation report" path={(format) => url("/v1/region/report", { incident, format })} />
      {polls.map(({ id, opened_at }, index) => (
        <Sheet
          key={id}
          title={`Results of poll ${index + 1}, ${dateAndTime(opened_at)}`}
          path={(format) => url("/v1/region/polls/{id}", { id, format })}
        />
      ))}
      <Sheet title="Transport log" path={(format) => url("/v1/region/transports", { incident, format })} />
    </Section>
    <LogHeader incident={incident} />
  </div>
);
