import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { connect } from "node:net";
import { test } from "node:test";
import { Hospital } from "../browser/support.mjs";
import { storm } from "../chaos/storm.mjs";
import { assertWhole, nthPatient, persistentClient, signalPostgres } from "../chaos/support.mjs";
import { eventually, freePort, secondDaemon } from "../systems/support.mjs";

async function open(t) {
  const hospital = await Hospital.open();
  t.after(() => hospital.close());
  return hospital;
}

test("a short storm of every kind of fault loses nobody and doubles nobody", async (t) => {
  const { statuses } = await storm(await open(t), { patients: 490, faults: 7, seed: 1 });
  assert.ok(statuses[202] > 0, "nothing went through the spool");
});

test("two daemons on one database agree, and a retry at the other adds nobody", async (t) => {
  const first = await open(t);
  const second = await secondDaemon(first);
  const clients = [first, second].map((each) => persistentClient(each));
  try {
    await Promise.all(
      Array.from({ length: 40 }, (_, n) => clients[n % 2]("POST", "/v1/arrivals", `n${n >> 1}`, nthPatient(n >> 1))),
    );
    await first.ask("PATCH /v1/capacity", { red: 77 });
    await eventually(async () =>
      assert.deepEqual(await second.ask("GET /v1/capacity"), await first.ask("GET /v1/capacity")),
    );
    await assertWhole(first, 20);
  } finally {
    for (const client of clients) client.close();
    await second.stop();
  }
});

/** Data checksums are off, as PostgreSQL 15 to 17 have them: with them on, even a read may write to the WAL. */
async function openWithStandby(t) {
  const hospital = await Hospital.open();
  const host = /host=(\S+)/.exec(hospital.env.DB)[1];
  const [primary, dir] = [`${hospital.dir}/pg`, `${hospital.dir}/standby`];
  const tool = (...words) => hospital.postgresTool(...words, { stdio: "ignore" });
  const standby = {
    start() {
      tool("pg_ctl", "start", "-w", "-D", dir, "-l", `${dir}/server.log`, "-o", `-k ${host} -p 5433`);
      standby.running = true;
    },
    stop() {
      if (standby.running) tool("pg_ctl", "stop", "-m", "immediate", "-D", dir);
      standby.running = false;
    },
    promote() {
      tool("pg_ctl", "promote", "-w", "-D", dir);
      hospital.env.DB = hospital.env.DB.replace("port=5432", "port=5433");
    },
  };
  t.after(() => {
    standby.stop();
    return hospital.close();
  });

  await hospital.stop();
  hospital.postgres("down");
  tool("pg_checksums", "--disable", "--no-sync", "-D", primary);
  hospital.postgres("up");
  execFileSync("cp", ["-a", "--attributes-only", "--no-target-directory", `${primary}/pg_snapshots`, dir]);
  tool("pg_basebackup", "-h", host, "-U", "postgres", "-D", dir, "-R", "-c", "fast", "-N");
  standby.start();
  appendFileSync(`${primary}/postgresql.conf`, "synchronous_standby_names = '*'\nautovacuum = off\n");
  hospital.sql("select pg_reload_conf()");
  await eventually(() => assert.equal(hospital.sql("select sync_state from pg_stat_replication").trim(), "sync"));

  hospital.hl7Port = await freePort();
  const settings = readFileSync(hospital.env.CONFIG, "utf8").replaceAll(
    `host=${host} port=5432`,
    `host=${host},${host} port=5433,5432`,
  );
  writeFileSync(hospital.env.CONFIG, `${settings}\n[hl7]\nlisten = 127.0.0.1:${hospital.hl7Port}\n`);
  await hospital.start();
  return { hospital, standby };
}

/** One try, under a key. */
async function statusOf(hospital, line, key, body) {
  const [method, path] = line.split(" ");
  const headers = { Authorization: `Bearer ${hospital.token("staff")}`, "Idempotency-Key": key };
  const sent = request(hospital.env.URL + path, { method, headers, ca: readFileSync(hospital.env.CA) });
  const [response] = await once(sent.end(JSON.stringify(body)), "response");
  await response.toArray();
  return response.statusCode;
}

/** The acknowledgment's code, when registration names the patient with this tag. */
async function register(hospital, tag) {
  const socket = connect(hospital.hl7Port, "127.0.0.1");
  socket.end(
    `\x0bMSH|^~\\&|EHR|H|INTAKED|H|20260308094107||ADT^A08|C1|P|2.5.1\rPID|1||${tag}^^^TRIAGE||Vale^Ed\r\x1c\r`,
  );
  return /\rMSA\|(\w+)/.exec(Buffer.concat(await socket.toArray()).toString())[1];
}

