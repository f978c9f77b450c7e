// An outage, together with restarts, a failing disk, damage and a flood.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { test } from "node:test";
import { Hospital } from "../browser/support.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";

/** `who` is {token} or {cookie}, with any `key`. */
async function send(hospital, line, body, { token, cookie, key } = {}) {
  const [method, path] = line.split(" ");
  const headers = { Authorization: token && `Bearer ${token}`, Cookie: cookie, "Idempotency-Key": key };
  const sent = request(hospital.env.URL + path, {
    method,
    headers: Object.fromEntries(Object.entries(headers).filter(([, value]) => value)),
    ca: readFileSync(hospital.env.CA),
  });
  const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, cookie: response.headers["set-cookie"]?.[0].split(";")[0], text };
}

async function open(t) {
  const hospital = await Hospital.open();
  t.after(() => hospital.close());
  const isReady = (status) =>
    eventually(async () => assert.equal((await send(hospital, "GET /readyz")).status, status));
  return Object.assign(hospital, {
    spool: `${hospital.dir}/spool/example`,
    files: (ending) => readdirSync(hospital.spool).filter((name) => name.endsWith(ending)),
    loseDatabase: () => hospital.postgres("down") ?? isReady(503),
    regainDatabase: () => hospital.postgres("up") ?? isReady(200),
    restart: () => hospital.stop("SIGKILL").then(() => hospital.start("/healthz")),
  });
}

test("signing in and out work, and a revocation holds, through restarts and the database's return", async (t) => {
  const hospital = await open(t);
  const newToken = () => hospital.ask("POST /v1/tokens", { name: "Tablet", role: "staff" });
  const signIn = async (credential) => ({ cookie: (await send(hospital, "POST /v1/login", credential)).cookie });
  const [before, during, good] = [await newToken(), await newToken(), await newToken()];
  const login = { user: "nurse", password: "an invented password" };
  const user = await hospital.ask("POST /v1/users", { ...login, role: "staff" });
  const shutOut = [before, during, await signIn({ token: before.token }), await signIn(login)];
  await hospital.ask(`DELETE /v1/tokens/${before.id}`);
  await hospital.stop("SIGKILL");
  hospital.postgres("down");
  await hospital.start("/healthz");

  const [stays, leaves] = [await signIn({ token: good.token }), await signIn({ token: good.token })];
  shutOut.push(leaves, await signIn({ token: during.token }));
  const statuses = (all) =>
    Promise.all(all.map(async (who) => (await send(hospital, "GET /v1/session", undefined, who)).status));
  assert.deepEqual(await statuses(shutOut), [401, 200, 401, 200, 200, 200]);
  assert.equal((await send(hospital, "POST /v1/logout", undefined, leaves)).status, 204);
  assert.ok((await hospital.ask(`DELETE /v1/tokens/${during.id.toUpperCase()}`)).queued);
  assert.ok((await hospital.ask(`DELETE /v1/users/${user.id}`)).queued);
  for (const next of [() => {}, hospital.restart, hospital.regainDatabase, hospital.restart]) {
    await next();
    assert.deepEqual(await statuses([stays, good, ...shutOut]), [200, 200, ...shutOut.map(() => 401)]);
    assert.match(await hospital.askText("GET /v1/forms/ics214?format=html"), /Activity log/);
  }
  assert.deepEqual(await hospital.ask("GET /v1/spool"), { queued: [], refused: [] });
});

