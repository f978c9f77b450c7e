// The county's page at one hospital, with one peer on the radio and one that never answers.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { assertAccessible, freePort, hospitalAndBrowser, seesText, tabTo } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();
writeFileSync(`${hospital.dir}/marian.token`, "itk_unused", { mode: 0o600 });
appendFileSync(
  hospital.env.CONFIG,
  `[peer.french]\n[peer.marian]\nurl = https://127.0.0.1:${await freePort()}\ntoken_file = marian.token\n`,
);
await hospital.stop().then(() => hospital.start());

async function saved(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFileSync(await file.path(), "utf8");
}

test("dispatch reads, prints and exports the report, and ends the review in a finding", async () => {
  const incident = "Highway <b>101</b>";
  await hospital.ask("POST /v1/region/polls", { incident, kind: "Bus crash", estimate: { red: 3, green: 4 } });
  await hospital.ask("PATCH /v1/region/hospitals/french", { red: 1, yellow: 2, green: 2 });
  await hospital.ask("POST /v1/region/notifications", { incident, hospital: "french", counts: { red: 2 } });
  await hospital.ask("POST /v1/region/notifications", { incident, hospital: "marian", counts: { yellow: 3 } });
  await hospital.ask("POST /v1/arrivals", { incident, triage: "green", mode: "foot", name: "Ada Invented" });

  const page = await browser.visit("/dispatch", "dispatch");
  await page.getByRole("link", { name: "County report" }).click();
  await seesText(page.getByRole("main"), /Situation report: Highway <b>101<\/b>.*Marian could not be asked/);
  await seesText(page.region("By destination"), /Marian Unreachable: log only 0 3 0 3 .*Whole county 2 3 1 6/);
  await seesText(page.region("Load against what was offered"), /French By radio: log only 2 Not known 2 of 1 1 over/);
  await seesText(page.region("Checklist"), /6 patients in the whole incident/);

  await page.getByLabel("Incident commander").fill("Battalion 3");
  await hospital.ask("POST /v1/arrivals", { incident, triage: "black", mode: "private" });
  await (await tabTo(page.button("Refresh"))).press("Enter");
  await seesText(page.region("In figures"), /Patients 7 known 2 red, 3 yellow, 1 green, 1 black/);
  await seesText(page.region("Checklist"), /7 patients/);
  await page.button("Save the checklist").click();
  await seesText(page.locator(".toasts"), /The checklist is saved/);

  await page.getByLabel(/^Finding, with/).fill("<i>No</i> staging area");
  await page.getByLabel("Owner").fill("Fire chief");
  await page.getByLabel("Due").fill("2020-04-15");
  await page.button("Add the finding").click();
  await seesText(page.region("Findings"), /<i>No<\/i> staging area Fire chief 2020-04-15 Overdue/);

  await page.getByLabel("MD/MICN").fill("MICN 12");
  await page.button("Save the header").click();
  await seesText(page.locator(".toasts"), /The header is saved/);
  assert.match(await saved(page, "CSV: Transport log"), /MD\/MICN: MICN 12/);
  assert.match(await saved(page, /^CSV: Results of poll 1/), /French,Answered,[\d:]+,Given by radio,1,2,2,2,0,0/);
  assert.match(await saved(page, "CSV: Situation report"), /Whole county,All patients,2,3,1,0,1,0,7/);

  await assertAccessible(page);
  await page.setViewportSize({ width: 360, height: 740 });
  await assertAccessible(page);
  await page.button("Print").click();
  assert.ok(await page.evaluate(() => window.printed));
  await page.emulateMedia({ media: "print" });
  const printed = await page.getByRole("main").innerText();
  assert.match(printed, /Marian could not be asked.*By destination.*Checklist.*staging area/s);
  assert.doesNotMatch(printed, /Invented|Spreadsheets|Add the finding/);

  const admin = await browser.visit("/admin", "admin");
  await admin.button("Change: <i>No</i> staging area").click();
  await admin.getByRole("dialog").getByLabel("Done").check();
  await admin.button("Save the finding").click();
  await seesText(admin.region("Open findings"), /None\./);
  await admin.getByRole("link", { name: incident }).click();
  await seesText(admin.region("Checklist"), /7 patients in the whole incident/);
  assert.equal(await admin.getByLabel("Incident commander").inputValue(), "Battalion 3");
  await admin.getByRole("link", { name: "County report" }).click();
  await seesText(admin.region("In figures"), /Patients 7 known/);
  await seesText(admin.region("Findings"), /2020-04-15 Done/);
});
