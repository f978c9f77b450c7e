// Clients that keep trying, and the checks that say whether anyone was lost.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:https";
import { output } from "../../tools/dev/cluster/processes.mjs";
import { eventually, sleep } from "../browser/support.mjs";
import { rowsOf } from "./log.mjs";

export { signalPostgres } from "../../tools/dev/cluster/processes.mjs";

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
  await assertLedgerAndChain(hospital);
}

/** Blocks nothing, since the daemon's links may run through this process. */
export async function assertLedgerAndChain(hospital) {
  const { URL, CA, TOKEN, DB } = hospital.env;
  await eventually(() => hospital.ask("GET /readyz"));
  await eventually(async () => {
    const capacity = await hospital.ask("GET /v1/capacity");
    const recount = await rowsOf(
      DB,
      `select colour, count(*) filter (where counts_against(l, p)) as committed,
              count(*) filter (where status = 'inbound') as inbound
       from ledger l left join patients p on l.colour = triage and l.drill = p.drill where not l.drill group by colour`,
    );
    assert.equal(recount.length, 3);
    for (const { colour, ...counts } of recount)
      assert.deepEqual(
        { colour, committed: capacity[colour].committed, inbound: capacity[colour].inbound },
        { colour, ...counts },
      );
  });
  const variables = [`INTAKED_URL=${URL}`, `INTAKED_CA=${CA}`, `INTAKED_TOKEN=${TOKEN}`];
  await output("env", ...variables, "build/intakectl", "verify");
}
