// The board with no link or no database: what it shows, what it stores, and what it queues.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, eventually, hospitalAndBrowser, scan, seesText, within } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const arrive = async (body) => (await hospital.ask("POST /v1/arrivals", body)).patient;
const isLive = (board) => board.getByText("Live", { exact: true }).waitFor();

/** Reads a key of the pages' store, after writing `value` there if one is given. */
const stored = (page, key, value) =>
  page.evaluate(
    async ([key, value]) => {
      const done = (request) =>
        new Promise((settle) => request.addEventListener("success", () => settle(request.result)));
      const store = (await done(indexedDB.open(key.endsWith("memory") ? "memories" : "keyval-store")))
        .transaction("keyval", "readwrite")
        .objectStore("keyval");
      if (value) store.put(value, key);
      return done(store.get(key));
    },
    [key, value],
  );

/** All that the browser holds for this site, as text. */
const dump = (page) =>
  page.evaluate(async () => {
    const done = (request) =>
      new Promise((settle) => request.addEventListener("success", () => settle(request.result)));
    const all = [{ ...localStorage }, { ...sessionStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name));
      for (const store of database.objectStoreNames)
        all.push(await done(database.transaction(store).objectStore(store).getAll()));
    }
    for (const name of await caches.keys()) {
      const cache = await caches.open(name);
      for (const request of await cache.keys()) all.push(request.url, await (await cache.match(request)).text());
    }
    return JSON.stringify(all);
  });

async function remembers(board, text, key = "board-memory") {
  await board.evaluate(() => navigator.serviceWorker.ready);
  await eventually(async () => assert.ok(JSON.stringify(await stored(board, key)).includes(text)));
}

async function reloadWithNoLink(board) {
  board.link.set("down");
  await board.reload();
  await seesText(board.region("Outage"), /The connection is lost.*how things stood at \d\d:\d\d/);
}

async function open(board, tag) {
  await board.row(tag).getByRole("button").first().click();
  return board.region(`Patient ${tag}`);
}

test("it opens with no link, shows what it knew as not live, and has stored nobody's identity", async () => {
  await hospital.ask("PUT /v1/locations", { locations: [{ name: "Sunroom", area: "Main", holds: 1 }] });
  await hospital.ask("PATCH /v1/capacity", { red: 7, note: "Ask Zyxnote", status: "advisory", reason: "Zyxreason" });
  const texts = "name address description complaint mechanism treatment allergies family agency".split(" ");
  const identity = Object.fromEntries(texts.map((member) => [member, `Zyx${member}`]));
  const born = { birth_date: "1971-03-09", mrn: "7788991", phone: "8055550142" };
  const first = await arrive({ tag: "A10001", triage: "yellow", location: "Sunroom", ...identity, ...born });
  await arrive({ tag: "A10002", location: "With Zyxplace", age: "Zyxage", incident: "Rail crash" });
  await arrive({ tag: "5566778", mrn: "5566778", location: "Bay 4" });
  const [coming] = await hospital.notify({ unit: "Medic 7", patients: [{ tag: "B20002", triage: "red", age: "34" }] });
  await hospital.ask(`POST /v1/incidents/${coming.incident}/messages`, { text: "Zyxmessage" }, "field");
  await hospital.ask(`POST /v1/incidents/${coming.incident}/notes`, { text: "Zyxlog" });
  const board = await browser.openBoard();
  await seesText(board.row("A10001"), /Zyxname/);
  const sheet = await open(board, "A10001");
  await sheet.getByText("Edit details").click();
  await sheet.getByLabel("Name", { exact: true }).fill("Zyxcorrected");
  await within(sheet, "Save details").click();
  await seesText(board.row("A10001"), /Zyxcorrected/);
  await hospital.ask(`PATCH /v1/patients/${first.id}`, { gcs: 13 });
  await remembers(board, 'gcs\\":13');
  board.link.set("down");
  await board.button("Undo").click();
  await seesText(board.toasts, /Perhaps not done/);

  await reloadWithNoLink(board);
  await seesText(board.region("Red places"), /6 not live/);
  await seesText(board.card("Medic 7"), /B20002 34/);
  await seesText(board.region("Here"), /Here 3 .*A10001.*Sunroom/);
  await seesText(board.region("Here"), /Bay 4/);
  await seesText(board.row("A10002"), /Unlisted place/);
  await seesText(await open(board, "A10001"), /allergies are not kept on this device/);
  await assertAccessible(board);
  await board.getByLabel("Find a patient").fill("Zyxcorrected");
  await seesText(board.region("Here"), /can be found, and no names/);
  await board.getByLabel("Find a patient").clear();
  await board.tapEach("Print", "Print the handover sheet");
  await board.locator(".handover", { hasText: /NOT LIVE.*ALLERGIES are missing/ }).waitFor({ state: "attached" });
  const everything = await dump(board);
  assert.ok(everything.includes("A10001") && everything.includes("/static/board.js"));
  for (const secret of ["Zyx", "5566778", ...Object.values(born)]) assert.ok(!everything.includes(secret), secret);
  assert.equal((await stored(board, "board-memory")).session.id, "");

  await board.button("One more red").click();
  await seesText(board.toasts, /Not done\. These numbers are from before the link was lost/);
  await hospital.ask("PATCH /v1/capacity", { red: 2 });
  board.link.set("up");
  await isLive(board);
  await seesText(board.region("Red places"), /2 left/);
  await seesText(board.row("A10001"), /Zyxcorrected/);
});

