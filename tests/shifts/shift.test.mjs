// A shift on the board, and what goes wrong in one. All patients are invented.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { crowd, ROOMS } from "../browser/scene.mjs";
import {
  assertAccessible,
  eventually,
  hospitalAndBrowser,
  minutesAgo,
  scan,
  seesText,
  tabTo,
  within,
} from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const LAPTOP = { width: 1366, height: 768 };
const hears = (board, tune) => eventually(async () => assert.ok(await board.heard(tune), `no ${tune}`));
const named = (locator, name) => locator.getByRole("button", { name });
const capacity = () => hospital.ask("GET /v1/capacity");
const inMinutes = (minutes) => minutesAgo(-minutes);

test("a shift: a stroke, rooms, a bus crash, a poll, a bus, walk-ins, 700 patients and the handover", async () => {
  await hospital.ask("PUT /v1/locations", { locations: ROOMS });
  const board = await browser.openBoard("/board", "staff", LAPTOP);
  const wall = await browser.openBoard("/board?wall", "board", { width: 1920, height: 1080, colorScheme: "dark" });
  await eventually(async () => assert.equal((await capacity()).attended, true));

  await board.button("Radio call").click();
  await board.getByRole("textbox", { name: "Unit", exact: true }).fill("Medic 4");
  await board.getByRole("checkbox", { name: "Stroke" }).check();
  await board.getByRole("textbox", { name: "Onset" }).fill("75");
  await board.tapEach("Add adult yellow", "8 minutes", "Send call");
  const alert = board.region("New urgent patients");
  await seesText(alert, /^Stroke 1 new 8 min · Medic 4 · Yellow Stroke alert, onset 1 h 15 min ago/);
  await hears(board, "stroke");
  assert.equal(await board.heard("red"), 0);
  await hospital.holds(["triage", "alerts"], ["yellow stroke"]);
  await board.tapEach("Acknowledge", "Arrived: untagged yellow of Medic 4", "Room…");
  await named(board, /^Trauma 1 Free/).click();
  await seesText(board.region("Crews waiting"), /Medic 4 \S+ 0 of 30 min/);
  await seesText(wall.region("Crews waiting"), /Medic 4 \S+ 0 of 30 min/);
  await board.button("Handed over: Medic 4").click();
  await seesText(board.region("Crews waiting"), /^Crews waiting 0/);
  assert.ok((await hospital.patients())[0].handed_over_at);

  await hospital.ask("POST /v1/incidents", { name: "Highway 101", hazards: "diesel" });
  await seesText(board.region("New incident"), /Highway 101 diesel/);
  await hears(board, "incident");
  await within(board.region("New incident"), "Open").click();
  await board.getByLabel("Message", { exact: true }).waitFor();
  await board.openIncident();
  await hospital.ask("POST /v1/polls", { incident: "Highway 101" });
  await named(board, /^Answer/).click();

  const red = { tag: "R10001", triage: "red", name: "Ada Invented", age: "34", sex: "f", complaint: "Crushed leg" };
  const signs = { vitals: { systolic: 72, pulse: 138, spo2: 97 }, tourniquet_at: minutesAgo(20), contaminated: true };
  await hospital.notify({ unit: "Medic 7", eta_minutes: 6, patients: [{ ...red, ...signs }] });
  const needs =
    /6 min · Medic 7 · Red · 34 F · Crushed leg SBP 72 ?HR 138 ?Contaminated ?Tourniquet \d\d:\d\d, 20 min/i;
  for (const screen of [board, wall]) await seesText(screen.region("New urgent patients"), needs);
  assert.doesNotMatch(await wall.content(), /Invented/);
  await assertAccessible(wall);
  await board.button("Acknowledge").click();
  await scan(board, "R10001");
  await board.button("No location: move R10001").click();
  await named(board, /^Trauma 1 Full/).click();
  await seesText(board.toasts, /Trauma 1 holds 1, and now has 2: .*R10001/);
  await board.tapEach("Dismiss", "Rooms");
  await seesText(board.region("Trauma 1"), /2 in a room for 1/);
  const taps = await board.taps();
  await named(board.region("Trauma 1"), /R10001/).click();
  await assertAccessible(board);
  await named(board, /^Trauma 2 Free/).click();
  await seesText(board.region("Trauma 2"), /Full Red R10001/);
  assert.equal(await board.taps(), taps + 2);
  await board.button("Rooms").click();

  await hospital.notify({ unit: "Bus 1", eta_minutes: 1, counts: { green: 6 } });
  await board.unload("Bus 1");
  for (let n = 1; n <= 6; n++) await scan(board, `B2000${n}`);
  await seesText(board.region("Unloading"), /6 in, nobody else expected/);
  await board.button("Walk-in").click();
  for (const colour of ["Green", "Yellow"])
    await within(board.getByRole("group", { name: "Add a walk-in" }), colour).click();
  await seesText(board.region("Here"), /^Here 10 /);
  await board.button("Walk-in").click();

  await crowd(hospital, 690);
  await seesText(board.region("Here"), /^Here 700 /);
  const rows = board.region("Here").locator(".patient");
  assert.ok((await rows.count()) < 100, "only what is within reach is drawn");
  await board.region("Here").locator(".body").press("End");
  await eventually(async () => assert.equal(await rows.count(), 700));
  await named(board, /^Resus/).click();
  await seesText(board.region("Here"), /^Here 2 of 700 .*Only: Resus/);
  await named(board, /^No location/).click();
  await named(board.getByRole("group", { name: "Show only one color" }), /^Green/).click();
  await seesText(board.region("Here"), /^Here 7 of 700 /);
  await board.tapEach("Select", "All 7 shown");
  await named(board, /^Waiting room/).click();
  await seesText(board.toasts, /^7 patients moved to Waiting room/);
  await seesText(board.region("Here"), /^Here 0 of 700 /);

  await board.tapEach("Show all", "Print", "Print the handover sheet");
  await board.emulateMedia({ media: "print" });
  await seesText(
    board.locator("body"),
    /^Handover · Example Hospital .*Here: 700 .*Trauma 2 Red \(field\) R10001 Ada Invented/,
  );
  assert.equal(await board.locator(".handover tbody tr").count(), 700);
  await board.emulateMedia({ media: "screen" });
  const forms = board.getByRole("group", { name: "Forms of Highway 101" });
  const [form] = await Promise.all([board.waitForEvent("popup"), named(forms, /^HICS 254/).click()]);
  const cell = form.getByRole("cell", { name: "Ada Invented" });
  assert.equal(await cell.evaluate((element) => getComputedStyle(element).borderTopStyle), "solid");
  const [file] = await Promise.all([board.waitForEvent("download"), named(forms, /^xlsx: HICS 259/).click()]);
  assert.equal(readFileSync(await file.path(), "latin1").slice(0, 2), "PK");
});

