// What comes back from the hospitals. Example dispatches, and is paired one way with Marian and with French, which runs
// the real release 0.1.0. Twin Cities is paired both ways with Example, and reaches Marian. French reaches Marian too.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { after, test } from "node:test";
import { Hospital, minutesAgo } from "../browser/support.mjs";
import { intakectl } from "../chaos/support.mjs";
import { newNeighbor, pair, RELEASE_0_1_0 } from "../systems/neighbors.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";
import { statusOf } from "./support.mjs";

const home = await Hospital.open();
await home.stop();
const marian = await newNeighbor(home, "marian");
const twin = await newNeighbor(home, "twin-cities");
const french = await newNeighbor(home, "french", RELEASE_0_1_0);
marian.env.PEER_TOKEN = pair(home, marian);
pair(home, french);
pair(home, twin);
pair(twin, home);
pair(twin, marian);
pair(french, marian);
appendFileSync(home.env.CONFIG, "[peer.clinic]\nname = Coast Clinic\n[region]\nfield_may_send = yes\n");
const all = [home, marian, twin, french];
await Promise.all(all.map((each) => each.start()));
after(() => Promise.all(all.map((each) => each.stop())).then(() => home.close()));

let count = 0;

/** Each story has an incident, a unit and tags of its own, since release 0.1.0 can't be emptied. */
async function story() {
  const n = ++count;
  const { id, name } = await home.ask("POST /v1/incidents", { name: `Crash ${n}` }, "dispatch");
  const unit = `Medic ${n}1`;
  const log = async () => (await home.ask(`GET /v1/region/transports?incident=${id}`)).transports;
  const idAt = (at) =>
    eventually(async () => (await at.ask(`GET /v1/incidents?incident=${encodeURIComponent(name)}`)).incidents[0].id);
  const messagesAt = async (at, role, query = "") =>
    at.ask(`GET /v1/incidents/${await idAt(at)}/messages${query}`, undefined, role);
  return {
    id,
    name,
    unit,
    log,
    messagesAt,
    tag: (number) => `E${n}000${1000 * number + n}`,
    async send(hospital, patients, more = {}, role = "field") {
      const sent = await home.ask(
        "POST /v1/region/notifications",
        { hospital, incident: id, unit, patients, ...more },
        role,
      );
      if (hospital !== "clinic")
        await eventually(async () =>
          assert.equal((await home.ask(`GET /v1/region/notifications/${sent.id}`)).state, "delivered"),
        );
      return sent;
    },
    /** Waits for the log's rows, each as these members' values. */
    shows: (members, expected) =>
      eventually(async () =>
        assert.deepEqual(
          (await log()).map((row) => members.flatMap((member) => row[member] ?? []).join(" ")),
          expected,
        ),
      ),
    say: async (at, role, body) => at.ask(`POST /v1/incidents/${await idAt(at)}/messages`, body, role),
    hears: (at, expected, role, query) =>
      eventually(async () => {
        const { messages } = await messagesAt(at, role, query);
        assert.deepEqual(
          messages.map((each) => [each.hospital, each.from, each.unit, each.text].filter(Boolean).join(": ")),
          expected,
        );
      }),
  };
}

const patientAt = async (at, tag) => (await at.patients(`tag=${tag}`))[0];
const change = (at, { id }, body) => at.ask(`PATCH /v1/patients/${id}`, body, "staff");
const step = (at, { id }, verb, body = {}) => at.ask(`POST /v1/patients/${id}/${verb}`, body, "staff");
const arrive = async (at, body) => (await at.ask("POST /v1/arrivals", body, "staff")).patient;
const outboxIsEmpty = (at) =>
  eventually(async () =>
    assert.deepEqual(
      (await at.ask("GET /v1/outbox")).channels.filter(({ queued }) => queued),
      [],
    ),
  );

