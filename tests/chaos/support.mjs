// Clients that keep trying, and the checks that say whether anyone was lost.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { Agent, request } from "node:https";
import { eventually, sleep } from "../browser/support.mjs";

export function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Sends a write under one key until it gets a 2xx, and returns that status. */
export function persistentClient(hospital, url = hospital.env.URL) {
  const agent = new Agent({ ca: readFileSync(hospital.env.CA), keepAlive: true });
  async function send(method, path, key, body) {
    const headers = { Authorization: `Bearer ${hospital.token("staff")}`, "Idempotency-Key": key };
    for (; ; await sleep(100)) {
      let status = 0;
      try {
        const sent = request(url + path, { method, headers, agent, signal: AbortSignal.timeout(2000) }).on(
          "error",
          () => {},
        );
        const [response] = await once(sent.end(JSON.stringify(body)), "response");
        await response.toArray();
        status = response.statusCode;
      } catch {}
      if (status >= 200 && status < 300) return status;
      assert.ok([0, 429, 503].includes(status), `${path} answered ${status}`);
    }
  }
  return Object.assign(send, { close: () => agent.destroy() });
}

/** Nothing but its key tells one of these from a repeat of it: they have no tag, and are said to be new people. */
export const nthPatient = (n) => ({
  incident: `Wave ${Math.floor(n / 500)}`,
  additional: true,
  family: String(n),
  triage: ["red", "yellow", "green"][n % 3],
});

export function signalPostgres(dir, signal) {
  const postmaster = Number.parseInt(readFileSync(`${dir}/postmaster.pid`, "utf8"), 10);
  const isChild = (pid) => {
    try {
      return readFileSync(`/proc/${pid}/status`, "utf8").includes(`PPid:\t${postmaster}\n`);
    } catch {
      return false;
    }
  };
  process.kill(postmaster, "SIGSTOP"); // so that it starts no more children meanwhile
  for (const pid of [...readdirSync("/proc").filter((name) => /^\d+$/.test(name) && isChild(name)), postmaster]) {
    try {
      process.kill(Number(pid), signal);
    } catch {}
  }
}

export const intakectl = (hospital, ...words) =>
  execFileSync("build/intakectl", words, {
    encoding: "utf8",
    env: {
      ...process.env,
      INTAKED_URL: hospital.env.URL,
      INTAKED_CA: hospital.env.CA,
      INTAKED_TOKEN: hospital.env.TOKEN,
    },
  });

export async function assertWhole(hospital, count) {
  await eventually(() => hospital.ask("GET /readyz"));
  assert.equal(
    hospital.sql("select count(*), count(distinct family), min(family::int), max(family::int) from patients").trim(),
    `${count}|${count}|0|${count - 1}`,
  );
  const capacity = await hospital.ask("GET /v1/capacity");
  for (const colour of ["red", "yellow", "green"]) {
    const recount =
      hospital.sql(`select count(*) filter (where counts_against(l, p)), count(*) filter (where status = 'inbound')
                                  from patients p join ledger l on l.colour = triage and l.drill = p.drill where triage = '${colour}'`);
    assert.equal(`${capacity[colour].committed}|${capacity[colour].inbound}`, recount.trim(), colour);
  }
  intakectl(hospital, "verify");
}
