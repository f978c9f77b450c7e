// Transport officers with tablets and a poor signal. Clinic and Coast take part by radio. All patients are invented.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { after, afterEach, beforeEach, test } from "node:test";
import {
  assertAccessible,
  Browser,
  cameraShowing,
  eventually,
  Hospital,
  scan,
  seesText,
  tabTo,
} from "../browser/support.mjs";

const hospital = await Hospital.open();
appendFileSync(
  hospital.env.CONFIG,
  "[peer.clinic]\nname = Clinic\npreset = 2/2/9\n[peer.coast]\nname = Coast\npreset = 1/1/1\n",
);
await hospital.stop().then(() => hospital.start());
const browser = await Browser.open([hospital], await cameraShowing(hospital, "E10009"));
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

async function openConsole(options) {
  const page = await browser.visit("/dispatch", "dispatch", { width: 1024, height: 768, hasTouch: true, ...options });
  await page.getByText("Live", { exact: true }).waitFor();
  page.scene = page.region("At the scene");
  page.load = page.region("Load an ambulance");
  page.body = page.locator("body");
  page.patient = (name) => page.scene.getByRole("button", { name: new RegExp(`^Load .*${name}`) });
  page.hospital = (name) => page.load.getByRole("button", { name: new RegExp(`^${name}`) });
  page.ambulance = page.load.getByLabel("Ambulance", { exact: true });
  page.dialog = page.getByRole("dialog");
  return page;
}

const list = (...patients) => hospital.ask("POST /v1/region/scene", { incident: "Bus", patients }, "dispatch");

/** Waits until these rows of a list are just so, each as its members' values. */
const holds = (path, name, members, expected) =>
  eventually(async () => {
    const rows = (await hospital.ask(`GET ${path}`))[name];
    assert.deepEqual(rows.map((row) => members.flatMap((member) => row[member] ?? []).join(" ")).sort(), expected);
  });
const sceneHolds = (...expected) => holds("/v1/region/scene", "patients", ["tag", "triage", "outcome"], expected);
const logHolds = (...expected) =>
  holds("/v1/region/transports", "transports", ["tag", "triage", "unit", "hospital_name"], expected);

test("two consoles share one list, size-up and requests, and a tag that both scan is one patient", async () => {
  await hospital.ask("POST /v1/incidents", { name: "Bus", estimate: { red: 2 } });
  const [one, other] = await Promise.all([
    openConsole(),
    openConsole({ width: 768, height: 1024, colorScheme: "dark" }),
  ]);
  other.link.set("down");
  await scan(one, "E10001");
  await seesText(one.scene, /Color of E10001/);
  await one.button("Red").click();
  await scan(other, "e10001");
  await other.button("Skip").click();
  await other.button("Black").click();
  await seesText(other.scene, /2 waiting.*e10001 Only on this device/);
  other.link.set("up");
  await one.button("Camera").click();
  await seesText(one.scene, /Color of E10009/);
  await one.button("Green").click();
  await sceneHolds("E10001 red", "E10009 green", "black");
  await seesText(other.scene, /3 waiting Red 1 Yellow 0 Green 1 Black 1/);

  await other.getByRole("button", { name: /^Change untagged black \d/ }).click();
  await other.dialog.getByLabel("Dead at the scene").check();
  await other.dialog.getByText("Details, for better advice").click();
  await other.dialog.getByLabel("Complaint").fill("<b>crushed</b>");
  await assertAccessible(other);
  await other.button("Save").click();
  await one.getByText("Not transported: 1 dead").click();
  await one.getByRole("button", { name: /^Change untagged black/ }).click();
  await one.dialog.getByLabel("Waiting for transport").check();
  await one.dialog.getByLabel("Red").check();
  await one.button("Save").click();
  await seesText(other.scene, /3 waiting Red 2 .*<b>crushed<\/b>/);
  await one.getByRole("button", { name: /^Change untagged red/ }).click();
  await scan(one, "E10005");
  await one.button("Save").click();
  await one.button("Change E10009").click();
  await one.button("Remove: listed by mistake").click();
  await sceneHolds("E10001 red", "E10005 red");
  await one.button("Undo").click();
  await sceneHolds("E10001 red", "E10005 red", "E10009 green");

  await Promise.all([one, other].map((page) => page.button("Size-up").click()));
  await one.dialog.getByLabel("Hazards").fill("Fuel leak");
  await other.dialog.getByLabel("About how many red").fill("6");
  await other.dialog.getByLabel("II", { exact: true }).check();
  await assertAccessible(other);
  await one.button("Save").click();
  await other.button("Save").click();
  await seesText(one.region("Incident"), /Level II Ambulances needed: 4 Hazards: Fuel leak About 6 red/);
  await one.button("Ambulances").click();
  await one.dialog.getByLabel("How many").fill("3");
  await one.button("Request").click();
  await other.button("Ambulances").click();
  await other.button("One more is here").click();
  await assertAccessible(other);
  await seesText(one.region("Incident"), /3 requested, 1 here/);
  const [{ id }] = (await hospital.ask("GET /v1/incidents")).incidents;
  const [request] = (await hospital.ask(`GET /v1/incidents/${id}/requests`)).requests;
  assert.deepEqual([request.hazards, request.patients], ["Fuel leak", { red: 2, yellow: 0, green: 1 }]);
});

