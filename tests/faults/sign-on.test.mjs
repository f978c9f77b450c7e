// Single sign-on with a provider that is down or frozen, with two daemons, and without the database.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { Provider, reloadWith, Visitor } from "../systems/provider.mjs";
import { eventually, secondDaemon } from "../systems/support.mjs";
import { open } from "./support.mjs";

const EMERGENCY = { user: "emergency", password: "in the sealed envelope" };

/** What the doctor finds wrong. The provider is in this process, and must be able to answer meanwhile. */
async function troubles({ env: { URL, CA, TOKEN } }) {
  const env = { ...process.env, INTAKED_URL: URL, INTAKED_CA: CA, INTAKED_TOKEN: TOKEN };
  const said = await new Promise((done) => execFile("build/intakectl", ["doctor"], { env }, (_, text) => done(text)));
  assert.match(said, /Single sign-on works/);
  return said.match(/^WRONG.*\n/gm)?.join("") ?? "";
}

async function openWithProvider(t) {
  const hospital = await open(t);
  const provider = await Provider.open(hospital.dir);
  t.after(() => provider.stop());
  await reloadWith(hospital, provider.issuer);
  return { hospital, provider };
}

test("with the provider down, even at the start, all else works and the doctor says what doesn't", async (t) => {
  const { hospital, provider } = await openWithProvider(t);
  const nurse = new Visitor(hospital);
  await nurse.signOn(provider);
  assert.match(await troubles(hospital), /^WRONG +There is an emergency account.*\n$/);
  await hospital.ask("POST /v1/users", { ...EMERGENCY, role: "admin" });
  assert.equal(await troubles(hospital), "");

  provider.stop();
  await hospital.stop();
  await hospital.start();
  await eventually(() => assert.match(hospital.log, /single sign-on is unavailable/));
  assert.match(
    await troubles(hospital),
    /Single sign-on works .*takes no connection\. Local users and devices still work/,
  );
  assert.equal((await new Visitor(hospital).ask("POST /v1/sign-on", {})).code, "provider_unavailable");
  assert.equal((await new Visitor(hospital).ask("POST /v1/login", EMERGENCY)).role, "admin");
  assert.equal((await new Visitor(hospital).ask("POST /v1/login", { token: hospital.token("field") })).role, "field");
  assert.equal((await nurse.ask("POST /v1/arrivals", { tag: "A10001", triage: "red" })).status, 201);

  await provider.start();
  assert.equal((await new Visitor(hospital).signOn(provider)).role, "staff");
  await eventually(() => assert.match(hospital.log, /single sign-on answers again/));
});

test("a frozen provider holds up no arrival, password, reload or stop", async (t) => {
  const { hospital, provider } = await openWithProvider(t);
  await hospital.ask("POST /v1/users", { ...EMERGENCY, role: "admin" });
  provider.frozen = true;
  const answers = [];
  const crowd = (length) =>
    Array.from({ length }, async () => answers.push((await new Visitor(hospital).ask("POST /v1/sign-on", {})).code));
  const waiting = crowd(50);
  await eventually(() => assert.ok(answers.includes("busy")));
  await hospital.ask("POST /v1/arrivals", { tag: "A10001", triage: "red" });
  await hospital.ask("POST /v1/login", EMERGENCY);
  assert.ok(answers.length < 50, "the arrival and the password waited for the provider");
  await Promise.all(waiting);
  assert.deepEqual([...new Set(answers)].sort(), ["busy", "provider_unavailable"]);

  for (const interrupt of [() => reloadWith(hospital, provider.issuer), () => hospital.stop()]) {
    const asked = provider.asked.length;
    const caught = crowd(2);
    await eventually(() => assert.ok(provider.asked.length >= asked + 2));
    await interrupt();
    await Promise.allSettled(caught);
  }
  assert.equal(hospital.daemon.exitCode, 0, hospital.log);
});

test("a sign-in that began at one daemon ends at the other, and only once among both", async (t) => {
  const { hospital, provider } = await openWithProvider(t);
  const second = await secondDaemon(hospital);
  try {
    const browser = new Visitor(hospital);
    const at = (daemon) => Object.assign(new Visitor(daemon), { cookies: new Map(browser.cookies) });
    const brought = await browser.begin(provider);
    const there = at(second);
    assert.equal((await there.finish(brought)).role, "staff");
    there.hospital = hospital;
    await eventually(async () => assert.equal((await there.session()).name, "Dana Invented"));

    const again = await browser.begin(provider, { claims: { sub: "new" } });
    const race = await Promise.all([hospital, second, hospital, second].map((daemon) => at(daemon).finish(again)));
    assert.deepEqual(race.map((answer) => answer.status).sort(), [200, 403, 403, 403]);
  } finally {
    await second.stop();
  }
});

test("a disabling holds through an outage, and it and a lost role hold through a restore", async (t) => {
  const { hospital, provider } = await openWithProvider(t);
  const [left, demoted] = [new Visitor(hospital), new Visitor(hospital)];
  const { id } = await left.signOn(provider);
  await demoted.signOn(provider, { claims: { sub: "2002", groups: ["IT"] } });
  const backup = hospital.postgresTool("pg_dump", "-Fc", hospital.env.DB, { maxBuffer: 1e8 });
  await new Visitor(hospital).signOn(provider, { claims: { sub: "2002", groups: ["Everyone"] } });

  hospital.postgres("down");
  await eventually(async () => assert.equal((await left.ask("POST /v1/sign-on", {})).code, "database_away"));
  await hospital.ask(`DELETE /v1/users/${id}`);
  assert.deepEqual([(await left.session()).status, (await demoted.session()).status], [401, 200]);
  hospital.postgres("up");
  await eventually(async () => assert.ok((await hospital.ask("GET /v1/users")).users.some((user) => user.disabled)));

  await hospital.stop();
  const server = `${hospital.env.DB} dbname=postgres`;
  hospital.postgresTool("dropdb", "--force", `--maintenance-db=${server}`, "intaked");
  hospital.postgresTool("pg_restore", "--create", "--exit-on-error", "-d", server, { input: backup });
  await hospital.start();
  assert.match((await left.signOn(provider)).detail, /disabled/);
  assert.equal((await demoted.session()).role, "board");
});
