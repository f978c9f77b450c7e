import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import net from "node:net";
import { after, afterEach, before, test } from "node:test";
import tls from "node:tls";
import { eventually, freePort, needsStandards, newCertificate, openHospital, STANDARDS, sleep } from "./support.mjs";

let hospital;
let outPort;
let inPort;
let receiver;
before(async () => {
  [hospital, outPort, inPort] = [await openHospital(), await freePort(), await freePort()];
});
afterEach(() => receiver?.close());
after(() => hospital.restartWith("").finally(() => hospital.close()));

const configure = (more = "") =>
  hospital.restartWith(`[hl7]\nsend_to = 127.0.0.1:${outPort}\nlisten = 127.0.0.1:${inPort}\n${more}`);
const python = (messages, ...port) =>
  JSON.parse(
    execFileSync("/usr/bin/python3", ["tests/systems/hl7_peer.py", ...port], { input: JSON.stringify(messages) }),
  );
const tell = (...messages) => python(messages, String(inPort));
const framed = (text) => `\x0b${text}\x1c\r`;
const eventsOf = (messages) => messages.map((text) => /ADT\^(\w+)/.exec(text)[1]).join(" ");
const idOf = (text) => text.split("|")[9];
const settled = () =>
  eventually(async () => assert.equal((await hospital.ask("GET /v1/outbox")).channels[0].queued, 0));
const assertHas = (actual, expected) => assert.deepEqual(actual, { ...actual, ...expected });

/** `answer` gives a message's MSA fields, or nothing to hang up on it. */
async function receive(answer = (text) => `AA|${idOf(text)}`, secure = undefined) {
  const messages = [];
  const sockets = [];
  const server = (secure ? tls : net).createServer(secure ?? {}, (socket) => {
    let pending = "";
    sockets.push(socket.setEncoding("utf8").on("error", () => {}));
    socket.on("data", (text) => {
      const frames = (pending + text).split("\x1c\r");
      pending = frames.pop();
      for (const frame of frames) {
        messages.push(frame.slice(1));
        const verdict = answer(frame.slice(1), messages.length);
        if (verdict) socket.write(framed(`MSH|^~\\&|EHR||||20260101000000||ACK|1|P|2.5.1\rMSA|${verdict}\r`));
        else socket.destroy();
      }
    });
  });
  await once(server.listen(outPort, "127.0.0.1"), "listening");
  const close = () => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  receiver = { close };
  return messages;
}

const adt = (event, pid3, name = "", rest = "", processing = "P") =>
  `MSH|^~\\&|EHR|H|INTAKED|H|20260308094107||ADT^${event}|C1|${processing}|2.5.1\rPID|1||${pid3}||${name}\r${rest}`;

/** Writes each piece by itself, and gathers this many acknowledgments. */
async function acksFor(pieces, count, socket = net.connect(inPort, "127.0.0.1")) {
  let text = "";
  socket.setNoDelay().on("data", (bytes) => {
    text += bytes;
  });
  for (const piece of pieces) await new Promise((sent) => socket.write(piece, sent)).then(() => sleep(1));
  await eventually(() => assert.equal(text.split("\x1c\r").length, count + 1));
  socket.destroy();
  return text.split("\x1c\r", count).map((ack) => /\rMSA.(.*)\r/.exec(ack)[1]);
}

