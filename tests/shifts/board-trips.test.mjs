// An ambulance's card: unloading it, emptying it, and what it asks.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertAccessible,
  eventually,
  hospitalAndBrowser,
  minutesAgo,
  scan,
  seesText,
  within,
} from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const tagsFrom = (first, count) => Array.from({ length: count }, (_, n) => `B${first + n}`);

test("a bus of 30 is one line, two taps and its scans", async () => {
  await hospital.notify({ unit: "Bus 1", eta_minutes: 2, counts: { green: 30 } });
  await hospital.notify({ unit: "Medic 7", eta_minutes: 9, counts: { green: 1 } });
  const board = await browser.openBoard();
  await seesText(board.card("Bus 1"), /Green 30 green Arrived$/);
  await board.unload("Bus 1");
  await seesText(board.card("Bus 1"), /^Bus 1 Unloading/);
  await assertAccessible(board);
  const tags = tagsFrom(20001, 28);
  for (const tag of tags) await scan(board, tag);
  await within(board.region("Unloading"), "Empty").click();
  await seesText(board.toasts, /Bus 1 is empty\. Dropped 2 counted greens from the list/);
  assert.equal(await board.taps(), 2);
  await hospital.holds(
    ["tag", "triage", "unit", "possible_duplicates"],
    tags.map((tag) => `${tag} green Bus 1`),
    "status=arrived",
  );
  await hospital.holds(["unit"], ["Medic 7"], "status=inbound");
  await board.region("Unloading").waitFor({ state: "detached" });

  await board.button("Undo").click();
  await seesText(board.region("Unloading"), /Unloading Bus 1 28 in, expecting Green 2/);
  const [{ trip }] = await hospital.patients("status=arrived");
  await hospital.ask(`POST /v1/trips/${trip}/empty`, {}); // from another board
  await board.region("Unloading").waitFor({ state: "detached" });
});

test("a bus's line opens, and someone with no trip has a card too", async () => {
  await hospital.notify({ unit: "Bus 1", counts: { green: 6, red: 1 }, pediatric: { green: 2 } });
  const [old] = await hospital.notify({ unit: "Medic 7", patients: [{ tag: "A10001", triage: "yellow" }] });
  hospital.sql(`update patients set trip = null where id = '${old.id}'`);
  const board = await browser.openBoard();
  await seesText(board.card("Bus 1"), /Red Counted Arrived Green 6 green 2 pediatric$/);
  await seesText(board.card("Medic 7"), /Yellow A10001/);
  await board.getByRole("button", { name: /^Green 6 green/ }).click();
  assert.equal(await board.button("Arrived: untagged green of Bus 1").count(), 6);
  for (const unit of ["Bus 1", "Medic 7"]) await board.button(`Seen: ${unit}`).click();
  await eventually(async () => assert.ok((await hospital.patients()).every((patient) => patient.acknowledged_at)));
});

test("scans follow the card, also after it has closed, until another card, Walk-in or two idle minutes", async () => {
  for (const unit of ["Medic 1", "Medic 2"])
    await hospital.notify({ unit, counts: { yellow: unit.endsWith("1") ? 1 : 3 } });
  const board = await browser.openBoard();
  async function scanned(tag) {
    await scan(board, tag);
    await seesText(board.region("Just arrived"), new RegExp(tag));
  }
  await board.unload("Medic 1");
  await scanned("A10001");
  await seesText(board.region("Unloading"), /1 in, nobody else expected/);
  await scanned("B20002");
  await board.unload("Medic 2");
  await scanned("C30003");
  await board.button("Walk-in").click();
  await scanned("D40004");
  await board.unload("Medic 2");
  await board.evaluate(() => {
    const trueNow = Date.now;
    Date.now = () => trueNow() + 121_000;
  });
  await board.region("Unloading").waitFor({ state: "detached" });
  await scanned("E50005");
  const expected = ["A10001 Medic 1", "B20002 Medic 1", "C30003 Medic 2", "D40004 foot", "E50005"];
  await hospital.holds(["tag", "unit", "mode"], expected, "status=arrived");
});

