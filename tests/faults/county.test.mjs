// The county's report among real daemons. Example dispatches. Marian and Twin Cities run this release and French runs
// 0.1.0; Marian reaches Example too. All patients are invented.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { eventually, Hospital, minutesAgo } from "../browser/support.mjs";
import { newNeighbor, pair, RELEASE_0_1_0 } from "../systems/neighbors.mjs";

const home = await Hospital.open();
await home.stop();
const marian = await newNeighbor(home, "marian");
const twin = await newNeighbor(home, "twin-cities");
const french = await newNeighbor(home, "french", RELEASE_0_1_0);
marian.env.PEER_TOKEN = pair(home, marian);
pair(home, twin);
pair(home, french);
pair(marian, home);
const all = [home, marian, twin, french];
await Promise.all(all.map((each) => each.start()));
after(() => Promise.all(all.map((each) => each.stop())).then(() => home.close()));

/** Only the members that `expected` has, at any depth. */
function like(actual, expected) {
  if (!actual || !expected || typeof expected !== "object") return actual;
  if (Array.isArray(actual)) return actual.map((item, n) => like(item, expected[n]));
  return Object.fromEntries(Object.keys(expected).map((name) => [name, like(actual[name], expected[name])]));
}

const settle = () =>
  eventually(() => assert.equal(home.sql("select count(*) from outbox where state = 'queued'").trim(), "0"));
const step = (at, { id }, verb, body = {}) => at.ask(`POST /v1/patients/${id}/${verb}`, body);
const divert = (at, patient, to) => step(at, patient, "divert", { to, ordered_by: "Transport officer" });
const transfer = (at, patient, to) => step(at, patient, "depart", { outcome: "transferred", to });

/** A report has its hospitals by id here, its outcomes as counts, and its notes as "CODE HOSPITAL". */
const reportOf =
  (incident, at = home) =>
  (expected) =>
    eventually(async () => {
      const report = await at.ask(`GET /v1/region/report?incident=${encodeURIComponent(incident)}`);
      const found = {
        ...report,
        ...Object.fromEntries(report.hospitals.map((each) => [each.id, each])),
        outcomes: report.outcomes.map(({ outcome, patients }) => `${patients} ${outcome}`).join(", "),
        notes: report.notes
          .filter(({ code }) => code !== "older_version")
          .map((note) => `${note.code} ${note.hospital}`),
      };
      const wanted = { unreachable: [], ...expected };
      assert.deepEqual(like(found, wanted), wanted);
      return report;
    });

let stories = 0;

/** Each story has an incident, units and tags of its own, since release 0.1.0 can't be emptied. */
async function story() {
  const n = ++stories;
  const incident = `Crash ${n}`;
  await home.ask("POST /v1/region/polls", { incident });
  await settle();
  return {
    incident,
    shows: reportOf(incident),
    tag: (number) => `E${n}00${n}00${number}`,
    unit: (number) => `Medic ${n}${number}`,
    arrive: async (at, body) => (await at.ask("POST /v1/arrivals", { incident, ...body })).patient,
    announce: async (at, unit, patient) => (await at.notify({ incident, unit, patients: [patient] }))[0],
    async send(hospital, unit, patient) {
      const { id } = await home.ask("POST /v1/region/notifications", { incident, hospital, unit, patients: [patient] });
      await settle();
      return (await home.ask(`GET /v1/region/notifications/${id}`)).patients[0];
    },
    inbound: async (at) => (await at.patients(`incident=${encodeURIComponent(incident)}&status=inbound`))[0],
  };
}

test("a tag that release 0.1.0 made up is one person at two hospitals only once they have left it", async () => {
  const { shows, arrive } = await story();
  const there = await arrive(french, { triage: "red" });
  const here = await arrive(home, { tag: there.tag, triage: "green" });
  await shows({ patients: 2, french: { known_from: "older_version", by_origin: { unknown: 1 } } });
  await step(home, here, "depart", { outcome: "discharged" });
  await shows({ patients: 2 });
  await transfer(french, there, "Example");
  await shows({ patients: 1, french: { arrived: 1, moved_on: 1 } });
});