test("by keyboard, several are discharged and moved; whoever fails is named, and Undo spares a colleague's move", async () => {
  await hospital.ask("PUT /v1/locations", { locations: ROOMS });
  const ids = [];
  for (const [n, ago] of [40, 30, 20, 0].entries()) {
    const arrival = { tag: `A1000${n}`, triage: "green", at: minutesAgo(ago), location: "Hall" };
    ids.push((await hospital.ask("POST /v1/arrivals", arrival)).patient.id);
  }
  const board = await browser.openBoard("/board", "staff", { ...LAPTOP, colorScheme: "dark" });
  const press = async (locator, key = "Enter") => (await tabTo(locator)).press(key);
  await press(board.button("Re-triage due 3"));
  await press(board.button("Select"));
  await press(board.button("All 3 shown"));
  await hospital.ask(`POST /v1/patients/${ids[0]}/depart`, { outcome: "admitted" });
  await seesText(board.region("Here"), /^Here 2 of 3/);
  await press(board.button("Discharge 3"));
  await seesText(board.toasts, /^2 patients discharged\. 1 failed\. A10000: No longer here/);
  await seesText(board.region("Several patients"), /1 chosen .*A10000: No longer here/);
  await assertAccessible(board);
  await hospital.holds(["tag", "outcome"], ["A10000 admitted", "A10001 discharged", "A10002 discharged", "A10003"]);
  await press(board.button("Undo"));
  await hospital.holds(["tag"], ["A10001", "A10002", "A10003"], "status=arrived");

  await press(board.button("None"));
  for (const tag of ["A10002", "A10001"]) await press(board.row(tag).getByRole("checkbox"), "Space");
  await press(named(board, /^CT Free/));
  await seesText(board.toasts, /2 patients moved to CT/);
  await hospital.ask(`PATCH /v1/patients/${ids[1]}`, { location: "Bay 1" });
  await seesText(board.row("A10001"), /Bay 1/);
  await press(board.button("Undo"));
  await seesText(board.toasts, /1 of 2 could not be undone\. A10001: Moved again since/);
  await hospital.holds(["tag", "location"], ["A10001 Bay 1", "A10002 Hall", "A10003 Hall"], "status=arrived");
});

