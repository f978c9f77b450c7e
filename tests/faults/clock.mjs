// A wall clock of a test's own, by libfaketime. The machine's clock and the monotonic ones are left alone.
import assert from "node:assert/strict";
import { chmodSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

function library() {
  const found = readdirSync("/usr/lib")
    .map((folder) => `/usr/lib/${folder}/faketime/libfaketimeMT.so.1`)
    .find(existsSync);
  assert.ok(found, "libfaketime is not installed: see tools/build/deps");
  return found;
}

/** Every process that is started with its `variables` follows it, at once. The sanitized build can't. */
export class FakeClock {
  constructor() {
    this.dir = mkdtempSync("/tmp/intaked-clock-"); // where PostgreSQL's user can read it
    chmodSync(this.dir, 0o755);
    this.variables = {
      LD_PRELOAD: library(),
      FAKETIME_TIMESTAMP_FILE: join(this.dir, "offset"),
      FAKETIME_NO_CACHE: "1",
      FAKETIME_DONT_FAKE_MONOTONIC: "1",
      FAKETIME_FORCE_MONOTONIC_FIX: "0",
      NO_FAKE_STAT: "1",
    };
    this.set(0);
  }

  /** To this many seconds ahead of the truth. */
  set(seconds) {
    const draft = join(this.dir, "draft");
    writeFileSync(draft, `${seconds < 0 ? "" : "+"}${seconds}\n`);
    chmodSync(draft, 0o644);
    renameSync(draft, this.variables.FAKETIME_TIMESTAMP_FILE);
    this.seconds = seconds;
  }

  /** Its time, or one this many seconds later, as the API takes it. */
  now(later = 0) {
    return new Date(Date.now() + (this.seconds + later) * 1000).toISOString();
  }

  /** From the next start of this instance's PostgreSQL. */
  giveToPostgres(instanceDir) {
    const lines = Object.entries(this.variables).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(instanceDir, "postgres.env"), lines.join(""));
  }

  remove() {
    rmSync(this.dir, { recursive: true });
  }
}
