// An administrator lists the rooms, and reads the offload figures and an active incident's report.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, beforeEach, test } from "node:test";
import { assertAccessible, Browser, Hospital, minutesAgo, seesText } from "../browser/support.mjs";

const hospital = await Hospital.open();
const browser = await Browser.open([hospital]);
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

async function open(tab, options) {
  const page = await browser.visit("/admin", "admin", options);
  await page.getByRole("link", { name: tab, exact: true }).click();
  return page;
}

test("forty rooms take two entries, and a mistake is shown at its room", async () => {
  const admin = await open("Rooms", { width: 360, colorScheme: "dark" });
  const adding = admin.getByRole("form", { name: "Add rooms" });
  async function add(fields) {
    for (const [label, text] of Object.entries(fields)) await adding.getByLabel(label, { exact: true }).fill(text);
    await admin.keyboard.press("Enter");
  }
  await add({ Name: "Bay", Numbers: "1-39", Area: "Main" });
  await add({ Name: "Waiting room", Holds: "" });
  await admin.getByLabel("Name of room 3", { exact: true }).fill("bay2");
  await admin.getByRole("link", { name: "Users" }).click();
  await admin.getByRole("link", { name: "Rooms" }).click();
  await admin.button("Save 40 rooms").click();
  await seesText(admin.getByRole("listitem").nth(2), /Name is the same as number 2/);
  await assertAccessible(admin);
  await admin.button("Remove bay2").click();
  await admin.button("Move Bay 2 up").click();
  await admin.button("Save 39 rooms").click();
  await seesText(admin.getByRole("main"), /All saved/);
  const { locations } = await hospital.ask("GET /v1/locations");
  assert.deepEqual(
    [locations.length, locations[0], locations[2].name, locations[38]],
    [39, { name: "Bay 2", area: "Main", holds: 1 }, "Bay 4", { name: "Waiting room", area: "Main", holds: null }],
  );
});

test("offload is charted and exported, and the history counts alerts", async () => {
  for (const [unit, wait] of [["Medic 7", 10], ["M7", 50], ["Medic 9"]]) {
    const { patient } = await hospital.ask("POST /v1/arrivals", { unit, at: minutesAgo(3000), alerts: ["stroke"] });
    const at = new Date(Date.parse(patient.arrived_at) + (wait ?? 0) * 60_000).toISOString();
    if (wait) await hospital.ask(`PATCH /v1/patients/${patient.id}`, { handed_over: true, at });
  }
  const admin = await open("Offload");
  await seesText(admin.getByRole("main"), /90th percentile 46 min.*Within 30 min 50% 1 of 2.*Never handed over 1/);
  await seesText(admin.getByRole("table", { name: "By unit" }), /Medic 7 2 30 46 50% 0 Medic 9 0 – – – 1/);
  assert.equal(
    await admin
      .getByRole("img", { name: /^90th percentile/ })
      .locator("rect")
      .count(),
    1,
  );
  await assertAccessible(admin);
  const [download] = await Promise.all([admin.waitForEvent("download"), admin.getByText("Export CSV").click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /Unit,Medic 7,2,30,46,1,50,0,30/);

  await hospital.ask("POST /v1/arrivals", { unit: "Medic 7" });
  await admin.getByRole("link", { name: "History" }).click();
  await admin.getByLabel("Stroke").check();
  await admin.button("Search").click();
  await admin.button("By day").click();
  await seesText(admin.getByRole("table"), /Trauma STEMI Stroke Sepsis [\d-]+ 3 3 0 0 0 0 0 3 0 0 3 0$/);
});

test("the report of an active incident has its inbound patients still on the way", async () => {
  const [{ incident }] = await hospital.notify({ incident: "Bus", eta_minutes: 9, patients: [{ tag: "A10001" }] });
  const admin = await browser.visit(`/admin?report=${incident}`, "admin");
  await seesText(admin.region("In figures"), /Never came 0 and 1 still on the way/);
  await seesText(admin.region("Still on the way"), /A10001/);
  await seesText(admin.region("Announced, but never came"), /Nobody/);
});
