// A replay is dated when it was received, and replaces nothing newer, whatever the clocks did. All patients are invented.
import assert from "node:assert/strict";
import { after, beforeEach, test } from "node:test";
import { eventually } from "../browser/support.mjs";
import { DAY, HOUR } from "./clock.mjs";
import { openWithClocks, places } from "./clocked.mjs";

const { a, b, clocks, set, outage, reset, close } = await openWithClocks();
after(close);
beforeEach(reset);

const report = (daemon, body) => daemon.ask("PATCH /v1/capacity", body);
const call = (daemon, tag, triage, more) => daemon.notify({ patients: [{ tag, triage, ...more }] });
const capacity = () => a.ask("GET /v1/capacity");

/** What happens to the clocks before A spools, and between that and B's work. */
const WEATHERS = {
  "clocks that agree": [() => {}, () => {}],
  "A's clock ahead and B's behind": [() => set(DAY, "a"), () => set(-DAY, "b")],
  "a database whose clock is set back": [() => {}, () => set(-DAY, "database")],
  "a database whose clock jumps ahead": [() => set(-3 * HOUR, "a"), () => set(DAY, "database")],
};

for (const [weather, [before, between]] of Object.entries(WEATHERS))
  test(`an old spool replaces nothing newer, and an older report nothing in it, with ${weather}`, async () => {
    await report(b, { green: 1, beds: { adult_icu: 1 } });
    await before();
    let poll;
    await outage(
      async () => {
        const services = { ct: "down", burn: "down" };
        await report(a, { red: 8, yellow: 8, green: 8, status: "open", note: "old", services, beds: null });
        await call(a, "E71000001", "yellow", { gcs: 15, sex: "F" });
      },
      async () => {
        await between();
        poll = await b.ask("POST /v1/polls", { incident: "Bus", deadline_seconds: 600 });
        await report(b, { red: 2, status: "closed", note: "new", services: { ct: null }, beds: { burn: 2 } });
        await call(b, "E71000001", "red", { gcs: 7 });
      },
    );
    const now = await capacity();
    assert.deepEqual(
      [now.status, now.note, now.services, now.beds, now.red.offered, now.yellow.offered, now.green.offered],
      ["closed", "new", { burn: "down" }, { burn: 2 }, 2, 8, 8],
    );
    const [patient, ...others] = await a.patients();
    assert.deepEqual([patient.triage, patient.gcs, patient.sex, others], ["red", 7, "f", []]);
    assert.equal((await a.ask(`GET /v1/polls/${poll.id}`)).state, "waiting");
  });

for (const jump of [0, -DAY])
  test(`a replayed report counts exactly those who came after it, with a jump of ${jump} s for a while`, async () => {
    await call(b, "E71000001", "red");
    await outage(
      async () => {
        await call(a, "E71000002", "red");
        await report(a, { red: 8, yellow: 8, green: 8 });
        await call(a, "E71000003", "green");
      },
      async () => {
        await set(jump, "database");
        await call(b, "E71000004", "red");
        await call(b, "E71000005", "yellow");
        await set(0, "database");
      },
    );
    assert.equal(places(await capacity()), "7/7/7");
  });

test("a replayed report counts those who got the numbers of events that were dropped", async () => {
  const { seq } = await report(b, { red: 1, yellow: 1, green: 1 });
  for (let red = 2; red < 9; red++) await report(a, { red });
  await outage(
    () => report(a, { red: 8, yellow: 8, green: 8 }),
    async () => {
      b.sql(`delete from events where seq > ${seq}`);
      await eventually(() => assert.match(b.log, /went back/));
      await eventually(() => b.ask("GET /readyz"));
      await call(b, "E71000001", "red");
      for (let n = 0; n < 9; n++) await report(b, { note: `Past the old end, ${n}` });
    },
  );
  assert.equal(places(await capacity()), "7/8/8");
});

test("a spool keeps its order and its times, though its clock went ahead and then back", async () => {
  await report(b, { red: 1, yellow: 1, green: 1 });
  const began = Date.now();
  await outage(
    async () => {
      clocks.a.set(DAY);
      await report(a, { red: 2, yellow: 2 });
      await call(a, "E71000001", "green");
      clocks.a.set(-DAY);
      await report(a, { red: 3 });
      await call(a, "E71000001", "red");
    },
    () => report(b, { yellow: 4 }),
  );
  assert.equal(places(await capacity()), "2/4/1");
  const [patient] = await a.patients();
  assert.equal(patient.triage, "red");
  assert.ok(Date.parse(patient.notified_at) >= began - 100 && Date.parse(patient.notified_at) <= Date.now());
});

for (const jump of [0, -DAY])
  test(`spooled steps undo no later ones, with a jump of ${jump} s`, async () => {
    const tags = ["E71000001", "E72000002", "E73000003", "E74000004", "E75000005", "E76000006"];
    const ids = [];
    for (const tag of tags) ids.push((await call(b, tag, "yellow"))[0].id);
    const [recalled, arrived, changed, discharged, unheard, returned] = ids;
    const arrive = (daemon, patient) => daemon.ask("POST /v1/arrivals", { patient });
    const step = (daemon, id, name, body = {}) => daemon.ask(`POST /v1/patients/${id}/${name}`, body);
    const change = (daemon, id, body) => daemon.ask(`PATCH /v1/patients/${id}`, body);
    const load = (tag) => ({ unit: "Medic 9", patients: [{ tag, triage: "red" }] });
    const [{ trip }] = await b.notify(load("E77000007"));
    const [{ trip: moved }] = await b.notify({ ...load("E78000008"), unit: "Medic 4" });
    let eta;
    for (const id of [changed, returned]) await arrive(b, id);
    await outage(
      async () => {
        await step(a, recalled, "cancel");
        await step(a, arrived, "cancel");
        await change(a, changed, { triage: "green", location: "Hall", handed_over: true });
        await arrive(a, discharged);
        await change(a, unheard, { acknowledged: true });
        await step(a, returned, "depart", { outcome: "discharged" });
        await a.ask(`PATCH /v1/trips/${moved}`, { eta_minutes: 5 });
        await a.ask(`POST /v1/trips/${trip}/empty`, {});
      },
      async () => {
        await set(jump, "database");
        await call(b, tags[0], "yellow");
        await arrive(b, arrived);
        await change(b, changed, { triage: "red", location: "Bay 1", handed_over: true });
        await change(b, changed, { handed_over: false });
        await arrive(b, discharged);
        await step(b, discharged, "depart", { outcome: "discharged" });
        await call(b, tags[4], "red");
        await arrive(b, returned);
        await b.notify(load("E77000007"));
        ({ eta } = await b.ask(`PATCH /v1/trips/${moved}`, { eta_minutes: 40 }));
      },
    );
    assert.deepEqual([(await a.ask(`GET /v1/trips/${moved}`)).eta, typeof eta], [eta, "string"]);
    await a.holds(
      ["tag", "status", "triage", "location", "handed_over_at", "acknowledged_at"],
      [
        "E71000001 inbound yellow",
        "E72000002 arrived yellow",
        "E73000003 arrived red Bay 1",
        "E74000004 departed yellow",
        "E75000005 inbound red",
        "E76000006 arrived yellow",
        "E77000007 inbound red",
        "E78000008 inbound red",
      ],
    );
  });