const NOTIFICATION = { unit: "Medic 1", patients: [{ triage: "red", family: "0" }] };
const WAITING_COMMITS = "from pg_stat_activity where wait_event = 'SyncRep'";
const waitingCommits = (hospital) => Number(hospital.sql(`select count(*) ${WAITING_COMMITS}`));
const spooled = (hospital) => readdirSync(`${hospital.dir}/spool/example`).filter((name) => name.endsWith(".entry"));

/** As a restart of the primary does, this leaves what waited for the standby committed, on one disk. */
const endWaitingCommit = (hospital) =>
  eventually(() => assert.equal(hospital.sql(`select pg_terminate_backend(pid, 5000) ${WAITING_COMMITS}`), "t\n"));

test("promoting a synchronous standby loses nothing that was acknowledged", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  const send = persistentClient(hospital);
  t.after(send.close);
  const arrive = (n) => send("POST", "/v1/arrivals", `n${n}`, nthPatient(n));
  const statuses = await Promise.all(
    Array.from({ length: 100 }, (_, n) =>
      arrive(n).then((status) => {
        if (n === 30) signalPostgres(`${hospital.dir}/pg`, "SIGKILL");
        return status;
      }),
    ),
  );
  assert.deepEqual([statuses[30], await arrive(100)], [201, 202]);
  standby.promote();
  await assertWhole(hospital, 101);
});

test("a patient stays in the spool until the standby has them, through a restart of the primary", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  standby.stop();
  assert.equal(await statusOf(hospital, "POST /v1/notifications", "n0", NOTIFICATION), 202);
  hospital.postgres("down");
  hospital.postgres("up");
  assert.equal(hospital.sql("select count(*) from patients"), "1\n");
  await eventually(() => assert.ok(waitingCommits(hospital) || !spooled(hospital).length));
  assert.equal(spooled(hospital).length, 1);

  signalPostgres(`${hospital.dir}/pg`, "SIGKILL");
  standby.start();
  standby.promote();
  await assertWhole(hospital, 1);
  assert.deepEqual(spooled(hospital), []);
});

test("what is sent again is not called recorded while only the primary has it", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  const { patient } = await hospital.ask("POST /v1/arrivals", { tag: "E71001234", triage: "yellow" });
  const withoutStandby = (name, story) =>
    t.test(name, async (subtest) => {
      subtest.after(async () => {
        standby.start();
        await eventually(() => hospital.ask("PATCH /v1/capacity", {}).then(() => hospital.ask("GET /readyz")));
      });
      standby.stop();
      await story();
    });

  await withoutStandby("by a client, under its key", async () => {
    const recolor = () => statusOf(hospital, `PATCH /v1/patients/${patient.id}`, "worse", { triage: "red" });
    assert.equal(await recolor(), 503);
    await endWaitingCommit(hospital);
    assert.equal(hospital.sql("select triage from patients"), "red\n");
    assert.equal(await recolor(), 503);
  });
  await withoutStandby("by registration, which has no key", async () => {
    assert.equal(await register(hospital, "E71001234"), "AR");
    await endWaitingCommit(hospital);
    assert.match(hospital.sql("select name from patients"), /Vale/);
    assert.equal(await register(hospital, "E71001234"), "AR");
  });
  await withoutStandby("by the daemon, when its connection is lost", async () => {
    const status = statusOf(hospital, "POST /v1/notifications", "n0", NOTIFICATION);
    await endWaitingCommit(hospital);
    assert.equal(await status, 202);
  });
  assert.equal(await register(hospital, "E71001234"), "AA");
  await hospital.has(2);
});

test("what records nothing does not wait for a standby that is gone", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  const arrive = () => statusOf(hospital, "POST /v1/arrivals", "n0", nthPatient(0));
  assert.equal(await arrive(), 201);
  standby.stop();
  assert.equal(await arrive(), 201, "the standby has this one already");
  assert.equal(await register(hospital, "NOTOURS1"), "AA");
  assert.equal((await hospital.patients()).length, 1);

  await hospital.stop().then(() => hospital.start()); // A daemon tidies when it starts.
  const writer = "from pg_stat_activity where query = 'commit'";
  await eventually(() => assert.equal(hospital.sql(`select wait_event ${writer}`), "ClientRead\n"));
  assert.equal(waitingCommits(hospital), 0);
});
