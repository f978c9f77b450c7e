// Backends that freeze, tables that stay locked, and what may stand between the daemon and its database.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { test } from "node:test";
import { TLSSocket } from "node:tls";
import { assertWhole, nthPatient } from "../chaos/support.mjs";
import { eventually, freePort, newCertificate, sleep } from "../systems/support.mjs";
import { changeSettings, open, spooled, statusOf } from "./support.mjs";

const socketsOf = (hospital) => /host=(\S+)/.exec(hospital.env.DB)[1];
const arrive = (hospital, n) => statusOf(hospital, "POST /v1/arrivals", `n${n}`, nthPatient(n));
const backends = (hospital, where = "true") =>
  hospital.sql(`select pid from pg_stat_activity where usename = 'intaked' and ${where}`).match(/\d+/g)?.map(Number) ??
  [];

async function restartWith(hospital, from, to) {
  await hospital.stop();
  changeSettings(hospital, (text) => text.replaceAll(from, to));
  await hospital.start();
}

/** What a daemon says that refuses to start. */
function refusal(hospital) {
  const { status, stderr } = spawnSync(hospital.program, ["-c", hospital.env.CONFIG], { timeout: 15_000 });
  assert.equal(status, 69, stderr.toString());
  return stderr.toString();
}

/** Runs this in a transaction that lasts until the function that it returns is called. */
async function hold(hospital, statement) {
  const script = '"$(tools/postgres-bin)/psql" -XqAt "$0"';
  const psql = spawn("bash", ["-c", script, hospital.env.DB], { stdio: ["pipe", "pipe", "inherit"] });
  psql.stdin.write(`begin; ${statement}; select 'held';\n`);
  await once(psql.stdout, "data");
  return () => psql.stdin.end();
}

async function whileFrozen(pid, story) {
  process.kill(pid, "SIGSTOP");
  try {
    await story();
  } finally {
    process.kill(pid, "SIGCONT");
  }
}

test("a writer's backend that freezes while idle is replaced, and runs nothing when it thaws", async (t) => {
  const hospital = await open(t);
  assert.equal(await arrive(hospital, 0), 201);
  const [writer] = backends(hospital, "query = 'commit'");
  await whileFrozen(writer, async () => {
    const declared = statusOf(hospital, "POST /v1/incidents", "fire", { name: "Fire" });
    assert.ok([201, 202].includes(await sleep(200).then(() => arrive(hospital, 1))));
    assert.equal(await declared, 503);
    await assertWhole(hospital, 2);
  });
  await eventually(() => assert.ok(!backends(hospital).includes(writer)));
  assert.equal(hospital.sql("select count(*) from incidents where name = 'Fire'"), "0\n");
});

test("one that freezes with the log's lock sends everyone to the spool, and the daemon is not ready", async (t) => {
  const hospital = await open(t);
  const release = await hold(hospital, "lock table patients in exclusive mode");
  const first = arrive(hospital, 0);
  const waiting = "wait_event = 'relation'";
  await eventually(() => assert.equal(backends(hospital, waiting).length, 1));
  await whileFrozen(backends(hospital, waiting)[0], async () => {
    release();
    assert.deepEqual(await Promise.all([first, arrive(hospital, 1)]), [202, 202]);
    assert.equal(await statusOf(hospital, "GET /readyz"), 503);
    assert.equal(await arrive(hospital, 2), 202);
  });
  await assertWhole(hospital, 3);
});

test("a report that waited for the database keeps its place before those that were spooled meanwhile", async (t) => {
  const hospital = await open(t);
  await hospital.notify({ patients: [{ tag: "E71000001", triage: "green" }] });
  const [{ id }] = await hospital.patients();
  const retriage = (triage) => statusOf(hospital, `PATCH /v1/patients/${id}`, triage, { triage });
  const release = await hold(hospital, "lock table patients in exclusive mode");
  const older = retriage("yellow");
  const waiting = "wait_event = 'relation'";
  await eventually(() => assert.equal(backends(hospital, waiting).length, 1));
  await whileFrozen(backends(hospital, waiting)[0], async () => {
    release();
    assert.deepEqual(await Promise.all([older, retriage("red")]), [202, 202]);
  });
  await eventually(() => assert.deepEqual(spooled(hospital), []));
  assert.equal((await hospital.patients())[0].triage, "red");
});

test("queries that wait for a locked table end when they are given up", async (t) => {
  const hospital = await open(t);
  const release = await hold(hospital, "lock table ledger");
  const seen = new Set();
  try {
    await eventually(() => {
      const waiting = backends(hospital, "wait_event = 'relation' and query ~ 'live_state'");
      for (const pid of waiting) seen.add(pid);
      assert.ok(seen.size >= 4);
    });
    assert.ok(backends(hospital, "wait_event = 'relation'").length <= 2);
    assert.equal(await arrive(hospital, 0), 202);
  } finally {
    release();
  }
  await assertWhole(hospital, 1);
});