for (const [id, there] of Object.entries({ marian, french, example: home })) {
  test(`the log follows a patient at ${id}: seen, where to, a new tag, arrived, and an undo`, async () => {
    const { send, shows, tag, log } = await story();
    await send(id, [{ tag: tag(1), triage: "red", name: "Ada Invented" }]);
    await shows(["progress"], ["delivered"]);
    const patient = await patientAt(there, tag(1));
    await change(there, patient, { acknowledged: true, location: "Trauma 2" });
    await shows(["progress", "location"], ["seen Trauma 2"]);
    await change(there, patient, { tag: tag(2), mrn: "7004" });
    await shows(["tag", "progress"], [`${tag(2)} seen`]);
    const { arrived_at } = await arrive(there, { tag: tag(2) });
    await shows(["progress", "arrived_at"], [`arrived ${arrived_at}`]);
    await step(there, patient, "undo");
    await shows(["progress"], ["seen"]);
    await arrive(there, { tag: tag(2) });
    await step(there, patient, "depart", { outcome: "admitted", to: "ICU" });
    await shows(["progress", "location"], ["arrived"]);
    const [{ news }] = await log();
    assert.deepEqual([news.behind, news.older], [false, id === "french"]);
  });

  test(`the log follows a merge at ${id}, counts one, and two again after its undo`, async () => {
    const { send, shows, tag, name } = await story();
    await send(id, [{ tag: tag(1), triage: "red" }, { tag: tag(2), triage: "red" }, { triage: "green" }]);
    const [first, second] = [await patientAt(there, tag(1)), await patientAt(there, tag(2))];
    const [green] = await there.patients(`incident=${encodeURIComponent(name)}&triage=green`);
    await step(there, second, "merge", { into: first.id });
    await shows(["tag", "triage"], [`${tag(1)} red`, "green"]);
    await step(there, first, "undo", { of: "merge" });
    await shows(["tag", "triage"], [`${tag(1)} red`, `${tag(2)} red`, "green"]);

    const scanned = await arrive(there, { tag: tag(3), incident: name, mode: "foot", location: "Hall" });
    await step(there, green, "merge", { into: scanned.id });
    await shows(["tag", "progress"], [`${tag(1)} delivered`, `${tag(2)} delivered`, `${tag(3)} arrived`]);
    await step(there, scanned, "undo", { of: "merge" });
    await shows(["tag", "progress"], [`${tag(1)} delivered`, `${tag(2)} delivered`, "delivered"]);
  });
}

test("someone who was not aboard, or whom the hospital turned away, shows so", async () => {
  const { send, shows, tag } = await story();
  await send(
    "marian",
    [1, 2, 3].map((n) => ({ tag: tag(n), triage: "yellow" })),
  );
  await step(marian, await patientAt(marian, tag(3)), "divert", { to: "Elsewhere", ordered_by: "Base" });
  const { trip } = await arrive(marian, { tag: tag(1) });
  await marian.ask(`POST /v1/trips/${trip}/empty`, {});
  await shows(["progress", "turned_away"], ["arrived", "not_aboard", "not_aboard diverted"]);
  await arrive(marian, { tag: tag(2) });
  await shows(["progress"], ["arrived", "arrived", "not_aboard"]);
});

test("a diversion after a merge and a re-tag reaches the record that stayed, and carries the new tag", async () => {
  const { send, shows, tag, name } = await story();
  const { patients } = await send("marian", [{ tag: tag(1), triage: "red" }]);
  const [other] = await marian.notify({ incident: name, patients: [{ tag: tag(2), triage: "red" }] });
  await step(marian, await patientAt(marian, tag(1)), "merge", { into: other.id });
  await shows(["tag"], [tag(2)]);
  await home.ask(`POST /v1/region/transports/${patients[0].id}/divert`, { hospital: "twin-cities" }, "dispatch");
  await marian.holds(["status"], ["diverted"], `tag=${tag(2)}`);
  await twin.holds(["status"], ["inbound"], `tag=${tag(2)}`);
});

