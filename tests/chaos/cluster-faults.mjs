// The faults of a cluster. Each mends what it broke before it returns.
import { chmodSync } from "node:fs";
import { end, lookFor, output, signal, signalPostgres } from "../../tools/dev/cluster/processes.mjs";
import { sleep } from "../browser/support.mjs";
import { DAY, HOUR } from "../faults/clock.mjs";
import { daemonFaults, freezePostgres } from "./machine.mjs";

const JUMPS = [90, HOUR, 8 * HOUR, DAY];
const aWhile = (roll) => sleep(2500 + roll(2500));

async function cut(links, state, meanwhile) {
  for (const link of links) link.set(state);
  await meanwhile();
  for (const link of links) link.set("up");
}

async function jump({ clock }, sign, roll) {
  clock.set(sign * JUMPS[roll(JUMPS.length)]);
  await aWhile(roll);
  clock.set(0);
}

/** One fault for each way in which a link fails. */
const bothWays = (name, fault) =>
  Object.fromEntries(["refusing", "silent"].map((state) => [`${name}, ${state}`, fault(state)]));

function failoverFaults(cluster, lose) {
  /** With no synchronous standby at that moment, none comes. */
  const successor = (primary) =>
    lookFor(25, async () => {
      const asked = cluster.nodes
        .filter((node) => node !== primary)
        .map((node) => cluster.askPatroni(node, "GET /primary"));
      return (await Promise.all(asked)).some(({ status }) => status === 200);
    });
  const signalMachine = (node, name) => {
    for (const child of [node.patroni, node.etcd]) child.kill(name);
    signalPostgres(node.data, name);
  };
  const CANCEL = "select pg_cancel_backend(pid) from pg_stat_activity where wait_event = 'SyncRep'";
  return {
    async "primary killed"({ primary }) {
      signalPostgres(primary.data, "SIGKILL");
      await successor(primary);
    },
    "primary's machine lost": ({ primary }) => lose(primary, () => successor(primary)),
    async "primary's machine frozen"({ primary }) {
      signalMachine(primary, "SIGSTOP");
      await successor(primary);
      signalMachine(primary, "SIGCONT");
    },
    ...bothWays(
      "primary cut off from the other nodes",
      (state) =>
        ({ primary }) =>
          cut(Object.values(primary.links), state, () => successor(primary)),
    ),
    "primary killed after its waiting commits were canceled": ({ primary }) =>
      cut([primary.links.replication], "silent", async () => {
        for (let turn = 0; turn < 6; turn++)
          await sleep(300).then(() => cluster.sqlAt(primary, CANCEL).catch(() => {}));
        signalPostgres(primary.data, "SIGKILL");
        await successor(primary);
      }),
  };
}

function databaseFaults(cluster, lose) {
  const WRITERS = `select pid from pg_stat_activity where usename = 'intaked'
                   order by query = 'commit' or backend_xid is not null desc, pid limit 2`;
  return {
    async switchover({ primary, standby }) {
      await cluster.askPatroni(primary, "POST /switchover", { leader: primary.name, candidate: standby.name }, 30);
    },
    "standby's machine lost": ({ standby, roll }) => lose(standby, () => aWhile(roll)),
    "standby frozen": ({ standby, roll }) => freezePostgres(standby.data, 2000 + roll(2000)),
    async "both standbys killed"({ primary }) {
      for (const node of cluster.nodes) if (node !== primary) signalPostgres(node.data, "SIGKILL");
      await sleep(1500);
    },
    ...bothWays(
      "replication cut",
      (state) =>
        ({ primary, roll }) =>
          cut([primary.links.replication], state, () => aWhile(roll)),
    ),
    "primary frozen briefly": ({ primary, roll }) => freezePostgres(primary.data, 1000 + roll(2000)),
    async "primary restarted"({ primary }) {
      await cluster.askPatroni(primary, "POST /restart", {}, 30);
    },
    async "one backend frozen"({ primary, roll }) {
      const pids = (await cluster.sqlAt(primary, WRITERS).catch(() => "")).split("\n").filter(Boolean);
      if (!pids.length) return;
      signal(Number(pids[roll(pids.length)]), "SIGSTOP");
      await sleep(4000 + roll(3000));
      signalPostgres(primary.data, "SIGCONT");
    },
    "database's clock ahead": ({ primary, roll }) => jump(primary, 1, roll),
    "database's clock behind": ({ primary, roll }) => jump(primary, -1, roll),
  };
}

const limitFiles = ({ daemon }, bytes) => output("prlimit", "--pid", daemon.pid, `--fsize=${bytes}:`);

const moreDaemonFaults = {
  "clock ahead": (daemon, { roll }) => jump(daemon, 1, roll),
  "clock behind": (daemon, { roll }) => jump(daemon, -1, roll),
  // At 100 bytes, a file is begun and can't be finished.
  "spool full": (daemon, { roll, disabled }) =>
    disabled(async () => {
      await limitFiles(daemon, 100 * roll(2));
      await aWhile(roll);
      await limitFiles(daemon, "unlimited");
    }),
  "spool read-only": ({ dir }, { roll, disabled }) =>
    disabled(async () => {
      chmodSync(`${dir}/spool/example`, 0o500);
      await aWhile(roll);
      chmodSync(`${dir}/spool/example`, 0o700);
    }),
  ...bothWays(
    "cut off from the database",
    (state) =>
      (daemon, { roll }) =>
        cut([...daemon.links.values()], state, () => aWhile(roll)),
  ),
};

/** A site for a storm. */
export function clusterSite(cluster) {
  /** A machine that has lost power answers nothing, not even a refusal. */
  async function lose(node, meanwhile) {
    const links = [...Object.values(node.links), ...cluster.daemons.map((daemon) => daemon.links.get(node))];
    await cut(links, "silent", async () => {
      await Promise.all([end(node.patroni, "SIGKILL"), end(node.etcd, "SIGKILL")]);
      signalPostgres(node.data, "SIGKILL");
      await meanwhile();
    });
    cluster.startNode(node);
  }
  return {
    dir: cluster.dir,
    daemons: cluster.daemons,
    databaseShare: 0.35,
    failoverFaults: failoverFaults(cluster, lose),
    databaseFaults: databaseFaults(cluster, lose),
    daemonFaults: { ...daemonFaults, ...moreDaemonFaults },
    settled: () => cluster.settled(),
  };
}