test("a peer's share has no identity, and any hospital can make the report", async () => {
  const { incident, shows, tag, unit, arrive, announce, send } = await story();
  await marian.ask("PATCH /v1/capacity", { red: 1, yellow: 2, green: 3 });
  await send("marian", unit(1), { tag: tag(1), triage: "red", name: "Ada Invented" });
  await send("twin-cities", unit(2), { triage: "yellow" });
  await announce(marian, unit(3), { tag: tag(2), triage: "red", complaint: "Invented pain" });
  await transfer(marian, await arrive(marian, { tag: tag(1) }), "Stanford, says Bo Invented");
  await arrive(twin, { triage: "green", mode: "foot" });
  await arrive(twin, { incident: "Routine", triage: "red", mode: "foot" });
  await home.ask("POST /v1/region/scene", {
    incident,
    patients: [{ tag: tag(2), triage: "red" }, { triage: "black" }],
  });
  const report = await shows({
    patients: 5,
    by_origin: { sent: 2, announced: 1, unannounced: 1 },
    outcomes: "2 on_the_way, 1 in_department, 1 transferred, 1 at_scene",
    marian: { sent: 1, arrived: 1, load: { red: 2 }, offered: { red: 1 }, offered_source: "staff", over: { red: 1 } },
    "twin-cities": { offered: { red: 3 }, offered_source: "standing" },
  });
  const share = await marian.askText(
    `GET /v1/region/share?incident=${encodeURIComponent(incident)}`,
    undefined,
    "peer",
  );
  assert.doesNotMatch(share + JSON.stringify(report), /Invented/i);
  await reportOf(incident, marian)({ patients: 4, other_destinations: [{ name: "Twin Cities", patients: 1 }] });
});

test("a transferred patient counts once, also under a new tag, and is load at both hospitals", async () => {
  const { shows, tag, unit, arrive, send } = await story();
  await send("twin-cities", unit(1), { tag: tag(1), triage: "red" });
  await transfer(twin, await arrive(twin, { tag: tag(1) }), "Marian Regional");
  await shows({ patients: 1, outcomes: "1 transferred", notes: ["not_found_there marian"] });
  const there = await arrive(marian, { tag: tag(1), triage: "red" });
  await marian.ask(`PATCH /v1/patients/${there.id}`, { tag: tag(2) });
  await step(marian, there, "depart", { outcome: "transferred", notify_hospital: "example" });
  await shows({
    patients: 1,
    sent: 1,
    outcomes: "1 on_the_way",
    notes: [],
    "twin-cities": { patients: 0, arrived: 1, moved_on: 1, load: { red: 1 } },
    marian: { patients: 0, arrived: 1, moved_on: 1, load: { red: 1 } },
    example: { patients: 1, sent: 0, by_origin: { transfer: 1 }, load: { red: 1 } },
  });
});

test("a short tag follows only someone who has moved on, and only to where they went", async () => {
  const { shows, arrive } = await story();
  const here = await arrive(home, { tag: "17", triage: "red" });
  await arrive(twin, { tag: "17", triage: "green" });
  await arrive(marian, { tag: "E10017", triage: "red" });
  await shows({ patients: 3 });
  await transfer(home, here, "French");
  await shows({ patients: 3 });
  await step(home, here, "undo");
  await transfer(home, here, "Marian");
  await shows({ patients: 2, by_triage: { red: 1, green: 1 } });
});

test("a diverted patient counts once, with or without a tag, and a canceled one not at all", async () => {
  const { shows, tag, unit, announce, send } = await story();
  for (const [n, from] of ["twin-cities", "french"].entries()) {
    const [diverted, canceled] = [await send(from, unit(n), { triage: "red" }), await send(from, unit(n + 2), {})];
    await home.ask(`POST /v1/region/transports/${diverted.id}/divert`, { hospital: "marian", ordered_by: "Chief" });
    await home.ask(`POST /v1/region/transports/${canceled.id}/cancel`, {});
  }
  await settle();
  await shows({ patients: 2, sent: 2, notes: [], french: { load: { red: 0 } } });

  await divert(twin, await announce(twin, unit(5), { triage: "yellow" }), "Marian");
  await shows({ patients: 3, marian: { load: { red: 2, yellow: 1 } }, notes: ["not_found_there marian"] });
  await announce(marian, unit(5).replace("edic ", ""), { tag: tag(1), triage: "red" });
  await divert(twin, await announce(twin, unit(6), { triage: "green" }), "Santa Barbara");
  await shows({
    patients: 4,
    marian: { load: { red: 3, yellow: 0 } },
    other_destinations: [{ name: "Diverted out of the region", by_triage: { green: 1 } }],
    notes: ["matched_without_tag twin-cities"],
  });
});