test("an ambulance goes in three taps, and never to two hospitals", async () => {
  const [earlier] = await hospital.notify({ incident: "Routine", unit: "Medic 7", patients: [{ triage: "black" }] });
  await hospital.ask("POST /v1/arrivals", { patient: earlier.id });
  await list(...["E10001", "E10002", "E10003", "E10004"].map((tag) => ({ tag, triage: "yellow" })));
  const [one, other] = await Promise.all([openConsole(), openConsole()]);
  other.link.set("down");
  await one.patient("E10001").click();
  await one.patient("E10002").click();
  const before = await one.evaluate(() => window.taps);
  await one.button("Medic 7").click();
  await one.hospital("Clinic").click();
  await one.button("Send Medic 7 to Clinic with 2").click();
  assert.equal((await one.evaluate(() => window.taps)) - before, 3);
  await logHolds("E10001 yellow Medic 7 Clinic", "E10002 yellow Medic 7 Clinic");

  await other.patient("E10003").click();
  await other.ambulance.fill("M7");
  await other.hospital("Coast").click();
  await other.button("Send M7 to Coast with 1").click();
  await seesText(other.region("Not sent"), /Coast may not know. Use the radio/);
  other.link.set("up");
  await seesText(other.region("Not sent"), /NOT SENT, and Coast is not told.*Medic 7 is on its way to Clinic/);
  await assertAccessible(other);
  await other.button("Correct the load").click();
  await other.button("Medic 7").click();
  await seesText(other.load, /Medic 7 is on its way to Clinic.*Medic 7 is going to Clinic/);
  await other.button("It is back").click();
  await other.button("Send Medic 7 to Coast with 1").click();

  await one.ambulance.fill("Bus 2");
  await scan(one, "E10004");
  await one.getByLabel("Another place").fill("<i>Gym</i>");
  await (await tabTo(one.button("Send Bus 2 to <i>Gym</i> with 1"))).press("Enter");
  await logHolds(
    "E10001 yellow Medic 7 Clinic",
    "E10002 yellow Medic 7 Clinic",
    "E10003 yellow Medic 7 Coast",
    "E10004 yellow Bus 2 <i>Gym</i>",
  );
  await other.hospital("<i>Gym</i>").waitFor();
});

