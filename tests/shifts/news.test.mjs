// News from the receiving hospital, on the crew's phone, the dispatch page and the boards.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { after, afterEach, beforeEach, test } from "node:test";
import { assertAccessible, Browser, eventually, Hospital, seesText, WITH_SOUND, within } from "../browser/support.mjs";
import { newNeighbor, pair, RELEASE_0_1_0 } from "../systems/neighbors.mjs";

const home = await Hospital.open();
await home.stop();
const marian = await newNeighbor(home, "marian");
const french = await newNeighbor(home, "french", RELEASE_0_1_0);
pair(home, marian);
pair(home, french);
pair(french, marian);
appendFileSync(home.env.CONFIG, "[peer.clinic]\nname = Coast Clinic\n[region]\nfield_may_send = yes\n");
const all = [home, marian, french];
await Promise.all(all.map((each) => each.start()));
const browser = await Browser.open([home], WITH_SOUND);
beforeEach(() => home.reset().then(() => marian.reset()));
afterEach(() => browser.leave());
after(async () => {
  await Promise.all([browser.close(), ...all.map((each) => each.stop())]);
  await home.close();
});

const PHONE = { width: 360, height: 740 };

async function openBoardAt(hospital) {
  browser.hospital = hospital;
  const board = await browser.openBoard();
  browser.hospital = home;
  return board;
}

test("a crew bound for Marian sees its places, talks with it, and follows its patient there, as dispatch does", async () => {
  await home.ask("POST /v1/incidents", { name: "Bus" });
  await marian.ask("PATCH /v1/capacity", { red: 7, yellow: 1, green: 1, services: { ct: "down" }, status: "closed" });
  const phone = await browser.visit("/field#unit=Medic+31", "field", PHONE);
  await phone.getByText("Going to: Example Hospital").click();
  await seesText(phone.getByRole("button", { name: /^Marian/ }), /Closed.*CT down/);
  await phone.getByRole("button", { name: /^Marian/ }).click();
  await seesText(phone.region("Places left"), /Closed.* Places left at Marian.*CT down/);
  await marian.ask("PATCH /v1/capacity", { status: "open" });
  await seesText(phone.region("Places left"), /^7 Red 1 Yellow 1 Green/);
  await phone.button("Red").click();
  await phone.button("Send to Marian").click();
  await marian.has(1);

  const [dispatch, board] = [await browser.visit("/dispatch", "dispatch"), await openBoardAt(marian)];
  const [sent, log] = [phone.region("Sent to other hospitals"), dispatch.region("Transport log")];
  const [{ id }] = await marian.patients();
  await marian.ask(`PATCH /v1/patients/${id}`, { acknowledged: true, location: "Trauma <2>", tag: "E10001" });
  await seesText(sent, /E10001 to Marian ✓ Seen by the ED.*Bring to Trauma <2>/);
  await seesText(log, /E10001 to Marian · Medic 31 ✓ Seen by the ED Bring to Trauma <2>/);

  await phone.getByText("Messages: 0").click();
  await phone.getByRole("textbox", { name: "To the hospital" }).fill("Patient arresting");
  await phone.button("Send message").click();
  await seesText(board.toasts, /Medic 31: Patient arresting/);
  await seesText(phone.getByRole("main"), /You: Patient arresting ✓ Reached Marian/);
  await board.openIncident();
  await board.getByRole("textbox", { name: "Message" }).fill("Team is waiting");
  await board.getByLabel("To (empty: all)").fill("Medic 31");
  await within(board.getByRole("form", { name: "Message to units" }), "Send").click();
  await seesText(phone.getByRole("main"), /Marian, \d\d:\d\d: Team is waiting/);
  await dispatch.getByRole("textbox", { name: "Message" }).fill("Highway is closed");
  await dispatch.button("Send message").click();
  await seesText(board.toasts, /Example Hospital, to all units: Highway is closed/);
  await seesText(dispatch.region("Messages"), /✓ Reached French, Marian Has not reached Coast Clinic: use the radio/);
  await seesText(log, /Version 0.1.0 at French. Give alerts by radio/);
  for (const page of [phone, dispatch, board]) await assertAccessible(page);

  await marian.stop();
  for (const list of [sent, log])
    await seesText(list, /No news from Marian since \d\d:\d\d.*Seen by the ED Not live: as of/);
  await marian.start();
  await marian.ask("POST /v1/arrivals", { tag: "E10001" });
  await seesText(sent, /^Sent to other hospitals Red E10001 to Marian ✓ Arrived/);
  await seesText(log, /1 sent, 1 arrived/);
});

test("a crew's phone shows whom dispatch sent with it, and the board which crews hear nothing", async () => {
  const call = { incident: "Fire", patients: [{ tag: "E20001", triage: "red" }] };
  await home.ask("POST /v1/region/notifications", { ...call, hospital: "marian", unit: "Medic 7" }, "dispatch");
  await marian.has(1);
  const phone = await browser.visit("/field#unit=M7", "field", PHONE);
  await marian.ask(`POST /v1/trips/${(await marian.patients())[0].trip}/empty`, {});
  await seesText(phone.region("Sent by dispatch"), /E20001 to Marian Not aboard/);

  await french.ask("POST /v1/region/notifications", {
    hospital: "marian",
    incident: "Fire",
    unit: "Medic 9",
    counts: { green: 1 },
  });
  await marian.has(2);
  const board = await openBoardAt(marian);
  await board.openIncident();
  await seesText(board.region("Incidents"), /Use the radio for Medic 9. French announced them/);
});

test("a nurse transfers a patient, and sees them arrive", async () => {
  for (const tag of ["E30001", "E30002"]) await home.ask("POST /v1/arrivals", { tag, triage: "red" });
  const board = await browser.openBoard();
  async function transfer(tag, hospital) {
    await board
      .row(tag)
      .getByRole("button", { name: new RegExp(tag) })
      .first()
      .click();
    await board.getByText("Departure", { exact: true }).click();
    await board.getByLabel("Transferred").check();
    await board.getByLabel(hospital).check();
    await board.getByLabel("Ambulance (optional)").fill("CCT 4");
    await assertAccessible(board);
    await board.button("Record departure").click();
  }
  await transfer("E30001", /^Marian: \d+ left/);
  await marian.holds(["tag", "status", "unit"], ["E30001 inbound CCT 4"]);
  const open = board.getByRole("list", { name: "Transfers" });
  await seesText(open, /E30001 to Marian ✓ Delivered/);
  await within(open, "E30001 to Marian").click();
  await assertAccessible(board);
  await marian.ask("POST /v1/arrivals", { tag: "E30001" });
  await seesText(board.region("Transfer"), /Transfer to Marian ✓ Arrived \d\d:\d\d/);

  await transfer("E30002", /^Coast Clinic/);
  await seesText(open, /^Red E30002 to Coast Clinic Not delivered: use the radio/);
  await within(open, "Told by radio").click();
  await eventually(async () => assert.equal(await open.count(), 0));
});
