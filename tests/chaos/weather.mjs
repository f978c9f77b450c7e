// When each fault strikes. A round has one fault of the database, and beside it some of the daemons, one at a time.
import { lookFor } from "../../tools/dev/cluster/processes.mjs";
import { sleep } from "../browser/support.mjs";
import { seeded } from "./support.mjs";

const CALM_MILLISECONDS = 1000;

/** Deals every name before any comes again. Undefined if `only` leaves none. */
function deck(faults, only, roll) {
  const names = Object.keys(faults).filter((name) => !only || only.test(name));
  let left = [];
  const deal = () => {
    if (!left.length) left = [...names];
    return left.splice(roll(left.length), 1)[0];
  };
  return names.length ? deal : undefined;
}

export class Weather {
  tally = { faults: {}, failovers: 0, switchovers: 0, timelines: 0 };
  round = 0;
  daemonsTurn = Promise.resolve();

  constructor(site, history, clients, { faults, failovers = 0, switchovers = 0, only, say }) {
    Object.assign(this, { site, history, clients, faults, failovers, switchovers, only, say });
    this.rounds = Math.min(faults, Math.max(Math.round(faults * site.databaseShare), failovers));
  }

  /** A failover or a switchover may come to nothing, and is then made up for: by more rounds, if need be. */
  roundsLeft() {
    const owed = this.owed("failovers") + this.owed("switchovers");
    const patient = this.round < this.rounds + this.failovers + this.switchovers + 2;
    return Math.max(this.rounds - this.round, patient ? owed : 0);
  }

  owed = (kind) => Math.max(0, this[kind] - this.tally[kind]);

  count(name) {
    this.tally.faults[name] = (this.tally.faults[name] ?? 0) + 1;
  }

  strikeDaemon(daemon, name, roll, primary) {
    const title = `daemon ${daemon.name}: ${name}`;
    const disabled = (action) => this.history.during(`${title}, out of use`, [daemon.name], action);
    const strike = () => this.site.daemonFaults[name](daemon, { roll, disabled, primary });
    this.daemonsTurn = this.daemonsTurn.then(() => this.history.during(title, [], strike));
    return this.daemonsTurn;
  }

  async strikeDaemons(names, roll, { primary }) {
    for (const name of names) {
      await sleep(roll(1500));
      this.count(`daemon ${name}`);
      await this.strikeDaemon(this.site.daemons[roll(this.site.daemons.length)], name, roll, primary);
    }
  }

  async strikeDatabase(name, roll, roles) {
    if (!name) return;
    const strike = this.site.failoverFaults[name] ?? this.site.databaseFaults[name];
    const strikeDaemon = (daemon, kind) => this.strikeDaemon(daemon, kind, roll, roles.primary);
    await sleep(roll(1000));
    this.count(name);
    await this.history.during(name, [], () => strike({ roll, strikeDaemon, ...roles }));
  }

  /** Only live answers are judged, so each round leaves time for some. */
  async calm() {
    await this.site.settled();
    const since = this.history.now();
    await lookFor(20, () => this.clients.allLiveSince(since));
    await sleep(CALM_MILLISECONDS);
    return this.site.settled();
  }

  countChanges(name, before, after) {
    this.tally.timelines += after.timeline - before.timeline;
    if (after.timeline > before.timeline && after.primary !== before.primary)
      this.tally[name === "switchover" ? "switchovers" : "failovers"]++;
  }

  async run(roll) {
    const own = () => seeded(roll(2 ** 32));
    const { failoverFaults, databaseFaults, daemonFaults } = this.site;
    const [failover, other, ofDaemon] = [failoverFaults, databaseFaults, daemonFaults].map((faults) =>
      deck(faults, this.only, own()),
    );
    if (!(failover || other || ofDaemon)) throw new Error(`no fault's name fits ${this.only}`);
    if (this.failovers && !failover) throw new Error("failovers are asked for, but no fault that causes one");
    const dueBy = (rounds, total) => Math.ceil((total * Math.min(rounds, this.rounds)) / this.rounds);
    const ofDaemons = this.faults - this.rounds;

    for (let roles = await this.calm(); this.roundsLeft() > 0; this.round++) {
      const behind = this.tally.failovers < dueBy(this.round + 1, this.failovers);
      const lastChance = this.owed("switchovers") >= this.roundsLeft();
      const name = behind ? failover() : lastChance ? "switchover" : (other ?? failover)?.();
      const length = ofDaemon ? dueBy(this.round + 1, ofDaemons) - dueBy(this.round, ofDaemons) : 0;
      const names = Array.from({ length }, () => ofDaemon());
      const began = this.history.now();
      await Promise.all([this.strikeDatabase(name, own(), roles), this.strikeDaemons(names, own(), roles)]);
      const before = roles;
      roles = await this.calm();
      this.countChanges(name, before, roles);
      const [at, took] = [began, this.history.now() - began].map((time) => Math.round(time / 1000));
      const what = [name, ...names.map((each) => `daemon ${each}`)].filter(Boolean).join("; ");
      this.say?.(`${at} s, for ${took} s: ${what}. Timeline ${roles.timeline}, ${this.clients.taken} patients`);
    }
  }
}
