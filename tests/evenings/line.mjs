// Requests to the daemon at an evening's times. The evening is dated hours ago, so that nothing has to wait.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:https";

const MINUTE = 60_000;

export class Line {
  trace = [];

  constructor(hospital, evening) {
    this.hospital = hospital;
    this.agent = new Agent({ ca: readFileSync(hospital.env.CA), keepAlive: true });
    this.start = Date.now() - Math.ceil(evening.steps.at(-1).minute + 5) * MINUTE;
  }

  time = (minute) => new Date(this.start + minute * MINUTE).toISOString();
  minuteOf = (time) => (Date.parse(time) - this.start) / MINUTE;

  async exchange(line, role, body, key) {
    const [method, path] = line.split(" ");
    const headers = { Authorization: `Bearer ${this.hospital.token(role)}`, ...(key && { "Idempotency-Key": key }) };
    const sent = request(this.hospital.env.URL + path, { method, headers, agent: this.agent });
    const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
    const text = Buffer.concat(await response.toArray()).toString();
    assert.ok(response.statusCode < 300, `${line} ${JSON.stringify(body) ?? ""}: ${text}`);
    return JSON.parse(text);
  }

  read = (path, role = "board") => this.exchange(`GET ${path}`, role);

  /** Sends a write as staff, dated `minute`. The entry's `repeat` sends it again under the same key. */
  async write(step, line, body, minute = step.minute) {
    const [key, dated] = [randomUUID(), minute === null ? body : { ...body, at: this.time(minute) }];
    const entry = { step, line, body, minute };
    entry.repeat = async () => {
      entry.answer = await this.exchange(line, "staff", dated, key);
    };
    this.trace.push(entry);
    await entry.repeat();
    return entry;
  }

  /** A request with no `at` follows the real clock, so all stored times are moved up to it, and back afterward. */
  async writeUndated(step, line, body) {
    const behind = Math.round(Date.now() - this.start - step.minute * MINUTE);
    this.letPass(-behind);
    const entry = await this.write(step, line, body, null);
    this.letPass(behind);
    return entry;
  }

  letPass(milliseconds) {
    this.hospital.sql(`set test.milliseconds = ${milliseconds}; ${readFileSync("tests/support/let_pass.sql", "utf8")}`);
  }

  close() {
    this.agent.destroy();
  }
}
