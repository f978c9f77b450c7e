// Someone generates a client's types from docs/openapi.yaml. What the daemon answers must fit them, with no cast.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { openHospital } from "./support.mjs";

let hospital;
before(async () => {
  hospital = await openHospital();
});
after(() => hospital.close());

function run(tool, ...words) {
  const { status, stdout, stderr } = spawnSync(`tests/node_modules/.bin/${tool}`, words, { encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
}

const PREAMBLE = `import type { operations } from "./api";
type Json<Reply> = Reply extends { content: { "application/json": infer Body } } ? Body : never;
type Answer<Name extends keyof operations> = Json<operations[Name]["responses"][keyof operations[Name]["responses"]]>;`;

test("real answers, to every role, type-check as they are", async () => {
  const { paths } = await hospital.ask("GET /v1/openapi.json");
  const lines = [PREAMBLE];
  const ids = {};

  /** "GET /v1/polls/{id}". The id is that of the latest thing of its kind in `ids`. */
  async function keep(line, body, role) {
    const [method, path] = line.split(/[ ?]/);
    const answer = await hospital.ask(
      line.replace(/(?<=\/v1\/(.*)\/)\{id\}/, (_, kind) => ids[kind]),
      body,
      role,
    );
    const { operationId } = paths[path][method.toLowerCase()];
    lines.push(`export const ${operationId}${lines.length}: Answer<"${operationId}"> = ${JSON.stringify(answer)};`);
    return answer;
  }

  hospital.env.PEER_TOKEN = (await keep("POST /v1/tokens", { name: "Marian", role: "peer" })).token;
  const incident = "Highway 101";
  ids.incidents = (await keep("POST /v1/incidents", { name: incident, estimate: { red: 9 }, hazards: ["fuel"] })).id;
  ids.polls = (await keep("POST /v1/polls", { incident })).id;
  ids["region/polls"] = (await keep("POST /v1/region/polls", { incident })).id;
  await keep("PATCH /v1/capacity", { red: 1, services: { ct: "down" }, beds: { burn: 2 } });
  const listed = { tag: "A10001", triage: "red", age: 34, vitals: { pulse: 120 }, name: "Invented", mood: "calm" };
  const call = { incident, unit: "Medic 31", eta_minutes: 8, patients: [listed], counts: { red: 2 } };
  const notified = await keep("POST /v1/notifications", call, "field");
  ids.patients = notified.patients[0].id;
  ids.trips = notified.trip;
  await keep("POST /v1/arrivals", { tag: "A10001", triage: "yellow" });
  await keep("PATCH /v1/patients/{id}", { handed_over: true });
  await keep("POST /v1/notifications", { patients: [{ tag: "0001" }] }, "peer");
  await keep("GET /v1/patients?tag=A10001", undefined, "peer");
  for (const role of ["field", "board"]) await keep("GET /v1/patients", undefined, role);
  await keep("POST /v1/incidents/{id}/messages", { text: "Use the east door" });
  await keep("POST /v1/incidents/{id}/notes", { text: "Second scanner opened" });
  await keep("POST /v1/incidents/{id}/requests", { quantity: 2, type: "als" });
  await keep("POST /v1/region/findings", { incident, text: "No staging area", owner: "EMS", due: "2030-01-15" });
  await keep("POST /v1/region/advice", { incident, patients: [{ triage: "red" }] });
  const { hospital: own } = await keep("GET /v1/session");
  const sent = await keep("POST /v1/region/notifications", {
    hospital: own.id,
    incident,
    patients: [{ tag: "B20002" }],
  });
  ids["region/notifications"] = sent.id;
  const scene = await keep("POST /v1/region/scene", { incident, patients: [{ tag: "C30003", gcs: 9 }, { age: 7 }] });
  await keep("POST /v1/region/scene/loads", { patients: [scene.patients[0].id], unit: "M9", destination: "Gym" });
  ids["family/inquiries"] = (await keep("POST /v1/family/inquiries", { name: "Invented", age: "30s" })).id;
  await keep("POST /v1/family/inquiries/{id}/told", { patient: ids.patients });

  const queries = {
    "/v1/events": "?texts=true",
    "/v1/region/report": `?incident=${ids.incidents}`,
    "/v1/region/share": `?incident=${ids.incidents}`,
    "/v1/region/review": `?incident=${ids.incidents}`,
    "/v1/region/log-header": `?incident=${ids.incidents}`,
    "/v1/history/totals": "?by=unit",
    "/v1/history/moment": `?at=${new Date().toISOString()}`,
    "/v1/region/patients": "?tag=A10001",
    "/v1/region/aboard": "?unit=Medic+31",
  };
  for (const [path, { get }] of Object.entries(paths))
    if (get?.responses[200].$ref || get?.responses[200].content["application/json"])
      await keep(`GET ${path}${queries[path] ?? ""}`, undefined, path === "/v1/news" ? "peer" : undefined);

  const client = join(hospital.dir, "client.ts");
  writeFileSync(client, lines.join("\n"));
  run("openapi-typescript", "docs/openapi.yaml", "--output", join(hospital.dir, "api.d.ts"));
  run("tsc", "--strict", "--noEmit", "--lib", "es2022", client);
});
