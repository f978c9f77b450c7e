// The standby is gone, or has become the primary.
import assert from "node:assert/strict";
import { test } from "node:test";
import { nthPatient } from "../chaos/support.mjs";
import { eventually, sleep } from "../systems/support.mjs";
import { notify, openWithStandby, setOnServer, statusOf, troubles } from "./support.mjs";

test("without its standby a daemon says so, answers reads, and can be upgraded", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  await hospital.ask("POST /v1/arrivals", { tag: "E71001234", name: "Ed Vale" });
  standby.stop();
  assert.equal(await notify(hospital), 202);
  const audited = () => Number(hospital.sql("select count(*) from audit"));
  const before = audited();
  assert.equal((await hospital.patients("tag=E71001234"))[0].name, "Ed Vale");
  assert.equal(audited(), before + 1);
  await eventually(() => assert.match(troubles(hospital), /The standby follows/));
  assert.match(await hospital.askText("GET /metrics"), /^intaked_standby_gone 1$/m);
  assert.equal(await statusOf(hospital, "POST /v1/incidents", "fire", { name: "Fire" }), 503);

  await hospital.stop();
  hospital.sql("set synchronous_commit = local; update schema_state set functions_digest = 'of an older release'");
  await hospital.start("/healthz");
  assert.equal(await statusOf(hospital, "POST /v1/arrivals", "n1", nthPatient(1)), 202);
  await eventually(async () => assert.equal((await hospital.patients("q=Vale"))[0].name, "Ed Vale"));

  standby.start();
  await eventually(() => hospital.ask("GET /readyz"));
  await hospital.has(3);
  assert.equal(troubles(hospital), "");
  assert.equal(hospital.sql("select count(*) from incidents where name = 'Fire'"), "0\n");

  setOnServer(hospital, "synchronous_standby_names = ''");
  await eventually(() => assert.match(troubles(hospital), /Commits wait for the standby/));
});

test("after a switchover every connection follows the primary", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  await hospital.ask("PATCH /v1/capacity", { red: 4 });
  setOnServer(hospital, "default_transaction_read_only = on");
  setOnServer(hospital, "synchronous_standby_names = ''");
  standby.promote();
  for (let n = 0; n < 4; n++) await hospital.ask("POST /v1/arrivals", nthPatient(3 * n));
  await eventually(() => hospital.ask("GET /readyz"));
  // The listener reads twice a second, and would bring the old primary's numbers back.
  for (let n = 0; n < 15; n++) {
    assert.equal((await hospital.ask("GET /v1/capacity")).red.available, 0);
    await sleep(100);
  }
  await hospital.has(4);
  assert.equal(hospital.sql("select count(*) from patients"), "4\n");
});

test("an old primary that still takes writes is not shown as live", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  standby.promote();
  await eventually(async () => assert.equal((await hospital.ask("GET /v1/capacity")).degraded, true));
  assert.equal(await statusOf(hospital, "GET /readyz"), 503);
  assert.equal(await notify(hospital), 202);
});
