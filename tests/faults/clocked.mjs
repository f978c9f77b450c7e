// Two daemons with a spool each and their database, all three on clocks that a test sets.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { Hospital } from "../browser/support.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";
import { FakeClock } from "./clock.mjs";

export async function openWithClocks() {
  const a = await Hospital.open();
  const b = await secondDaemon(a);
  const clocks = { a: new FakeClock(), b: new FakeClock(), database: new FakeClock() };
  await Promise.all([a.stop(), b.stop()]);
  a.postgres("down");
  for (const daemon of [a, b]) appendFileSync(daemon.env.CONFIG, "\n[peer.french]\n");
  appendFileSync(b.env.CONFIG, `\n[spool]\ndirectory = ${a.dir}/second-spool\n`);
  [a.variables, b.variables] = [clocks.a.variables, clocks.b.variables];
  clocks.database.giveToPostgres(a.dir);
  a.postgres("up");
  await Promise.all([a.start(), b.start()]);

  const live = (daemon) => eventually(async () => assert.equal((await daemon.ask("GET /v1/capacity")).degraded, false));
  const recordedJump = () => Math.round(Number(a.sql("select jumped from clock")) / 10_000) * 10;

  /** Sets the named clocks, and waits until a jump of the database's is on record. */
  async function set(seconds, ...names) {
    for (const name of names.length ? names : Object.keys(clocks)) clocks[name].set(seconds);
    await eventually(() => assert.equal(recordedJump() || 0, clocks.database.seconds));
    for (const daemon of [a, b].filter((each) => each.daemon.exitCode === null && !each.daemon.signalCode))
      await eventually(async () => {
        const { now } = await daemon.ask("GET /v1/session");
        assert.ok(Math.abs(Date.parse(now) - Date.parse(clocks.database.now())) < 30_000);
      });
  }

  /** A spools `first` and dies. B records `meanwhile`. A returns, and has replayed when this does. */
  async function outage(first, meanwhile) {
    a.postgres("down");
    await eventually(async () => assert.equal((await a.ask("GET /v1/capacity")).degraded, true));
    try {
      await first();
      await a.stop("SIGKILL");
    } finally {
      a.postgres("up");
    }
    await live(b);
    await meanwhile();
    await a.start();
    await live(a);
  }

  async function reset() {
    await set(0);
    await a.reset();
  }

  async function close() {
    await b.stop();
    await a.close();
    for (const clock of Object.values(clocks)) clock.remove();
  }
  return { a, b, clocks, set, outage, reset, close };
}

/** "red/yellow/green" available. */
export const places = (capacity) => ["red", "yellow", "green"].map((colour) => capacity[colour].available).join("/");