test("a peer's news has only its own patients, no identity, and no room after the handover", async () => {
  const { send, tag, name } = await story();
  const { seq } = await marian.ask("GET /v1/news", undefined, "peer");
  await send("marian", [{ tag: tag(1), triage: "red", name: "Ada Invented", complaint: "Fall" }]);
  await marian.notify({ incident: name, patients: [{ tag: tag(2) }] });
  const patient = await arrive(marian, { tag: tag(1), mrn: "7004", location: "Trauma 1" });
  await change(marian, patient, { handed_over: true });
  await step(marian, patient, "depart", { outcome: "died" });
  const { patients } = await marian.ask(`GET /v1/news?after=${seq}`, undefined, "peer");
  const { id, incident, arrived_at } = patient;
  assert.deepEqual(patients, [
    {
      id,
      incident,
      arrived_at,
      tag: tag(1),
      status: "arrived",
      acknowledged_at: null,
      left_over: false,
      location: null,
    },
  ]);
});

test("messages follow the trip both ways, and then its diversion", async () => {
  const { send, say, hears, tag, unit, messagesAt } = await story();
  const { patients } = await send("marian", [{ tag: tag(1), triage: "red" }]);
  const sent = await say(home, "field", { unit, text: "Patient arresting" });
  assert.deepEqual([sent.elsewhere, sent.deliveries.map((each) => each.hospital_name)], [true, ["Marian"]]);
  await hears(marian, [`example: unit: ${unit}: Patient arresting`]);
  await say(marian, "staff", { unit: unit.replace("edic ", ""), text: "Bring to Trauma 2" });
  await say(marian, "staff", { unit: "Medic 999", text: "Not for Example's crews" });
  const reply = `marian: hospital: ${unit.replace("edic ", "")}: Bring to Trauma 2`;
  await hears(home, [`unit: ${unit}: Patient arresting`, reply], "field", `?unit=${encodeURIComponent(unit)}`);
  await eventually(async () => {
    const { messages, unreached } = await messagesAt(marian);
    assert.deepEqual([messages[1].deliveries.map((each) => each.state), unreached], [["delivered"], []]);
  });

  await home.ask(`POST /v1/region/transports/${patients[0].id}/divert`, { hospital: "twin-cities" }, "dispatch");
  await say(home, "dispatch", { unit, text: "Take Highway 41" });
  await hears(twin, [`example: hospital: ${unit}: Take Highway 41`]);
  await outboxIsEmpty(home);
  assert.equal((await messagesAt(marian)).messages.length, 3);
  assert.equal((await messagesAt(home)).messages.length, 3);
});

test("a unit's message goes to its present trip only, and to a hospital with no daemon by radio", async () => {
  const { send, say, shows, tag, unit, id } = await story();
  const whereTo = async () =>
    (await say(home, "field", { unit, text: "Hello" })).deliveries.map(
      (each) => `${each.hospital_name} ${each.use_radio}`,
    );
  assert.deepEqual(await whereTo(), []);
  await send("marian", [{ tag: tag(1) }, { triage: "green" }]);
  await arrive(marian, { tag: tag(1) });
  await shows(["progress"], ["arrived", "delivered"]);
  assert.deepEqual(await whereTo(), ["Marian false"]);
  await home.notify({ incident: id, unit, patients: [{ tag: tag(2) }] });
  assert.deepEqual(await whereTo(), []);
  await send("clinic", [{ tag: tag(3) }]);
  assert.deepEqual(await whereTo(), ["Coast Clinic true"]);
  const relayed = { origin: "x", hospital: "marian", hospital_name: "Marian", from: "hospital" };
  assert.equal(await statusOf(home, `POST /v1/incidents/${id}/messages`, "forged", { text: "Hello", relayed }), 422);
});

