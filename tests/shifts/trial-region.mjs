// The five hospitals that `make region` starts, by the same script.
import { execFileSync, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { eventually, Hospital } from "../browser/support.mjs";

const isFree = (port) =>
  new Promise((resolve) => {
    const probe = createServer().on("error", () => resolve(false));
    probe.listen(port, "127.0.0.1", () => probe.close(() => resolve(true)));
  });

/** Five in a row, below those that the system hands out. */
async function firstPort() {
  for (;;) {
    const ports = Array(5)
      .fill(randomInt(2000, 3000) * 10)
      .map((port, n) => port + n);
    if ((await Promise.all(ports.map(isFree))).every(Boolean)) return ports[0];
  }
}

function hospitalIn(dir) {
  const lines = readFileSync(join(dir, "env"), "utf8").matchAll(/^INTAKED_(\w+)='(.*)'$/gm);
  const env = Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
  return Object.assign(new Hospital(), { dir, env, port: Number(new URL(env.URL).port) });
}

/** As tests/support/new-instance does: a copy of the database that tests/run made saves seconds for each hospital. */
function copyDatabases(dir, older) {
  const template = `${process.env.TEST_DIR}/template/pg`;
  if (!existsSync(template)) return;
  for (const [, id] of readFileSync("config/plans/san-luis-obispo.plan", "utf8").matchAll(/^\[hospital\.(.*)\]$/gm)) {
    mkdirSync(join(dir, id));
    if (id !== older) execFileSync("cp", ["-a", template, join(dir, id)]);
  }
}

/** The hospitals by id, until the test ends. `older` is the one that runs release 0.1.0, if any does. */
export async function openRegion(t, older = "") {
  const dir = mkdtempSync(join(process.env.TEST_DIR ?? "/tmp", "region-"));
  copyDatabases(dir, older);
  const script = spawn("tools/dev/region", [dir, String(await firstPort())], {
    env: { ...process.env, OLDER: older },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(script, "exit");
  const hospitals = {};
  t.after(async () => {
    await Promise.all(Object.values(hospitals).map((each) => each.daemon && each.stop()));
    script.kill();
    await ended;
    rmSync(dir, { recursive: true });
  });
  await new Promise((resolve, reject) => {
    script.stdout.on("data", (text) => String(text).includes("hospitals are running") && resolve());
    ended.then(([status]) => reject(new Error(`tools/dev/region ended with ${status}`)));
  });
  for (const id of readdirSync(dir)) hospitals[id] = hospitalIn(join(dir, id));

  /** Kills the daemon that the script started. The hospital's `start` starts another. */
  async function crash({ env }) {
    const children = readFileSync(`/proc/${script.pid}/task/${script.pid}/children`, "utf8").trim().split(" ");
    const pid = children.find((each) => readFileSync(`/proc/${each}/cmdline`, "utf8").includes(env.CONFIG));
    process.kill(Number(pid), "SIGKILL");
    await eventually(() => {
      if (existsSync(`/proc/${pid}/fd/0`)) throw new Error("it still runs");
    });
  }
  return { hospitals, crash };
}
