// Slips of the hand and of the link, none of which may lose a patient or make one up.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, eventually, hospitalAndBrowser, scan, seesText } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const recorded = (...expectation) => hospital.holds(...expectation);

test("a wrong tag is dropped, whether it is the present one, an earlier one or the only one", async () => {
  const [{ id }] = await hospital.notify({ unit: "Medic 7", patients: [{ tag: "A10001" }] });
  async function tagsAfter(changes) {
    const patient = await hospital.ask(`PATCH /v1/patients/${id}`, changes);
    return [patient.tag, ...patient.earlier_tags];
  }
  await tagsAfter({ tag: "B20002" });
  assert.deepEqual(await tagsAfter({ tag: "C30003", wrong_tag: "Z90009" }), ["C30003", "A10001", "B20002"]);
  await assert.rejects(tagsAfter({ tag: "C30003", wrong_tag: "c30003" }), /must differ/);
  assert.deepEqual(await tagsAfter({ wrong_tag: "C30003" }), ["B20002", "A10001"]);
  assert.deepEqual(await tagsAfter({ wrong_tag: "a10001" }), ["B20002"]);
  assert.deepEqual(await tagsAfter({ wrong_tag: "B20002" }), [null]);
  await hospital.notify({ patients: [{ patient: id, tag: "D40004" }] });
  assert.equal((await hospital.ask("POST /v1/arrivals", { patient: id })).patient.tag, "D40004");
  assert.match(String(await tagsAfter({ wrong_tag: "D40004" })), /^[A-Z]{4,}\d+[A-Z]{3}$/);
});

test("an undone re-tag frees the tag, and a field takes only the scan that it was chosen for", async () => {
  await hospital.ask("POST /v1/arrivals", { tag: "A10001", triage: "green" });
  const board = await browser.openBoard();
  await board.getByRole("button", { name: /^Green A10001/ }).click();
  await board.getByText("Re-tag, merge or move").click();
  await board.getByLabel("New tag").focus();
  await scan(board, "C30003");
  await seesText(board.toasts, /C30003 went into “New tag”/);
  await board.keyboard.press("Enter");
  await board.button("Undo").click();
  await seesText(board.toasts, /Undone/);
  await hospital.notify({ patients: [{ tag: "C30003", triage: "red" }] });
  await recorded(["tag", "earlier_tags", "status"], ["A10001 arrived", "C30003 inbound"]);

  await board.getByLabel("New tag").fill("D40004");
  await board.keyboard.press("Enter");
  await board.button("A10001 was never their tag").waitFor();
  await scan(board, "C30003");
  await board.button("A10001 was never their tag").click();
  await board.getByText("Edit details").click();
  await board.getByLabel("MRN").fill("777");
  await scan(board, "E50005");
  await recorded(["tag", "earlier_tags", "status"], ["C30003 arrived", "D40004 arrived", "E50005 arrived"]);
  assert.equal(await board.getByLabel("MRN").inputValue(), "777");
});

test("a dash is nobody's tag, so it merges nobody with an untagged patient", async () => {
  await hospital.notify({ unit: "Medic 7", patients: [{ triage: "red" }] });
  await hospital.notify({ unit: "Medic 8", patients: [{ tag: "A10001", triage: "green" }] });
  const board = await browser.openBoard();
  await board.getByRole("button", { name: /^Green A10001/ }).click();
  await board.getByText("Re-tag, merge or move").click();
  await board.getByLabel("Same person as tag").fill("-");
  await board.button("Merge").click();
  await seesText(board.region("Patient A10001"), /No other patient on the board has this tag/);
  await recorded(["triage"], ["green", "red"]);
});

test("typing makes no patient, and neither does a second scan of a code that is no tag", async () => {
  const board = await browser.openBoard();
  await scan(board, "A10001");
  await board.region("Just arrived").getByRole("combobox").fill("Trau");
  await scan(board, "A10002");
  await seesText(board.region("Just arrived"), /A10002/);
  await board.typeByHand("ma 1\n");
  await board.region("Unfinished: A10001").waitFor({ state: "detached" });
  await board.typeByHand("Bay 3\n");
  await seesText(board.toasts, /“Bay 3” was typed outside any field/);
  await recorded(["tag", "location"], ["A10001 Trauma 1", "A10002"]);

  const code = "7".repeat(65);
  const box = board.getByLabel("Scan or type a tag");
  for (const warning of [/not a tag\. They have arrived as/, /was scanned before for [A-Z]+\d/]) {
    await box.fill(code);
    await box.press("Enter");
    await seesText(board.toasts, warning);
  }
  await hospital.has(3);
  await board.button("This is someone else").click();
  await hospital.has(4);
});

