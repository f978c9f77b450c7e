// Peers that answer wrongly, and names that are slow to look up. Every other system here is a mock on this machine.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { createServer as createSocketServer } from "node:net";
import { after, beforeEach, test } from "node:test";
import { Hospital } from "../browser/support.mjs";
import { eventually } from "../systems/support.mjs";

const hospital = await Hospital.open();
const { dir } = hospital;
const own = await hospital.ask("GET /v1/capacity");
const certificate = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mock -out ${dir}/mock.pem
  -keyout ${dir}/mock.key -addext subjectAltName=IP:127.0.0.1,DNS:slow.invalid`;
execFileSync("openssl", certificate.split(/\s+/), { stdio: "ignore" });
writeFileSync(`${dir}/secret`, `whsec_${Buffer.alloc(32, "invented").toString("base64")}`);

const servers = [];
async function listen(server) {
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Answers as the hospital `id` would, unless `twist` changes the answer. */
async function mockPeer(id) {
  const peer = { twist: () => {}, posted: [] };
  const tls = { cert: readFileSync(`${dir}/mock.pem`), key: readFileSync(`${dir}/mock.key`) };
  const server = createServer(tls, async (request, response) => {
    await request.toArray();
    const capacity = structuredClone({ ...own, hospital: { ...own.hospital, id } });
    const patients = [{ id: "p1", tag: "E71000001", status: "inbound", triage: "red" }];
    const answer = { red: 1, yellow: 1, green: 1 };
    const kind = request.url.split(/[/?]/)[2];
    const body = {
      capacity,
      patients: { patients },
      notifications: { patients, capacity },
      polls: { id: "q1", state: "confirmed", source: "staff", answer, answered_at: null, late: false, capacity },
      inquiries: { possible_match: true },
    }[kind] ?? { id: "i1" };
    if (request.method === "POST") peer.posted.push(kind);
    peer.twist(kind, body, capacity);
    response.end(JSON.stringify(body));
  });
  return Object.assign(peer, { port: await listen(server) });
}

const [good, odd] = [await mockPeer("good"), await mockPeer("odd")];
const peerSettings = (id, host, { port }) =>
  `\n[peer.${id}]\nurl = https://${host}:${port}\nca_file = mock.pem\ntoken_file = secret\n`;
await hospital.stop();
appendFileSync(hospital.env.CONFIG, peerSettings("good", "127.0.0.1", good) + peerSettings("odd", "127.0.0.1", odd));
await hospital.start();

beforeEach(async () => {
  await hospital.reset();
  Object.assign(odd, { twist: () => {}, posted: [] });
});
after(async () => {
  await hospital.close();
  for (const server of servers) server.close();
});

const lineOf = (answer, id) => answer.hospitals.find((each) => each.id === id);
const send = (to) =>
  hospital.ask("POST /v1/region/notifications", { hospital: to, patients: [{ tag: "E71000001", triage: "red" }] });
const letter = () => hospital.sql("select state, trouble from outbox where kind = 'notification'").trim();

test("only the peer whose capacity makes no sense is marked", async () => {
  const twists = [
    (c) => Object.assign(c.red, { committed: 1.5 }),
    (c) => Object.assign(c, { until: "soon" }),
    (c) => Object.assign(c.red, { offered: 2 ** 31 }),
    (c) => Object.assign(c.green, { inbound: "many" }),
    (c) => Object.assign(c.yellow, { committed: -9 }),
    (c) => Object.assign(c.hospital, { id: "good" }),
    ...Object.entries({
      seq: "x",
      drill: true,
      status: "shut",
      hospital: null,
      stale: 0,
      services: [],
      reported_at: "yesterday",
    }).map(
      ([name, value]) =>
        (c) =>
          Object.assign(c, { [name]: value }),
    ),
  ];
  for (const twist of twists) {
    odd.twist = (_kind, _body, capacity) => twist(capacity);
    await eventually(async () => {
      const region = await hospital.ask("GET /v1/region");
      assert.deepEqual([lineOf(region, "good").known_from, lineOf(region, "odd").reachable], ["live", false]);
      assert.match(lineOf(region, "odd").trouble, /makes no sense|another hospital \(good\)|drill/);
    });
  }
  odd.twist = () => {};
  await eventually(async () => assert.equal(lineOf(await hospital.ask("GET /v1/region"), "odd").known_from, "live"));
});

test("a poll's answer that makes no sense spoils one line of the worksheet", async () => {
  odd.twist = (kind, body) => kind === "polls" && Object.assign(body.answer, { red: "two" });
  const { id } = await hospital.ask("POST /v1/region/polls", { incident: "Bus" });
  await eventually(async () => {
    const poll = await hospital.ask(`GET /v1/region/polls/${id}`);
    assert.ok(odd.posted.includes("polls"));
    assert.deepEqual([lineOf(poll, "good").state, lineOf(poll, "odd").state], ["confirmed", "waiting"]);
  });
});

