// Clocks that jump. All patients are invented.
import assert from "node:assert/strict";
import { after, beforeEach, test } from "node:test";
import { intakectl } from "../chaos/support.mjs";
import { eventually } from "../systems/support.mjs";
import { DAY, HOUR } from "./clock.mjs";
import { openWithClocks, places } from "./clocked.mjs";

const { a, b, clocks, set, reset, close } = await openWithClocks();
after(close);
beforeEach(reset);

const report = (body) => a.ask("PATCH /v1/capacity", body);
const capacity = () => a.ask("PATCH /v1/capacity", {});
const reds = (count, unit) => a.notify({ unit, counts: { red: count } });
const doctor = (daemon) => {
  try {
    return intakectl(daemon, "doctor");
  } catch (error) {
    return error.stdout;
  }
};
const tidy = () => a.sql(`select run_command('tidy', '{}', '{"retention_days": 1}')`);

test("a day ahead and back: nobody's place shows as free and live, and the ledger is right again", async () => {
  await report({ red: 5, yellow: 5, green: 5 });
  await reds(1, "Medic 1");
  await set(DAY);
  tidy();
  assert.equal((await capacity()).stale, true);
  await set(0);
  await reds(3, "Medic 2");
  const now = await capacity();
  assert.deepEqual([places(now), now.stale], ["1/5/5", false]);
});

test("those who came while the clock was a day behind keep their places when it returns", async () => {
  await report({ red: 5, yellow: 5, green: 5 });
  await set(-DAY, "database");
  await reds(4, "Medic 1");
  const meanwhile = await capacity();
  assert.deepEqual([places(meanwhile), meanwhile.stale], ["1/5/5", true]);
  await set(0, "database");
  assert.equal(places(await capacity()), "1/5/5");
});

test("a report made while the clock is ahead counts those whom its reporter had not seen", async () => {
  const { seq } = await capacity();
  await reds(2, "Medic 1");
  await set(DAY, "database");
  const now = await report({ red: 5, yellow: 5, green: 5, as_of_seq: seq });
  assert.deepEqual([places(now), now.stale], ["3/5/5", false]);
});

test("set back 8 hours: nothing with a future time wins or is fresh, now or when the clock gets there", async () => {
  const say = (triage) => a.notify({ at: clocks.database.now(), patients: [{ tag: "E71000001", triage }] });
  await report({ red: 5, yellow: 5, green: 5 });
  await a.ask("PATCH /v1/region/hospitals/french", { red: 3, yellow: 3, green: 3 });
  const poll = await a.ask("POST /v1/polls", { incident: "Bus", deadline_seconds: 600 });
  const [{ id }] = await say("yellow");
  await set(-8 * HOUR);

  const unheard = await a.ask(`GET /v1/patients/${id}`);
  assert.deepEqual([unheard.overdue, unheard.retriage_due], [true, true]);
  const [worse] = await say("red");
  assert.deepEqual([worse.triage, worse.overdue], ["red", false]);
  const seen = await a.ask(`PATCH /v1/patients/${id}`, { acknowledged: true, at: clocks.database.now() });
  assert.ok(seen.acknowledged_at);
  assert.equal((await capacity()).stale, true);
  const { hospitals } = await a.ask("GET /v1/region");
  assert.equal(hospitals.find((each) => each.id === "french").capacity.stale, true);
  assert.equal((await a.ask(`GET /v1/polls/${poll.id}`)).state, "timed_out");

  const rows = () => a.sql("select count(*) from capacity_history");
  const before = rows();
  await capacity();
  assert.equal(rows(), before);
  await set(0);
  assert.equal((await capacity()).stale, true);
});

test("a jump that no daemon saw leaves the ledger right, and nothing fresh", async () => {
  await report({ red: 5, yellow: 5, green: 5 });
  a.sql("update ledger set horizon = horizon + '1 day', reported_at = reported_at + '8 hours'");
  await reds(4, "Medic 1");
  const now = await capacity();
  assert.deepEqual([places(now), now.stale], ["1/5/5", true]);
  tidy();
  a.sql("update ledger set reported_at = now()");
  const later = await capacity();
  assert.deepEqual([places(later), later.stale], ["1/5/5", true]);
});

test("a lease and a delay that were set while the clock was ahead hold no letter back", () => {
  a.sql(`insert into channels (name, holder, held_until) values ('hl7', 'gone', now() + '8 hours');
         insert into outbox (channel, kind, payload, not_before) values ('hl7', 'A04', '{}', now() + '8 hours')`);
  const next = `select status from run_command('next_letter', '{}', '{"channel": "hl7", "holder": "here"}')`;
  assert.equal(a.sql(next).trim(), "200");
});

test("a year ahead: upkeep deletes nothing, and a session keeps its length", async () => {
  await a.ask("POST /v1/arrivals", { tag: "E71000001", name: "Ada Invented" });
  a.sql("insert into sessions select 'invented', id, now() + '12 hours' from credentials limit 1");
  const kept = () =>
    a.sql(`select (select count(*) from answers where body::text like '%Ada%'), (select name from patients),
                  (select count(*) from sessions where expires_at between now() and now() + '100 days')`);
  assert.equal(kept().trim(), "1|Ada Invented|1");
  await set(365 * DAY, "database");
  tidy();
  assert.equal(kept().trim(), "1|Ada Invented|1");

  a.sql("update clock set doubted_at = null, watched_at = now() - interval '1 year'");
  tidy();
  assert.equal(kept().trim(), "1|Ada Invented|1", "after a jump that no daemon saw");
  a.sql("update clock set doubted_at = now() - interval '7 hours'");
  tidy();
  await eventually(() => assert.equal(kept().trim(), "0||1", "once the clock has proved steady"));
  await set(0, "database");
  assert.equal(kept().trim(), "0||1");
});

test("a daemon with a wrong clock dates by the database's, and wrong clocks are announced", async () => {
  await set(-DAY, "b");
  const [patient] = await b.notify({ patients: [{ triage: "red" }], eta_minutes: 10 });
  assert.ok(Math.abs(Date.parse(patient.eta) - Date.parse(clocks.database.now(600))) < 60_000);
  await eventually(() => assert.match(b.log, /clock is 86\d\d\d s behind the database's/));
  assert.match(await b.askText("GET /metrics"), /^intaked_clock_ahead_seconds -86\d\d\d$/m);
  assert.match(doctor(b), /WRONG +The database's clock agrees/);
  assert.match(doctor(a), /ok +The database's clock agrees/);
  await set(HOUR, "database");
  assert.match(doctor(a), /WRONG +The database's clock is steady +It jumped by 3[56]\d\d s/);
});