test("the door goes by a warning's code, however it is worded", async () => {
  const board = await browser.openBoard();
  await board.evaluate(() => {
    const send = fetch;
    window.fetch = async (path, options) => {
      const answer = await send(path, options);
      if (path !== "/v1/arrivals") return answer;
      const body = await answer.json();
      for (const warning of body.warnings) warning.detail = "is put in other words";
      return Response.json(body, { status: answer.status });
    };
  });
  const box = board.getByLabel("Scan or type a tag");
  for (const [tag, told] of [
    ["A10001", /A10001 has arrived/],
    ["A10001", /A10001 had already arrived/],
    ["7".repeat(65), /not a tag\. They have arrived as/],
    ["unknown", /not a tag\. They have arrived as.*not a tag\. They have arrived as/],
  ]) {
    await box.fill(tag);
    await box.press("Enter");
    await seesText(board.toasts, told);
  }
  await hospital.has(3);
});

test("scans are kept while the sign-in dialog is up, and a password manager's keys are no scan", async () => {
  await hospital.ask("POST /v1/users", { user: "nurse1", role: "staff", password: "invented-password1" });
  const board = await browser.visit("/board");
  await board.getByLabel("User name").fill("nur");
  await scan(board, "A10001");
  await scan(board, "A10002", "Tab");
  await seesText(board.getByRole("dialog"), /A10001.*A10002/);
  assert.equal(await board.getByLabel("User name").inputValue(), "nur");
  await board.getByLabel("User name").fill("");
  await scan(board, "nurse1", "Tab");
  await scan(board, "invented-password1");
  await board.getByText("Live", { exact: true }).waitFor();
  await recorded(["tag"], ["A10001", "A10002"]);
});

test("a colour whose answer was lost can be given again, and its failure then goes", async () => {
  await hospital.ask("POST /v1/arrivals", { tag: "A10001", triage: "green" });
  const board = await browser.openBoard();
  await board.getByRole("button", { name: /^Green A10001/ }).click();
  const tap = (name) => board.region("Patient A10001").getByRole("button", { name, exact: true }).click();
  await board.evaluate(() => {
    const send = fetch;
    let losses = 3;
    window.fetch = async (path, options) => {
      const answer = await send(path, options);
      return options.method === "PATCH" && losses-- > 0 ? Promise.reject(new TypeError()) : answer;
    };
  });
  await tap("Red");
  await seesText(board.toasts, /Saved, not yet recorded: A10001 is red/);
  await tap("Yellow");
  await recorded(["triage"], ["yellow"]);
  await tap("Red");
  await recorded(["triage"], ["red"]);
});

test("on a frozen link, arrivals and counters say at once that they wait", async () => {
  await hospital.notify({ unit: "Medic 7", counts: { yellow: 2 } });
  await hospital.notify({ unit: "Medic 8", patients: [{ tag: "A10001", triage: "green" }] });
  await hospital.ask("POST /v1/polls", {});
  const board = await browser.openBoard();
  board.link.set("frozen");
  await board.button("One more red").click();
  await seesText(board.region("Red places"), /5 unsent/);
  await seesText(board.region("Poll"), /Answer 5 red/);
  await board.button("Arrived: A10001").click();
  const yellow = board.button("Arrived: untagged yellow of Medic 7").first();
  const list = board.getByLabel("Arrivals not yet recorded");
  await list.waitFor({ timeout: 5000 });
  await yellow.click();
  await seesText(list, /A10001.*untagged yellow of Medic 7/);
  await yellow.click();
  await scan(board, "B20002");
  await seesText(list, /4 arrivals not yet recorded Show 1 earlier/);
  await eventually(async () => assert.ok(await board.heard("kept")));
  await assertAccessible(board);
  board.link.set("up");
  await recorded(["status"], Array(4).fill("arrived"));
});

test("undo gives a counter its “over” back, Find keeps the totals, and a real tag is no drill's", async () => {
  await hospital.ask("PATCH /v1/capacity", { red: 2 });
  await hospital.notify({ unit: "Medic 7", counts: { red: 3, yellow: 4 } });
  await hospital.notify({ patients: [{ tag: "A10001", triage: "green" }] });
  const board = await browser.openBoard();
  for (const colour of ["Red", "Yellow"]) {
    await board.button(`One more ${colour.toLowerCase()}`).click();
    await seesText(board.toasts, new RegExp(`^${colour}: 1 more`));
    await board.button("Undo").click();
    await seesText(board.toasts, /^Undone/);
    await seesText(board.region(`${colour} places`), /0 left.*1 over/);
  }
  await board.getByLabel("Find a patient").fill("zzz");
  await seesText(board.region("On the way"), /On the way 0 of 8 Red 3/);

  await board.button("Menu").click();
  await board.button("Switch to the drill board").click();
  await board.button("Close").click();
  await scan(board, "A10001");
  await seesText(board.toasts, /A10001 is a REAL patient/);
  await board.button("Record the real arrival").click();
  await recorded(["tag"], ["A10001"], "status=arrived");
  await recorded(["tag"], [], "drill=true");
});

test("the wall says how many are cut off", async () => {
  await hospital.notify({ unit: "Medic 1", eta_minutes: 5, patients: Array(30).fill({ triage: "yellow" }) });
  await hospital.notify({ unit: "Bus 1", eta_minutes: 9, counts: { green: 20 } });
  const wall = await browser.openBoard("/board", "board");
  await seesText(wall.region("On the way"), / [23]\d more$/);
});