test("another hospital at a peer's url is sent nobody, and its answers are not the peer's", async () => {
  odd.twist = (_kind, _body, capacity) => Object.assign(capacity.hospital, { id: "elsewhere" });
  await send("odd");
  await eventually(() => assert.match(letter(), /^queued\|Its url answers as another hospital \(elsewhere\)/));
  assert.deepEqual(odd.posted, []);
  await eventually(async () => {
    const found = await hospital.ask("GET /v1/region/patients?tag=E71000001");
    assert.deepEqual([found.matches.map((each) => each.hospital), found.unreachable], [["good"], ["odd"]]);
    const asked = await hospital.ask("POST /v1/region/inquiries", { name: "Ada Invented" });
    assert.deepEqual([lineOf(asked, "good").possible_match, lineOf(asked, "odd").possible_match], [true, null]);
  });
  odd.twist = () => {};
  await eventually(() => assert.equal(letter(), "delivered|"));
});

test("a notification is not delivered by a receipt that makes no sense", async () => {
  const twists = [
    [(body) => Object.assign(body, { patients: {} }), /makes no sense/],
    [(body) => Object.assign(body, { patients: [] }), /leaves out/],
    [(body) => Object.assign(body.patients[0], { triage: "mauve" }), /makes no sense/],
    [(body) => Object.assign(body.capacity.hospital, { id: "good" }), /another hospital/],
  ];
  for (const [n, [twist, trouble]] of twists.entries()) {
    odd.twist = (kind, body) => kind === "notifications" && twist(body);
    if (!n) await send("odd");
    await eventually(() => assert.match(letter(), trouble));
    assert.match(letter(), /^queued/);
  }
});

test("a peer, a webhook and HL7 are reached though a look-up takes 5 seconds", async () => {
  const [slow, hook] = [await mockPeer("slow"), await mockPeer("hook")];
  let hl7 = "";
  const receiver = createSocketServer((socket) =>
    socket
      .on("error", () => {})
      .on("data", (bytes) => {
        hl7 += bytes;
      }),
  );
  const shim = `${dir}/slow_names.so`;
  execFileSync("cc", ["-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim, "tests/faults/slow_names.c"]);
  await hospital.stop();
  appendFileSync(
    hospital.env.CONFIG,
    `${peerSettings("slow", "slow.invalid", slow)}\n[hl7]\nsend_to = hl7.invalid:${await listen(receiver)}
[webhook.pager]\nurl = https://slow.invalid:${hook.port}/v1/hook\nca_file = mock.pem\nsecret_file = secret\nevents = *\n`,
  );
  hospital.variables = { LD_PRELOAD: shim };
  await hospital.start();
  await hospital.ask("POST /v1/arrivals", { tag: "E71000002" });
  await eventually(async () => assert.equal(lineOf(await hospital.ask("GET /v1/region"), "slow").known_from, "live"));
  await send("slow");
  await eventually(() => assert.deepEqual([letter(), hook.posted[0]], ["delivered|", "hook"]));
  await eventually(() => assert.match(hl7, /E71000002/));
});

test("whoever sends an alert to a hospital of release 0.1.0 is told to use the radio", async () => {
  odd.twist = (_kind, _body, capacity) => {
    for (const name of ["attended", "reason", "until"]) delete capacity[name];
  };
  const tell = (to, said) => hospital.ask("POST /v1/region/notifications", { hospital: to, patients: [said] });
  const region = await hospital.ask("GET /v1/region");
  assert.deepEqual([lineOf(region, "odd").capacity.attended, lineOf(region, "good").capacity.attended], [null, false]);
  assert.equal((await tell("good", { tag: "E71000002", alerts: ["stroke"] })).use_radio, false);
  assert.equal((await send("odd")).use_radio, false);
  await tell("odd", { tag: "E71000001", alerts: "Code Stroke" });
  const { id, state, use_radio, warnings, patients } = await tell("odd", { tag: "E71000001", alerts: ["sepsis"] });
  assert.deepEqual([state, use_radio, patients[0].alerts], ["delivered", true, ["stroke", "sepsis"]]);
  assert.equal(warnings[0].code, "alert_not_taken");
  assert.match(warnings[0].detail, /does not sound the stroke and sepsis alert for tag E71000001/);
  assert.equal((await hospital.ask(`PATCH /v1/region/notifications/${id}`, { radioed: true })).use_radio, false);
});