test("ids, refusals, damage and what is known of reports outlast a restart, and are cleared without one", async (t) => {
  const hospital = await open(t);
  const report = (key, red) => send(hospital, "PATCH /v1/capacity", { red }, { token: hospital.token("staff"), key });
  const reds = async () => (await hospital.ask("GET /v1/capacity")).red.available;
  await report("old", 3);
  await hospital.notify({ counts: { red: 3 } });
  await hospital.loseDatabase();
  await eventually(() => assert.match(readFileSync(`${hospital.spool}/state`, "utf8"), /"committed":3/));
  await hospital.restart();
  await report("old", 3);
  assert.equal(await reds(), 0);
  await report("new", 7);
  await hospital.restart();
  assert.equal(await reds(), 7);

  const notify = async (tag) =>
    (await hospital.ask("POST /v1/notifications", { unit: "Medic 4", patients: [{ tag, triage: "red" }] })).entry;
  const [cut, mended, whole] = [await notify("E10001"), await notify("E10002"), await notify("E10003")];
  const file = (entry, ending) => `${hospital.spool}/${entry.id}.${ending}`;
  const sound = readFileSync(file(mended, "entry"));
  writeFileSync(file(cut, "entry"), readFileSync(file(cut, "entry")).subarray(30, -2));
  appendFileSync(file(mended, "entry"), Buffer.from([0, 0xff]));
  await hospital.restart();
  const { id } = whole.patients[0];
  await hospital.ask(`POST /v1/patients/${id}/depart`, { outcome: "left" });
  await hospital.ask("POST /v1/arrivals", { patient: id });
  const replayed = hospital.files(".entry").map((name) => [name, readFileSync(`${hospital.spool}/${name}`)]);
  await hospital.regainDatabase();

  // As if it had been killed after the commit: the departure must not now be taken after the arrival.
  await hospital.stop();
  rmSync(`${hospital.spool}/${hospital.files(".aside").at(-1)}`);
  for (const [name, bytes] of replayed) writeFileSync(`${hospital.spool}/${name}`, bytes);
  await hospital.start();
  await hospital.restart();
  assert.equal((await hospital.ask(`GET /v1/patients/${id}`)).status, "arrived");
  const refused = async () => (await hospital.ask("GET /v1/spool", undefined, "staff")).refused;
  assert.deepEqual(
    (await refused()).map(({ why, unit, patients }) => [
      why.code,
      why.tag ?? patients[0].tag,
      patients[0]?.triage,
      unit,
    ]),
    [
      ["damaged", "E10001", "red", "Medic 4"],
      ["damaged", "E10002", "red", "Medic 4"],
      ["wrong_state", "E10003", undefined, null],
    ],
  );
  rmSync(file(cut, "aside"));
  writeFileSync(file(mended, "aside"), sound);
  renameSync(file(mended, "aside"), file(mended, "entry"));
  await eventually(async () => assert.equal((await refused()).length, 1));
  await hospital.holds(["status"], ["inbound"], "tag=E10002");
});

test("a spool that can't be opened or written is announced before it is needed, and recovers", async (t) => {
  const hospital = await open(t);
  const isUsable = (usable) =>
    eventually(async () => {
      assert.equal((await hospital.ask("GET /v1/system")).spool.usable, usable);
      assert.match(await hospital.askText("GET /metrics"), new RegExp(`^intaked_spool_usable ${+usable}$`, "m"));
    });
  await hospital.stop();
  rmSync(hospital.spool, { recursive: true });
  writeFileSync(hospital.spool, "in the way");
  await hospital.start();
  await isUsable(false);
  rmSync(hospital.spool);
  await isUsable(true);

  // Unlike a file's mode, this stops root too.
  const limitFiles = (bytes) => execFileSync("prlimit", [`--pid=${hospital.daemon.pid}`, `--fsize=${bytes}:`]);
  limitFiles(0);
  await isUsable(false);
  await eventually(() => assert.match(hospital.log, /cannot use the spool .*File too large/));
  const env = { INTAKED_URL: hospital.env.URL, INTAKED_CA: hospital.env.CA, INTAKED_TOKEN: hospital.token("admin") };
  assert.throws(
    () => execFileSync("build/intakectl", ["doctor"], { env }),
    ({ stdout }) => /WRONG +The spool is usable +File too large/.test(stdout),
  );
  await hospital.loseDatabase();
  await assert.rejects(hospital.notify({ counts: { red: 1 } }), /spool_full/);
  limitFiles("unlimited");
  await isUsable(true);
  await hospital.notify({ counts: { red: 1 } });
  await hospital.regainDatabase();
  await hospital.has(1);
});

test("a device that loops leaves room for others, and a daemon records what another left in their folder", async (t) => {
  const hospital = await open(t);
  await hospital.stop();
  appendFileSync(hospital.env.CONFIG, "\n[spool]\nmegabytes = 1\n");
  await hospital.start();
  const second = await secondDaemon(hospital);
  try {
    await hospital.loseDatabase();
    await assert.rejects(async () => {
      for (let n = 0; n < 300; n++) await hospital.notify({ patients: [{ tag: "E10001", triage: "green" }] });
    }, /spool_full/);
    const { entry } = await hospital.ask("POST /v1/arrivals", { tag: "E20002", triage: "red" }, "staff");
    await hospital.stop("SIGKILL");
    await eventually(async () => assert.equal((await second.ask("GET /v1/spool")).queued.at(-1)?.id, entry.id));
    await second.ask(`PATCH /v1/patients/${entry.patients[0].id}`, { location: "Bay 1" });
    hospital.postgres("up");
    await second.holds(["tag", "location"], ["E10001", "E20002 Bay 1"]);
  } finally {
    await second.stop();
  }
});