test("a journey goes out as ADT that python-hl7 reads, with every delimiter of a name whole", async () => {
  await configure();
  const messages = await receive();
  const name = "O|Bri^en & So\\ns~é, Zoë";
  await hospital.notify({
    mode: "air",
    patients: [{ tag: "E10001", triage: "red", sex: "f", complaint: "cut\rPID|x" }],
  });
  const patient = await hospital.arrive({ tag: "E10001" });
  await hospital.ask(`PATCH /v1/patients/${patient.id}`, { acknowledged: true });
  await hospital.ask(`PATCH /v1/patients/${patient.id}`, { name, mrn: "77", birth_date: "1990-02-03" });
  const twin = await hospital.arrive({ tag: "E10002" });
  await hospital.ask(`POST /v1/patients/${twin.id}/merge`, { into: patient.id });
  await hospital.ask(`POST /v1/patients/${patient.id}/depart`, { outcome: "admitted" });
  await hospital.ask(`POST /v1/patients/${patient.id}/undo`, {});
  await hospital.ask(`POST /v1/patients/${(await hospital.arrive({ tag: "E10003" })).id}/undo`, {});
  await hospital.arrive({ tag: "E10004", drill: true });
  await settled();

  assert.equal(eventsOf(messages), "A04 A08 A04 A40 A03 A13 A04 A11");
  const [arrival, change, , merge, departure] = python(messages);
  assertHas(arrival, {
    "MSH.11.1.1": "P",
    "MSH.12.1.1": "2.5.1",
    "PID.3.1.1": "E10001",
    "PID.3.1.4": "TRIAGE",
    "PID.8.1.1": "F",
    "PID.31.1.1": "Y",
    "PV1.2.1.1": "E",
    "PV2.3.1.2": "cut PID|x",
    "PV2.38.1.1": "H",
    "OBX.3.1.1": "11283-9",
    "OBX.5.1.1": "red",
  });
  assert.match(arrival["PV1.44.1.1"], /^\d{14}-0[78]00$/);
  assert.equal(`${change["PID.5.1.1"]}, ${change["PID.5.1.2"]}`, name);
  assertHas(change, { "PID.3.2.1": "77", "PID.3.2.5": "MR", "PID.7.1.1": "19900203", "PID.31.1.1": "N" });
  assertHas(merge, { "MSH.9.1.3": "ADT_A39", "PID.3.1.1": "E10001", "MRG.1.1.1": "E10002" });
  assertHas(departure, { "PV1.36.1.1": "09", "PV1.19.1.1": arrival["PV1.19.1.1"] });
  assert.equal(new Set(messages.map(idOf)).size, 8);
});

test("with the receiver down and the daemon killed, every arrival gets there, in order, under one control id", async () => {
  await configure("send_drills = yes");
  const tags = Array.from({ length: 12 }, (_, n) => `E200${10 + n}`);
  for (const tag of tags) await hospital.arrive({ tag, drill: tag === tags[11] });
  await hospital.stop("SIGKILL");
  await hospital.start();
  const messages = await receive((text, nth) => (nth === 3 ? undefined : `CA|${idOf(text)}`));
  await settled();
  assert.equal(messages[2], messages[3]);
  const parsed = python([...new Set(messages)]);
  assert.deepEqual(
    parsed.map((message) => message["PID.3.1.1"]),
    tags,
  );
  assert.equal(parsed.map((message) => message["MSH.11.1.1"]).join(""), "PPPPPPPPPPPT");
});

test("a rejected message is set aside, blocks nothing, and can be sent again", async () => {
  await configure();
  const messages = await receive((text, nth) =>
    nth === 1 ? `AE|${idOf(text)}|No such ward for Invented` : `AA|${idOf(text)}`,
  );
  for (const tag of ["E30001", "E30002"]) await hospital.arrive({ tag });
  await settled();
  const [rejected] = (await hospital.ask("GET /v1/outbox")).rejected;
  assertHas(rejected, { kind: "A04", tag: "E30001", trouble: "It answered AE. No such ward for Invented" });
  await hospital.ask(`PATCH /v1/outbox/${rejected.id}`, { state: "queued" });
  await settled();
  assert.equal(messages[2], messages[0]);
  assert.doesNotMatch(hospital.log, /Invented/);
});

