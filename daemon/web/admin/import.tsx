// A paper log: previewed with its mapping, corrected, and then imported.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { Button, explanation, Form, Input, type Values } from "../shared/forms";
import { type Answer, url } from "../shared/routes";
import { Section } from "../shared/section";
import { write } from "../shared/session";
import { dateAndTime } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { capitalised, colourOf, label, plural } from "../shared/words";
import { type Choices, Columns, Layout, LeftOut, queryOf, withRow } from "./import-mapping";
import { Progress } from "./progress";
import { Table } from "./table";

type Imported = Answer<"POST", "/v1/incidents/{id}/imports">;

interface Preview {
  file: Blob;
  date?: string;
  choices: Choices;
  /** Of the latest choices, unless `stale`. */
  result: Imported;
  stale?: boolean;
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
  Color: (p: Patient) => <Badge colour={colourOf(p)} />,
  Name: (p: Patient) => p.name,
  Born: (p: Patient) => p.birth_date,
  Age: (p: Patient) => p.age,
  Complaint: (p: Patient) => p.complaint,
  Unit: (p: Patient) => p.unit,
  Called: (p: Patient) => p.notified_at && dateAndTime(p.notified_at),
  Arrived: (p: Patient) => p.arrived_at && dateAndTime(p.arrived_at),
  Outcome: (p: Patient) => p.outcome && `${label(p.outcome)}${p.to ? ` to ${p.to}` : ""}`,
  Left: (p: Patient) => p.departed_at && dateAndTime(p.departed_at),
};
const MOST_SHOWN = 200;

function Patients({ result, leaveOut }: { result: Imported; leaveOut(row: number): unknown }): JSX.Element {
  const shown: Patient[] = result.patients.slice(0, MOST_SHOWN);
  const skipped = new Set(result.skipped.map(({ row }) => row));
  const rows = result.mapping?.rows.filter((row) => !skipped.has(row)) ?? [];
  const rowOf = (patient: Patient): number => rows[shown.indexOf(patient)] ?? 0;
  const columns = {
    Row: rowOf,
    ...Object.fromEntries(Object.entries(PREVIEW_COLUMNS).filter(([, cell]) => shown.some(cell))),
    " Change": (p: Patient) => (
      <Button aria-label={`Leave out row ${rowOf(p)}`} act={() => leaveOut(rowOf(p))}>
        Leave out
      </Button>
    ),
  };
  return (
    <>
      <h3>Patients{result.patients.length > MOST_SHOWN && `: the first ${MOST_SHOWN}`}</h3>
      <Table title="Preview" rows={shown} columns={columns} />
    </>
  );
}

export function Import({ incident, done }: { incident: string; done(): void }): JSX.Element {
  const [preview, setPreview] = useState<Preview>();
  const [working, setWorking] = useState<{ dryRun: boolean }>();
  const [failure, setFailure] = useState("");
  // An answer counts only if nothing has been changed since it was asked for.
  const turn = useRef(0);

  async function send({ file, date, choices }: Omit<Preview, "result">, dry_run: boolean): Promise<Imported> {
    const query = { id: incident, date, dry_run, explain: dry_run, ...queryOf(choices) };
    const own = turn.current;
    setWorking({ dryRun: dry_run });
    try {
      // It is tried again under the same key, and so waits for the same import.
      return await write("POST", url("/v1/incidents/{id}/imports", query), file, 3600);
    } finally {
      if (own === turn.current) setWorking(undefined);
    }
  }

  function forget(): void {
    turn.current++;
    setPreview(undefined);
    setWorking(undefined);
    setFailure("");
  }

  async function look({ date }: Values, form: HTMLFormElement): Promise<void> {
    const choices = preview?.choices ?? {};
    forget();
    const own = turn.current;
    // A copy, so that what is imported is what was previewed, even if the file is saved again meanwhile.
    const file = new Blob([await (new FormData(form).get("file") as File).arrayBuffer()]);
    const result = await send({ file, date, choices }, true);
    if (own === turn.current) setPreview({ file, date, choices, result });
  }

  async function choose(shown: Preview, choices: Choices): Promise<void> {
    if (working?.dryRun === false) return;
    const own = ++turn.current;
    setPreview({ ...shown, choices, stale: true });
    setFailure("");
    try {
      const result = await send({ ...shown, choices }, true);
      if (own === turn.current) setPreview({ ...shown, choices, result, stale: false });
    } catch (error) {
      if (own === turn.current) setFailure(explanation(error));
    }
  }

  async function confirm(previewed: Preview): Promise<void> {
    tell({ text: `Imported: ${plural((await send(previewed, false)).created, "new patient")}` });
    forget();
    done();
  }

  function details(shown: Preview): JSX.Element {
    const { result, choices, stale } = shown;
    const { mapping, errors, patients, skipped } = result;
    const editing = { choices, choose: (changed: Choices) => choose(shown, changed) };
    const unanswered = mapping?.columns.filter((column) => column.ask).map((column) => column.column) ?? [];
    return (
      <>
        {errors ? (
          <div role="alert">
            <Remarks
              kind="bad"
              lines={["Nothing can be imported until these are corrected:", ...errors.map((fault) => fault.detail)]}
            />
          </div>
        ) : (
          <p role="status">
            {result.created} new, {result.matched} already known, {skipped.length} skipped.
            {!working && " Nothing is stored yet."}
          </p>
        )}
        {mapping && (
          <>
            <Layout mapping={mapping} {...editing} />
            <Columns mapping={mapping} {...editing} />
            <LeftOut mapping={mapping} skipped={skipped} {...editing} />
          </>
        )}
        <Remarks kind="warn" lines={result.warnings.map((warning) => warning.detail)} />
        {!errors && <Patients result={result} leaveOut={(row) => editing.choose(withRow(choices, row, "skip"))} />}
        {failure && (
          <p class="notice bad" role="alert">
            {failure}
          </p>
        )}
        {!errors && (
          <div class="row">
            <Button
              class="primary"
              disabled={!patients.length || stale || !!working || unanswered.length > 0}
              act={() => reporting(confirm(shown))}
            >
              Import {plural(patients.length, "row")}
            </Button>
            {unanswered.length > 0 && <b>First choose what column {unanswered.join(" and ")} is, above.</b>}
          </div>
        )}
      </>
    );
  }

  return (
    <Section title="Import a paper log">
      <Form name="Import a paper log" class="row bottom" save={look}>
        <Input label="CSV, TSV or xlsx" name="file" type="file" required onChange={forget} />
        <Input label="Its first day, unless it says" name="date" type="date" onChange={forget} />
        <button type="submit">Preview</button>
      </Form>
      {preview && details(preview)}
      <Progress incident={incident} working={working} ended={done} />
    </Section>
  );
}
