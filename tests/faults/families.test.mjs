// The family desk across a region: a second daemon, a mock of release 0.1.0, and a hospital with no daemon.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { after, beforeEach, test } from "node:test";
import { eventually, Hospital } from "../browser/support.mjs";
import { newCertificate } from "../systems/support.mjs";
import { changeSettings } from "./support.mjs";

const [hospital, marian] = [await Hospital.open(), await Hospital.open()];
changeSettings(marian, (text) =>
  text.replace(/^(name|trauma_center|preset) =.*/gm, "").replace(/^id = .*/m, "id = marian\nfamily_phone = 555-0199"),
);
await marian.stop().then(() => marian.start());
const pairing =
  '(set -a; . "$1/env"; build/intakectl peer invite Example 2>/dev/null) | build/intakectl peer add - --config "$2"';
execFileSync("bash", ["-c", pairing, "bash", marian.dir, hospital.env.CONFIG]);

const { attended, until, reason, ...oldCapacity } = await hospital.ask("GET /v1/capacity");
const old = { id: "french", asked: [] };
const server = createServer(newCertificate(hospital.dir, "old"), async (request, response) => {
  const body = Buffer.concat(await request.toArray()).toString();
  const isInquiry = request.url === "/v1/inquiries";
  if (isInquiry) old.asked.push(JSON.parse(body));
  const capacity = { ...oldCapacity, hospital: { ...oldCapacity.hospital, id: old.id } };
  response.end(JSON.stringify(isInquiry ? { possible_match: true, family_phone: null } : capacity));
});
await once(server.listen(0, "127.0.0.1"), "listening");
writeFileSync(`${hospital.dir}/old.token`, "invented");
appendFileSync(
  hospital.env.CONFIG,
  `[peer.french]\nurl = https://127.0.0.1:${server.address().port}\nca_file = old.pem\ntoken_file = old.token
[peer.twin-cities]\n`,
);
await hospital.stop().then(() => hospital.start());

beforeEach(async () => {
  await Promise.all([hospital.reset(), marian.reset()]);
  Object.assign(old, { id: "french", asked: [] });
});
after(async () => {
  await Promise.all([hospital.close(), marian.close()]);
  server.close();
});

const save = (body) => hospital.ask("POST /v1/family/inquiries", body, "staff");

/** Opens the inquiry until this hospital's line has these members. A busy machine may make a peer late. */
const sees = ({ id }, peer, expected) =>
  eventually(async () => {
    const answer = await hospital.ask(`GET /v1/family/inquiries/${id}`, undefined, "staff");
    const line = answer.hospitals.find((each) => each.id === peer);
    assert.deepEqual(line, { ...line, ...expected });
    return { answer, line };
  });

test("a saved inquiry finds whoever comes to another hospital later, which audits it and sends no identity", async () => {
  const inquiry = await save({ name: "Aase Soerenson", age: "30s", inquirer: "Hortense" });
  const nobody = await sees(inquiry, "marian", { possible_match: false, unidentified: 0, limited: false });
  const { patient } = await marian.ask("POST /v1/arrivals", { tag: "E10004869", name: "Åse Sørensen", age: 34 });
  const unnamed = (await marian.ask("POST /v1/arrivals", { age: "~40" })).patient;
  await marian.ask(`POST /v1/patients/${patient.id}/depart`, { outcome: "admitted" });
  const { answer } = await sees(inquiry, "marian", { possible_match: true, unidentified: 1, family_phone: "555-0199" });
  assert.doesNotMatch(JSON.stringify(answer), new RegExp(`Sørensen|E10004869|${patient.id}`));
  const { audit } = await marian.ask(`GET /v1/audit?patient=${patient.id}`);
  assert.deepEqual([audit[0].action, audit[0].actor], ["inquiry", "Example, for Trial staff"]);
  await sees(await save({ name: "Aase Soerenson", age: 6 }), "marian", { possible_match: false });

  for (const { id } of [patient, unnamed]) await marian.ask(`PATCH /v1/patients/${id}`, { do_not_disclose: true });
  await sees(inquiry, "marian", nobody.line);
});

test("release 0.1.0 is sent only what it knows, and is said to be limited", async () => {
  const description = Array.from({ length: 30 }, (_, n) => `word${n}`);
  const inquiry = await save({ name: "Ed Vale", age: "45M", description: description.join(", "), callback: "555" });
  await sees(inquiry, "french", { possible_match: true, limited: true, unidentified: null });
  const question = { name: "Ed Vale", description: description.slice(0, 20).join(" "), sex: "m" };
  assert.deepEqual(old.asked.at(-1), { ...question, drill: false, asked_by: "Trial staff" });

  const trouble = "It runs version 0.1.0, which needs a name or a description.";
  await sees(await save({ age: 8 }), "french", { reachable: false, possible_match: null, trouble });
  assert.deepEqual([...new Set(old.asked.map(({ name }) => name))], ["Ed Vale"]);
});

test("a name is not sent to another hospital that answers at a peer's address", async () => {
  old.id = "elsewhere";
  const inquiry = await save({ name: "Ada Invented" });
  await eventually(async () => assert.match((await sees(inquiry, "french", {})).line.trouble, /another hospital/));
  assert.deepEqual(
    old.asked.filter(({ name }) => name === "Ada Invented"),
    [],
  );
});

test("a hospital that can't be asked is named, and its last answer is not shown", async () => {
  await marian.ask("POST /v1/arrivals", { name: "Ed Vale" });
  const inquiry = await save({ name: "Ed Vale" });
  await sees(inquiry, "marian", { possible_match: true });
  await sees(inquiry, "twin-cities", { possible_match: null, trouble: "It has no link to this hospital." });
  await marian.stop();
  const { line } = await sees(inquiry, "marian", { reachable: false, possible_match: null });
  assert.ok(line.trouble);
  await marian.start();
  await sees(inquiry, "marian", { possible_match: true });
});