test("registration fills in the MRN and the name, records the departure, and hears no echo", async () => {
  await configure();
  const messages = await receive();
  const { id } = await hospital.arrive({ tag: "E40001" });
  const now = () => hospital.ask(`GET /v1/patients/${id}`);
  const [ack] = tell(adt("A04", "e-40001^^^TRIAGE~123^^^H^MR", `TRAUMA^ALPHA${"|".repeat(26)}Y`));
  assertHas(ack, { "MSA.1.1.1": "AA", "MSA.2.1.1": "C1", "MSH.5.1.1": "EHR", "MSH.9.1.2": "A04" });
  assertHas(await now(), { mrn: "123", name: null });
  tell(
    adt("A08", "123^^^H^MR", "A\\F\\B\\S\\C\\T\\D\\E\\^Zo\\XC3AB\\^M"),
    adt("A08", "123^^^H^MR", "Drill^Only", "", "T"),
  );
  assertHas(await now(), { name: "A|B^C&D\\, Zoë M" });
  assert.equal(tell(adt("A08", "E40001^^^TRIAGE~999^^^H^MR", "Someone^Else"))[0]["MSA.1.1.1"], "AE");
  tell(
    adt("A40", "456^^^H^MR", "", "MRG|123^^^H^MR"),
    adt("A03", "456^^^H^MR", "", `PV1|1|E${"|".repeat(34)}01${"|".repeat(9)}202001010000`),
  );
  assertHas(await now(), { mrn: "456", status: "arrived", name: "A|B^C&D\\, Zoë M" });
  tell(adt("A03", "456^^^H^MR", "", `PV1|1|E${"|".repeat(34)}02`));
  assertHas(await now(), { status: "departed", outcome: "transferred" });
  tell(adt("A13", "456^^^H^MR"), adt("A03", "E40001^^^TRIAGE", "", `PV1|1|E${"|".repeat(34)}ZZ`));
  assertHas(await now(), { status: "departed", outcome: null });
  await settled();
  assert.equal(eventsOf(messages), "A04");
});

test("a word that stands for no tag or no MRN finds nobody", async () => {
  await configure();
  const { id } = await hospital.arrive({ tag: "E41001", mrn: "000000" });
  hospital.sql(`update patients set tag = 'UNKNOWN', tag_keys = '{UNKNOWN,-NOWN}' where id = '${id}'`);
  tell(adt("A08", "unknown^^^TRIAGE", "Stone^Ben"), adt("A08", "000000^^^H^MR", "Stone^Ben"));
  assertHas(await hospital.ask(`GET /v1/patients/${id}`), { name: null });
});

test("with mrn_authority set, another issuer's number is not our patient's MRN", async () => {
  await configure("mrn_authority = HOSP");
  const { id } = await hospital.arrive({ tag: "E42001", mrn: "7004", name: "Vale, Ann" });
  const now = () => hospital.ask(`GET /v1/patients/${id}`);
  const fromHosp = (text) => text.replace("|EHR|H|", "|EHR|HOSP|");
  const died = (pid3) => adt("A03", pid3, "Stone^Ben", `PV1|1|E${"|".repeat(34)}20`);
  const acks = tell(
    died("7004^^^CLINIC^MR~9999^^^HOSP^MR"),
    died("7004^^^CLINIC^MR"),
    died("7004^^^HOSP^AN"),
    died("7004^^^^MR"),
    fromHosp(died("7004^^^&1.2.3&ISO^MR")),
    fromHosp(died("7004^^^^MR^CLINIC")),
    fromHosp(died("7004^^^^MR~9999^^^HOSP")),
    adt("A40", "9999^^^HOSP^MR", "Stone^Ben", "MRG|7004^^^CLINIC^MR"),
  );
  assert.deepEqual(new Set(acks.map((ack) => ack["MSA.1.1.1"])), new Set(["AA"]));
  assertHas(await now(), { mrn: "7004", name: "Vale, Ann", status: "arrived" });

  const others = Array.from({ length: 150 }, (_, n) => `${n + 1}^^^CLINIC^MR`).join("~");
  for (const [n, pid3] of [
    "7004^^^hosp",
    "7004^^^HOSP&1.2.3&ISO^MR",
    `${others}~7004^^^HOSP^MR`,
    "7004^^^^MR",
  ].entries()) {
    tell(fromHosp(adt("A08", pid3, `Vale^Ann${n}`)));
    assertHas(await now(), { mrn: "7004", name: `Vale, Ann${n}` });
  }
  tell(adt("A40", "55^^^CLINIC^MR~7005^^^HOSP", "", `MRG|${others}~7004^^^HOSP`));
  assertHas(await now(), { mrn: "7005" });

  const untold = await hospital.arrive({ tag: "E42002" });
  tell(adt("A04", "E42002^^^TRIAGE~56^^^CLINIC^MR~57^^^HOSP~7006^^^HOSP^MR"));
  assertHas(await hospital.ask(`GET /v1/patients/${untold.id}`), { mrn: "7006" });
});