test("the way back to a place that names someone is not stored", async () => {
  await arrive({ tag: "A10001", location: "With Zyxplace" });
  const board = await browser.openBoard();
  await board.button("With Zyxplace: move A10001").click();
  await board.getByLabel("Location", { exact: true }).fill("Bay 4");
  await board.button("Set").click();
  await seesText(board.toasts, /^A10001 goes to Bay 4/);
  board.link.set("down");
  await board.button("Undo").click();
  await seesText(board.toasts, /Perhaps not done|Undone/);
  assert.ok(!(await dump(board)).includes("Zyx"));
});

test("a board that loads slowly keeps nobody from its memory once it is live", async () => {
  const [twin] = await hospital.notify({ unit: "Medic 7", patients: [{ tag: "A10001", triage: "yellow" }] });
  const here = await arrive({ tag: "B20002", triage: "yellow" });
  const board = await browser.openBoard("/board", "staff", { serviceWorkers: "block" });
  await eventually(async () => assert.ok(JSON.stringify(await stored(board, "board-memory")).includes("A10001")));
  await board.goto("about:blank");
  await hospital.ask(`POST /v1/patients/${twin.id}/merge`, { into: here.id });
  const held = [];
  await board.route("**/v1/polls?*", (route) => (held.length < 2 ? held.push(route) : route.continue()));
  await board.goto("/board");
  await board.region("Outage").waitFor();
  await eventually(() => assert.equal(held.length, 2));
  for (const route of held) await route.continue();
  await isLive(board);
  await seesText(board.region("On the way"), /^On the way 0 /);
  await seesText(board.region("Here"), /^Here 1 /);
});

test("steps wait in order through a reload, and two tabs send each once, with its own time", async () => {
  const patients = ["A10001", "A10002", "A10003"].map((tag) => ({ tag, triage: "red" }));
  await hospital.notify({ unit: "Medic 7", incident: "Rail crash", patients, counts: { green: 1 } });
  const board = await browser.openBoard();
  await remembers(board, "A10003");
  await reloadWithNoLink(board);
  await board.button("Acknowledge").click();
  await board.region("New urgent patients").waitFor({ state: "detached" });

  await scan(board, "w-30003");
  let sheet = await open(board, "W-30003");
  await within(sheet, "Yellow").click();
  await seesText(board.row("W-30003"), /^Yellow.*Not yet recorded/);
  await sheet.getByLabel("Location", { exact: true }).fill("Bay 4");
  await within(sheet, "Set").click();
  await sheet.getByText("Departure", { exact: true }).click();
  await sheet.getByText("Admitted").click();
  await within(sheet, "Record departure").click();
  await seesText(board.row("W-30003"), /Departure: not yet recorded/);

  sheet = await open(board, "A10002");
  await sheet.getByText("Not coming here").click();
  await sheet.getByLabel("Diverted to").fill("General");
  await sheet.getByLabel(/Ordered by/).fill("Base");
  await within(sheet, "Record diversion").click();
  await seesText(board.row("A10002"), /Diversion: not yet recorded/);
  sheet = await open(board, "A10003");
  await sheet.getByText("Not coming here").click();
  await within(sheet, "Cancel patient").click();
  await within(sheet, "Close").click();
  await board.unload("Medic 7");
  await scan(board, "A10001");
  await board.button("Handed over: Medic 7").click();
  await board.button("Empty").click();
  await board.openIncident();
  await board.getByLabel("Message", { exact: true }).fill("Use the north gate");
  await within(board.getByRole("form", { name: "Message to units" }), "Send").click();
  await seesText(board.toasts, /no unit gets it until the link is back/);
  const doneBy = Date.now();

  await reloadWithNoLink(board);
  const second = await board.context().newPage();
  await second.goto("/board");
  for (const tab of [board, second])
    await seesText(tab.getByLabel("Steps not yet recorded"), /11 steps not yet recorded.*Empty Medic 7.*north gate/);
  await assertAccessible(board);
  board.link.set("up");
  for (const tab of [board, second]) {
    await isLive(tab);
    await eventually(async () => assert.doesNotMatch(await tab.getByRole("main").innerText(), /unmatched|recorded/));
  }
  await hospital.holds(
    ["tag", "status", "triage", "location", "to", "outcome"],
    [
      "A10001 arrived red",
      "A10002 diverted red General",
      "A10003 cancelled red",
      "W30003 departed yellow Bay 4 admitted",
      "cancelled green",
    ],
    "status=inbound,arrived,departed,diverted,cancelled",
  );
  const [first] = await hospital.patients("tag=A10001");
  const [walkIn] = await hospital.patients("tag=W30003&status=departed");
  const { messages } = await hospital.ask(`GET /v1/incidents/${first.incident}/messages`);
  assert.equal(messages.length, 1);
  const times = [first.acknowledged_at, walkIn.arrived_at, walkIn.departed_at, first.handed_over_at, messages[0].at];
  assert.deepEqual(times, times.toSorted());
  assert.ok(
    times.every((time) => Date.parse(time) < doneBy + 1000),
    `${times}`,
  );
});