/** Ends TLS in front of PostgreSQL, and makes each answer end in a record of 16 kB. PostgreSQL's own have 8. */
async function gatheringProxy(t, hospital) {
  const certificate = newCertificate(hospital.dir, "proxy");
  const server = createServer(async (plain) => {
    await once(
      plain.on("error", () => {}),
      "data",
    );
    plain.write("S");
    const near = new TLSSocket(plain, { isServer: true, ...certificate });
    const far = connect(`${socketsOf(hospital)}/.s.PGSQL.5432`);
    const gathered = [];
    const flush = () => {
      const bytes = Buffer.concat(gathered.splice(0));
      near.write(bytes.subarray(0, -16384), () => near.write(bytes.subarray(-16384)));
    };
    near.on("data", (bytes) => far.write(bytes));
    far.on("data", (bytes) => gathered.push(bytes) === 1 && setTimeout(flush, 30));
    for (const end of [near, far]) end.on("error", () => {}).on("close", () => [near.destroy(), far.destroy()]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  return server.address().port;
}

test("answers are read whole through a proxy with large TLS records", async (t) => {
  const hospital = await open(t);
  const port = await gatheringProxy(t, hospital);
  await restartWith(hospital, /host=\S+ port=5432/g, `host=127.0.0.1 port=${port} sslmode=require`);
  for (let red = 1; red <= 14; red++) {
    const body = { additional: true, counts: { red } };
    assert.equal(await statusOf(hospital, "POST /v1/notifications", `n${red}`, body), 201, `with ${red}`);
    assert.equal(await statusOf(hospital, `GET /v1/patients?limit=${red}`), 200);
  }
  assert.doesNotMatch(hospital.log, /is away/);
});

async function withPgBouncer(hospital, settings, story) {
  const dir = mkdtempSync("/tmp/intaked-pooler-");
  const port = await freePort();
  chmodSync(dir, 0o755);
  writeFileSync(`${dir}/users`, '"intaked" ""\n"intaked_owner" ""\n');
  writeFileSync(
    `${dir}/ini`,
    `[databases]\nintaked = host=${socketsOf(hospital)} port=5432\n[pgbouncer]\nlisten_addr = 127.0.0.1\n` +
      `listen_port = ${port}\nunix_socket_dir =\nauth_type = trust\nauth_file = ${dir}/users\n${settings}\n`,
  );
  const user = process.getuid() === 0 ? ["-u", "postgres"] : [];
  const pooler = spawn("/usr/sbin/pgbouncer", [...user, `${dir}/ini`], { stdio: "ignore" });
  try {
    await eventually(async () => {
      const probe = connect(port, "127.0.0.1");
      await once(probe, "connect").finally(() => probe.destroy());
    });
    changeSettings(hospital, (text) => text.replaceAll(/host=\S+ port=\d+/g, `host=127.0.0.1 port=${port}`));
    await story();
  } finally {
    await hospital.stop();
    pooler.kill();
    rmSync(dir, { recursive: true });
  }
}

test("PgBouncer works in session mode, and is refused by name in the others", async (t) => {
  const hospital = await open(t);
  await hospital.stop();
  for (const more of ["", "server_round_robin = 1\nmin_pool_size = 2"])
    await withPgBouncer(hospital, `pool_mode = transaction\n${more}`, () =>
      assert.match(refusal(hospital), /PgBouncer/),
    );
  await withPgBouncer(hospital, "pool_mode = session", async () => {
    await hospital.start();
    assert.equal(await arrive(hospital, 0), 201);
    await hospital.has(1);
  });
});

test("a database is refused by name unless it is UTF8, and pg_trgm may be in any schema", async (t) => {
  const hospital = await open(t);
  await hospital.stop();
  const useNew = (name, options, ...statements) => {
    hospital.postgresTool(
      "psql",
      "-Xq",
      hospital.env.DB,
      "-c",
      `create database ${name} owner intaked_owner ${options}`,
    );
    hospital.env.DB = hospital.env.DB.replace(/dbname=\w+/, `dbname=${name}`);
    for (const statement of statements) hospital.sql(statement);
    changeSettings(hospital, (text) => text.replaceAll(/dbname=\w+/g, `dbname=${name}`));
  };
  useNew("latin", "encoding LATIN1 locale 'C' template template0");
  assert.match(refusal(hospital), /encoding is LATIN1.*UTF8/);

  useNew("tidy", "", 'create schema "Our extensions"', 'create extension pg_trgm schema "Our extensions"');
  assert.match(refusal(hospital), /grant usage on schema "Our extensions" to intaked/);
  hospital.sql('grant usage on schema "Our extensions" to intaked, intaked_owner');
  const made = spawnSync(hospital.program, ["-c", hospital.env.CONFIG, "--new-token", "admin"], { encoding: "utf8" });
  assert.equal(made.status, 0, made.stderr);
  hospital.env.ADMIN_TOKEN = made.stdout.trim();
  await hospital.start();
  await hospital.ask("POST /v1/arrivals", { name: "Linh Nguyễn" });
  assert.equal((await hospital.patients("q=nguyen"))[0].name, "Linh Nguyễn");
  assert.equal((await hospital.ask("POST /v1/inquiries", { name: "Linh Nguyenn" })).possible_match, true);
});
