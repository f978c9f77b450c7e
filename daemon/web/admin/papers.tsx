// Forms going out, and paper logs coming back in.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button, Form, Input, type Values } from "../shared/forms";
import { Problem, query } from "../shared/http";
import { write } from "../shared/session";
import { Section, Table } from "../shared/table";
import { dateAndTime } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Incident, Patient, Remark } from "../shared/types";
import { colourOf, label, plural } from "../shared/words";

const FORMS = {
  hics254: "HICS 254, patient tracking",
  hics259: "HICS 259, casualty report",
  ics214: "ICS 214, activity log",
  "transport-log": "Transport log",
};

/** Blank, with no incident. */
export function Forms({ incident }: { incident?: Incident }): JSX.Element {
  const base = incident ? `/v1/incidents/${incident.id}/forms` : "/v1/forms";
  const forms = [
    ...Object.entries(FORMS).map(([form, title]) => ({ form, title, position: "" })),
    ...(incident?.positions ?? []).map(({ id, title }) => ({
      form: "ics214",
      title: `ICS 214, ${title}`,
      position: id,
    })),
  ];
  return (
    <Section title={incident ? "Forms" : "Blank forms, to print before the power fails"}>
      <nav aria-label="Forms">
        {forms.map(({ form, title, position }) => (
          <p key={title} class="row">
            <span class="grow">{title}</span>
            {Object.entries({ html: "Print", xlsx: "xlsx", csv: "CSV" }).map(([format, text]) => (
              <a
                key={format}
                href={`${base}/${form}${query({ format, position })}`}
                aria-label={`${text}: ${title}`}
                target={format === "html" ? "_blank" : undefined}
                rel="noreferrer"
              >
                {text}
              </a>
            ))}
          </p>
        ))}
      </nav>
    </Section>
  );
}

interface Imported {
  created: number;
  matched: number;
  skipped: { row: number; reason: string }[];
  warnings: Remark[];
  patients: Patient[];
}

interface Preview {
  file: Blob;
  date?: string;
  result?: Imported;
  errors?: string[];
}

const Remarks = ({ kind, lines }: { kind: string; lines: string[] }): JSX.Element | null =>
  lines.length ? (
    <ul class={`notice ${kind}`}>
      {lines.slice(0, 100).map((line) => (
        <li key={line}>{line.charAt(0).toUpperCase() + line.slice(1)}</li>
      ))}
      {lines.length > 100 && <li>And {lines.length - 100} more.</li>}
    </ul>
  ) : null;

const PREVIEW_COLUMNS = {
  Tag: (p: Patient) => p.tag,
  Colour: (p: Patient) => <Badge colour={colourOf(p)} />,
  Age: (p: Patient) => p.age,
  Complaint: (p: Patient) => p.complaint,
  Unit: (p: Patient) => p.unit,
  Called: (p: Patient) => p.notified_at && dateAndTime(p.notified_at),
  Status: (p: Patient) => (p.arrived_at ? `Arrived ${dateAndTime(p.arrived_at)}` : label(p.status)),
};

export function Import({ incident, done }: { incident: string; done(): void }): JSX.Element {
  const [preview, setPreview] = useState<Preview>();
  const send = ({ file, date }: Preview, dry_run: boolean): Promise<Imported> =>
    write("POST", `/v1/incidents/${incident}/imports${query({ date, dry_run })}`, file, 120);

  async function look({ date }: Values, form: HTMLFormElement): Promise<void> {
    // A copy, so that what is imported is what was previewed, even if the file is saved again meanwhile.
    const file = new Blob([await (new FormData(form).get("file") as File).arrayBuffer()]);
    setPreview(undefined);
    try {
      setPreview({ file, date, result: await send({ file, date }, true) });
    } catch (error) {
      if (!(error instanceof Problem) || !error.errors.length) throw error;
      setPreview({ file, errors: error.errors.map((fault) => fault.detail) });
    }
  }

  async function confirm(previewed: Preview): Promise<void> {
    tell({ text: `Imported: ${plural((await send(previewed, false)).created, "new patient")}` });
    setPreview(undefined);
    done();
  }

  const result = preview?.result;
  return (
    <Section title="Import a paper log">
      <Form name="Import a paper log" class="row bottom" save={look}>
        <Input label="CSV, TSV or xlsx" name="file" type="file" required onChange={() => setPreview(undefined)} />
        <Input label="Its first day, unless it says" name="date" type="date" onChange={() => setPreview(undefined)} />
        <button type="submit">Preview</button>
      </Form>
      {preview?.errors && (
        <div role="alert">
          <Remarks kind="bad" lines={["Nothing can be imported until these are corrected:", ...preview.errors]} />
        </div>
      )}
      {result && (
        <>
          <p role="status">
            {result.created} new, {result.matched} already known, {result.skipped.length} skipped. Nothing is stored
            yet.
          </p>
          <Remarks
            kind="warn"
            lines={[
              ...result.skipped.map(({ row, reason }) => `Row ${row} is skipped: ${reason}`),
              ...result.warnings.map((warning) => warning.detail),
            ]}
          />
          <Table title="Preview" rows={result.patients.slice(0, 200)} columns={PREVIEW_COLUMNS} />
          <div>
            <Button class="primary" disabled={!result.patients.length} act={() => reporting(confirm(preview))}>
              Import {plural(result.patients.length, "row")}
            </Button>
          </div>
        </>
      )}
    </Section>
  );
}