test("a step that is refused or overtaken is shown, and numbers are never sent late", async () => {
  const [coming] = await hospital.notify({ patients: [{ tag: "A10001", triage: "green" }] });
  const here = await arrive({ tag: "A10002", triage: "green" });
  const board = await browser.openBoard();
  const { reported_at } = await hospital.ask("GET /v1/capacity");
  board.link.set("down");
  await board.button("One more red").click();
  await seesText(board.toasts, /Perhaps not done/);
  await within(await open(board, "A10002"), "Red").click();
  const sheet = await open(board, "A10001");
  await sheet.getByText("Not coming here").click();
  await within(sheet, "Cancel patient").click();
  await seesText(board.getByLabel("Steps not yet recorded"), /Change A10002.*Cancellation A10001/);
  await arrive({ patient: coming.id });
  await hospital.ask(`POST /v1/patients/${coming.id}/depart`, { outcome: "left" });
  await hospital.ask(`PATCH /v1/patients/${here.id}`, { triage: "yellow" });

  board.link.set("up");
  await seesText(board.toasts, /Change A10002 · Triage: red: /);
  await seesText(board.row("A10002"), /^Yellow/);
  await board.reload();
  await seesText(board.getByLabel("Steps not yet recorded"), /^Cancellation A10001 at \d\d:\d\d: NOT recorded\./);
  await assertAccessible(board);
  await board.button("Remove").click();
  await board.getByLabel("Steps not yet recorded").waitFor({ state: "detached" });
  assert.equal((await hospital.ask("GET /v1/capacity")).reported_at, reported_at);
});

test("a number that has waited for a sign-in is not sent as new", async () => {
  const board = await browser.openBoard();
  const { reported_at } = await hospital.ask("GET /v1/capacity");
  await board.context().clearCookies();
  await board.locator('[aria-label="One more red"]').dispatchEvent("click");
  await seesText(board.region("Red places"), /unsent/);
  await board.getByText("Use a token or a link").click();
  await board.evaluate(() => {
    const trueNow = Date.now;
    Date.now = () => trueNow() + 3600_000;
  });
  await board.getByLabel("Token or link").fill(hospital.token("staff"));
  await board.button("Use it").click();
  await seesText(board.toasts, /Not done\. These numbers have waited too long/);
  assert.equal((await hospital.ask("GET /v1/capacity")).reported_at, reported_at);
});

