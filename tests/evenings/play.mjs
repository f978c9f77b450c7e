// Plays one evening in one way, and checks after every step.
import assert from "node:assert/strict";
import { eventually } from "../browser/support.mjs";
import { whyFlagged, whyGhost, whyHidden, whyMixed } from "./causes.mjs";
import { Evidence, flaggedPairs, ghosts, hiddenPeople, mixedRecords } from "./checks.mjs";
import { INCIDENT } from "./doors.mjs";
import { Line } from "./line.mjs";

/** As parts of an evening's steps. */
const OUTAGE = [0.25, 0.55];

class Play {
  evidence = new Evidence();
  found = { mixed: new Map(), hidden: new Map(), ghosts: new Map(), flags: new Map(), passingFlags: new Map() };
  mostAtOnce = { flags: 0, passingFlags: 0 };
  /** While PostgreSQL is stopped: what is to be done when it is back. */
  postponed = null;

  constructor(hospital, evening, way, undated) {
    const line = new Line(hospital, evening);
    Object.assign(this, { hospital, evening, way, undated, line, desk: new way.Desk(line), door: way.door?.(line) });
  }

  /** Each kind of step has a method, which says whether a check is due. */
  async run() {
    const { steps } = this.evening;
    const [down, up] = this.way.outage ? OUTAGE.map((part) => Math.floor(part * steps.length)) : [];
    await this.line.exchange("POST /v1/incidents", "staff", { name: INCIDENT, at: this.line.time(0) });
    for (const [n, step] of steps.entries()) {
      if (n === down) this.stopDatabase();
      if (n === up) await this.restartDatabase(steps[n - 1]);
      if ((await this[step.kind](step)) && !this.postponed) await this.check(step);
    }
    this.evidence.see(await this.desk.read(true));
    const holdings = this.evidence.holdings();
    if (this.door)
      for (const ghost of ghosts(holdings)) this.note("ghosts", ghost, () => whyGhost(ghost, this.line.trace), [ghost]);
    const notAboard = holdings.filter(({ record }) => record.not_aboard).length;
    return { found: this.found, mostAtOnce: this.mostAtOnce, notAboard, trace: this.line.trace };
  }

  stopDatabase() {
    this.hospital.postgres("down");
    this.postponed = [];
  }

  async restartDatabase(step) {
    const { postponed } = this;
    this.postponed = null;
    this.hospital.postgres("up");
    await eventually(() => this.hospital.ask("GET /readyz"));
    for (const work of postponed) await work();
    await this.check(step);
  }

  /** A spooled request is understood once the database is back: its key then gets the full answer. */
  async send(step, [line, body], { minute, undated }, understand) {
    const entry = await (undated && !this.postponed
      ? this.line.writeUndated(step, line, body)
      : this.line.write(step, line, body, minute));
    if (!this.postponed) {
      understand(entry.answer);
      return entry.answer;
    }
    assert.ok(entry.answer.queued, `${line} was not spooled`);
    this.postponed.push(async () => {
      await eventually(async () => {
        await entry.repeat();
        assert.ok(!entry.answer.queued, `${line} is still in the spool`);
      });
      understand(entry.answer);
    });
  }

  async call(step) {
    const { evidence } = this;
    const dated = step.entered === "lateWithTime";
    const minute = dated ? step.heard : step.minute;
    const undated = step.entered === "lateWithoutTime" || (this.undated && !dated);
    const answer = await this.send(
      step,
      this.desk.call({ incident: INCIDENT, ...step.body }),
      { minute, undated },
      ({ patients }) => {
        for (const { id } of patients) evidence.covers(id, step.run.people, step);
        for (const [n, { person, tag, triage }] of step.mentions.entries()) {
          const record = tag && this.desk.listed(patients, n, tag);
          if (record) evidence.identifies(record.id, person, step);
          evidence.reported(person, triage, minute);
        }
      },
    );
    if (answer && this.door?.afterCall) {
      await this.check(step, { passing: true });
      await this.door.afterCall(step, answer);
    }
    return true;
  }

