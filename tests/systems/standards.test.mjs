import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { get } from "node:https";
import { createRequire } from "node:module";
import { after, before, test } from "node:test";
import { Webhook } from "standardwebhooks";
import { eventually, needsStandards, openHospital, STANDARDS } from "./support.mjs";

const load = createRequire(import.meta.url);
const { indexStructureDefinitionBundle, validateResource } = load("@medplum/core");
const { readJson } = load("@medplum/definitions");

let hospital;
before(async () => {
  hospital = await openHospital();
  await hospital.restartWith("");
  for (const part of ["types", "resources"]) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${part}.json`));
});
after(() => hospital.restartWith("").finally(() => hospital.close()));

const BEDS =
  "emergency adult_icu pediatric_icu neonatal_icu medical_surgical pediatric burn adult_psychiatric pediatric_psychiatric negative_pressure operating_room";
const REPORT = {
  red: 5,
  yellow: 6,
  green: 7,
  status: "divert",
  reason: "<i>&\u0001",
  until: new Date(Date.now() + 3_600_000).toISOString(),
  note: "<b>&\u0001",
  beds: Object.fromEntries(BEDS.split(" ").map((type, count) => [type, count])),
  services: { ct: "down", burn: "down", neuro: "limited", vascular: "up", obstetric: "up", pediatric: "up" },
};

const xmllint = (input, ...options) =>
  execFileSync("xmllint", ["--nonet", ...options, "-"], { input, encoding: "utf8", stdio: "pipe" });
const have = (drill = false) => hospital.askText(`GET /v1/capacity?format=have1&drill=${drill}`);
const textAt = (xml, ...names) =>
  xmllint(xml, "--xpath", `string(//${names.map((name) => `*[local-name()='${name}']`).join("/")})`).trim();

test("EDXL-HAVE says what can be taken, who is here, and when not to trust it", async () => {
  await hospital.reset();
  assert.match(await have(true), /DRILL.*PRESET/);
  await hospital.ask("PATCH /v1/capacity", REPORT);
  for (const triage of ["red", "red", "black", "gray", undefined]) await hospital.arrive({ triage, additional: true });
  const xml = await have();
  assert.equal(textAt(xml, "EMSCapacity"), "Red3Yellow5Green7");
  assert.equal(textAt(xml, "EMSCensus"), "Red2Yellow1Green0Black1");
  assert.equal(textAt(xml, "EMSTrafficStatus"), "Closed");
  assert.match(textAt(xml, "HospitalBedCapacityStatus"), /AdultICUVacant\/Available1/);
  assert.match(textAt(xml, "EmergencyDepartmentStatus"), /1 expectant.*<b>&$/);
  assert.equal(textAt(xml, "Burn"), "false");
});

test("EDXL-HAVE is valid by the OASIS schema, with everything and with nothing reported", needsStandards, async () => {
  await hospital.ask("PATCH /v1/capacity", REPORT);
  const validate = (xml) => xmllint(xml, "--noout", "--schema", `${STANDARDS}/have1/have.xsd`);
  for (const xml of [await have(), await have(true)]) {
    validate(xml);
    assert.throws(() => validate(xml.replace(">Red<", ">Gray<")));
  }
});

function validated(bundle) {
  for (const resource of [bundle, ...bundle.entry.map((entry) => entry.resource)])
    assert.deepEqual(
      validateResource(resource).filter((issue) => issue.severity === "error"),
      [],
    );
  const urls = bundle.entry.map((entry) => entry.fullUrl);
  for (const [, url] of JSON.stringify(bundle).matchAll(/"reference":"(.*?)"/g)) assert.ok(urls.includes(url));
  return Object.fromEntries(bundle.entry.map(({ resource }) => [resource.resourceType, resource]));
}

test("FHIR is valid by Medplum's validator, and holds identity only for those who may see it", async () => {
  await hospital.reset();
  await hospital.ask("PATCH /v1/capacity", REPORT);
  const { MeasureReport, Location } = validated(await hospital.ask("GET /v1/capacity?format=fhir"));
  const counts = Object.fromEntries(
    MeasureReport.group.map((group) => [group.code.coding[0].code, group.population[0].count]),
  );
  assert.deepEqual([counts["112574-9"], counts["112513-7"], counts.operating_room, counts.red], [1, 9, 10, 5]);
  assert.throws(() => validateResource({ ...MeasureReport, period: undefined }));
  assert.equal(Location.name, "Example Hospital");
  assert.equal(
    validated(await hospital.ask("GET /v1/capacity?format=fhir&drill=true")).MeasureReport.meta.security[0].code,
    "HTEST",
  );

  const identity = {
    name: "Ada Invented",
    mrn: "77",
    birth_date: "1990-02-03",
    phone: "555-0100",
    address: "1 Invented\nWay",
  };
  const { id } = await hospital.arrive({ tag: "E10001", triage: "red", sex: "f", complaint: " ", ...identity });
  await hospital.ask(`POST /v1/patients/${id}/depart`, { outcome: "died" });
  const { Patient, Encounter, Observation } = validated(await hospital.ask(`GET /v1/patients/${id}?format=fhir`));
  assert.deepEqual(
    [
      Patient.identifier[0].value,
      Patient.name[0].text,
      Encounter.status,
      Observation.valueCodeableConcept.coding[0].code,
    ],
    ["E10001", "Ada Invented", "finished", "red"],
  );
  assert.equal((await hospital.ask("GET /v1/audit")).audit[0].action, "patient");
  assert.doesNotMatch(
    JSON.stringify(validated(await hospital.ask(`GET /v1/patients/${id}?format=fhir`, undefined, "board"))),
    /Invented|555-0100|"77"|1990-/,
  );
  const [counted] = await hospital.notify({ counts: { total: 1 } });
  assert.equal(
    validated(await hospital.ask(`GET /v1/patients/${counted.id}?format=fhir`, undefined, "field")).Encounter.status,
    "planned",
  );
});

test("FHIR says when the hospital is on diversion, and is given to whoever asks for it by Accept", async () => {
  async function accepting(path, accept) {
    const headers = { Authorization: `Bearer ${hospital.token("staff")}`, Accept: accept };
    const sent = get(hospital.env.URL + path, { headers, ca: readFileSync(hospital.env.CA) });
    const [response] = await once(sent, "response");
    assert.equal(response.headers.vary, "Accept");
    return [response.headers["content-type"], JSON.parse(Buffer.concat(await response.toArray()))];
  }
  const FHIR = "application/fhir+json";
  const location = async () => validated((await accepting("/v1/capacity", FHIR))[1]).Location;
  await hospital.reset();
  const open = await location();
  assert.deepEqual([open.status, open.description, open.extension], ["active", undefined, undefined]);
  await hospital.ask("PATCH /v1/capacity", { status: "divert", reason: "CT is down", until: REPORT.until });
  const { description, extension } = await location();
  assert.equal(description, "On diversion.");
  assert.deepEqual(extension, [
    { url: "urn:intaked:status", valueCode: "divert" },
    { url: "urn:intaked:status-reason", valueString: "CT is down" },
    { url: "urn:intaked:status-until", valueDateTime: REPORT.until },
  ]);

  const { id } = await hospital.arrive({ tag: "E10001" });
  for (const path of ["/v1/capacity", `/v1/patients/${id}`])
    for (const [query, accept, isFhir] of [
      ["", FHIR, true],
      ["", "Application/FHIR+JSON; fhirVersion=4.0; charset=utf-8", true],
      ["", `application/fhir+xml;q=1.0, ${FHIR};q=1.0, application/json;q=0.9`, true],
      ["", `application/json, ${FHIR}; q=0.5`, false],
      ["", `${FHIR};q=0`, false],
      ["", "*/*", false],
      ["?format=json", FHIR, false],
    ]) {
      const [type, body] = await accepting(path + query, accept);
      assert.deepEqual([type === FHIR, body.resourceType === "Bundle"], [isFhir, isFhir], accept);
    }
});

test("a webhook gets its events signed, in order, again after a failure, and with no identity", async (t) => {
  const secret = `whsec_${Buffer.from("an invented secret of 32 bytes!!").toString("base64")}`;
  const posts = [];
  const server = createServer(async (request, response) => {
    posts.push({ headers: request.headers, body: Buffer.concat(await request.toArray()).toString() });
    response.writeHead(posts.length < 3 ? 503 : posts.at(-1).body.includes("E10002") ? 422 : 204).end();
  });
  t.after(() => {
    server.close();
    server.closeAllConnections();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  writeFileSync(`${hospital.dir}/pager.secret`, `\uFEFF${secret}\r\n`);
  const target = `url = http://127.0.0.1:${server.address().port}/\nsecret_file = pager.secret`;
  await hospital.restartWith(
    `[webhook.pager]\n${target}\nevents = poll.opened, patient.*\ntriage = red\n` +
      `[webhook.stroke]\n${target}\nevents = patient.*\nalerts = stroke`,
  );

  await hospital.ask("POST /v1/polls", { incident: "Drill", drill: true });
  await hospital.ask("POST /v1/polls", { incident: "Highway 101" });
  await hospital.notify({
    patients: [
      { triage: "green" },
      { triage: "red", tag: "E10002" },
      { triage: "red", tag: "E10003", name: "Ada Invented", complaint: "Invented" },
    ],
  });
  await eventually(() => assert.match(posts.at(-1).body, /E10003/));
  const events = posts.map(({ body, headers }) => new Webhook(secret).verify(body, headers));
  assert.deepEqual(
    events.map((event) => event.data.tag ?? event.type),
    [...Array(3).fill("poll.opened"), ...Array(3).fill("E10002"), "E10003"],
  );
  assert.equal(new Set(posts.map(({ headers }) => headers["webhook-id"])).size, 3);
  assert.equal(events[0].text, "Example Hospital: Highway 101: Poll opened");
  assert.doesNotMatch(JSON.stringify(posts), /Invented/);
  assert.equal((await hospital.ask("GET /v1/outbox")).rejected.length, 1);

  const [, , { id }] = await hospital.notify({
    patients: [{ alerts: ["stemi"] }, { triage: "green" }, { tag: "E10004" }],
  });
  await hospital.ask(`PATCH /v1/patients/${id}`, { alerts: ["stroke"] });
  await eventually(() => assert.match(posts.at(-1).body, /E10004/));
  assert.deepEqual(
    posts.slice(7).map(({ body }) => JSON.parse(body).text),
    ["Example Hospital: Highway 101: Changed: alerts; stroke alert"],
  );
});