test("it opens without the database, and then also without the link", async () => {
  await arrive({ tag: "A10001", triage: "green" });
  const board = await browser.openBoard();
  await remembers(board, "A10001");
  hospital.postgres("down");
  try {
    await board.getByText(/The database is unavailable/).waitFor();
    await board.reload();
    await seesText(board.region("Outage"), /The database is unavailable.*how things stood at \d\d:\d\d/);
    await within(await open(board, "A10001"), "Red").click();
    await hospital.notify({ unit: "Medic 2", patients: [{ tag: "B20002", complaint: "Zyxcomplaint" }] });
    await remembers(board, "B20002");
    await reloadWithNoLink(board);
    await seesText(board.card("Medic 2"), /B20002/);
    await seesText(board.row("A10001"), /^Red.*Not yet recorded/);
    assert.ok(!(await dump(board)).includes("Zyx"));
    await scan(board, "C30003");
    await within(await open(board, "C30003"), "Yellow").click();
    board.link.set("up");
    await seesText(board.region("Received meanwhile"), /Change C30003 · Triage: yellow/);
  } finally {
    hospital.postgres("up");
  }
  await isLive(board);
  await hospital.holds(["tag", "triage"], ["A10001 red", "B20002 unknown", "C30003 yellow"]);
  await board.region("Received meanwhile").waitFor({ state: "detached" });
});

test("what is stored ages out, is nobody else's, and goes with the session", async () => {
  await arrive({ tag: "A10001" });
  const board = await browser.openBoard();
  const isForgotten = () => eventually(async () => assert.equal(await stored(board, "board-memory"), undefined));
  async function reopenWith(edit) {
    await isLive(board);
    await remembers(board, "A10001");
    await reloadWithNoLink(board);
    await board.goto("/board?wall"); // which has a memory of its own, and leaves the board's alone
    await stored(board, "board-memory", edit(await stored(board, "board-memory")));
    await board.goto("/board");
  }

  await reopenWith((memory) => ({ ...memory, asOf: memory.asOf - 13 * 3600_000 }));
  await isForgotten();
  await board.getByText("Connecting to the hospital…").waitFor();
  board.link.set("up");

  for (const other of [{ role: "dispatch" }, { hospital: { id: "other", name: "Other", time_zone: "UTC" } }]) {
    const patients = JSON.stringify([{ id: "other", tag: "X90009", status: "arrived", drill: false }]);
    await reopenWith((memory) => ({ ...memory, patients, session: { ...memory.session, ...other } }));
    await board.row("X90009").waitFor();
    const reloaded = board.waitForEvent("load");
    board.link.set("up");
    await reloaded;
  }

  await reopenWith((memory) => memory);
  await board.row("A10001").waitFor();
  await board.context().clearCookies();
  board.link.set("up");
  await board.getByRole("dialog", { name: "Sign in" }).waitFor();
  await isForgotten();
  assert.equal(await board.row("A10001").count(), 0);

  await board.getByText("Use a token or a link").click();
  await board.getByLabel("Token or link").fill(hospital.token("staff"));
  await board.button("Use it").click();
  await remembers(board, "A10001");
  const reloaded = board.waitForEvent("load");
  await board.tapEach("Menu", "Sign out");
  await reloaded;
  assert.ok(!(await dump(board)).includes("A10001"));

  await board.goto(`/board?wall#token=${hospital.token("board")}`);
  await remembers(board, "A10001", "wall-memory");
  await reloadWithNoLink(board);
  await board.row("A10001").waitFor();
  board.link.set("up");
  await board.goto(`/dispatch#token=${hospital.token("dispatch")}`);
  await eventually(async () => assert.equal(await stored(board, "wall-memory"), undefined));
});

test("a letter of release 0.1.0 is sent, and only the field page replaces that release's cache", async () => {
  const board = await browser.openBoard();
  await remembers(board, "staff");
  const time = Date.now() - 600_000;
  const body = { drill: false, tag: "A10001" };
  const letter = { path: "/v1/arrivals", body, key: crypto.randomUUID(), time, deviceTime: time, timeIsSure: true };
  await stored(board, "board", { letters: [letter], lastAt: 0 });
  await hospital.holds(["tag", "arrived_at"], [`A10001 ${new Date(time).toISOString()}`]);

  const cacheNames = async () => (await board.evaluate(() => caches.keys())).map((name) => name.split(" ")[0]).sort();
  const activates = () => board.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  await board.evaluate(() => caches.open("0123456789abcdef"));
  await board.evaluate(async () => (await navigator.serviceWorker.ready).unregister());
  await board.reload();
  await activates();
  assert.deepEqual(await cacheNames(), ["0123456789abcdef", "board"]);
  await board.goto(`/field#token=${hospital.token("field")}`);
  await activates();
  assert.deepEqual(await cacheNames(), ["board", "field"]);
});
