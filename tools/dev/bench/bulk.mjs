// How long a scan waits behind bulk work.
import { sleep } from "../../../tests/browser/support.mjs";
import { median, ms, percentile, row, stopwatch } from "./support.mjs";

const ROWS = Number(process.env.ROWS ?? 5000);

export async function behindBulkWork(hospital) {
  const timed = stopwatch(hospital);
  let spooled = 0;
  const door = stopwatch(hospital, "staff", () => spooled++);
  let scans = 0;
  const scan = () => door("POST /v1/arrivals", { incident: "Live", tag: `S${700000 + scans++}`, triage: "red" });
  const idle = await median(200, scan);
  row("an idle scan, median", ms(idle));

  async function scansDuring(work) {
    let over = false;
    const working = work.finally(() => {
      over = true;
    });
    const times = [];
    for (; !over; await sleep(20)) times.push(await scan());
    return { slowest: Math.max(...times), count: times.length, result: await working };
  }
  async function during(name, work) {
    const { slowest, count, result } = await scansDuring(work);
    row(`the slowest of ${count} scans during ${name} (${ms(result)})`, ms(slowest), "an idle scan", slowest / idle);
  }

  const { id } = await hospital.ask("POST /v1/incidents", { name: "Paper" });
  const lines = Array.from(
    { length: ROWS },
    (_, n) => `P${100000 + n},Vale${n} Ed,34,Yellow,Medic ${n % 40},1402,1417`,
  );
  const log = `Tag,Name,Age,Color,Unit,Time,Arrived\n${lines.join("\n")}`;
  const imports = `POST /v1/incidents/${id}/imports?date=2026-03-07`;
  await during(`a dry run of ${ROWS} rows`, timed(`${imports}&dry_run=true`, log));
  await during("their import", timed(imports, log));
  await during("their export", timed(`GET /v1/patients?format=xlsx&incident=${id}`));
  await during("their erasure", timed("POST /v1/erasures", { incident: id }));
  const other = await hospital.ask("POST /v1/incidents", { name: "Other" });
  await during("the merge of their incident", timed(`POST /v1/incidents/${id}/merge`, { into: other.id }));

  const device = stopwatch(hospital, "field", () => spooled++);
  let buses = 0;
  const bus = () =>
    device("POST /v1/notifications", { incident: "Flood", unit: `Bus ${++buses}`, counts: { green: 500 } });
  const one = percentile([await bus(), await bus(), await bus()], 0.5);
  const { slowest, count } = await scansDuring(Promise.all(Array.from({ length: 12 }, bus)));
  row(
    `the slowest of ${count} scans behind 12 notifications of 500`,
    ms(slowest),
    `one of them: ${ms(one)}`,
    slowest / one,
  );
  row("requests above that waited so long that they were spooled", spooled);
}
