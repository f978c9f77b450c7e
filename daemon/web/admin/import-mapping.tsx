// How a paper log is read: its sheet, its columns and the rows that are left out, each of which can be changed.

import type { ComponentChildren, JSX } from "preact";
import { Button, Fold } from "../shared/forms";
import type { Schemas } from "../shared/types";
import { plural } from "../shared/words";
import { Table } from "./table";

type Mapping = Schemas["ImportMapping"];
type Column = Mapping["columns"][number];
type LeftRow = Schemas["RowsLeftOut"][number];

export interface Choices {
  sheet?: string;
  heading_row?: number;
  date_order?: "month_first" | "day_first";
  /** By place, such as D3. */
  columns?: Record<string, string>;
  skip?: number[];
  include?: number[];
}

interface Editing {
  mapping: Mapping;
  choices: Choices;
  choose(choices: Choices): unknown;
}

export const queryOf = ({ columns = {}, skip = [], include = [], ...rest }: Choices) => ({
  ...rest,
  columns: Object.entries(columns)
    .map((choice) => choice.join("="))
    .join(","),
  skip: skip.join(","),
  include: include.join(","),
});

const MEANINGS: Record<Schemas["ColumnMeaning"], [group: string, text: string]> = {
  tag: ["Patient", "Tag"],
  field_triage: ["Patient", "Triage color"],
  hospital_triage: ["Patient", "ED's triage color"],
  name: ["Patient", "Name"],
  last_name: ["Patient", "Last name"],
  first_name: ["Patient", "First name"],
  mrn: ["Patient", "MRN"],
  birth_date: ["Patient", "Birth date"],
  age: ["Patient", "Age"],
  age_months: ["Patient", "Age in months"],
  age_weeks: ["Patient", "Age in weeks"],
  age_days: ["Patient", "Age in days"],
  sex: ["Patient", "Sex"],
  phone: ["Patient", "Phone"],
  address: ["Patient", "Address"],
  date: ["Times", "Date"],
  notified: ["Times", "Time of the crew's call"],
  eta: ["Times", "ETA"],
  eta_minutes: ["Times", "ETA in minutes"],
  arrived: ["Times", "Time arrived"],
  departed: ["Times", "Time left the ED"],
  departed_date: ["Times", "Date left the ED"],
  unit: ["Where", "Ambulance"],
  destination: ["Where", "Hospital the crew took them to"],
  location: ["Where", "Room in the ED"],
  outcome: ["Where", "Disposition"],
  departed_to: ["Where", "Where they went from the ED"],
  status: ["Where", "Status"],
  complaint: ["Care", "Complaint"],
  mechanism: ["Care", "Mechanism"],
  gcs: ["Care", "GCS"],
  needs: ["Care", "Needs"],
  alerts: ["Care", "Alerts"],
  onset_at: ["Care", "Onset"],
  treatment: ["Care", "Treatment"],
  allergies: ["Care", "Allergies"],
  red: ["Check marks", "Checked if red"],
  yellow: ["Check marks", "Checked if yellow"],
  green: ["Check marks", "Checked if green"],
  gray: ["Check marks", "Checked if gray"],
  black: ["Check marks", "Checked if black"],
  admitted: ["Check marks", "Checked if admitted"],
  discharged: ["Check marks", "Checked if discharged"],
  transferred: ["Check marks", "Checked if transferred"],
  died: ["Check marks", "Checked if died"],
  number: ["Other", "Line number"],
  patient: ["Other", "Record id"],
  unread: ["Other", "Only save as typed"],
  ignore: ["Other", "Leave out"],
};
const USUAL_PAIRS = ["outcome/departed", "birth_date/age", "age/sex", "arrived/departed", "tag/field_triage"];
const GROUPS = [...new Set(Object.values(MEANINGS).map(([group]) => group))];

const placeOf = (column: Column): string => `${column.column}${column.heading_row || ""}`;

const textOf = (meaning: string): string =>
  meaning
    .split("/")
    .map((part) => MEANINGS[part as Schemas["ColumnMeaning"]]?.[1] ?? part)
    .join(" + ");

