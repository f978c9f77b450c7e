// Crews, nurses and wall screens. What each write says is its own, so that the log shows whose word stands.
import { readFileSync } from "node:fs";
import { Agent } from "node:https";
import { createSecureContext } from "node:tls";
import { exchange } from "../../tools/dev/cluster/cluster.mjs";
import { sleep } from "../browser/support.mjs";
import { COLORS, isAccepted } from "./checks/writes.mjs";
import { nthPatient, seeded } from "./support.mjs";

const TIMEOUT_SECONDS = 3;
const CREWS = 32;
const NURSES = 6;
const NUMBERS = 9000; // 1,000 to 9,999: more than an outage's patients can use up
const TRY_AGAIN = [0, 429, 503];

/** As much of an answer as the checks need. */
function gist({ status, text }) {
  if (!status) return { error: text };
  const body = JSON.parse(text);
  const capacity = body.capacity ?? (body.red && body);
  const patient = body.patient ?? (body.entry ?? body).patients?.[0] ?? body;
  const each = (member) => Object.fromEntries(COLORS.map((color) => [color, capacity[color][member]]));
  return {
    error: body.code,
    patient: patient.id && { id: patient.id, triage: patient.triage, location: patient.location ?? undefined },
    capacity: capacity && {
      live: !capacity.degraded && !capacity.stale,
      seq: capacity.seq,
      note: capacity.note ?? undefined,
      available: each("available"),
      offered: each("offered"),
    },
  };
}

export class Clients {
  /** How many patients may be sent so far. */
  released = 0;
  taken = 0;
  /** Those whose id is known, and whom no nurse has taken yet. */
  untended = [];
  /** By daemon, when it was last asked for capacity that came back live. */
  lastLive = {};
  reports = 0;
  agents = [];

  constructor(daemons, history, patients) {
    Object.assign(this, { daemons, history, patients });
    this.trust = createSecureContext({ ca: daemons.map(({ env }) => readFileSync(env.CA)) });
  }

  /** One connection to each daemon. */
  connections() {
    const agents = this.daemons.map(() => new Agent({ secureContext: this.trust, keepAlive: true }));
    this.agents.push(...agents);
    return agents;
  }

  async attempt(agents, index, { role = "STAFF", ...request }) {
    const { name, env } = this.daemons[index];
    const [method, path] = request.line.split(" ");
    const headers = { Authorization: `Bearer ${env[`${role}_TOKEN`]}` };
    if (request.key) headers["Idempotency-Key"] = request.key;
    const options = { method, headers, body: request.body, agent: agents[index], seconds: TIMEOUT_SECONDS };
    const sent = this.history.now();
    const answer = await exchange(env.URL + path, options);
    const answered = this.history.now();
    const record = { ...request, daemon: name, sent, answered, status: answer.status, ...gist(answer) };
    this.history.addRequest(record);
    return record;
  }

  /** Begins at one daemon, and goes from one to the other under the same key, unless it must `stay`. */
  async send(agents, first, request, stay = false) {
    for (let turn = first; ; turn++) {
      const record = await this.attempt(agents, (stay ? first : turn) % this.daemons.length, request);
      if (!TRY_AGAIN.includes(record.status) || this.givingUp) return record;
      if (turn > first) await sleep(200);
    }
  }

  async crew(home) {
    const agents = this.connections();
    while (this.taken < this.patients && !this.givingUp) {
      if (this.taken >= this.released) {
        await sleep(60 + 3 * home); // unevenly, so that all get a turn
        continue;
      }
      const n = this.taken++;
      const { incident, additional, ...patient } = nthPatient(n);
      const arrival = n % 5 === 0;
      const request = arrival
        ? { line: "POST /v1/arrivals", body: nthPatient(n) }
        : { line: "POST /v1/notifications", role: "FIELD", body: { incident, additional, patients: [patient] } };
      const answer = await this.send(agents, home, { kind: "intake", key: `n${n}`, n, ...request });
      // Of a patient who is only in a spool, the other daemon knows nothing.
      const only = answer.status === 202 ? this.daemons.findIndex(({ name }) => name === answer.daemon) : undefined;
      if (answer.patient) this.untended.push({ n, arrival, only, id: answer.patient.id, triage: patient.triage });
    }
  }

  /** Gives a patient each other color in turn, and then takes one more step. */
  async nurse(roll) {
    const agents = this.connections();
    while (!this.ending) {
      await sleep(100);
      if (!this.untended.length) continue;
      const [{ n, arrival, only, id, triage }] = this.untended.splice(
        -1 - roll(Math.min(500, this.untended.length)),
        1,
      );
      const write = async (request) => {
        await this.send(agents, only ?? roll(this.daemons.length), { n, ...request }, only !== undefined);
        await sleep(roll(800));
      };
      const change = `PATCH /v1/patients/${id}`;
      for (const others = [...COLORS, "gray"].filter((color) => color !== triage); others.length; ) {
        const [color] = others.splice(roll(others.length), 1);
        const key = `u${n}-${color}`;
        await write({ kind: "update", key, line: change, body: { triage: color, location: key } });
      }
      const [event, line, body] = [
        ["patient.acknowledged", change, { acknowledged: true }],
        ["patient.cancelled", `POST /v1/patients/${id}/cancel`, {}],
        ["patient.handed_over", change, { handed_over: true }],
        ["patient.departed", `POST /v1/patients/${id}/depart`, { outcome: "admitted" }],
      ][2 * arrival + roll(2)];
      await write({ kind: "step", key: `s${n}`, event, line, body });
    }
  }

  /** No number is reported twice, and a status comes with its key as the note. */
  nextReport(roll) {
    const number = this.reports++;
    const key = `r${number}`;
    const body = {};
    const says = number ? 1 + roll(15) : 15;
    for (const [bit, color] of COLORS.entries())
      if ((says >> bit) & 1) body[color] = 1000 + ((number * 3889) % NUMBERS);
    if (says & 7 && this.seen && roll(2)) body.as_of_seq = this.seen;
    if (says & 8)
      Object.assign(body, { status: roll(8) ? ["open", "advisory", "divert"][roll(3)] : "closed", note: key });
    return { kind: "report", key, line: "PATCH /v1/capacity", body };
  }

  async chargeNurse(roll) {
    const agents = this.connections();
    while (!this.ending && this.reports < NUMBERS) {
      await this.send(agents, roll(this.daemons.length), this.nextReport(roll));
      await sleep(roll(2000));
    }
  }

  async wall(index) {
    const agents = this.connections();
    while (!this.ending) {
      const read = await this.attempt(agents, index, { kind: "read", line: "GET /v1/capacity", role: "BOARD" });
      if (isAccepted(read) && read.capacity.live) {
        this.lastLive[read.daemon] = read.sent;
        this.seen = read.capacity.seq;
      }
      await sleep(50);
    }
  }

  allLiveSince = (time) => this.daemons.every(({ name }) => this.lastLive[name] > time);

  /** Runs until every patient is sent and `weather` is over. */
  async run(roll, weather) {
    const many = (count, start) => Array.from({ length: count }, (_, index) => start(index));
    const own = () => seeded(roll(2 ** 32));
    const others = [
      ...many(NURSES, () => this.nurse(own())),
      ...many(2, () => this.chargeNurse(own())),
      ...many(this.daemons.length, (index) => this.wall(index)),
    ];
    const main = Promise.all([weather, ...many(CREWS, (home) => this.crew(home))]).finally(() => {
      this.ending = true;
    });
    try {
      await Promise.all([main, ...others]);
    } finally {
      this.givingUp = this.ending = true;
      for (const agent of this.agents) agent.destroy();
    }
  }
}