test("a message to all reaches every hospital once, whoever writes it and however they are paired", async () => {
  const { say, messagesAt, name } = await story();
  await messagesAt(twin);
  await twin.ask(`PATCH /v1/incidents/${(await twin.ask("GET /v1/incidents")).incidents[0].id}`, {
    location: "Bridge",
  });
  const writers = { Example: home, Marian: marian, Twin: twin, French: french };
  for (const [text, at] of Object.entries(writers)) await say(at, "staff", { text });
  const allHaveAll = async () => {
    for (const at of all)
      assert.deepEqual((await messagesAt(at)).messages.map(({ text }) => text).sort(), Object.keys(writers).sort());
  };
  await eventually(allHaveAll);
  await home.stop().then(() => home.start());
  writers.Last = marian;
  await say(marian, "staff", { text: "Last" });
  await eventually(allHaveAll);
  await Promise.all([home, twin].map(outboxIsEmpty));
  await allHaveAll();
  assert.ok((await messagesAt(french)).messages.some(({ unit }) => unit === "Marian, to all"));
  assert.deepEqual((await home.ask("GET /v1/outbox")).rejected, []);

  // A hospital that has closed its own record gets no second one.
  const at = async (hospital) =>
    (await hospital.ask(`GET /v1/incidents?current=true`)).incidents.filter((each) => each.name === name);
  await marian.ask(`PATCH /v1/incidents/${(await at(marian))[0].id}`, { status: "closed" }, "staff");
  await say(twin, "staff", { text: "After" });
  await eventually(async () => assert.equal((await messagesAt(marian)).messages.at(-1).text, "After"));
  assert.equal((await at(marian)).length, 1);
});

test("release 0.1.0 exchanges messages with a crew, and is sent no member that it doesn't know", async () => {
  const { send, say, hears, tag, unit } = await story();
  const { id } = await send("french", [{ tag: tag(1), alerts: ["stroke"], onset_at: minutesAgo(30), gcs: 9 }]);
  const { use_radio, warnings } = await home.ask(`GET /v1/region/notifications/${id}`);
  assert.deepEqual([use_radio, warnings.map(({ code }) => code)], [true, ["alert_not_taken"]]);
  const { unread, gcs } = await patientAt(french, tag(1));
  assert.deepEqual([unread, gcs], [{}, 9]);
  await say(home, "field", { unit, text: "Seizing" });
  await hears(french, [`unit: ${unit}: Seizing`]);
  await say(french, "staff", { unit, text: "Go to CT" });
  await hears(home, [`unit: ${unit}: Seizing`, `french: hospital: ${unit}: Go to CT`], "field");
  await eventually(async () => {
    const { hospitals } = await home.ask("GET /v1/region");
    assert.deepEqual(
      hospitals.filter(({ older }) => older).map((each) => each.id),
      ["french"],
    );
  });
});

test("staff are told to use the radio for a crew that release 0.1.0 announced", async () => {
  const { say, messagesAt, tag, unit, name } = await story();
  await french.ask("POST /v1/region/notifications", {
    hospital: "marian",
    incident: name,
    unit,
    patients: [{ tag: tag(1) }],
  });
  await marian.holds(["status"], ["inbound"], `tag=${tag(1)}`);
  assert.deepEqual((await messagesAt(marian)).unreached, [{ announced_by: "French", units: [unit] }]);
  const [{ hospital_name, use_radio }] = (await say(marian, "staff", { unit, text: "East door" })).deliveries;
  assert.deepEqual([hospital_name, use_radio], ["French", true]);
});

test("news says when it is behind, and catches up after either side was down", async () => {
  const { send, say, hears, shows, log, tag, unit } = await story();
  const isBehind = (pattern) =>
    eventually(async () => {
      const [{ news }] = await log();
      assert.deepEqual([news.behind, typeof news.heard_at], [!!pattern, "string"]);
      assert.match(news.trouble ?? "", pattern ?? /^$/);
    });
  await send("marian", [{ tag: tag(1), triage: "red" }]);
  const patient = await patientAt(marian, tag(1));
  await isBehind();
  await marian.stop("SIGKILL");
  await isBehind(/takes no connection/);
  await say(home, "field", { unit, text: "Ten minutes out" });
  await marian.start();
  await isBehind();
  await hears(marian, [`example: unit: ${unit}: Ten minutes out`]);

  await home.stop("SIGKILL");
  await change(marian, patient, { acknowledged: true, location: "Trauma 2" });
  await say(marian, "staff", { unit, text: "We are ready" });
  await home.start();
  await shows(["progress", "location"], ["seen Trauma 2"]);
  await hears(home, [`unit: ${unit}: Ten minutes out`, `marian: hospital: ${unit}: We are ready`]);

  marian.daemon.kill("SIGSTOP");
  await isBehind(/does not answer/).finally(() => marian.daemon.kill("SIGCONT"));
  await isBehind();

  // As if it had gone back to a backup from before this patient.
  await marian.stop();
  marian.sql(`update patients set owners = '{}' where id = '${patient.id}'`);
  await marian.start();
  await eventually(async () => assert.match((await log())[0].news.trouble, /does not show this patient/));
});

