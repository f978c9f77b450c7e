// At each release: node tests/releases/keep.mjs. It keeps, under the version's name, a database and a spool with
// invented patients, and what the daemon said of them. tests/systems/releases.test.mjs opens each one.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Hospital } from "../browser/support.mjs";
import { intakectl } from "../chaos/support.mjs";

async function liveThroughAnIncident(hospital) {
  const { ask } = hospital;
  const { id } = await ask("POST /v1/incidents", { name: "Bus crash", kind: "traffic", estimate: { total: 12 } });
  const incident = `/v1/incidents/${id}`;
  await ask("POST /v1/region/polls", { incident: id });
  await ask("PATCH /v1/capacity", { red: 4, yellow: 3, green: 10, services: { ct: "down" }, note: "Lift 2 is out" });
  const [ada, child, diverted] = await hospital.notify({
    unit: "Medic 31",
    eta_minutes: 8,
    counts: { red: 1, yellow: 2, green: 2 },
    patients: [
      { tag: "E10004869", triage: "red", name: "Ada Invénted", birth_date: "1990-02-03", gcs: 9, needs: ["neuro"] },
      { tag: "853", triage: "yellow", age: "6 mo", shoe: "left one lost" },
      { tag: "E10004870", triage: "green" },
    ],
  });
  await ask("POST /v1/arrivals", { tag: "4869", triage: "red", location: "Trauma 1" });
  await ask(`PATCH /v1/patients/${ada.id}`, { tag: "H55501", mrn: "MR-1", handed_over: true });
  await ask(`POST /v1/patients/${ada.id}/depart`, { outcome: "admitted", to: "ICU" });
  const { patient: walkIn } = await ask("POST /v1/arrivals", { triage: "yellow" });
  await ask(`POST /v1/patients/${walkIn.id}/merge`, { into: child.id });
  await ask(`POST /v1/patients/${diverted.id}/divert`, { to: "Coast Clinic", ordered_by: "Transport officer" });
  await ask("POST /v1/region/notifications", { hospital: "clinic", patients: [{ tag: "E10004871", triage: "green" }] });
  await ask(`POST ${incident}/notes`, { text: "Decon tent is up" });
  await ask(`POST ${incident}/messages`, { text: "Use the north entrance" });
  await ask(`POST ${incident}/requests`, { quantity: 2, type: "als" });
  await ask(`PATCH ${incident}/review`, { commander: "Engine 1" });
  await ask("POST /v1/arrivals", { incident: "Exercise", drill: true, tag: "D10001", triage: "red" });
  await ask(`PATCH ${incident}`, { status: "closed" });
  return [
    ...["", "/report", "/notes", "/messages", "/requests"].map((part) => incident + part),
    ...["patients", "polls", "region/transports"].map((list) => `/v1/${list}?incident=${id}`),
    `/v1/patients/${child.id}/events?texts=true`,
    `/v1/events?incident=${id}`,
    "/v1/patients?drill=true",
    "/v1/users",
  ];
}

const version = execFileSync("build/intaked", ["--version"], { encoding: "utf8" }).trim().split(" ").at(-1);
const folder = `tests/releases/${version}`;
mkdirSync(folder); // a release's files are never made twice
const hospital = await Hospital.open();
try {
  appendFileSync(hospital.env.CONFIG, "[peer.clinic]\nname = Coast Clinic\n");
  await hospital.stop().then(() => hospital.start());
  const login = { user: "invented", password: "an invented password" };
  await hospital.ask("POST /v1/users", { ...login, role: "staff" });
  const answers = {};
  for (const path of await liveThroughAnIncident(hospital)) answers[path] = await hospital.ask(`GET ${path}`);
  intakectl(hospital, "verify");
  writeFileSync(
    `${folder}/database.dump.gz`,
    gzipSync(hospital.postgresTool("pg_dump", "-Fc", "-Z0", hospital.env.DB, { maxBuffer: 1e8 })),
  );

  hospital.postgres("down");
  await hospital.ask("POST /v1/arrivals", { incident: "Outage", tag: "S10001", triage: "red", name: "Bo Invented" });
  await hospital.stop();
  cpSync(`${hospital.dir}/spool`, `${folder}/spool`, { recursive: true });

  const digestOf = (name) =>
    createHash("sha256")
      .update(readFileSync(`sql/migrations/${name}`))
      .digest("hex");
  const migrations = Object.fromEntries(readdirSync("sql/migrations").map((name) => [name, digestOf(name)]));
  writeFileSync(`${folder}/facts.json`, JSON.stringify({ migrations, login, token: hospital.token("admin"), answers }));
} finally {
  await hospital.close();
}
