// Staff settle the registration messages that were in doubt.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { test } from "node:test";
import { assertAccessible, freePort, hospitalAndBrowser, seesText, tabTo, within } from "../browser/support.mjs";
import { adt, gone, HERE, Registrar } from "../systems/registrar.mjs";

const { hospital, browser } = await hospitalAndBrowser();
const desk = new Registrar(hospital, await freePort());
await hospital.stop();
appendFileSync(hospital.env.CONFIG, `\n[hl7]\nlisten = 127.0.0.1:${desk.port}\nmrn_authority = HOSP\n`);
await hospital.start();

test("a doubtful message comes onto every staff board, and is applied or dismissed there", async () => {
  const ann = await desk.patient({ mrn: true, name: "Vale, Ann", triage: "red", age: 44, sex: "f" });
  const bo = await desk.patient({ mrn: true, name: "Marsh, Bo", triage: "green" });
  await desk.send(adt("A03", bo.byMrn, { name: "<b>Stone</b>^Ben", code: "01" }));
  const board = await browser.openBoard();
  const wall = await browser.openBoard("/board?wall");
  await board.button("1 registration message to check").waitFor();
  await desk.send(adt("A03", ann.byMrn, { name: "Vale^Anne^M", code: 20, visit: 4410, pid: { 7: 19820304, 8: "M" } }));
  await (await tabTo(board.getByRole("button", { name: /^2 registration messages.*Death\sreported/ }))).press("Enter");
  const sheet = board.region("Registration messages");
  await seesText(sheet, /Died .*Message: Vale, Anne M .*Our record: .*Vale, Ann .*Discharged .*<b>Stone<\/b>, Ben/);
  await assertAccessible(board);
  assert.doesNotMatch(await wall.locator("body").innerText(), /registration/i);

  await (await tabTo(within(board.region(`Discharged: ${bo.mrn}`), "Dismiss: change nothing"))).press("Enter");
  await board.getByRole("button", { name: /^1 registration message/ }).waitFor();
  await (await tabTo(board.button(`Record the death of ${ann.tag}`))).press("Enter");
  await seesText(sheet, /None are left/);
  await desk.expect(ann, gone("died"));
  await desk.expect(bo, { ...HERE, name: "Marsh, Bo" });
});