test("two records that a hospital merges become one person, and until then a note warns of them", async () => {
  const { shows, tag, unit, arrive, send, inbound } = await story();
  await send("twin-cities", unit(1), { triage: "red" });
  const announced = await inbound(twin);
  const scanned = await arrive(twin, { tag: tag(1), triage: "red" });
  await shows({ patients: 2, notes: ["possible_duplicates twin-cities"] });
  await step(twin, announced, "merge", { into: scanned.id });
  await shows({ patients: 1, by_origin: { sent: 1 }, notes: [] });
});

test("an untagged patient counts once at a 0.1.0 hospital, which stops naming them at the handover", async () => {
  const { shows, tag, unit, arrive, send, inbound } = await story();
  await french.ask("PATCH /v1/capacity", { red: 0, yellow: 2, green: 3 });
  await send("french", unit(1), { triage: "red" });
  const { id } = await inbound(french);
  await french.ask("POST /v1/arrivals", { patient: id });
  await step(french, { id }, "depart", { outcome: "admitted" });
  await arrive(french, { tag: tag(1), triage: "green", mode: "foot" });
  const { notes } = await shows({
    patients: 2,
    outcomes: "1 in_department, 1 departed",
    french: { reachable: true, sent: 1, arrived: 2, by_origin: { sent: 1, unknown: 1 }, over: { red: 1 } },
  });
  assert.match(notes[0].detail, /^French runs version 0.1.0/);
});

test("an earlier incident of the same name, and a drill, stay apart", async () => {
  for (const at of [twin, french]) {
    const { id } = await at.ask("POST /v1/incidents", { name: "Bus", at: minutesAgo(900) });
    await at.ask("POST /v1/arrivals", { incident: id, triage: "red", at: minutesAgo(890) });
    await at.ask(`PATCH /v1/incidents/${id}`, { status: "closed", at: minutesAgo(800) });
  }
  await marian.ask("POST /v1/incidents", { name: "Bus" });
  const { hospitals } = await reportOf("Bus")({ patients: 0, unreachable: ["french"] });
  assert.match(hospitals.find(({ id }) => id === "french").trouble, /can't tell this incident from another/);

  const drill = await home.ask("POST /v1/incidents", { name: "Bus", drill: true });
  await settle();
  for (const at of [twin, french]) await at.ask("POST /v1/arrivals", { incident: "Bus", drill: true, triage: "green" });
  await reportOf(drill.id)({ patients: 2, by_triage: { green: 2 } });
});

test("a hospital that goes down is named, and keeps only what the log has heard", async () => {
  const { shows, tag, unit, arrive, send } = await story();
  await twin.ask("PATCH /v1/capacity", { red: 5, yellow: 5, green: 5 });
  const sent = await send("twin-cities", unit(1), { tag: tag(1), triage: "red" });
  await send("twin-cities", unit(2), { tag: tag(2), triage: "red" });
  await arrive(twin, { tag: tag(1) });
  await arrive(twin, { triage: "green", mode: "foot" });
  await shows({ patients: 3 });
  await eventually(async () => {
    const { transports } = await home.ask("GET /v1/region/transports");
    assert.equal(transports.find(({ id }) => id === sent.id).progress, "arrived");
  });
  await twin.stop("SIGKILL");
  await shows({
    patients: 2,
    unreachable: ["twin-cities"],
    outcomes: "1 unknown, 1 arrived",
    "twin-cities": { reachable: false, known_from: "log", sent: 2, arrived: 1, offered: { red: 5 } },
  });
});
