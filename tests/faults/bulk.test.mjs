// Long work that is cut short, and how it shows its progress.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { after, before, beforeEach, test } from "node:test";
import { promisify } from "node:util";
import { Browser, Hospital, seesText } from "../browser/support.mjs";
import { intakectl } from "../chaos/support.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";

const ROWS = 600;
// With no tags, only the task itself keeps a row from being imported twice.
const logOf = (rows) =>
  `Name,Color,Unit,Time\n${Array.from({ length: rows }, (_, n) => `Quixley${n},green,Medic ${n},1402\n`).join("")}`;

let hospital;
let incident;
before(async () => {
  hospital = await Hospital.open();
});
after(() => hospital.close());
beforeEach(async () => {
  await hospital.reset();
  incident = (await hospital.ask("POST /v1/incidents", { name: "Bus" })).id;
});

const count = (rows) => Number(hospital.sql(`select count(*) from ${rows}`));

/** The status is 0 if no answer came. */
async function post(daemon, path, key, body) {
  const headers = { Authorization: `Bearer ${daemon.token("admin")}`, "Idempotency-Key": key };
  try {
    const sent = request(daemon.env.URL + path, { method: "POST", headers, ca: readFileSync(daemon.env.CA) });
    const [response] = await once(sent.end(body), "response");
    return { status: response.statusCode, body: JSON.parse(Buffer.concat(await response.toArray())) };
  } catch {
    return { status: 0 };
  }
}

const sendLog = (daemon) => post(daemon, `/v1/incidents/${incident}/imports?date=2026-03-07`, "log", logOf(ROWS));

async function assertImportedOnce(daemon) {
  await eventually(() =>
    assert.equal(count(`events where type = 'incident.imported' and incident = '${incident}'`), 1),
  );
  assert.equal(hospital.sql("select count(*), count(distinct name) from patients").trim(), `${ROWS}|${ROWS}`);
  assert.equal(count("task_items where line is not null"), 0);
  const { status, body } = await eventually(async () => {
    const answer = await sendLog(daemon);
    assert.notEqual(answer.status, 503);
    return answer;
  });
  assert.deepEqual([status, body.created, body.matched, body.patients.length], [200, ROWS, 0, ROWS]);
  intakectl(daemon, "verify");
}

test("an import outlasts a stop, a crash and an outage, and then so does its erasure", async () => {
  const sent = sendLog(hospital);
  await eventually(() => assert.ok(count("patients") > 0));
  await hospital.stop();
  assert.equal((await sent).body?.code, "outcome_unknown");
  for (const fault of [() => hospital.stop("SIGKILL"), () => hospital.postgres("down")]) {
    const sofar = count("patients");
    assert.ok(sofar < ROWS, "it was not cut short");
    await hospital.start();
    await eventually(() => assert.ok(count("patients") > sofar));
    await fault();
  }
  hospital.postgres("up");
  await assertImportedOnce(hospital);

  const erase = () => post(hospital, "/v1/erasures", "erasure", JSON.stringify({ incident }));
  erase();
  await eventually(() => assert.ok(count("patients where erased") > 0));
  await hospital.stop("SIGKILL");
  assert.ok(count("patients where not erased") > 0, "it was not cut short");
  await hospital.start();
  await eventually(() => assert.equal(count("tasks where ended_at is null"), 0));
  assert.doesNotMatch(String(hospital.postgresTool("pg_dump", hospital.env.DB, { maxBuffer: 1e8 })), /quixley/i);
  assert.deepEqual((await erase()).body, { erased: ROWS, remaining: 0 });
});

test("another daemon finishes the import of one that has died", async (t) => {
  const second = await secondDaemon(hospital);
  t.after(() => second.stop("SIGKILL"));
  sendLog(second);
  await eventually(() => assert.ok(count("patients") > 0));
  await second.stop("SIGKILL");
  assert.ok(count("patients") < ROWS, "it was not cut short");
  await assertImportedOnce(hospital);
});

test("intakectl shows how far a dry run, an import and an erasure have come", async () => {
  const file = `${hospital.dir}/log.csv`;
  writeFileSync(file, logOf(1500));
  const { URL, CA, TOKEN } = hospital.env;
  const run = (...words) =>
    promisify(execFile)("build/intakectl", words, { env: { INTAKED_URL: URL, INTAKED_CA: CA, INTAKED_TOKEN: TOKEN } });
  const words = ["import", "Bus", file, "--date", "2026-03-07"];
  assert.match((await run(...words, "--dry-run")).stderr, /Trying: \d+ of 1500 rows/);
  const imported = await run(...words);
  assert.match(imported.stderr, /Importing: [1-9]\d* of 1500 rows/);
  assert.match(imported.stdout, /1500 new/);
  const erased = await run("erase", "--incident", "Bus", "--yes");
  assert.match(erased.stderr, /Erasing: [1-9]\d* of 1500 records/);
  assert.match(erased.stdout, /in 1500 records/);
});

test("the admin page shows the progress of a long log, also when it is loaded again", async (t) => {
  const browser = await Browser.open([hospital]);
  t.after(() => browser.leave().finally(() => browser.close()));
  const admin = await browser.visit("/admin", "admin");
  await admin.getByRole("link", { name: "Bus" }).click();
  const rows = Array.from({ length: 900 }, (_, n) => `L${100000 + n},green,Medic ${n % 40},1402,1417\n`);
  const buffer = Buffer.from(`Tag,Color,Unit,Time,Arrived\n${rows.join("")}`);
  await admin.getByLabel("CSV, TSV or xlsx").setInputFiles({ name: "log.csv", mimeType: "text/csv", buffer });
  await admin.getByLabel("Its first day").fill("2026-03-07");
  await admin.button("Preview").click();
  const section = admin.region("Import a paper log");
  await seesText(section, /Previewing: \d+ of 900 rows/);
  await admin.button("Import 900 rows").click();
  await seesText(section, /Importing: \d+ of 900 rows/);
  await admin.reload();
  await seesText(section, /Importing: [1-9]\d* of 900 rows/);
  await admin.getByRole("progressbar").waitFor({ state: "detached", timeout: 120_000 });
  await seesText(admin.region("In figures"), /Arrived 900 of 900/);
});