test("two daemons on one database record each piece of news once", async (t) => {
  const { send, say, hears, shows, tag, unit, id } = await story();
  const second = await secondDaemon(home);
  t.after(() => second.stop());
  await send("marian", [{ tag: tag(1), triage: "red" }]);
  const patient = await patientAt(marian, tag(1));
  await change(marian, patient, { acknowledged: true });
  await say(marian, "staff", { unit, text: "Bay 1" });
  await shows(["progress"], ["seen"]);
  await arrive(marian, { tag: tag(1) });
  await shows(["progress"], ["arrived"]);

  const overtaken = {
    hospital: "marian",
    seq: 1,
    asked_at: minutesAgo(1),
    messages: [],
    patients: [{ id: patient.id, status: "inbound" }],
  };
  assert.equal(
    home.sql(`select status from run_command('take_news', '{}', '${JSON.stringify(overtaken)}')`).trim(),
    "409",
  );
  await home.stop();
  await say(marian, "staff", { unit, text: "Thanks" });
  await eventually(async () => assert.equal((await second.ask(`GET /v1/incidents/${id}/messages`)).messages.length, 2));
  await home.start();
  await hears(
    home,
    ["Bay 1", "Thanks"].map((text) => `marian: hospital: ${unit}: ${text}`),
  );
  const { events } = await home.ask(`GET /v1/events?incident=${id}`);
  assert.deepEqual(
    events.filter(({ type }) => type === "transport.progressed").map(({ data }) => data.progress),
    ["seen", "arrived"],
  );
});

test("a transfer tells the receiving hospital, shows its arrival, and an undo calls it off", async () => {
  const { send, shows, log, tag, id } = await story();
  await send("example", [{ tag: tag(1), triage: "yellow", name: "Ada Invented", allergies: "latex" }], {}, "dispatch");
  const patient = await arrive(home, { tag: tag(1), triage: "red" });
  for (const wrong of [
    { outcome: "admitted" },
    { notify_hospital: "example" },
    { notify_hospital: "nowhere" },
    { notify_hospital: undefined, unit: "CCT 4" },
  ]) {
    const body = { outcome: "transferred", notify_hospital: "marian", ...wrong };
    assert.equal(await statusOf(home, `POST /v1/patients/${patient.id}/depart`, undefined, body), 422);
  }
  const transfer = { outcome: "transferred", notify_hospital: "twin-cities" };
  assert.equal((await step(home, patient, "depart", transfer)).to, "Twin Cities");
  await twin.holds(["status"], ["inbound"], `tag=${tag(1)}`);
  await step(home, patient, "undo");
  await twin.holds(["status"], ["cancelled"], `tag=${tag(1)}`);

  intakectl(
    home,
    "depart",
    tag(1),
    "transferred",
    "--notify-hospital",
    "twin-cities",
    "--unit",
    "CCT 4",
    "--eta",
    "20",
  );
  await twin.holds(["status", "triage", "unit", "allergies", "name"], ["inbound red CCT 4 latex"], `tag=${tag(1)}`);
  await home.ask(`POST /v1/region/transports/${(await log()).at(-1).id}/divert`, { hospital: "marian" }, "dispatch");
  await marian.holds(["status"], ["inbound"], `tag=${tag(1)}`);
  const there = await arrive(marian, { tag: tag(1), location: "Cath lab" });
  await shows(
    ["hospital", "status", "progress", "transfer_of"],
    [
      "example sent arrived",
      `twin-cities cancelled delivered ${patient.id}`,
      `twin-cities diverted delivered ${patient.id}`,
      `marian sent arrived ${patient.id}`,
    ],
  );
  assert.match(String(intakectl(home, "region", "log", "--transfers")), /Marian.*arrived, Cath lab/);
  assert.equal((await home.ask(`GET /v1/incidents/${id}`)).counts.elsewhere.patients, 0);

  await change(marian, there, { location: "Cath lab, Ada's room" });
  await eventually(async () => assert.match((await log()).at(-1).location, /Ada/));
  await home.ask("POST /v1/erasures", { patient: patient.id });
  assert.doesNotMatch(home.sql("select t from transports t where transfer_of is not null"), /Ada|latex/);
});

