// A radio call is taken on the board, and never vanishes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, eventually, hospitalAndBrowser, minutesAgo, scan, seesText } from "./support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

async function tap(page, ...names) {
  for (const name of names) await page.button(name).click();
}

async function call(board, unit, ...taps) {
  await board.button("Radio call").click();
  await board.getByRole("textbox", { name: "Unit", exact: true }).fill(unit);
  await tap(board, ...taps, "Send call");
  await board.region("Radio call").waitFor({ state: "detached" });
}

const field = (board, name) => board.region("Radio call").getByRole("textbox", { name, exact: true });

test("Medic 12, one red, two yellow, eight minutes is seven taps, and the next call asks for its unit", async () => {
  await hospital.ask("POST /v1/arrivals", { tag: "A10001", unit: "Medic 12", at: minutesAgo(3 * 24 * 60) });
  const board = await browser.openBoard("/board", "staff", { width: 1366, height: 768 });
  await eventually(async () => assert.equal(await board.evaluate(() => localStorage.units), "Medic 12"));
  await tap(board, "Radio call", "Medic 12", "Add adult red");
  await board.button("Add adult yellow").dblclick();
  await board.button("8 minutes").click();
  await assertAccessible(board);
  await board.button("Send call").click();
  await seesText(board.toasts, /Medic 12, 1 red, 2 yellow: recorded/);
  assert.equal(await board.taps(), 7);
  await seesText(board.card("Medic 12"), /^Medic 12 8 min .*Red Counted.*Yellow Counted.*Yellow Counted/);
  await hospital.holds(["unit", "triage"], ["Medic 12 red", "Medic 12 yellow", "Medic 12 yellow"], "status=inbound");

  await tap(board, "Radio call", "Add adult red", "Send call");
  await seesText(board.region("Radio call"), /Which unit is calling\?/);
  await tap(board, "No unit", "Send call");
  for (const count of [5, 6]) {
    await tap(board, "Radio call", "Private car", "Add adult red", "Send call");
    await seesText(board.region("On the way"), new RegExp(`On the way ${count} `));
  }
  await seesText(board.card("No unit"), /Red Counted/);
});

test("the keyboard alone takes a call, however fast, and a scan meanwhile is an arrival that sends nothing", async () => {
  const board = await browser.openBoard();
  await board.keyboard.press("F2");
  await field(board, "Unit").waitFor();
  await scan(board, "M12", "Enter", 0.03);
  for (const key of ["1", "Tab", "2", "Enter"]) await board.keyboard.press(key);
  await board.waitForTimeout(250); // a pause parts a scan from the keys before it
  await scan(board, "A10001");
  await seesText(board.region("Just arrived"), /A10001/);
  await hospital.has(1);
  await board.keyboard.press("Escape");
  await board.typeByHand("8\n");
  await seesText(board.card("M12"), /^M12 8 min/);
  await hospital.holds(["unit", "triage"], ["M12 red", "M12 yellow", "M12 yellow"], "status=inbound");
  assert.equal(await board.taps(), 0);
});

test("a call has children, tags, details and the time it was heard; what can't be read is named", async () => {
  const board = await browser.openBoard("/board", "staff", { width: 360, height: 740, colorScheme: "dark" });
  await board.button("Radio call").click();
  await field(board, "Unit").fill("Medic 3");
  await tap(board, "Add adult red", "Add adult green", "Add pediatric green", "Add tag or details");
  await board.getByRole("radio", { name: "Red" }).check();
  await board.getByLabel("Tag, or its last four digits").fill("E10004869");
  await board.getByText("Details", { exact: true }).click();
  await board.getByLabel("Allergies").fill("penicillin");
  for (const [name, wrong, right, complaint] of [
    ["adult yellow", "2.5", "", /Adult yellow must be a whole number from 0 to 500, not “2.5”/],
    ["ETA in minutes", "soon", "47", /The ETA must be a whole number/],
    ["Heard", "120", "5", /Heard must be minutes ago, or a 24-hour time/],
  ]) {
    await field(board, name).fill(wrong);
    await board.button("Send call").click();
    await seesText(board.region("Radio call"), complaint);
    await field(board, name).fill(right);
  }
  await assertAccessible(board);
  await board.button("Send call with these details").click();
  await hospital.holds(["triage", "tag", "allergies"], ["green", "green", "red E10004869 penicillin"]);
  const patients = await hospital.patients();
  assert.deepEqual(
    patients.filter((p) => p.age_group === "pediatric").map((p) => p.triage),
    ["green"],
  );
  assert.equal(Math.round((Date.now() - Date.parse(patients[0].notified_at)) / 60_000), 5);
  assert.equal(Date.parse(patients[0].eta) - Date.parse(patients[0].notified_at), 47 * 60_000);
});

