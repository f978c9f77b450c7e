import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, test } from "node:test";
import {
  assertAccessible,
  Browser,
  cameraShowing,
  eventually,
  Hospital,
  scan,
  seesText,
  sleep,
  tabTo,
} from "./support.mjs";

let hospital;
let browser;
before(async () => {
  hospital = await Hospital.open();
  const { token } = await hospital.ask("POST /v1/tokens", { name: "Medic 9", role: "field" });
  browser = await Browser.open([hospital], await cameraShowing(hospital, `/field#token=${token}&unit=Medic+9`));
});
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

const PHONE = { width: 360, height: 740 };

async function openField(options = {}) {
  const page = await browser.visit("/field#unit=Medic+31", "field", { ...PHONE, ...options });
  await page.getByText("Live", { exact: true }).waitFor();
  await page.evaluate(() => navigator.serviceWorker.ready);
  page.tap = async (...names) => {
    for (const name of names) await page.button(name).last().click();
  };
  page.mine = page.region("Your patients");
  return page;
}

/** The device's clock is off by this much, until a test stores another error under "clock". */
const clockOffBy = (minutes) => (context) =>
  context.addInitScript((milliseconds) => {
    const trueNow = Date.now;
    Date.now = () => trueNow() + Number(localStorage.getItem("clock") ?? milliseconds);
  }, minutes * 60_000);

test("offline, reloaded and online again is one patient, with its true time on a slow clock", async () => {
  const field = await openField({ before: clockOffBy(-20) });
  field.link.set("down");
  const sentAt = Date.now();
  await field.tap("Yellow", "15 minutes", "Send");
  await seesText(field.mine, /Yellow No tag.*Waiting to send/);
  const keptAt = Date.now();
  await field.reload();
  await seesText(field.locator("header"), /Medic 31 No signal, 1 waiting/);
  await seesText(field.region("Places left"), /Not live: as of.* Places left Preset/);
  await assertAccessible(field);
  await field.evaluate(() => localStorage.setItem("clock", 0)); // the signal's return sets the clock right
  await sleep(1500);
  field.link.set("up");
  await seesText(field.mine, /Received/);

  const [patient, ...others] = await hospital.patients();
  assert.deepEqual(others, []);
  const notified = Date.parse(patient.notified_at);
  assert.ok(notified > sentAt - 1000 && notified < keptAt + 1000, `${patient.notified_at} is not when it was sent`);
  assert.equal(Date.parse(patient.eta) - notified, 15 * 60_000);
});

test("on a slow clock, a turn for the worse is not ignored", async () => {
  const [patient] = await hospital.notify({ unit: "Medic 31", patients: [{ tag: "A10001", triage: "yellow" }] });
  const field = await openField({ before: clockOffBy(-20) });
  await field.tap("Update A10001", "Red", "Send update");
  await eventually(async () => assert.equal((await hospital.ask(`GET /v1/patients/${patient.id}`)).triage, "red"));
});

test("an answer that is lost on the way back adds nobody", async () => {
  const field = await openField();
  await field.route(
    "**/v1/notifications",
    async (route) => {
      field.link.set("deaf");
      await route.continue();
    },
    { times: 1 },
  );
  await field.tap("Red", "Send");
  await hospital.has(1);
  await field.reload();
  field.link.set("up");
  await seesText(field.locator("header"), /Live/);
  await seesText(field.mine, /^Your patients Red No tag Update Received$/);
  await hospital.has(1);
});

test("a queued yellow that lands after the door's red stays red and arrived, and the story has both", async () => {
  const field = await openField();
  field.link.set("down");
  await field.getByLabel("Tag (optional)").focus();
  await scan(field, "ab00123");
  await field.tap("Yellow", "Send");
  await seesText(field.mine, /^Your patients Yellow ab00123 Update Waiting to send$/);
  await hospital.ask("POST /v1/arrivals", { tag: "AB00123", triage: "red" });
  field.link.set("up");
  await seesText(field.mine, /Red AB00123 Arrived/);
  const board = await browser.visit("/board", "staff");
  await board.getByRole("button", { name: /^Red AB00123/ }).click();
  await seesText(board.region("Story"), /Announced: tag AB00123, yellow.*Arrived: tag AB00123, red/);
});