test("someone who is transferred back is not taken to have arrived by their first visit", async () => {
  const { tag, name, log } = await story();
  const first = await arrive(twin, { tag: tag(1), incident: name, at: minutesAgo(60) });
  await step(twin, first, "depart", { outcome: "transferred", notify_hospital: "example" });
  await home.holds(["status"], ["inbound"], `tag=${tag(1)}`);
  await step(home, await arrive(home, { tag: tag(1) }), "depart", {
    outcome: "transferred",
    notify_hospital: "twin-cities",
  });
  await eventually(async () => {
    const [{ progress, news }] = await log();
    assert.deepEqual([progress, /earlier visit/.test(news.trouble)], ["delivered", true]);
  });
  await arrive(twin, { tag: tag(1) });
  await eventually(async () => assert.equal((await log())[0].progress, "arrived"));
});

test("a crew sees whom dispatch sent in its ambulance, and no more of them than it needs", async () => {
  const { send, tag, unit } = await story();
  await send("marian", [{ tag: tag(1), triage: "red", complaint: "Burns" }], {}, "dispatch");
  await change(marian, await patientAt(marian, tag(1)), { location: "Trauma 2" });
  const aboard = async (name) =>
    (await home.ask(`GET /v1/region/aboard?unit=${encodeURIComponent(name)}`, undefined, "field")).transports;
  await eventually(async () =>
    assert.deepEqual(
      (await aboard(unit)).map(({ location, complaint }) => [location, complaint]),
      [["Trauma 2", undefined]],
    ),
  );
  assert.deepEqual(await aboard("Medic 998"), []);
  home.env.BOUND_TOKEN = (await home.ask("POST /v1/tokens", { name: "Other", role: "field", unit: "Medic 998" })).token;
  const toAnother = await home.ask(`GET /v1/region/aboard?unit=${encodeURIComponent(unit)}`, undefined, "bound");
  assert.deepEqual(toAnother.transports, []);
});

test("a transfer waits out an outage here, and a hospital whose database is unavailable is behind", async () => {
  const { tag, id, shows } = await story();
  const patient = await arrive(home, { tag: tag(1), incident: id });
  const allow = (name, allowed) =>
    execFileSync(
      "tools/instance",
      [
        "run",
        home.dir,
        "psql",
        "-Xq",
        `${home.env.DB} dbname=postgres`,
        "-c",
        `alter database "${name}" allow_connections ${allowed}`,
        "-c",
        `select pg_terminate_backend(pid) from pg_stat_activity where datname = '${name}'`,
      ],
      { stdio: "ignore" },
    );
  allow("intaked", false);
  await eventually(async () => assert.ok((await home.ask("GET /v1/capacity")).degraded));
  assert.ok((await step(home, patient, "depart", { outcome: "transferred", notify_hospital: "marian" })).queued);
  allow("intaked", true);
  await shows(["hospital", "progress"], ["marian delivered"]);
  allow("marian", false);
  await arrive(marian, { tag: tag(1) });
  await eventually(async () =>
    assert.match(
      (await home.ask(`GET /v1/region/transports?incident=${id}`)).transports[0].news.trouble,
      /database is unavailable/,
    ),
  );
  allow("marian", true);
  await shows(["progress"], ["arrived"]);
});
