// Patients from retrying clients, while the daemon and PostgreSQL are killed, frozen and restarted.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { sleep } from "../browser/support.mjs";
import { assertWhole, nthPatient, persistentClient, seeded, signalPostgres } from "./support.mjs";

const CLIENTS = 16;

function faultsOf(hospital, roll) {
  const postgres = (direction) => promisify(execFile)("tools/instance", [direction, hospital.dir]);
  const signal = (name) => signalPostgres(`${hospital.dir}/pg`, name);
  const restart = (how) => hospital.stop(how).then(() => hospital.start("/healthz"));
  return {
    "daemon killed": () => restart("SIGKILL"),
    "daemon restarted": () => restart("SIGTERM"),
    async "daemon frozen"() {
      hospital.daemon.kill("SIGSTOP");
      await sleep(500 + roll(2500));
      hospital.daemon.kill("SIGCONT");
    },
    async "PostgreSQL killed"() {
      signal("SIGKILL");
      await sleep(roll(500));
      await postgres("up");
    },
    async "PostgreSQL frozen"() {
      signal("SIGSTOP");
      await sleep(2000 + roll(2000));
      signal("SIGCONT");
    },
    "PostgreSQL restarted": () => postgres("down").then(() => postgres("up")),
    async "both killed, the daemon back first"() {
      signal("SIGKILL");
      await sleep(300);
      await restart("SIGKILL");
      await sleep(roll(500));
      await postgres("up");
    },
  };
}

/** Each fault strikes in the middle of its share of the patients. Returns what happened, in numbers. */
export async function storm(hospital, { patients, faults, seed }) {
  const roll = seeded(seed);
  const kinds = Object.entries(faultsOf(hospital, roll));
  const tally = { faults: {}, statuses: {} };
  let next = 0;
  let released = 0;
  async function client() {
    const send = persistentClient(hospital);
    for (let n = next++; n < patients; n = next++) {
      while (n >= released) await sleep(5);
      const { incident, additional, ...patient } = nthPatient(n);
      const status = await (n % 5
        ? send("POST", "/v1/notifications", `n${n}`, { incident, additional, patients: [patient] })
        : send("POST", "/v1/arrivals", `n${n}`, nthPatient(n)));
      tally.statuses[status] = (tally.statuses[status] ?? 0) + 1;
      if (n % 97 === 0) await send("PATCH", "/v1/capacity", `r${n}`, { [patient.triage]: 500 });
    }
    send.close();
  }
  async function weather() {
    for (let turn = 0; turn < faults; turn++) {
      const from = released;
      released = Math.ceil((patients * (turn + 1)) / faults);
      for (const mark = from + CLIENTS + roll((released - from) / 2); next < Math.min(mark, patients); ) await sleep(1);
      const [name, strike] = kinds[turn < kinds.length ? turn : roll(kinds.length)];
      tally.faults[name] = (tally.faults[name] ?? 0) + 1;
      await strike();
    }
  }
  await Promise.all([weather(), ...Array.from({ length: CLIENTS }, client)]);
  await assertWhole(hospital, patients);
  return tally;
}