test("with no signal, patients can be listed, guided, updated, diverted and cancelled", async () => {
  const field = await openField();
  await field.button("Guide").waitFor();
  field.link.set("down");
  await field.reload();
  await field.tap("Guide", "No", "8 or younger", "Yes");
  await assertAccessible(field);
  await field.tap("Over 45", "Use red");
  await field.getByText("Details (optional)").click();
  await field.getByLabel("Age", { exact: true }).fill("6 mo");
  await field.getByLabel("Burn").check();
  await assertAccessible(field);
  await field.tap("Add another patient");
  const top = async (locator) => (await locator.boundingBox()).y;
  await eventually(async () => assert.ok((await top(field.getByText("Color of patient 2"))) > 60));
  await field.tap("Yellow", "Add another patient", "Green", "Send 3 patients");

  await field.tap("Update untagged yellow");
  await field.getByText("Divert or cancel").click();
  await field.getByLabel("Going to").fill("Marian");
  await assertAccessible(field);
  await field.tap("Divert", "Update untagged green");
  await field.getByText("Divert or cancel").click();
  await field.tap("Cancel: not coming", "Update untagged red", "5 minutes", "Send update");
  await seesText(field.locator("header"), /4 waiting/);
  assert.equal(await top(field.locator("header")), 0);
  field.link.set("up");
  await seesText(field.locator("header"), /Live/);
  const said = (await hospital.patients()).map((p) => [p.triage, p.status, p.to ?? p.age, p.needs.join(), !!p.eta]);
  assert.deepEqual(said, [
    ["green", "cancelled", null, "", false],
    ["yellow", "diverted", "Marian", "", false],
    ["red", "inbound", "6 mo", "burn", true],
  ]);
});

test("an update or a cancellation that was begun before the patient was received is still sent", async () => {
  const field = await openField();
  for (const [count, last, expected] of [
    [1, "Send update", ["red", "inbound"]],
    [2, "Cancel: not coming", ["yellow", "cancelled"]],
  ]) {
    field.link.set("down");
    await field.tap("Yellow", "Send", "Update untagged yellow", "Red");
    await field.getByText("Divert or cancel").click();
    field.link.set("up");
    await field.evaluate(() => dispatchEvent(new Event("online")));
    await hospital.has(count);
    await seesText(field.locator("header"), /Live/);
    await field.tap(last);
    await eventually(async () => {
      const [{ triage, status }] = await hospital.patients();
      assert.deepEqual([triage, status], expected);
    });
  }
  await hospital.has(2);
});

test("listed patients outlast a reload, and go once with the counts", async () => {
  const field = await openField();
  const listed = field.getByLabel("Patients in this notification");
  await field.tap("Red", "Add another patient");
  await field.reload();
  await field.tap("Yellow", "Counts", "One more red", "One more green");
  await seesText(listed, /Red No tag.*not sent Yellow No tag/);
  await assertAccessible(field);
  await field.tap("By patient");
  await seesText(listed, /Counted aboard: 1 red, 1 green/);
  await field.tap("Counts", "Send 3 patients");
  await hospital.has(3);
  assert.deepEqual((await hospital.patients()).map((patient) => patient.triage).sort(), ["green", "red", "yellow"]);
  await field.reload();
  await seesText(field.mine, /Received/);
  assert.equal(await listed.count(), 0);
});

test("counts, messages and drills work by keyboard", async () => {
  const incident = await hospital.ask("POST /v1/incidents", { name: "Exercise", drill: true });
  const field = await openField({ colorScheme: "dark" });
  const press = async (locator) => (await tabTo(locator)).press("Enter");
  await press(field.getByText(/^Incident:/));
  await press(field.button("Drill: Exercise"));
  await press(field.button("Counts"));
  for (const colour of ["red", "green", "green"]) await press(field.button(`One more ${colour}`));
  await press(field.button("Send 3 patients (drill)"));
  await hospital.ask(`POST /v1/incidents/${incident.id}/messages`, { text: "North door", unit: "medic 31" }, "staff");
  await seesText(field.getByRole("main"), /DRILL.*Hospital, \d\d:\d\d: North door/);
  await press(field.getByText(/^Messages/));
  await (await tabTo(field.getByLabel("To the hospital", { exact: true }))).type("Copy\n");
  await seesText(field.getByRole("main"), /You: Copy/);
  await assertAccessible(field);
  assert.deepEqual([(await hospital.patients()).length, (await hospital.patients("drill=true")).length], [0, 3]);
});

test("what the hospital refuses stays in view", async () => {
  await hospital.notify({ unit: "Medic 31", patients: [{ tag: "A10001" }] });
  const field = await openField();
  await field.tap("Update A10001");
  await field.getByText("Divert or cancel").click();
  await hospital.ask("POST /v1/arrivals", { tag: "A10001" });
  await field.tap("Cancel: not coming");
  await seesText(field.mine, /Not accepted: Only an inbound patient can be cancelled/);
  await field.tap("Remove");
  await seesText(field.locator("header"), /Live/);
});

test("a device is enrolled by its camera, and can be installed", async () => {
  const field = await browser.visit("/field", undefined, PHONE);
  await field.button("Scan an enrolment code").click();
  await seesText(field.locator("header"), /Medic 9 Live/);
  const devtools = await field.context().newCDPSession(field);
  const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
  assert.deepEqual(
    installabilityErrors.filter((error) => error.errorId !== "in-incognito"),
    [],
  );
});