test("whoever is left on an empty ambulance stays in sight until staff answer for them", async () => {
  const patients = [
    { tag: "A10001", triage: "red" },
    { tag: "B20002", triage: "yellow" },
    { triage: "yellow", sex: "f", allergies: "penicillin" },
    { tag: "D40004", triage: "green" },
  ];
  await hospital.notify({ unit: "Medic 7", patients });
  await hospital.ask("POST /v1/arrivals", { tag: "X90009", triage: "green", allergies: "none known" });
  const board = await browser.openBoard();
  await scan(board, "D40004");
  await board.button("Unload Medic 7").waitFor();
  assert.equal(await board.region("Unloading").count(), 0);
  await board.button("Empty: Medic 7").click();
  await seesText(board.toasts, /Medic 7 is empty\. 3 patients not seen/);
  await board.reload();
  await seesText(board.region("On the way"), /On the way 0 3 not aboard Medic 7 Empty/);
  await assertAccessible(board);
  const wall = await browser.openBoard("/board", "board");
  await seesText(wall.card("Medic 7"), /Red A10001 Not aboard Yellow/);
  assert.equal(await wall.getByRole("main").getByRole("button").count(), 0);
  await assertAccessible(wall);

  const answer = (who, name) => within(board.getByRole("group", { name: `What became of ${who}?` }), name).click();
  await answer("A10001", "Here, not scanned");
  await answer("B20002", "Not aboard: dismiss");
  await answer("untagged yellow of Medic 7", "Same as…");
  await board
    .region("Who is untagged yellow of Medic 7?")
    .getByRole("button", { name: /X90009/ })
    .click();
  await seesText(board.getByRole("dialog"), /penicillin none known These disagree: Color, Allergies/);
  await board.button("One person: merge").click();
  await seesText(wall.region("On the way"), /^On the way 0 Nobody is on the way/);
  await hospital.holds(["tag", "status"], ["A10001 arrived", "B20002 cancelled", "D40004 arrived", "X90009 arrived"]);
});

test("a red in a late report sounds and shows, however old", async () => {
  const at = minutesAgo(3 * 24 * 60);
  const [{ trip }] = await hospital.notify({ unit: "Medic 7", at, counts: { green: 1 } });
  await hospital.ask(`POST /v1/trips/${trip}/empty`, { at });
  await hospital.notify({ trip, at, patients: [{ tag: "A10001", triage: "red" }] });
  const board = await browser.openBoard();
  await seesText(board.region("New urgent patients"), /Not aboard · Medic 7 · Red A10001/);
  await eventually(async () => assert.ok(await board.heard("red")));
  await board.button("Acknowledge").click();
  await board.region("New urgent patients").waitFor({ state: "detached" });
  await seesText(board.card("Medic 7"), /Red A10001 Not aboard/);
});

