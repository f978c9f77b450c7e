// An older dump is restored, under a daemon that runs and under one that was stopped.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { nthPatient } from "../chaos/support.mjs";
import { eventually } from "../systems/support.mjs";
import { notify, open, respondTo, spooled, statusOf, troubles } from "./support.mjs";

const server = (hospital) => hospital.env.DB.replace("dbname=intaked", "dbname=postgres");
const onServer = (hospital, statement) => hospital.postgresTool("psql", "-Xq", server(hospital), "-c", statement);

function dump(hospital) {
  const file = `${hospital.dir}/pg/backup.dump`;
  hospital.postgresTool("pg_dump", "-Fc", "-f", file, hospital.env.DB);
  return file;
}

function emptyDatabase(hospital) {
  onServer(hospital, "drop database intaked with (force)");
  onServer(hospital, "create database intaked owner intaked_owner");
}

const restore = (hospital, file, ...options) =>
  hospital.postgresTool("pg_restore", "--exit-on-error", "-d", hospital.env.DB, ...options, file);

/** The frames of a stream, as they come. */
async function follow(t, hospital, headers) {
  const response = await respondTo(hospital, "GET /v1/events", { Accept: "text/event-stream", ...headers });
  let text = "";
  response.on("error", () => {}).on("data", (bytes) => (text += bytes));
  t.after(() => response.destroy());
  return () => [...text.matchAll(/^data: (.*)\n/gm)].map(([, data]) => JSON.parse(data));
}

const typesAfterRewind = (frames) => {
  const types = frames().flatMap((frame) => frame.type ?? []);
  return types.slice(types.indexOf("log.rewound"));
};

test("the spool waits for a restore, streams go back, and whoever was shut out stays out", async (t) => {
  const hospital = await open(t);
  const lost = await hospital.ask("POST /v1/tokens", { role: "field", name: "Lost phone" });
  const user = await hospital.ask("POST /v1/users", { user: "ed", role: "admin", password: "the first password" });
  await hospital.ask("PATCH /v1/capacity", { red: 9, yellow: 9, green: 9 });
  const backup = dump(hospital);
  const { seq: kept } = await hospital.ask("GET /v1/capacity");
  await hospital.ask(`DELETE /v1/tokens/${lost.id}`);
  await hospital.ask(`PATCH /v1/users/${user.id}`, { role: "board", password: "the second password" });
  for (let n = 1; n <= 8; n++) await hospital.ask("POST /v1/arrivals", nthPatient(n));
  const { seq: head } = await hospital.ask("GET /v1/capacity");

  emptyDatabase(hospital);
  await eventually(() => assert.match(hospital.log, /spool waits/));
  assert.equal(await notify(hospital), 202);
  assert.equal(spawnSync(hospital.program, ["-c", hospital.env.CONFIG, "--upgrade"]).status, 69);
  restore(hospital, backup, "--section=pre-data");
  restore(hospital, backup, "--section=data");
  await hospital.stop().then(() => hospital.start("/healthz"));
  assert.equal(spooled(hospital).length, 1);
  const stream = await follow(t, hospital, { "Last-Event-ID": head });
  restore(hospital, backup, "--section=post-data");

  await eventually(() => hospital.ask("GET /readyz"));
  await hospital.has(1);
  const late = await follow(t, hospital, { "Last-Event-ID": head });
  for (const frames of [stream, late]) {
    await eventually(() => assert.ok(typesAfterRewind(frames).includes("patient.notified")));
    const rewound = frames().find((frame) => frame.type);
    assert.deepEqual([rewound.seq, rewound.data.to, rewound.data.from], [kept + 1, kept, head]);
    assert.equal(frames().findLast((frame) => !frame.type).rewound_at, rewound.recorded_at);
  }
  assert.equal((await hospital.ask("GET /v1/capacity")).stale, true);
  assert.equal((await hospital.ask("PATCH /v1/capacity", { red: 1, yellow: 1, green: 1 })).stale, false);

  assert.match(troubles(hospital), /went back to a backup/);
  assert.doesNotMatch(await hospital.askText("GET /metrics"), /^intaked_restored_time_seconds 0$/m);
  hospital.env.FIELD_TOKEN = lost.token;
  await assert.rejects(hospital.ask("GET /v1/capacity", undefined, "field"), /unauthenticated/);
  assert.equal(await statusOf(hospital, "POST /v1/login", "", { user: "ed", password: "the first password" }), 401);
  assert.equal((await hospital.ask("GET /v1/users")).users[0].role, "board");
});

test("a log that has grown past its old end is still told from the old one", async (t) => {
  const hospital = await open(t);
  const backup = dump(hospital);
  await hospital.ask("POST /v1/arrivals", { tag: "E71001234" });
  await hospital.stop();
  emptyDatabase(hospital);
  restore(hospital, backup);
  for (let n = 0; n < 3; n++) spawnSync(hospital.program, ["-c", hospital.env.CONFIG, "--new-token", "field"]);
  await hospital.start();
  assert.match(troubles(hospital), /went back to a backup/);
  assert.equal((await hospital.ask("GET /v1/tokens")).tokens.length, 8);
  await hospital.stop().then(() => hospital.start());
  assert.equal(hospital.sql("select count(*) from events where type = 'log.rewound'"), "1\n");
});

test("a new token starts afresh in an empty database, and the spool is recorded there", async (t) => {
  const hospital = await open(t);
  emptyDatabase(hospital);
  await eventually(() => assert.match(hospital.log, /--new-token admin/));
  assert.equal(await notify(hospital), 202);
  const made = spawnSync(hospital.program, ["-c", hospital.env.CONFIG, "--new-token", "admin"], { encoding: "utf8" });
  hospital.env.ADMIN_TOKEN = made.stdout.trim();
  await hospital.has(1);
});
