// A diversion's end and `attended`, through restarts, outages, replays, clock jumps and dead links.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { after, beforeEach, test } from "node:test";
import { Link } from "../chaos/link.mjs";
import { eventually, sleep } from "../systems/support.mjs";
import { DAY } from "./clock.mjs";
import { openWithClocks } from "./clocked.mjs";
import { respondTo } from "./support.mjs";

const { a, b, clocks, set, outage, reset, close } = await openWithClocks();
after(close);
let start;
beforeEach(async () => {
  await reset();
  start = (await capacity()).seq;
});

const capacity = (daemon = a) => daemon.ask("GET /v1/capacity");
const report = (body, daemon = a) => daemon.ask("PATCH /v1/capacity", body);
const later = (seconds) => clocks.database.now(seconds);
const lapses = () => Number(a.sql(`select count(*) from events where seq > ${start} and data ? 'lapsed'`));
const shows = (daemon, expected) =>
  eventually(async () => {
    const now = await capacity(daemon);
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, now[name]])), expected);
  });
const OPEN = { status: "open", reason: null, until: null };

test("with two daemons and no write, a diversion ends once; also when its time came while both were stopped", async () => {
  await report({ status: "divert", reason: "CT", until: later(2) });
  await eventually(() => assert.equal(lapses(), 1));
  await shows(b, OPEN);
  await report({ status: "advisory", until: later(2) });
  await Promise.all([a.stop(), b.stop()]);
  await sleep(2000);
  await Promise.all([a.start(), b.start()]);
  assert.equal((await capacity()).status, "open");
  await eventually(() => assert.equal(lapses(), 2));
});

test("a diversion keeps its length when the clock jumps", async () => {
  await report({ status: "divert", until: later(600) });
  for (const jump of [DAY, -DAY, 0]) {
    await set(jump, "database");
    await report({ red: 1 });
    const { status, until } = await capacity();
    const left = (Date.parse(until) - Date.parse(later(0))) / 1000;
    assert.ok(status === "divert" && left > 500 && left < 602, `${status}, with ${left} s left`);
  }
  await report({ until: later(3) });
  await set(-DAY, "database");
  await eventually(() => assert.equal(lapses(), 1));
});

test("a spooled diversion shows and ends during the outage, and the one after it has no end", async () => {
  await outage(
    async () => {
      const until = later(3);
      await report({ status: "divert", reason: "CT", until });
      await shows(a, { status: "divert", reason: "CT", until, degraded: true });
      await shows(a, OPEN);
      await report({ status: "divert" });
      await shows(a, { ...OPEN, status: "divert" });
      await a.notify({ patients: [{ alerts: "CVA" }] });
      assert.deepEqual((await a.ask("GET /v1/spool", undefined, "board")).queued[2].patients[0].alerts, ["stroke"]);
    },
    () => {},
  );
  await shows(b, { ...OPEN, status: "divert" });
  assert.equal(lapses(), 1);
});

test("an extension that was spooled in time holds, though another daemon has since ended the diversion", async () => {
  await report({ status: "divert", reason: "CT", until: later(9) });
  const until = later(600);
  await outage(
    () => report({ until }),
    () => eventually(() => assert.equal(lapses(), 1)),
  );
  await shows(b, { status: "divert", reason: "CT", until });
});

test("a replayed end is not put on a later status", async () => {
  await outage(
    () => report({ status: "advisory", reason: "old", until: later(1), red: 7 }),
    () => report({ status: "divert" }, b),
  );
  await shows(a, { ...OPEN, status: "divert" });
  assert.deepEqual([lapses(), (await capacity()).red.offered], [0, 7]);
});

test("a board at one daemon shows at the other, until that daemon freezes", async () => {
  const board = await respondTo(b, "GET /v1/events?board=true", { Accept: "text/event-stream" });
  await shows(a, { attended: true });
  b.daemon.kill("SIGSTOP");
  await shows(a, { attended: false }).finally(() => b.daemon.kill("SIGCONT"));
  await shows(a, { attended: true });
  board.destroy();
  await shows(a, { attended: false });
});

test("a page whose link dies silently behind a proxy no longer attends", async () => {
  const login = await respondTo(a, "POST /v1/login", {}, { token: a.token("staff") });
  const Cookie = login.headers["set-cookie"][0].split(";")[0];
  const link = await Link.to(a.port);
  const options = { headers: { Cookie, Accept: "text/event-stream" }, ca: readFileSync(a.env.CA) };
  const [board] = await once(request(`https://127.0.0.1:${link.port}/v1/events?board=true`, options).end(), "response");
  await shows(a, { attended: true });
  link.set("silent");
  await shows(a, { attended: false });
  const [again] = await once(request(`${a.env.URL}/v1/capacity`, options).end(), "response");
  await again.toArray();
  await shows(a, { attended: true });
  board.destroy();
  link.close();
});
