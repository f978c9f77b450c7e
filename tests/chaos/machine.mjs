// The faults of one machine: kills, freezes and restarts.
import { output, signalPostgres } from "../../tools/dev/cluster/processes.mjs";
import { sleep } from "../browser/support.mjs";

/** Each takes a daemon. `disabled` runs an action, and notes that the daemon is of no use meanwhile. */
const restart =
  (how, away) =>
  async (daemon, { roll, disabled }) => {
    await disabled(() => daemon.stop(how).then(() => sleep(roll(away))));
    await daemon.start("/healthz");
  };

export const daemonFaults = {
  killed: restart("SIGKILL", 4000),
  restarted: restart("SIGTERM", 0),
  frozen: (daemon, { roll, disabled }) =>
    disabled(async () => {
      daemon.daemon.kill("SIGSTOP");
      await sleep(500 + roll(3500));
      daemon.daemon.kill("SIGCONT");
    }),
};

export async function freezePostgres(data, milliseconds) {
  signalPostgres(data, "SIGSTOP");
  await sleep(milliseconds);
  signalPostgres(data, "SIGCONT");
}

/** A site for a storm: one daemon and its PostgreSQL. */
export function oneMachine(hospital) {
  const data = `${hospital.dir}/pg`;
  const postgres = (direction) => output("tools/instance", direction, hospital.dir);
  return {
    dir: hospital.dir,
    daemons: [Object.assign(hospital, { name: "a" })],
    databaseShare: 4 / 7,
    daemonFaults,
    failoverFaults: {},
    databaseFaults: {
      async "PostgreSQL killed"({ roll }) {
        signalPostgres(data, "SIGKILL");
        await sleep(roll(500));
        await postgres("up");
      },
      "PostgreSQL frozen": ({ roll }) => freezePostgres(data, 2000 + roll(2000)),
      "PostgreSQL restarted": () => postgres("down").then(() => postgres("up")),
      async "both killed, the daemon back first"({ strikeDaemon }) {
        signalPostgres(data, "SIGKILL");
        await strikeDaemon(hospital, "killed");
        await postgres("up");
      },
    },
    settled: async () => ({ timeline: 1 }),
  };
}
