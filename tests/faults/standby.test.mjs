// When a commit counts.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { test } from "node:test";
import { assertWhole, nthPatient, persistentClient, signalPostgres } from "../chaos/support.mjs";
import { eventually } from "../systems/support.mjs";
import { notify, openWithStandby, setOnServer, spooled, statusOf } from "./support.mjs";

/** The acknowledgment's code, when registration names the patient with this tag. */
async function register(hospital, tag) {
  const socket = connect(hospital.hl7Port, "127.0.0.1");
  socket.end(
    `\x0bMSH|^~\\&|EHR|H|INTAKED|H|20260308094107||ADT^A08|C1|P|2.5.1\rPID|1||${tag}^^^TRIAGE||Vale^Ed\r\x1c\r`,
  );
  return /\rMSA\|(\w+)/.exec(Buffer.concat(await socket.toArray()).toString())[1];
}

const WAITING_BATCH = "from pg_stat_activity where wait_event = 'SyncRep' and query = 'commit'";

/** As a restart of the primary does, this leaves what waited for the standby committed, on one disk. */
const endWaitingBatch = (hospital) =>
  eventually(() => assert.equal(hospital.sql(`select pg_terminate_backend(pid, 5000) ${WAITING_BATCH}`), "t\n"));

test("promoting a synchronous standby loses nothing that was acknowledged", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  const send = persistentClient(hospital);
  t.after(send.close);
  const arrive = (n) => send("POST", "/v1/arrivals", `n${n}`, nthPatient(n));
  const statuses = await Promise.all(
    Array.from({ length: 100 }, (_, n) =>
      arrive(n).then((status) => {
        if (n === 30) signalPostgres(`${hospital.dir}/pg`, "SIGKILL");
        return status;
      }),
    ),
  );
  assert.deepEqual([statuses[30], await arrive(100)], [201, 202]);
  standby.promote();
  await assertWhole(hospital, 101);
});

test("a patient stays in the spool until the standby has them, through a restart of the primary", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  standby.stop();
  assert.equal(await notify(hospital), 202);
  hospital.postgres("down");
  hospital.postgres("up");
  assert.equal(hospital.sql("select count(*) from patients"), "1\n");
  await eventually(() => assert.ok(hospital.sql(`select 1 ${WAITING_BATCH}`) || !spooled(hospital).length));
  assert.equal(spooled(hospital).length, 1);

  await eventually(async () => assert.equal((await hospital.patients()).length, 1));
  signalPostgres(`${hospital.dir}/pg`, "SIGKILL");
  standby.start();
  standby.promote();
  await assertWhole(hospital, 1);
  assert.deepEqual(spooled(hospital), []);
  // The daemon saw that patient on the old primary, but had not called them recorded.
  const { events } = await hospital.ask("GET /v1/events?limit=100");
  assert.equal(events.find((event) => event.type === "log.rewound").data.acknowledged, false);
  assert.equal((await hospital.ask("GET /v1/system")).restored_at, null);
});

test("nothing is called recorded while only the primary has it", async (t) => {
  const { hospital, standby } = await openWithStandby(t);
  const withoutStandby = (name, story) =>
    t.test(name, async (subtest) => {
      subtest.after(async () => {
        standby.start();
        await eventually(() => hospital.ask("PATCH /v1/capacity", {}).then(() => hospital.ask("GET /readyz")));
      });
      standby.stop();
      await story();
    });
  await hospital.ask("POST /v1/arrivals", { tag: "E71001234", triage: "yellow" });

  await withoutStandby("when a client sends it again under its key", async () => {
    const declare = () => statusOf(hospital, "POST /v1/incidents", "fire", { name: "Fire" });
    const first = declare();
    await endWaitingBatch(hospital);
    assert.equal(hospital.sql("select count(*) from incidents where name = 'Fire'"), "1\n");
    assert.deepEqual(await Promise.all([first, declare()]), [503, 503]);
  });
  await withoutStandby("when registration, which has no key, sends it again", async () => {
    const first = register(hospital, "E71001234");
    await endWaitingBatch(hospital);
    assert.match(hospital.sql("select name from patients"), /Vale/);
    assert.deepEqual(await Promise.all([first, register(hospital, "E71001234")]), ["AR", "AR"]);
  });
  await withoutStandby("when the daemon's connection is lost", async () => {
    const status = notify(hospital);
    await endWaitingBatch(hospital);
    assert.equal(await status, 202);
  });
  await withoutStandby("when the wait is cancelled", async () => {
    const status = statusOf(hospital, "POST /v1/arrivals", "n1", nthPatient(1));
    await eventually(() => assert.equal(hospital.sql(`select pg_cancel_backend(pid) ${WAITING_BATCH}`), "t\n"));
    assert.equal(await status, 202);
  });
  setOnServer(hospital, "synchronous_commit = local");
  await withoutStandby("when the server's default has become local", async () => {
    assert.equal(await statusOf(hospital, "POST /v1/arrivals", "n2", nthPatient(2)), 202);
  });
  await hospital.stop().then(() => hospital.start());
  await withoutStandby("when it was local from the start", async () => {
    assert.equal(await statusOf(hospital, "POST /v1/arrivals", "n3", nthPatient(3)), 202);
  });
  assert.equal(await register(hospital, "E71001234"), "AA");
  await hospital.has(5);
});
