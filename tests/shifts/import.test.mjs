// An administrator corrects how a paper log is read, and imports it. All patients are invented.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, afterEach, beforeEach, test } from "node:test";
import { assertAccessible, Browser, eventually, Hospital, seesText } from "../browser/support.mjs";

const hospital = await Hospital.open();
const browser = await Browser.open([hospital]);
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

async function preview(file, options) {
  const admin = await browser.visit("/admin", "admin", options);
  await admin.getByText("Add one that was run on paper").click();
  await admin.getByLabel("Name", { exact: true }).fill("Ferry");
  await admin.getByLabel("Began").fill("2026-03-07T13:30");
  await admin.getByLabel("Ended").fill("2026-03-07T18:00");
  await admin.button("Add").click();
  await admin.getByLabel("CSV, TSV or xlsx").setInputFiles(file);
  await admin.button("Preview").click();
  return [admin, admin.region("Import a paper log")];
}

const csv = (text) => ({ name: "log.csv", mimeType: "text/csv", buffer: Buffer.from(text) });

test("the page asks about a column that may say where patients went, and imports what it shows", async () => {
  const [admin, card] = await preview(
    csv(
      "ED log,Date: 3/7/26\nTag,Color,DOB,Arrived,Went,When,Hospital\nA300001,Red,3/4/85,1420,ICU,1510,Example\n" +
        "A300002,Green,,1425,Home,1450,EH\nA300003,Green,,1426,,,Example\nPrepared by: <b>Lee</b>\n",
    ),
  );
  await seesText(
    card,
    /2 new.*Went ICU .*Does it say where they went\?.*Row 4 is skipped.*<b>Lee<\/b>.*First choose what column E is/,
  );
  assert.ok(await admin.button("Import 2 rows").isDisabled());
  await assertAccessible(admin);

  const went = admin.getByLabel("Column E, Went");
  await went.focus();
  await went.selectOption({ label: "Disposition" });
  await seesText(card, /Admitted to ICU/);
  assert.ok(await went.evaluate((list) => list === document.activeElement));
  await admin.getByLabel("Column F, When").selectOption({ label: "Time left the ED" });
  await admin.getByLabel("3/4 means").selectOption({ label: "March 4" });
  await admin.button("Include row 4").click();
  await seesText(card, /3 new/);
  await admin.button("Leave out row 5").click();
  await seesText(card, /2 new.*Row 5 is skipped: it was left out by choice/);
  assert.deepEqual(await hospital.patients(), []);
  await admin.button("Import 2 rows").click();
  await hospital.holds(
    ["tag", "birth_date", "status", "outcome"],
    ["A300001 1985-03-04 departed admitted", "A300002 departed discharged"],
  );
});

test("a workbook with two logs waits for a sheet to be chosen", async () => {
  execFileSync("/usr/bin/python3", ["tests/support/workbooks.py", hospital.dir]);
  const [admin, card] = await preview(`${hospital.dir}/two-logs.xlsx`, { width: 360, colorScheme: "dark" });
  await seesText(card, /Several of its sheets are logs/);
  await admin.getByLabel("Sheet").selectOption("South door");
  await seesText(card, /1 new.*S200002/);
  await assertAccessible(admin);
  await admin.button("Import 1 row").click();
  await hospital.holds(["tag", "status"], ["S200002 arrived"]);
});

test("a log whose headings are all unknown is mapped by hand", async () => {
  const [admin, card] = await preview(csv("Etiqueta;Llegada\nA300001;14:20\n"));
  await seesText(card, /no row of headings/);
  await admin.getByLabel("Row of the headings").fill("1");
  await admin.keyboard.press("Tab");
  await admin.getByLabel("Column A, Etiqueta").selectOption({ label: "Tag" });
  await admin.getByLabel("Column B, Llegada").selectOption({ label: "Time arrived" });
  await eventually(async () => assert.ok(await admin.button("Import 1 row").isEnabled()));
  await admin.button("Import 1 row").click();
  await hospital.holds(["tag", "status"], ["A300001 arrived"]);
});
