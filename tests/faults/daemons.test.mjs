// Daemons that are killed, and two on one database.
import assert from "node:assert/strict";
import { test } from "node:test";
import { oneMachine } from "../chaos/machine.mjs";
import { storm } from "../chaos/storm.mjs";
import { assertWhole, nthPatient, persistentClient } from "../chaos/support.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";
import { open } from "./support.mjs";

test("a short storm of every kind of fault loses nobody and doubles nobody", async (t) => {
  const { statuses, broken, report } = await storm(oneMachine(await open(t)), { patients: 490, faults: 7, seed: 1 });
  assert.deepEqual(broken, [], report);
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

test("a daemon that has not heard of another's patient does not offer their place as live", async (t) => {
  const first = await open(t);
  const listener = Number(first.sql("select pid from pg_stat_activity where query ~ '^select live_state'"));
  const second = await secondDaemon(first);
  try {
    await second.ask("PATCH /v1/capacity", { red: 30 });
    for (let left = 29; left > 10; left--) {
      await second.ask("POST /v1/arrivals", nthPatient(3 * left));
      const { red, degraded } = await first.ask("GET /v1/capacity");
      assert.ok(degraded || red.available === left, `${red.available} are offered, and ${left} are left`);
    }
    process.kill(listener, "SIGSTOP");
    await second.ask("POST /v1/arrivals", nthPatient(0));
    const { red, degraded } = await first.ask("GET /v1/capacity");
    assert.ok(degraded || red.available === 10, `${red.available} are offered, and 10 are left`);
  } finally {
    process.kill(listener, "SIGCONT");
    await second.stop();
  }
});