test("Send keeps its hospital while the advice changes, and drops someone whom a crew has taken", async () => {
  await list({ tag: "E10001", triage: "red" }, { tag: "E10002", triage: "red" });
  const page = await openConsole({ height: 640 });
  const place = await page.button("Choose the patients").boundingBox();
  await page.patient("E10001").click();
  await page.ambulance.fill("Medic 1");
  assert.deepEqual(await page.button("Send Medic 1 to Example Hospital with 1").boundingBox(), place);
  await hospital.ask("PATCH /v1/capacity", { red: 0 });
  await seesText(page.load, /Send Medic 1 to Example Hospital with 1 The advice has changed: Clinic/);
  await page.patient("E10002").click();
  await page.button("Send Medic 1 to Clinic with 2").waitFor();
  await hospital.notify({ unit: "Medic 2", patients: [{ tag: "E10002" }] });
  await seesText(page.load, /E10002 has left for Example Hospital on Medic 2, and is not in this load.*with 1/);
});

test("a whole scene is run with no signal, survives a reload, and is recorded once", async () => {
  const page = await openConsole();
  await page.evaluate(() => navigator.serviceWorker.ready);
  page.link.set("down");
  await page.getByLabel("Incident name").fill("Bus");
  await page.getByLabel("Hazards").fill("Smoke");
  await page.button("Poll all hospitals").click();
  for (const colour of ["Red", "Green", "Green"]) await page.button(colour).click();
  await seesText(page.scene, /3 waiting/);
  await page.patient("Red").click();
  await page.patient("Green").first().click();
  await page.ambulance.fill("Medic 1");
  await page.reload();
  await seesText(page.body, /Not sent yet: Start the incident Bus; Poll all hospitals/);
  await seesText(page.body, /Bus Only on this device Hazards: Smoke.*NOT LIVE.*5 unsent changes saved on this device/);
  await seesText(page.load, /Example Hospital 4\? red left.*No advice/);
  await page.hospital("Example Hospital").click();
  await page.button("Send Medic 1 to Example Hospital with 2").click();
  await seesText(page.region("Not sent"), /Example Hospital may not know. Use the radio/);
  await page.reload();
  await seesText(page.scene, /1 waiting/);
  await assertAccessible(page);

  // The answer to the load is lost on its way back.
  await page.evaluate(() => {
    const ask = window.fetch;
    window.loadKeys = [];
    window.fetch = async (path, options) => {
      const answer = await ask(path, options);
      if (path.endsWith("/loads") && window.loadKeys.push(options.headers["Idempotency-Key"]) === 1) throw new Error();
      return answer;
    };
  });
  page.link.set("up");
  await page.region("Not sent").waitFor({ state: "hidden" });
  await page.getByText("Live", { exact: true }).waitFor();
  const [key, ...repeats] = await page.evaluate(() => window.loadKeys);
  assert.deepEqual(repeats, [key]);
  await hospital.holds(["triage", "unit"], ["green Medic 1", "red Medic 1"]);
  await sceneHolds("green");
  await seesText(page.body, /Bus.*Hazards: Smoke.*Poll again.*1 waiting/);
});

test("a list that version 0.1.0 left in the browser joins the shared one, and undoes nothing newer", async () => {
  const { incident } = await list({ tag: "E10001", triage: "red" });
  const old = JSON.stringify([
    { key: crypto.randomUUID(), said: { tag: "e10001", triage: "green", gcs: 14 } },
    { key: crypto.randomUUID(), said: { triage: "yellow", needs: ["burn"], family: "Lee" }, hospital: "coast" },
  ]);
  const page = await openConsole();
  for (let times = 0; times < 2; times++) {
    await page.evaluate(([name, text]) => localStorage.setItem(name, text), [`scene-${incident}`, old]);
    await page.reload();
    await seesText(page.scene, /2 waiting.*Red E10001 .*GCS 14.*Yellow No tag 2 → Coast · burn · family Lee/);
    await eventually(async () =>
      assert.equal(await page.evaluate((name) => localStorage[name], `scene-${incident}`), undefined),
    );
  }
  await sceneHolds("E10001 red", "yellow");
});
