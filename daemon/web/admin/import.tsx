// A paper log: previewed first, and then imported.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button, Form, Input, type Values } from "../shared/forms";
import { Problem } from "../shared/http";
import { type Answer, url } from "../shared/routes";
import { Section } from "../shared/section";
import { write } from "../shared/session";
import { dateAndTime } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { capitalised, colourOf, label, plural } from "../shared/words";
import { Progress } from "./progress";
import { Table } from "./table";

type Imported = Answer<"POST", "/v1/incidents/{id}/imports">;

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
        <li key={line}>{capitalised(line)}</li>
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
  const [working, setWorking] = useState<{ dryRun: boolean }>();

  async function send({ file, date }: Preview, dry_run: boolean): Promise<Imported> {
    setWorking({ dryRun: dry_run });
    try {
      // It is tried again under the same key, and so waits for the same import.
      return await write("POST", url("/v1/incidents/{id}/imports", { id: incident, date, dry_run }), file, 3600);
    } finally {
      setWorking(undefined);
    }
  }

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
      <Progress incident={incident} working={working} ended={done} />
      {preview?.errors && (
        <div role="alert">
          <Remarks kind="bad" lines={["Nothing can be imported until these are corrected:", ...preview.errors]} />
        </div>
      )}
      {result && (
        <>
          <p role="status">
            {result.created} new, {result.matched} already known, {result.skipped.length} skipped.
            {!working && " Nothing is stored yet."}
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
