// The cluster of `make cluster`, made so that it can be broken: its links go through proxies, and its clocks can be set.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { Cluster } from "../../tools/dev/cluster/cluster.mjs";
import { lookFor } from "../../tools/dev/cluster/processes.mjs";
import { loopback } from "../../tools/dev/cluster/settings.mjs";
import { sleep } from "../browser/support.mjs";
import { FakeClock } from "../faults/clock.mjs";
import { Link } from "./link.mjs";

/** Patroni 3.0 takes these as they are. Later versions raise ttl to 20 and retry_timeout to 3. */
const QUICK = { ttl: 5, loop_wait: 1, retry_timeout: 2, primary_stop_timeout: 5 };

/** Root would write to a read-only spool all the same. */
const OBEYING_MODES = process.getuid() ? [] : ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"];

const assignments = (clock) => Object.entries(clock.variables).map((pair) => pair.join("="));

export class BreakableCluster extends Cluster {
  links = [];

  /** The timers are shortened only now: a node that loses its lease as it makes the cluster never recovers. */
  async start() {
    await super.start();
    const patch = async () => (await this.askPatroni(this.nodes[0], "PATCH /config", QUICK, 10)).status === 200;
    if (!(await lookFor(30, patch))) throw new Error("Patroni did not take the shorter timers");
    await sleep(4000); // two of the example's loops
  }

  async link(port) {
    this.links.push(await Link.to(port));
    return this.links.at(-1);
  }

  /** Patroni knows its postmaster by when it started, so PostgreSQL always starts with the right time. */
  async programsWithClock(node) {
    const bin = `${node.dir}/bin`;
    mkdirSync(bin);
    for (const name of readdirSync(this.bin))
      if (name !== "postgres") symlinkSync(`${this.bin}/${name}`, `${bin}/${name}`);
    node.clock = new FakeClock();
    const offset = node.clock.variables.FAKETIME_TIMESTAMP_FILE;
    await this.giveToPostgres(node.clock.dir);
    const script = `#!/bin/sh
[ "$1" != -D ] || { echo +0 >${offset}.start && mv -f ${offset}.start ${offset}; }
exec env ${assignments(node.clock).join(" ")} ${this.bin}/postgres "$@"
`;
    writeFileSync(`${bin}/postgres`, script, { mode: 0o755 });
    return bin;
  }

  async patroniSettings(node) {
    const settings = super.patroniSettings(node);
    const { postgres, api, etcd } = node.ports;
    node.links = { replication: await this.link(postgres), api: await this.link(api), etcd: await this.link(etcd) };
    settings.postgresql.connect_address = loopback(node.links.replication.port);
    settings.restapi.connect_address = loopback(node.links.api.port);
    Object.assign(settings.etcd, { hosts: [loopback(node.links.etcd.port)], use_proxies: true });
    settings.postgresql.bin_dir = await this.programsWithClock(node);
    // A standby comes back sooner, and pg_rewind has less WAL to copy.
    Object.assign(settings.bootstrap.dcs.postgresql.parameters, {
      wal_retrieve_retry_interval: "500ms",
      max_wal_size: "256MB",
    });
    return settings;
  }

  async makeDaemons() {
    await super.makeDaemons();
    for (const daemon of this.daemons) {
      daemon.links = new Map();
      for (const node of this.nodes) daemon.links.set(node, await this.link(node.ports.postgres));
      // To a clock that is set back, the nodes' new certificate is not valid yet.
      const unverified = this.connection([...daemon.links.values()].map(({ port }) => port)).replace(
        /sslmode=.*/,
        "sslmode=require",
      );
      const { CONFIG } = daemon.env;
      writeFileSync(CONFIG, readFileSync(CONFIG, "utf8").replaceAll(this.connection(), unverified));
      daemon.clock = new FakeClock();
      daemon.through = [...OBEYING_MODES, "env", "--ignore-signal=XFSZ", ...assignments(daemon.clock)];
    }
  }

  async stop() {
    for (const link of this.links) link.set("up");
    await super.stop();
    for (const link of this.links) link.close();
    for (const { clock } of [...this.nodes, ...this.daemons]) clock?.remove();
  }
}