export function Layout({ mapping, choices, choose }: Editing): JSX.Element {
  const order = choices.date_order ?? mapping.date_order;
  return (
    <div class="row bottom">
      {mapping.sheets.length > 0 && (
        <label class="input">
          <span>Sheet</span>
          <select
            value={choices.sheet ?? mapping.sheet ?? ""}
            onChange={({ currentTarget }) => choose({ sheet: currentTarget.value, date_order: choices.date_order })}
          >
            {!mapping.sheet && <option value="">Choose one</option>}
            {mapping.sheets.map(({ name, hidden, patients }) => (
              <option key={name} value={name}>
                {name} ({hidden && "hidden, "}
                {patients === null ? "no log found" : plural(patients, "patient")})
              </option>
            ))}
          </select>
        </label>
      )}
      <label class="input">
        <span>Row of the headings (0 for none)</span>
        <input
          type="number"
          min={0}
          key={`${mapping.sheet} ${choices.heading_row ?? mapping.heading_row}`}
          defaultValue={String(choices.heading_row ?? mapping.heading_row ?? "")}
          onChange={({ currentTarget: { value } }) =>
            choose({ ...choices, columns: {}, heading_row: value ? Number(value) : undefined })
          }
        />
      </label>
      {order && (
        <label class="input">
          <span>3/4 means</span>
          <select
            value={order}
            onChange={({ currentTarget }) =>
              choose({ ...choices, date_order: currentTarget.value as Choices["date_order"] })
            }
          >
            <option value="month_first">March 4</option>
            <option value="day_first">3 April</option>
          </select>
        </label>
      )}
    </div>
  );
}

function Meaning({ column, choices, choose }: Omit<Editing, "mapping"> & { column: Column }): JSX.Element {
  const place = placeOf(column);
  const meaning = choices.columns?.[place] ?? (column.ask ? "" : column.meaning);
  const pairs = [...new Set([...USUAL_PAIRS, column.meaning])].filter((pair) => pair.includes("/"));
  const option = (value: string): JSX.Element => (
    <option key={value} value={value}>
      {textOf(value)}
    </option>
  );
  return (
    <div class="row">
      <select
        aria-label={`Column ${column.column}, ${column.heading || "no heading"}`}
        value={meaning}
        onChange={({ currentTarget }) =>
          choose({ ...choices, columns: { ...choices.columns, [place]: currentTarget.value } })
        }
      >
        {!meaning && <option value="">Choose what this is</option>}
        {GROUPS.map((group) => (
          <optgroup key={group} label={group}>
            {Object.entries(MEANINGS).flatMap(([value, [own]]) => (own === group ? [option(value)] : []))}
          </optgroup>
        ))}
        <optgroup label="Two in one column">{pairs.map(option)}</optgroup>
      </select>
      {column.ask && <span class="mark bad">Does it say where they went?</span>}
      {!column.ask && !column.chosen && column.meaning === "unread" && column.has_data && (
        <span class="mark warn">Not understood</span>
      )}
    </div>
  );
}

export function Columns({ mapping, ...editing }: Editing): JSX.Element | null {
  if (!mapping.columns.length) return null;
  const isOneTable = mapping.columns.every((column) => column.heading_row === mapping.heading_row);
  // The table's rows are places, so that a list keeps the focus when the next preview comes.
  const byPlace = new Map(mapping.columns.map((column) => [placeOf(column), column]));
  const cell = (show: (column: Column) => ComponentChildren) => (place: string) => {
    const column = byPlace.get(place);
    return column && show(column);
  };
  const columns = {
    Column: cell((column) => `${column.column}${isOneTable ? "" : `, from row ${column.heading_row}`}`),
    Heading: cell((column) => <bdi>{column.heading}</bdi>),
    "For example": cell((column) => <bdi class="soft">{column.example ?? "(empty)"}</bdi>),
    "Read as": cell((column) => <Meaning column={column} {...editing} />),
  };
  return (
    <>
      <h3>Columns</h3>
      <Table title="Columns" rows={[...byPlace.keys()]} columns={columns} />
    </>
  );
}

/** Takes back an earlier choice about the row, or else makes this one. */
export function withRow(choices: Choices, row: number, wanted: "skip" | "include"): Choices {
  const other = wanted === "skip" ? "include" : "skip";
  return choices[other]?.includes(row)
    ? { ...choices, [other]: choices[other].filter((each) => each !== row) }
    : { ...choices, [wanted]: [...(choices[wanted] ?? []), row] };
}

export function LeftOut({ mapping, skipped, choices, choose }: Editing & { skipped: LeftRow[] }): JSX.Element | null {
  if (!skipped.length && !mapping.titles.length) return null;
  const columns = {
    Why: ({ row, reason }: LeftRow) => `Row ${row} is skipped: ${reason}`,
    "It says": ({ text }: LeftRow) => <bdi class="soft">{text}</bdi>,
  };
  const including = ({ row }: LeftRow): JSX.Element => (
    <Button aria-label={`Include row ${row}`} act={() => choose(withRow(choices, row, "include"))}>
      Include
    </Button>
  );
  return (
    <>
      <h3>Rows left out</h3>
      {skipped.length > 0 && (
        <Table title="Rows left out" rows={skipped} columns={{ ...columns, " Change": including }} />
      )}
      {mapping.titles.length > 0 && (
        <Fold title={`${plural(mapping.titles.length, "row")} above the headings`}>
          <Table title="Rows above the headings" rows={mapping.titles} columns={columns} />
        </Fold>
      )}
    </>
  );
}
