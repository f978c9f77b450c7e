// A crew's ordinary day on a small phone, and what dispatch sees of it. All patients are invented.
import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { assertAccessible, Browser, eventually, Hospital, minutesAgo, seesText } from "../browser/support.mjs";

const hospital = await Hospital.open();
const browser = await Browser.open([hospital]);
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

async function openField() {
  const page = await browser.visit("/field#unit=Medic+31", "field", { width: 360, height: 740 });
  await page.getByText("Live", { exact: true }).waitFor();
  await page.evaluate(() => navigator.serviceWorker.ready);
  page.tap = async (...names) => {
    for (const name of names) await page.button(name).last().click();
  };
  return page;
}

const announce = () => hospital.notify({ unit: "Medic 31", patients: [{ tag: "A10001", triage: "yellow" }] });

/** Wholly within the screen, and under nothing. */
const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { top, bottom, left, right } = element.getBoundingClientRect();
    const onTop = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    return top >= 0 && bottom <= innerHeight && right <= innerWidth && element.contains(onTop);
  });

test("a stroke alert takes one tap, goes with no signal, and is added to by an update", async () => {
  const field = await openField();
  field.link.set("down");
  await field.reload();
  await field.tap("Stroke");
  const onset = minutesAgo(95);
  const timeZone = (await hospital.ask("GET /v1/session")).hospital.time_zone;
  const clock = new Date(onset).toLocaleTimeString("en-GB", { timeZone, hour: "2-digit", minute: "2-digit" });
  await field.getByLabel("Onset, or last known well").fill(clock);
  await field.getByLabel("Other ETA in minutes").fill("137");
  await assertAccessible(field);
  await field.tap("Send");
  await seesText(field.region("Your patients"), /Waiting to send Stroke alert, onset 1 h 3\d min ago/);
  await field.tap("Update untagged unknown", "Sepsis", "Send update");
  await seesText(field.region("Your patients"), /Stroke, Sepsis alert/);
  field.link.set("up");
  await hospital.holds(["alerts"], ["stroke sepsis"]);
  const [patient] = await hospital.patients();
  assert.equal(patient.onset_at.slice(0, 16), onset.slice(0, 16));
  assert.equal(Date.parse(patient.eta) - Date.parse(patient.notified_at), 137 * 60_000);

  await field.tap("Green", "Send");
  await hospital.holds(["triage", "alerts"], ["green", "unknown stroke sepsis"]);
  assert.equal((await hospital.patients())[0].eta, null);
});

test("Send and the last patient's status stay in sight, however the page is scrolled", async () => {
  await hospital.ask("PATCH /v1/capacity", { status: "divert", reason: "CT is down", until: minutesAgo(-45) });
  const field = await openField();
  await seesText(field.region("Places left"), /Divert until \d\d:\d\d: CT is down.*No board is being watched/);
  await field.tap("Red", "Send");
  await hospital.has(1);
  const [{ id }] = await hospital.patients();
  await hospital.ask(`PATCH /v1/patients/${id}`, { acknowledged: true, location: "Trauma 2" });
  const last = field.getByRole("status", { name: "Last patient" });
  await seesText(last, /Seen by the ED.*Bring to Trauma 2/);
  await field.getByText("Details (optional)").click();
  await field.tap("Send");
  await seesText(field.locator(".toasts"), /Tap a color or an alert first/);
  for (const top of [0, 600, 99_999]) {
    await field.evaluate((y) => scrollTo(0, y), top);
    assert.deepEqual([await isInSight(field.button("Send")), await isInSight(last)], [true, true], `at ${top}`);
  }
});

test("closing Update asks about what was typed, by the button or by Escape", async () => {
  await announce();
  const field = await openField();
  await field.tap("Update A10001", "Close", "Update A10001");
  await field.getByText("New tag or details").click();
  await field.getByRole("dialog").getByLabel("Allergies").fill("penicillin");
  await field.tap("Close");
  await seesText(field.getByRole("dialog"), /has not been sent/);
  for (let presses = 0; presses < 3; presses++) await field.keyboard.press("Escape");
  await assertAccessible(field);
  await field.tap("Send it");
  await hospital.holds(["allergies"], ["penicillin"]);

  await field.tap("Update A10001", "Red", "Close", "Discard it");
  await field.getByRole("dialog").waitFor({ state: "detached" });
  await hospital.holds(["triage"], ["yellow"]);
});

test("a diversion with no region says that the other hospital has not been told", async () => {
  await announce();
  const field = await openField();
  await field.tap("Update A10001", "Trauma");
  await field.getByText("Divert or cancel").click();
  await field.getByLabel("Going to").fill("French");
  await field.tap("Divert");
  await seesText(field.locator(".toasts"), /French has not been told/);
  await hospital.holds(["status", "alerts"], ["diverted trauma"]);
});

test("dispatch sees a diversion's reason and end, and whether a board is watched", async () => {
  await hospital.ask("PATCH /v1/capacity", { status: "divert", reason: "<b>CT</b> is down", until: minutesAgo(-45) });
  const dispatch = await browser.visit("/dispatch", "dispatch");
  const hospitals = dispatch.region("Hospitals");
  await seesText(hospitals, /Divert until \d\d:\d\d: <b>CT<\/b> is down No board is being watched/);
  await assertAccessible(dispatch);
  const staff = await browser.visit("/", "staff");
  await staff.button("Menu").waitFor();
  await staff.evaluate(() => void fetch("/v1/events?board=true", { headers: { Accept: "text/event-stream" } }));
  await eventually(async () => assert.doesNotMatch(await hospitals.innerText(), /No board/));
});