test("vital signs are judged by age, and an alert is entered on a patient", async () => {
  const vitals = { systolic: 80, pulse: 150, respirations: 40 };
  const patients = [
    { tag: "A10001", age: "6 mo", vitals },
    { tag: "B20002", age: "40", vitals },
    { tag: "C30003", age: "80", vitals: { systolic: 105, spo2: 88 } },
    { tag: "D40004", age: "2", vitals: { pulse: 60 } },
  ];
  await hospital.notify({ unit: "Medic 1", patients: patients.map((each) => ({ ...each, triage: "yellow" })) });
  const board = await browser.openBoard();
  await seesText(
    board.card("Medic 1"),
    /6 mo Arrived .*40 SBP 80 HR 150 RR 40 Arrived .*80 SBP 105 SpO₂ 88 Arrived .*2 HR 60 Arrived/,
  );
  await named(board, /^Yellow C30003/).click();
  await board.button("STEMI").click();
  await hears(board, "stemi");
  for (const [onset, told] of [
    ["120", /Onset must be how long ago, such as 45 or 2 h 30, or a 24-hour time/],
    ["2 h 30", /STEMI alert, onset 2 h 30 min ago/],
    ["200 min", /STEMI alert, onset 3 h 20 min ago/],
    ["30", /STEMI alert, onset 30 min ago/],
  ]) {
    await board.getByLabel("Onset, or last known well").fill(onset);
    await board.button("Set onset").click();
    await seesText(board.region("Patient C30003"), told);
  }
  await assertAccessible(board);
  await hospital.ask("POST /v1/arrivals", { tag: "E50005", location: "Bay 3", alerts: ["stroke"] });
  await seesText(board.toasts, /Stroke alert, already here: E50005, Bay 3/);
  await hears(board, "stroke");

  await board.button("Bay 3: move E50005").click();
  await board.getByLabel("Location", { exact: true }).clear();
  await board.typeByHand("Bay 30\n");
  await hospital.holds(["location"], ["Bay 30"], "status=arrived");
});

test("a crew that waits past the standard stands out, and its handover can be undone", async () => {
  for (const tag of ["A10001", "B20002"])
    await hospital.ask("POST /v1/arrivals", { tag, unit: "Medic 1", at: minutesAgo(41) });
  await hospital.ask("POST /v1/arrivals", { tag: "C30003", unit: "POV", mode: "private" });
  const board = await browser.openBoard();
  await seesText(board.region("Crews waiting"), /^Crews waiting 1 Medic 1 2 patients 41 min, over 30/);
  await board.button("Handed over: Medic 1").click();
  await seesText(board.region("Crews waiting"), /^Crews waiting 0/);
  await board.button("Undo").click();
  await seesText(board.region("Crews waiting"), /^Crews waiting 1 Medic 1 2 patients/);
});

test("a diversion has a reason and an end, and staff are reminded of it, and of a closure", async () => {
  const board = await browser.openBoard();
  const minutesLeft = async () => Math.round((Date.parse((await capacity()).until) - Date.now()) / 60_000);
  await board.button("Status and beds").click();
  await board.getByLabel("Divert").check();
  await board.getByLabel("Reason").fill("CT is down");
  await assertAccessible(board);
  await board.button("Save").click();
  await seesText(board.region("Status"), /Divert until \d\d:\d\d .*CT is down/);
  assert.equal(await minutesLeft(), 120);
  assert.equal(await board.region("Reminder").count(), 0);

  await hospital.ask("PATCH /v1/capacity", { until: inMinutes(8) });
  await seesText(board.region("Reminder"), /^Divert ends at \d\d:\d\d CT is down/);
  await hears(board, "reminder");
  await board.button("1 h more").click();
  await board.region("Reminder").waitFor({ state: "detached" });
  assert.deepEqual([await minutesLeft(), (await capacity()).reason], [68, "CT is down"]);

  await hospital.ask("PATCH /v1/capacity", { status: "closed", until: inMinutes(0.04) });
  await seesText(board.region("Reminder"), /^Still closed It was to end at/);
  await board.button("Reopen").click();
  await seesText(board.region("Status"), /^Open /);
  await board.button("Undo").click();
  await seesText(board.region("Status"), /^Closed /);
});

test("staff are told that the database went back to a backup, until they have read it", async () => {
  const board = await browser.openBoard();
  hospital.sql(`select note_rewind('{"seq": 999999}')`);
  await seesText(board.region("Backup"), /The database went back to a backup Entries .* may be gone/);
  await assertAccessible(board);
  await board.button("Got it").click();
  await board.reload();
  await board.getByText("Live", { exact: true }).waitFor();
  assert.equal(await board.region("Backup").count(), 0);
});
