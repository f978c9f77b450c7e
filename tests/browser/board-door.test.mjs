// Who has come through the door: walk-ins, unknown tags, and records that may be one person.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, hospitalAndBrowser, minutesAgo, scan, seesText, within } from "./support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const walkIn = (board, colour) => within(board.getByRole("group", { name: "Add a walk-in" }), colour);

test("twenty walk-ins are 21 taps, ask nothing about ambulances, and draw no flags", async () => {
  await hospital.notify({ unit: "Medic 7", eta_minutes: 3, counts: { yellow: 1, green: 2 } });
  const board = await browser.openBoard();
  await board.button("Walk-in").click();
  for (let n = 0; n < 20; n++) await walkIn(board, n % 4 ? "Green" : "Yellow").click();
  await seesText(board.region("Here"), /Here 20 Yellow 5 Green 15/);
  assert.equal(await board.taps(), 21);
  await scan(board, "X10001");
  await seesText(board.region("Just arrived"), /X10001 Arrived \S+ · walk-in Done Color at the door/);
  assert.doesNotMatch(await board.locator("body").innerText(), /Which ambulance|possible duplicate/);
  await assertAccessible(board);
  await hospital.holds(["mode", "possible_duplicates"], Array(21).fill("foot"), "status=arrived");
});

test("a double click is one walk-in and a run of taps is many; each has a label, and undo takes one back", async () => {
  const board = await browser.openBoard();
  await board.button("Walk-in").dblclick();
  await walkIn(board, "Green").dblclick();
  await seesText(board.region("Just arrived"), /^[A-Z]+\d+[A-Z]{3} Arrived/);
  assert.equal(await board.getByRole("group", { name: "Color at the door" }).count(), 0);
  const [{ tag }] = await hospital.patients();
  await board.button("Print label").click();
  await board.emulateMedia({ media: "print" });
  await seesText(board.locator("body"), new RegExp(`^${tag} .*Green`));
  assert.ok(await board.evaluate(() => window.printed));
  const [millimeters, modules] = await board
    .getByRole("img", { name: `Barcode of ${tag}` })
    .evaluate((svg) => [(svg.getBoundingClientRect().width * 25.4) / 96, svg.viewBox.baseVal.width]);
  assert.ok(millimeters < 64.1 && millimeters / modules > 0.25, `${modules} modules in ${millimeters} mm`);
  await board.emulateMedia({ media: "screen" });
  await hospital.has(1);

  await walkIn(board, "Green").hover();
  await board.waitForTimeout(400);
  await board.mouse.down({ clickCount: 3 }); // the browser counts on while the taps are under half a second apart
  await board.mouse.up({ clickCount: 3 });
  await seesText(board.region("Here"), /Here 2/);
  await board.button("Undo").click();
  await seesText(board.region("Green places"), /9 left/);
  await hospital.holds(["status"], ["arrived", "cancelled"]);
});

test("an unknown tag asks which ambulance, the likeliest first, and the answer can be undone", async () => {
  await hospital.notify({ unit: "Medic 7", eta_minutes: 1, counts: { yellow: 2 } });
  await hospital.notify({ unit: "Medic 8", eta_minutes: 20, counts: { red: 1, green: 2 } });
  const board = await browser.openBoard();
  const question = board.getByRole("group", { name: "Which ambulance brought them?" });
  await scan(board, "X10001");
  await seesText(question, /Medic 7 ETA \S+ 2 yellow Medic 8 ETA \S+ 1 red, 2 green Came on their own$/);
  await assertAccessible(board);
  for (const [unit, expected] of [
    ["Medic 7", "X10001 yellow Medic 7"],
    ["Medic 8", "X10001 unknown Medic 8"],
  ]) {
    await question.getByRole("button", { name: unit }).click();
    await seesText(board.toasts, new RegExp(`^X10001 came on ${unit}`));
    await hospital.holds(["tag", "triage", "unit"], [expected], "status=arrived");
    await seesText(board.region("Unloading"), new RegExp(unit));
    await board.button("Undo").click();
    await seesText(board.toasts, /^Undone/);
    await hospital.holds(["tag", "triage", "unit", "trip"], ["X10001 unknown"], "status=arrived");
    await hospital.has(6);
  }
  await within(question, "Came on their own").click();
  await question.waitFor({ state: "detached" });
  await hospital.holds(["tag", "mode", "possible_duplicates"], ["X10001 foot"], "status=arrived");
});