test("a call that is taken for a repeat says so, and one tap adds just those whom it left out", async () => {
  const board = await browser.openBoard();
  await call(board, "Medic 7", "Add adult red");
  await seesText(board.toasts, /recorded/);
  await call(board, "M7", "Add adult red");
  await seesText(board.toasts, /M7, 1 red: joined an earlier call and added nobody/);
  await hospital.has(1);
  await board.button("These are more patients").click();
  await hospital.holds(["triage"], ["red", "red"]);
  await call(board, "Medic 7", "Add adult red", "Add adult red", "Add adult yellow");
  await seesText(board.toasts, /added only 1 patient/);
  await board.button("These are more patients").click();
  await hospital.holds(["triage"], ["red", "red", "red", "red", "yellow"]);
});

test("after a recount, more patients leave the first as they were; Undo takes back just what a call did", async () => {
  const board = await browser.openBoard();
  const inbound = (...colours) => hospital.holds(["triage"], colours, "status=inbound");
  async function undo(told) {
    await seesText(board.toasts, told);
    await board.button("Undo").click();
    await seesText(board.toasts, /Undone/);
  }
  await call(board, "Medic 8", "Add adult green", "Add adult red");
  await undo(/recorded/);
  assert.equal((await hospital.ask("GET /v1/trips")).trips[0].state, "cancelled");
  await inbound();

  await hospital.notify({ unit: "Medic 7", counts: { yellow: 1 } });
  await call(board, "Medic 7", "Add adult yellow", "Add adult green");
  await undo(/added only 1 patient/);
  await inbound("yellow");
  await call(board, "Medic 7", "Add adult red");
  await undo(/added nobody\. Changed 1 yellow to red/);
  await inbound("yellow");
  const [first] = await hospital.notify({ unit: "Medic 9", counts: { yellow: 1 } });
  await call(board, "Medic 9", "Add adult red");
  await seesText(board.toasts, /added nobody\. Changed 1 yellow to red\. Undo These/);
  await board.button("These are more patients").click();
  await inbound("red", "yellow", "yellow");
  assert.equal((await hospital.ask(`GET /v1/patients/${first.id}`)).triage, "yellow");
});

test("a half-typed call survives a reload, and one that was sent does not come back", async () => {
  const board = await browser.openBoard();
  await tap(board, "Radio call", "Add adult red", "8 minutes", "Add tag or details");
  await field(board, "Unit").fill("Medic 3");
  await board.getByRole("radio", { name: "Red" }).check();
  await board.getByText("Details", { exact: true }).click();
  await board.getByLabel("Allergies").fill("penicillin");
  await board.reload();
  await tap(board, "Add adult red", "Send call");
  await seesText(board.card("Medic 3"), /^Medic 3 8 min/);
  await hospital.holds(["triage", "allergies"], ["red", "red penicillin"]);
  await board.reload();
  await board.card("Medic 3").waitFor();
  assert.equal(await board.region("Radio call").count(), 0);
});

test("with the link down, calls wait in plain sight, also through a reload, and then say what they did", async () => {
  const board = await browser.openBoard();
  board.link.set("down");
  await call(board, "Medic 7", "Add adult red", "5 minutes");
  await tap(board, "Radio call", "Medic 7", "Add adult red", "Send call");
  await seesText(
    board.getByLabel("Radio calls not yet recorded"),
    /Medic 7, 1 red, ETA \d\d:\d\d at \d\d:\d\d: saved on this device.*Medic 7, 1 red at/,
  );
  await assertAccessible(board);
  await board.goto("about:blank");
  board.link.set("up");
  await board.goto("/board");
  await seesText(board.toasts, /joined an earlier call and added nobody/);
  await hospital.has(1);
});

test("a call is taken while the database is unavailable, also on a board that opens meanwhile", async () => {
  const board = await browser.openBoard();
  hospital.postgres("down");
  try {
    await board.getByText(/The database is unavailable/).waitFor();
    await board.reload();
    await call(board, "Medic 9", "Add adult red", "Add pediatric yellow");
    await seesText(board.getByLabel("Radio calls not yet recorded"), /Medic 9, 1 red, 1 yellow .*saved on the server/);
    await seesText(board.region("Received meanwhile"), /Coming Red 1 Yellow 1 Pediatric: 1 yellow Medic 9/);
    await tap(board, "Radio call", "Add adult green");
  } finally {
    hospital.postgres("up");
  }
  await seesText(board.card("Medic 9"), /Red Counted.*Yellow Counted/);
  await seesText(board.toasts, /Medic 9, 1 red, 1 yellow: recorded/);
  assert.equal(await field(board, "adult green").inputValue(), "1");
  await hospital.has(2);
});

test("staff on the field page are asked for the unit each time, and told of a call that added nobody", async () => {
  const page = await browser.visit("/field#unit=Medic+31", "staff");
  const unit = page.getByLabel("Unit that is calling");
  for (const [name, told] of [
    ["Medic 7", /Medic 7, 1 red: recorded/],
    ["Medic 8", /Medic 8, 1 red: recorded/],
    ["Medic 7", /added nobody/],
  ]) {
    assert.equal(await unit.inputValue(), "");
    await unit.fill(name);
    await tap(page, "Counts", "One more red", "Send");
    await seesText(page.locator(".toasts"), told);
  }
  await page.button("These are more patients").click();
  await hospital.holds(["unit"], ["Medic 7", "Medic 7", "Medic 8"]);
});
