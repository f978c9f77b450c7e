// Clients work at a site while it is broken in many ways, and what they saw is then checked against the database.
import { readdirSync, writeFileSync } from "node:fs";
import { lookFor } from "../../tools/dev/cluster/processes.mjs";
import { eventually, Hospital } from "../browser/support.mjs";
import { describe, judge, passes } from "./checks/verdict.mjs";
import { Clients } from "./clients.mjs";
import { History } from "./history.mjs";
import { readLog } from "./log.mjs";
import { assertLedgerAndChain, seeded } from "./support.mjs";
import { Weather } from "./weather.mjs";

const TICK = 20;
const ROUND_GUESS = 12_000;
const PATIENCE_SECONDS = 120;

/** Spreads the patients that are left over the time that the faults that are left will take. */
function pace(clients, weather, history) {
  let [due, last] = [0, history.now()];
  return setInterval(() => {
    const now = history.now();
    const eachRound = (now + ROUND_GUESS) / (weather.round + 1.5);
    const timeLeft = weather.roundsLeft() ? (weather.roundsLeft() + 0.5) * eachRound : 0;
    const rate = timeLeft ? (clients.patients - due) / timeLeft : (3 * clients.patients) / now;
    due = Math.min(clients.patients, due + rate * (now - last));
    clients.released = Math.floor(due);
    last = now;
  }, TICK);
}

/** Once the faults are over, clients that get nowhere give up, so that there is a verdict. */
function giveUpWhenStuck(clients) {
  let taken = -1;
  return setInterval(
    () => {
      clients.givingUp ||= clients.taken === taken;
      taken = clients.taken;
    },
    (PATIENCE_SECONDS * 1000) / 2,
  );
}

const hasEmptySpool = ({ dir }) => !readdirSync(`${dir}/spool/example`).some((name) => name.endsWith(".entry"));

/** Writes history.jsonl and log.json into the site's folder. The other options are the weather's. */
export async function storm(site, { patients, seed, ...options }) {
  const roll = seeded(seed);
  const history = new History(`${site.dir}/history.jsonl`);
  const clients = new Clients(site.daemons, history, patients);
  const weather = new Weather(site, history, clients, options);
  const timers = [pace(clients, weather, history)];
  try {
    const blowing = weather.run(seeded(roll(2 ** 32))).then(() => timers.push(giveUpWhenStuck(clients)));
    await clients.run(roll, blowing);
  } finally {
    timers.forEach(clearInterval);
  }
  await history.close();
  const seconds = history.now() / 1000;

  await site.settled();
  await lookFor(PATIENCE_SECONDS, () => site.daemons.every(hasEmptySpool));
  const log = await eventually(() => readLog(site.daemons[0].env.DB));
  const books = await assertLedgerAndChain(Object.assign(new Hospital(), { env: site.daemons[0].env })).then(
    () => "",
    (error) => error.message,
  );
  writeFileSync(`${site.dir}/log.json`, JSON.stringify(log));
  const checks = judge(history, log);

  const statuses = {};
  for (const { kind, status } of history.requests)
    if (kind === "intake") statuses[status] = (statuses[status] ?? 0) + 1;
  const failed = Object.keys(checks).filter((name) => !passes(checks[name]));
  const report = `${describe(checks, history.faults)}
${books ? "FAIL" : "ok  "} 6. the ledger equals a recount, and the hash chain is whole ${books}`;
  if (books) failed.push("books");
  const broken = failed.filter((name) => name !== "silence"); // what a busy machine is no excuse for
  return { ...weather.tally, seconds, statuses, report, failed, broken };
}