for (const unloading of [false, true]) {
  test(`a counted red who was tapped in is offered her tag, ${unloading ? "while" : "when not"} unloading`, async () => {
    await hospital.notify({ unit: "Medic 7", counts: { red: 1, yellow: 1 } });
    const board = await browser.openBoard();
    if (unloading) await board.unload("Medic 7");
    await board.button("Arrived: untagged red of Medic 7").click();
    await seesText(board.region("Here"), /Here 1 /);
    await scan(board, "]C0e10004869");
    await board
      .getByRole("group", { name: "Give this tag to someone already here?" })
      .getByRole("button", { name: /^Red/ })
      .click();
    await hospital.holds(["tag", "triage", "status"], ["E10004869 red arrived", "yellow inbound"]);
    await seesText(board.region("Here"), /Here 1 Red 1 .*E10004869/);
    await board.button("Undo").click();
    await seesText(board.region("Here"), /Here 2 /);
  });
}

test("an ambulance's possible duplicates are one question", async () => {
  await hospital.notify({ unit: "Medic 7", counts: { yellow: 3 } });
  for (const tag of ["A10001", "B20002"]) await hospital.ask("POST /v1/arrivals", { tag, triage: "yellow" });
  const board = await browser.openBoard();
  await board.button("1 possible duplicate").click();
  assert.equal(await board.region("Duplicates of Medic 7").getByRole("table").count(), 2);
  await board.button("Keep all apart").click();
  await board.getByText("None are left.").waitFor();
  await hospital.holds(["possible_duplicates"], Array(5).fill(""));
  await board.button("Undo").click();
  await board.button("1 possible duplicate").waitFor();
});

test("a merge first shows what disagrees, and the other name and MRN still find the patient", async () => {
  const one = {
    tag: "A14869",
    name: "Ada Invented",
    mrn: "7001",
    allergies: "penicillin",
    tourniquet_at: minutesAgo(100),
  };
  const other = { tag: "C35555", name: "Eve Madeup", mrn: "7002", allergies: "latex", tourniquet_at: minutesAgo(5) };
  await hospital.notify({ patients: [{ ...one, triage: "red" }, { tag: "B24869" }] });
  await hospital.ask("POST /v1/arrivals", other);
  const board = await browser.openBoard();
  const dialog = board.getByRole("dialog", { name: "Is this one person?" });
  await scan(board, "4869");
  await within(board.region("Just arrived"), "Green").click();
  await seesText(board.region("Here"), /Green 4869/);
  await board
    .getByRole("group", { name: /^4869 fits/ })
    .getByRole("button", { name: /A14869/ })
    .click();
  await seesText(dialog, /These disagree: Color\./);
  await within(dialog, "Close").click();

  await board
    .region("On the way")
    .getByRole("button", { name: /^Red A14869/ })
    .click();
  await board.getByText("Re-tag, merge or move").click();
  await board.getByLabel("Same person as tag").fill("C35555");
  await board.button("Merge").click();
  await seesText(dialog, /These disagree: Name, MRN, Allergies, Tourniquet\./);
  await assertAccessible(board);
  await hospital.has(4);
  await within(dialog, "One person: merge").click();
  await seesText(board.region("Patient C35555"), /Eve Madeup Other names Ada Invented .*7002 Other MRNs 7001/);
  for (const [words, count] of [
    ["ada", 1],
    ["nobody", 0],
    ["7001", 1],
  ]) {
    await board.getByLabel("Find a patient").fill(words);
    await seesText(board.region("Here"), new RegExp(`Here ${count} of 2`));
  }
});