test("each public sample is acknowledged, and not stored", needsStandards, async () => {
  await configure();
  const { seq } = await hospital.ask("GET /v1/capacity");
  const files = readdirSync(`${STANDARDS}/hl7`).map((name) => readFileSync(`${STANDARDS}/hl7/${name}`, "utf8"));
  const expected = files.map((text) => `${/\|NE\|NE/.test(text) ? "CA" : "AA"}|${idOf(text)}`);
  assert.deepEqual(await acksFor([files.map(framed).join("")], files.length), expected);
  assert.deepEqual(
    tell(...files).map((ack) => `${ack["MSA.1.1.1"]}|${ack["MSA.2.1.1"]}`),
    expected,
  );
  assert.equal((await hospital.ask("GET /v1/capacity")).seq, seq);
});

test("other delimiters, character sets and cuts are read, and nonsense is refused", async () => {
  await configure();
  const { id } = await hospital.arrive({ tag: "E50001" });
  const name = async () => (await hospital.ask(`GET /v1/patients/${id}`)).name;
  const odd = "MSH#$%!*#EHR####20260308##ADT$A08#C2#P#2.3######8859/2\nPID#1##E50001$$$TRIAGE##\xa3ak!F!|^$Ada\n";
  assert.deepEqual(
    await acksFor(
      [...Buffer.from(framed(odd), "latin1")].map((byte) => Buffer.of(byte)),
      1,
    ),
    ["AA#C2"],
  );
  assert.equal(await name(), "Łak#|^, Ada");
  const western = Buffer.from(framed(adt("A08", "E50001^^^TRIAGE", "M\xfcller")), "latin1");
  const acks = await acksFor(
    ["noise\x0bbegun again", western, framed("hello") + framed("MSH|^~\\&|A||||||ORU^R01|C3|P|2.8|||AL")],
    3,
  );
  assert.deepEqual(
    acks.map((ack) => ack.split("|", 2).join("|")),
    ["AA|C1", "AR|", "CA|C3"],
  );
  assert.equal(await name(), "Müller");
});

test("only allowed addresses are heard, and with TLS only a known certificate, both ways", async () => {
  const isTurnedAway = async (socket) => {
    socket.on("error", () => {}).on("data", () => assert.fail("it answered"));
    socket.write(framed(adt("A08", "1^^^H^MR")));
    await new Promise((closed) => socket.on("close", closed));
  };
  await configure("allow = 10.0.0.0/8, 127.0.0.2");
  await isTurnedAway(net.connect(inPort, "127.0.0.1"));
  const from = net.connect({ port: inPort, host: "127.0.0.1", localAddress: "127.0.0.2" });
  assert.deepEqual(await acksFor([framed(adt("A08", "1^^^H^MR"))], 1, from), ["AA|C1"]);

  const [engine, ours, stranger] = ["engine", "ours", "stranger"].map((name) => newCertificate(hospital.dir, name));
  await configure(
    "listen_ca_file = engine.pem\nsend_ca_file = engine.pem\nsend_certificate = ours.pem\nsend_key = ours.key",
  );
  const dial = (identity) =>
    tls.connect({ port: inPort, host: "127.0.0.1", ca: readFileSync(hospital.env.CA), ...identity });
  for (const identity of [{}, stranger]) await isTurnedAway(dial(identity));
  assert.deepEqual(await acksFor([framed(adt("A08", "1^^^H^MR"))], 1, dial(engine)), ["AA|C1"]);

  const stolen = await receive(undefined, stranger);
  await hospital.arrive({ tag: "E60001" });
  await eventually(async () => assert.match((await hospital.ask("GET /v1/outbox")).channels[0].trouble, /not trusted/));
  receiver.close();
  const messages = await receive(undefined, { ...engine, ca: ours.cert, requestCert: true });
  await settled();
  assert.deepEqual([stolen.length, messages.length], [0, 1]);
});
