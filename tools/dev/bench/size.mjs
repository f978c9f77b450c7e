// How the work grows with what is stored.
import { readFileSync, statSync } from "node:fs";
import { median, megabytesOf, ms, row, run, stopwatch } from "./support.mjs";

const compare = (work, large, small, baseline) => row(work, ms(large), `${baseline}: ${ms(small)}`, large / small);

export async function addHistory(hospital, first, last) {
  if (!first) {
    const { patient } = await hospital.ask("POST /v1/arrivals", {
      incident: "Seed",
      tag: "SEED1",
      triage: "yellow",
      unit: "Medic 1",
      age: "34",
    });
    await hospital.ask(`POST /v1/patients/${patient.id}/depart`, { outcome: "discharged" });
  }
  await run(
    `${(await run("tools/postgres-bin")).trim()}/psql`,
    "-Xq",
    "-v",
    "ON_ERROR_STOP=1",
    "-v",
    `first=${first}`,
    "-v",
    `last=${last}`,
    "-f",
    "tools/dev/bench/history.sql",
    hospital.env.DB,
  );
}

async function everydayWork(hospital, round) {
  const timed = stopwatch(hospital);
  const past = hospital.sql("select name, incident from patients where tag_keys && '{H00050000}'").trim().split("|");
  const tag = (n) => `R${round}${10000 + n}`;
  const incident = `Round ${round}`;
  return {
    "a notification": await median(200, (n) =>
      timed("POST /v1/notifications", { incident, unit: "M1", patients: [{ tag: tag(n), triage: "red" }] }),
    ),
    "a scan": await median(200, (n) => timed("POST /v1/arrivals", { tag: tag(n) })),
    "a search by tag": await median(100, (n) => timed(`GET /v1/patients?tag=H000${50000 + n}`)),
    "a search by name": await median(100, () => timed(`GET /v1/patients?q=${past[0]}`)),
    "a report on 200 patients": await median(20, () => timed(`GET /v1/incidents/${past[1]}/report`)),
  };
}

/** The most memory that the daemon had meanwhile, too. */
async function exportOf(hospital, count) {
  const from = new Date(
    hospital.sql(`select iso(first_at) from patients where tag_keys && '{H${String(count).padStart(8, "0")}}'`).trim(),
  );
  let most = 0;
  const watch = setInterval(() => {
    most = Math.max(most, megabytesOf(hospital));
  }, 50);
  const time = await stopwatch(hospital)(`GET /v1/patients?format=csv&from=${from.toISOString()}`);
  clearInterval(watch);
  return { time, most };
}

export async function history(hospital) {
  await addHistory(hospital, 0, 99_999);
  const small = await everydayWork(hospital, 1);
  await addHistory(hospital, 100_000, 999_999);
  const large = await everydayWork(hospital, 2);
  for (const work of Object.keys(small))
    compare(`${work}, with 1,000,000 of history`, large[work], small[work], "100,000");
  const [tenth, whole] = [await exportOf(hospital, 50_000), await exportOf(hospital, 500_000)];
  compare("an export of 500,000", whole.time, tenth.time, "50,000");
  row(
    "the most memory during it",
    `${whole.most.toFixed(0)} MB`,
    `50,000: ${tenth.most.toFixed(0)} MB`,
    whole.most / tenth.most,
  );
}

export async function largeIncident(hospital) {
  const timed = stopwatch(hospital);
  let count = 0;
  const notify = (patients) =>
    timed("POST /v1/notifications", {
      incident: "Large",
      unit: `Medic ${count % 47}`,
      patients: Array.from({ length: patients }, () => ({ tag: `L${100000 + count++}`, triage: "green" })),
    });
  async function at(size) {
    while (count < size) await notify(20);
    return median(200, () => notify(1));
  }
  const small = await at(2000);
  compare("a notification into an incident of 20,000", await at(20_000), small, "2,000");
}

export async function imports(hospital) {
  async function logOf(rows) {
    const { id } = await hospital.ask("POST /v1/incidents", { name: `Paper ${rows}` });
    const lines = Array.from(
      { length: rows },
      (_, n) => `P${rows}${10000 + n},34,Yellow,cut,Medic ${n % 40},1402,1417`,
    );
    return stopwatch(hospital)(
      `POST /v1/incidents/${id}/imports?date=2026-03-07`,
      `METTAG #,AGE,PRIORITY/COLOR,CHIEF COMPLAINT,AMBULANCE,TIME,ARRIVED\n${lines.join("\n")}`,
    );
  }
  const small = await logOf(500);
  compare("an import of 5,000 rows, each a call and an arrival", await logOf(5000), small, "500");
}

/** All that its service worker keeps, which is all but the barcode reader. */
export function fieldPage() {
  const files = [
    "/field.html",
    "/field-worker.js",
    ...new Set(readFileSync("build/web/field-worker.js", "utf8").match(/\/static\/[\w.-]+/g)),
  ];
  const sizeOf = (path) =>
    (statSync(`build/web${path}.gz`, { throwIfNoEntry: false }) ?? statSync(`build/web${path}`)).size;
  row(
    "the field page's first load, compressed",
    `${Math.round(files.filter((path) => !path.includes("zxing")).reduce((sum, path) => sum + sizeOf(path), 0) / 1000)} kB`,
  );
}