  async scan(step) {
    if (!this.door) return false;
    const when = { minute: step.minute, undated: this.undated };
    const answer = await this.send(step, ["POST /v1/arrivals", this.door.scan(step)], when, ({ patient }) =>
      this.evidence.identifies(patient.id, step.person, step),
    );
    if (!answer || !this.door.afterScan) return true;
    await this.check(step, { passing: true });
    await this.check(step, { fresh: Boolean(await this.door.afterScan(step, answer.patient)) });
    return false;
  }

  unloaded(step) {
    return !this.postponed && this.door?.unloaded?.(step);
  }

  /** The crew takes back whomever the answers to its own calls named. */
  async diversion(step) {
    if (this.postponed) return this.postponed.push(() => this.diversion(step));
    this.evidence.see(await this.desk.read());
    const isOwn = (each) => each.run === step.run && each.from === "unit";
    for (const { record, steps } of this.evidence.holdings()) {
      if (record.status !== "inbound" || ![...steps].some(isOwn)) continue;
      await this.line.write(step, ...this.desk.divert(record.id));
    }
    return true;
  }

  /** Whom the records must show at this minute, and in what color at least. */
  needs(minute) {
    return [...this.evidence.reports].flatMap(([person, { triage }]) => {
      if (minute < (person.run.divertedAt ?? person.run.arrives)) return [{ person, triage }];
      return this.desk.keepsArrived && !person.run.divertedAt ? [{ person }] : [];
    });
  }

  /** A `passing` state is the one between a scan and the nurse's answer. */
  async check(step, { passing = false, fresh = true } = {}) {
    const { evidence } = this;
    if (fresh) {
      const records = await this.desk.read();
      const linked = new Set(evidence.links.map(({ id }) => id));
      if (step.kind === "call" && !this.way.outage)
        for (const { id } of records)
          if (!evidence.records.has(id) && !linked.has(id)) evidence.covers(id, step.run.people, step);
      evidence.see(records);
    }
    const holdings = evidence.holdings();
    for (const mixed of mixedRecords(holdings)) {
      const names = [...mixed.known].map(({ name }) => name).sort();
      for (const name of names.slice(1)) this.note("mixed", `${names[0]} ${name}`, () => whyMixed(mixed), [mixed]);
    }
    for (const hidden of hiddenPeople(holdings, this.needs(step.minute))) {
      const theirs = holdings.filter(({ steps }) => [...steps].some(({ run }) => run === hidden.person.run));
      this.note("hidden", hidden.person, () => whyHidden(hidden, holdings), theirs, hidden.person);
    }
    const pairs = flaggedPairs(holdings);
    for (const measure of passing ? ["passingFlags"] : ["passingFlags", "flags"]) {
      this.mostAtOnce[measure] = Math.max(this.mostAtOnce[measure], pairs.length);
      for (const flag of pairs) this.note(measure, flag.key, () => whyFlagged(flag), flag.pair);
    }
  }

  /** Keeps the first sight of each finding, with the requests so far of the runs that it touches. */
  note(measure, key, why, holdings, person) {
    if (this.found[measure].has(key)) return;
    const runs = new Set([person?.run, ...holdings.flatMap(({ steps }) => [...steps].map(({ run }) => run))]);
    const last = this.line.trace.at(-1);
    const trace = this.line.trace.filter((entry) => runs.has(entry.step.run) || (person && entry === last));
    const records = holdings.map(({ record }) => record);
    this.found[measure].set(key, { seed: this.evening.seed, cause: why(), trace, records, person });
  }
}

/** With `undated`, whatever is entered at once goes without `at`, as from a client that sends none. It is slower. */
export async function play(hospital, evening, way, undated = false) {
  await hospital.reset();
  const game = new Play(hospital, evening, way, undated);
  try {
    return await game.run();
  } catch (error) {
    throw new Error(`seed ${evening.seed} could not be played`, { cause: error });
  } finally {
    game.line.close();
  }
}