test("when as many have come as were counted, a color for one pairs them all", async () => {
  await hospital.notify({ unit: "Medic 7", counts: { red: 1, yellow: 1 } });
  const board = await browser.openBoard();
  await board.unload("Medic 7");
  await scan(board, "A10001");
  await seesText(board.region("Just arrived"), /tap one to match Medic 7's call/);
  await scan(board, "B20002");
  await within(board.getByRole("group", { name: "A10001 came on it. Color?" }), "Red").click();
  await hospital.holds(["tag", "triage", "status"], ["A10001 red arrived", "B20002 yellow arrived"]);
  await seesText(board.region("Unloading"), /Medic 7 2 in/);
});

test("an overdue ambulance asks: still coming, came and is empty, or not coming", async () => {
  for (const unit of ["Medic 1", "Medic 2", "Medic 3"])
    await hospital.notify({ unit, at: minutesAgo(30), eta_minutes: 5, counts: { yellow: 1 } });
  const board = await browser.openBoard();
  await within(board.card("Medic 1"), "Still coming").click();
  await assertAccessible(board);
  await board.button("10 min").click();
  await seesText(board.card("Medic 1"), /^Medic 1 10 min/);
  await within(board.card("Medic 2"), "Came and is empty").click();
  await seesText(board.card("Medic 2"), /Yellow Counted Not aboard/);
  await within(board.card("Medic 3"), "Not coming").click();
  await board.card("Medic 3").waitFor({ state: "detached" });
  await board.button("Undo").click();
  await seesText(board.card("Medic 3"), /Overdue/);
});

test("a bare 31 may be Medic 31: the board asks once, to join them or keep them apart", async () => {
  for (const unit of ["Medic 31", "31"]) await hospital.notify({ unit, counts: { yellow: 2 } });
  const board = await browser.openBoard();
  await seesText(board.card("31"), /Same ambulance as Medic 31 \(2 yellow, called \d\d:\d\d\)\?/);
  await board.button("Same: join").click();
  await seesText(board.region("On the way"), /On the way 2 /);
  await board.button("Undo").click();
  await board.button("Keep apart").click();
  await board.button("Same: join").waitFor({ state: "detached" });
  await seesText(board.region("On the way"), /On the way 4 /);
});

test("someone whom the scene called in with no unit is asked for their ambulance", async () => {
  await hospital.notify({ patients: ["A10001", "B20002"].map((tag) => ({ tag, triage: "yellow" })) });
  await hospital.notify({ unit: "Medic 7", counts: { yellow: 1 } });
  const board = await browser.openBoard();
  await scan(board, "A10001");
  const question = board.getByRole("group", { name: "Which ambulance brought them?" });
  await seesText(question, /them\? Medic 7 called \S+ 1 yellow Came on their own$/);
  await question.getByRole("button", { name: /^Medic 7/ }).click();
  await seesText(board.toasts, /A10001 came on Medic 7/);
  await hospital.holds(["tag", "unit", "status"], ["A10001 Medic 7 arrived", "B20002 inbound"]);
  await board.button("Undo").click();
  await hospital.holds(["tag", "unit", "status"], ["A10001 arrived", "B20002 inbound", "Medic 7 inbound"]);
});

test("a call with no unit asks once which ambulance it is, if any", async () => {
  for (const unit of ["Medic 1", "Medic 2"]) await hospital.notify({ unit, counts: { yellow: 1 } });
  await hospital.notify({ patients: [{ tag: "A10001", triage: "yellow" }] });
  const board = await browser.openBoard();
  const question = board.card("No unit").getByRole("group", { name: /^All on one of these/ });
  await seesText(question, /Medic 1 .*Medic 2 /);
  await assertAccessible(board);
  await question.getByRole("button", { name: /^Medic 2/ }).click();
  await hospital.holds(["tag", "unit"], ["A10001 Medic 2", "Medic 1"], "status=inbound");
  await board.button("Undo").click();
  await board.button("Other people: keep apart").click();
  await question.waitFor({ state: "detached" });
  await seesText(board.region("On the way"), /On the way 3 /);
});

test("a scan says that its tag was reread, or that its patient was announced on another ambulance", async () => {
  await hospital.notify({ unit: "Medic 1", patients: [{ tag: "B20002", triage: "yellow" }] });
  await hospital.notify({ unit: "Medic 2", counts: { green: 2 } });
  const board = await browser.openBoard();
  await board.unload("Medic 2");
  await scan(board, "A!)))!");
  await seesText(board.toasts, /A10001 has arrived\. The tag was read as A10001/);
  await scan(board, "B20002");
  await seesText(board.toasts, /read as A10001.*B20002 has arrived\. .*announced on, which was Medic 1/);
});

test("in an outage a scan is listed with its ambulance, and the door lets go of the patient before", async () => {
  await hospital.notify({ unit: "Bus 1", counts: { green: 3 } });
  const board = await browser.openBoard();
  await board.unload("Bus 1");
  await scan(board, "A10001");
  await seesText(board.region("Unloading"), /1 in/);
  await board.region("Just arrived").waitFor();
  hospital.postgres("down");
  try {
    await board.getByText(/The database is unavailable/).waitFor();
    await scan(board, "B20002");
    await seesText(board.region("Unloading"), /1 in, 1 more saved/);
    await board.region("Just arrived").waitFor({ state: "detached" });
    await board.button("Walk-in").click();
    await scan(board, "C30003");
    await seesText(board.region("Received meanwhile"), /C30003 · walk-in .*B20002 · Bus 1/);
  } finally {
    hospital.postgres("up");
  }
  await hospital.holds(["tag", "unit"], ["A10001 Bus 1", "B20002 Bus 1", "C30003"], "status=arrived");
});

test("Empty waits for scans that are still on the device", async () => {
  await hospital.notify({ unit: "Bus 1", counts: { green: 2 } });
  const board = await browser.openBoard();
  await board.unload("Bus 1");
  board.link.set("down");
  await scan(board, "A10001");
  await board.getByLabel("Arrivals not yet recorded").waitFor();
  await board.button("Empty").click();
  await seesText(board.toasts, /Saved, not yet recorded: Bus 1 is empty/);
  board.link.set("up");
  await hospital.holds(
    ["tag", "unit", "status"],
    ["A10001 Bus 1 arrived", "Bus 1 cancelled"],
    "status=arrived,cancelled",
  );
});
