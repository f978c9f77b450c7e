// make chaos
import { parseArgs } from "node:util";
import { Hospital } from "../browser/support.mjs";
import { BreakableCluster } from "./cluster.mjs";
import { clusterSite } from "./cluster-faults.mjs";
import { oneMachine } from "./machine.mjs";
import { storm } from "./storm.mjs";

const USAGE = `Usage: make chaos OPTIONS='...'

  --patients N    how many patients (100000)
  --faults N      how many faults (200)
  --failovers N   how many of them must put another node on a new timeline, switchovers aside (a tenth)
  --seed N        chooses the faults and what the clients say; timing still differs from run to run (1)
  --only PATTERN  only faults whose name fits this regular expression, such as "clock|switchover"
  --single        one daemon and one PostgreSQL, with kills and freezes only
  --keep          keep the history and the logs of a run that passes, too`;

function readOptions() {
  const types = { patients: "string", faults: "string", failovers: "string", seed: "string", only: "string" };
  Object.assign(types, { single: "boolean", keep: "boolean", help: "boolean" });
  const { values } = parseArgs({
    options: Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])),
  });
  const number = (name, otherwise, least) => {
    const text = String(values[name] ?? process.env[name.toUpperCase()] ?? otherwise);
    if (!/^\d+$/.test(text) || Number(text) < least)
      throw new Error(`--${name} must be a whole number from ${least} on, not "${text}"`);
    return Number(text);
  };
  const faults = number("faults", 200, 1);
  return {
    ...values,
    faults,
    patients: number("patients", 100_000, 1),
    failovers: number("failovers", values.single || values.only ? 0 : Math.ceil(faults / 10), 0),
    seed: number("seed", 1, 0),
    only: values.only && new RegExp(values.only),
  };
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(64);
}
if (options.help) {
  console.log(USAGE);
  process.exit();
}

const place = options.single ? await Hospital.open() : new BreakableCluster();
const interrupted = new Promise((_, reject) => {
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => reject(new Error("Interrupted.")));
});

async function run() {
  if (!options.single) await place.start();
  const site = options.single ? oneMachine(place) : clusterSite(place);
  const { faults, failovers, switchovers, timelines, seconds, statuses, report, failed } = await storm(site, {
    ...options,
    say: console.log,
  });
  const count = Object.values(faults).reduce((sum, each) => sum + each);
  console.log({ faults, "answers to intake": statuses });
  console.log(
    `${options.patients} patients through ${count} faults in ${Math.round(seconds)} s, with seed ${options.seed}.`,
  );
  const enough = failovers >= options.failovers;
  console.log(
    `${enough ? "ok  " : "FAIL"} ${failovers} failovers and ${switchovers} switchovers, in ${timelines} new timelines`,
  );
  console.log(report);
  return enough && !failed.length;
}

const passed = await Promise.race([run(), interrupted]).catch((error) => console.error(error));
if (passed && !options.keep) {
  await place.close();
} else {
  await place.stop();
  if (options.single) place.postgres("down");
  console.log(`The history, the database's log and the programs' logs are in ${place.dir}.`);
}
process.exit(passed ? 0 : 1);
