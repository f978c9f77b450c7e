import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { Hospital } from "../browser/support.mjs";
import { storm } from "../chaos/storm.mjs";
import { assertWhole, nthPatient, persistentClient, signalPostgres } from "../chaos/support.mjs";
import { eventually, secondDaemon } from "./support.mjs";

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

test("promoting a synchronous standby loses nothing that was acknowledged", async (t) => {
  const hospital = await open(t);
  const host = /host=(\S+)/.exec(hospital.env.DB)[1];
  const standby = `${hospital.dir}/standby`;
  const tool = (...words) => hospital.postgresTool(...words, { stdio: "ignore" });
  execFileSync("cp", ["-a", "--attributes-only", "--no-target-directory", `${hospital.dir}/pg/pg_snapshots`, standby]);
  tool("pg_basebackup", "-h", host, "-U", "postgres", "-D", standby, "-R", "-c", "fast", "-N");
  tool("pg_ctl", "start", "-w", "-D", standby, "-l", `${standby}/server.log`, "-o", `-k ${host} -p 5433`);
  try {
    tool(
      "psql",
      hospital.env.DB,
      "-c",
      "alter system set synchronous_standby_names = '*'",
      "-c",
      "select pg_reload_conf()",
    );
    await eventually(() => assert.equal(hospital.sql("select sync_state from pg_stat_replication").trim(), "sync"));
    writeFileSync(
      hospital.env.CONFIG,
      readFileSync(hospital.env.CONFIG, "utf8").replaceAll(
        `host=${host} port=5432`,
        `host=${host},${host} port=5433,5432`,
      ),
    );
    await hospital.stop().then(() => hospital.start());

    const send = persistentClient(hospital);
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
    tool("pg_ctl", "promote", "-w", "-D", standby);
    hospital.env.DB = hospital.env.DB.replace("5432", "5433");
    await assertWhole(hospital, 101);
    send.close();
  } finally {
    tool("pg_ctl", "stop", "-m", "immediate", "-D", standby);
  }
});
