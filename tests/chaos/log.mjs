// What the database holds at the end, in the form that the checks take. A patient's family is their number, n.
import { output } from "../../tools/dev/cluster/processes.mjs";

const EVENTS = `
  select seq, type, p.family::int as n, e.data -> 'triage' as triage, e.data -> 'status' as status,
         coalesce(e.data #> '{reported,hospital_triage}', e.data #> '{reported,field_triage}') as said,
         case when type = 'capacity.reported' then e.data || coalesce(t.texts, '{}') end as report
  from events e left join patients p on p.id = e.patient left join event_texts t using (seq) order by seq`;
const PATIENTS = "select family::int as n, triage, location from patients";
const CAPACITY = `
  select (select jsonb_object_agg(colour, offered) from ledger where not drill) as offered, note
  from departments where not drill`;

export async function rowsOf(database, query) {
  const psql = `${(await output("tools/postgres-bin")).trim()}/psql`;
  const sql = `set search_path = rules, public; select json_strip_nulls(to_json(r)) from (${query}) r`;
  const text = await output(psql, "-XqAt", database, "-c", sql);
  return text.split("\n").filter(Boolean).map(JSON.parse);
}

export async function readLog(database) {
  const [events, patients, [capacity]] = await Promise.all(
    [EVENTS, PATIENTS, CAPACITY].map((query) => rowsOf(database, query)),
  );
  return { events, patients, capacity };
}
