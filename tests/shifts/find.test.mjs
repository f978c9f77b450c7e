// Find, and the color that only the field has given.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, hospitalAndBrowser, scan, seesText, within } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const arrive = async (body) => (await hospital.ask("POST /v1/arrivals", body)).patient;

test("a scan into Find searches, until Find has been left alone", async () => {
  for (const tag of ["A10001", "B20002"]) await arrive({ tag, triage: "green" });
  const board = await browser.openBoard();
  await board.getByLabel("Find a patient").fill("left over");
  await scan(board, "]C0B20002");
  await seesText(board.region("Here"), /Here 1 of 2 .*B20002/);
  await scan(board, "C30003");
  await seesText(board.toasts, /Searched for C30003, who is not here\. Nobody has arrived/);
  await hospital.has(2);
  await board.button("It is an arrival").click();
  await hospital.has(3);

  await board.getByLabel("Find a patient").focus();
  await scan(board, "D40004", "Enter", 0.005, 31);
  await hospital.holds(["tag"], ["A10001", "B20002", "C30003", "D40004"]);
});

test("Find takes a name as it sounds, a word of a description, and someone who has gone to the OR", async () => {
  await arrive({ tag: "A10001", name: "María González", description: "Butterfly tattoo, red coat" });
  await arrive({ tag: "A10002", name: "Ed Vale" });
  const gone = await arrive({ tag: "A10003", name: "Li Invented" });
  await hospital.ask(`POST /v1/patients/${gone.id}/depart`, { outcome: "admitted", to: "OR 2" });
  const board = await browser.openBoard();
  const missed = [];
  for (const [words, expected] of [
    ["gonzales", /^[^A]*A10001[^A]*$/],
    ["Gonzalze, maria", /A10001/],
    ["tattoo", /A10001/],
    ["invented", /A10003 Li Invented Admitted to OR 2/],
    ["A10004", /Nobody fits/],
    ["dale", /Nobody fits/],
  ]) {
    await board.getByLabel("Find a patient").fill(words);
    if (!expected.test((await board.region("Here").innerText()).replace(/\s+/g, " "))) missed.push(words);
  }
  assert.deepEqual(missed, []);
});

test("a search that is left in the box hides nobody new, also once a colleague has seen them", async () => {
  await hospital.notify({ unit: "Medic 1", patients: [{ tag: "A10001", triage: "green" }] });
  const board = await browser.openBoard();
  await board.getByLabel("Find a patient").fill("zzz");
  const [fresh] = await hospital.notify({ unit: "Medic 2", patients: [{ tag: "B20002", triage: "yellow" }] });
  await board.button("Seen: Medic 2").waitFor();
  await hospital.ask(`PATCH /v1/patients/${fresh.id}`, { acknowledged: true });
  await board.button("Seen: Medic 2").waitFor({ state: "detached" });
  await seesText(board.card("Medic 2"), /B20002/);
  assert.equal(await board.card("Medic 1").count(), 0);
});

test("the field's color is plainly unconfirmed, and one tap confirms it", async () => {
  await hospital.notify({ unit: "Medic 1", patients: [{ tag: "A10001", triage: "red" }] });
  const board = await browser.openBoard();
  await scan(board, "A10001");
  const card = board.region("Just arrived");
  assert.equal(await within(card, "Red").getAttribute("aria-pressed"), "false");
  await seesText(card, /not confirmed\. The field said red/);
  await board
    .row("A10001")
    .getByTitle(/not confirmed/)
    .waitFor();
  await assertAccessible(board);
  await within(card, "Red").click();
  await hospital.holds(["field_triage", "hospital_triage"], ["red red"]);
  await card.getByRole("button", { name: "Red", pressed: true }).waitFor();
  assert.equal(await board.getByTitle(/not confirmed/).count(), 0);
});
