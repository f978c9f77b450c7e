import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { assertAccessible, Browser, Hospital, seesText, sleep, tabTo } from "./support.mjs";

let hospital;
let browser;
before(async () => {
  hospital = await Hospital.open();
  browser = await Browser.open([hospital]);
});
beforeEach(() => hospital.reset());
afterEach(() => browser.leave());
after(() => browser.close().then(() => hospital.close()));

test("the front page leads each role to its own, and another role's page says so", async () => {
  const homes = { board: "/board?wall", field: "/field", staff: "/board", admin: "/admin" };
  for (const [role, home] of Object.entries(homes)) {
    const page = await browser.visit("/", role);
    await page.button("Menu").waitFor();
    assert.equal(page.url(), page.link.url + home);
  }
  const lost = await browser.visit("/admin", "field");
  await seesText(lost.getByRole("main"), /not for the role field/);
  await assertAccessible(lost);
  await (await browser.visit("/board#token=itk_old")).getByText(/That link no longer works/).waitFor();
});

test("a user is added by keyboard, signs in, and is removed", async () => {
  const admin = await browser.visit("/admin", "admin", { width: 360, colorScheme: "dark" });
  await (await tabTo(admin.getByRole("link", { name: "Users" }))).press("Enter");
  for (const [field, text] of [
    ["Full name", "Night nurse"],
    ["User name", "night"],
    ["Password", "invented password\n"],
  ]) {
    await (await tabTo(admin.getByLabel(field))).type(text);
  }
  await seesText(admin.region("Users"), /Night nurse night Password Staff/);
  await assertAccessible(admin);

  const desk = await browser.visit("/board");
  await (await tabTo(desk.getByLabel("User name"))).type("night");
  await (await tabTo(desk.getByLabel("Password", { exact: true }))).type("wrong\n");
  await desk.getByText("The user name or the password is wrong.").waitFor();
  await desk.getByLabel("Password", { exact: true }).fill("invented password");
  await desk.keyboard.press("Enter");
  await desk.region("Red places").waitFor();
  assert.equal(await desk.evaluate(() => document.cookie), "");

  await (await tabTo(admin.button("Remove night"))).press("Enter");
  await admin.button("Really remove night").press("Enter");
  await desk.getByText(/Your session has ended/).waitFor();
});

test("a device's link signs a phone in with its unit, until it is revoked", async () => {
  const admin = await browser.visit("/admin", "admin");
  await admin.getByRole("link", { name: "Devices" }).click();
  await admin.getByLabel("Its unit or name").fill("Medic 44");
  await admin.button("Make its code").click();
  await admin.getByRole("img", { name: "Enrolment code" }).waitFor();
  await assertAccessible(admin);
  const link = new URL(await admin.getByLabel("Link", { exact: true }).inputValue());
  await admin.button("Close").click();
  await seesText(admin.region("Devices and tokens"), /Field, only Medic 44/);

  const phone = await browser.visit(link.pathname + link.hash);
  await seesText(phone.locator("header"), /Medic 44 Live/);
  await admin.button("Revoke Medic 44").click();
  await sleep(600); // a double click must not confirm
  await admin.button("Really revoke Medic 44").click();
  await phone.getByRole("dialog", { name: "Sign in" }).waitFor();
});

test("the audit trail and the state of the system are shown", async () => {
  await hospital.ask("POST /v1/arrivals", { tag: "A10001", name: "Invented" }, "staff");
  const admin = await browser.visit("/admin", "admin");
  await admin.getByRole("link", { name: "Audit" }).click();
  await seesText(admin.region("Audit trail"), /Signed in from 127\.0\.0\.1 .*Trial staff \(staff\) Arrive 1 patient/);
  await admin.getByLabel("Person or device").fill("trial staff");
  await admin.button("Filter").click();
  await admin.getByText("Signed in", { exact: true }).waitFor({ state: "detached" });
  assert.match(await admin.getByRole("link", { name: "Export as CSV" }).getAttribute("href"), /person=trial/);
  await seesText(admin.region("The event log"), /A10001 · Arrived/);
  await assertAccessible(admin);
  await admin.getByRole("link", { name: "System" }).click();
  await seesText(admin.region("The system"), /PostgreSQL \d+.*San Luis Obispo/);
  await assertAccessible(admin);
});

test("another site's page can't write with the cookie", async () => {
  const admin = await browser.visit("/admin", "admin");
  await admin.button("Menu").waitFor();
  const target = `${admin.link.url}/v1/arrivals`;
  await admin.goto(`${hospital.env.URL}/healthz`); // the same host on another port: the cookie goes along
  await admin.evaluate(
    (url) => fetch(url, { method: "POST", mode: "no-cors", credentials: "include", body: new Blob(["{}"]) }),
    target,
  );
  assert.deepEqual(await hospital.patients(), []);
});

test("a paper log is previewed and imported, and the report, checklist and history follow", async () => {
  const admin = await browser.visit("/admin", "admin");
  await admin.getByText("Add one that was run on paper").click();
  await admin.getByLabel("Name", { exact: true }).fill("Ferry");
  await admin.getByLabel("Began").fill("2026-03-07T13:30");
  await admin.getByLabel("Ended").fill("2026-03-07T16:00");
  await admin.button("Add").click();
  const preview = async (rows) => {
    const buffer = Buffer.from(`Tag;Color;Complaint;Ambulance;Destination;Time;Arrived\n${rows}`);
    await admin.getByLabel("CSV, TSV or xlsx").setInputFiles({ name: "log.csv", mimeType: "text/csv", buffer });
    await admin.button("Preview").click();
  };
  await preview("A10001;red;;;;noon;");
  await seesText(admin.region("Import a paper log"), /Row 2, column F is not a time/);
  await preview("A10001;red;<b>x</b>;Medic 1;;1402;1412\nA10002;green;;Medic 1;Marian;1402;");
  await seesText(admin.region("Import a paper log"), /1 new, 0 already known, 1 skipped.*Row 3 is skipped.*<b>x<\/b>/);
  assert.deepEqual(await hospital.patients(), []);
  await admin.button("Import 1 row").click();
  await seesText(admin.region("In figures"), /Arrived 1 of 1 patient.*Notice 10 min median of 1.*Offload No data/);

  await admin
    .getByRole("group", { name: /Positions were filled/ })
    .getByLabel("No")
    .check();
  await admin.getByLabel(/How and why/).fill("No staging area");
  await admin.button("Save the checklist").click();
  await admin.getByText("The checklist is saved").waitFor();
  await admin.reload();
  await admin
    .getByRole("group", { name: /Positions were filled/ })
    .getByRole("radio", { checked: true })
    .waitFor();
  await assertAccessible(admin);
  await admin.emulateMedia({ media: "print" });
  await seesText(admin.getByRole("main"), /No staging area Findings None. To prove later .* verify \d+:[0-9a-f]{64}$/);
  await admin.emulateMedia({ media: "screen" });

  await admin.getByRole("link", { name: "History" }).click();
  await admin.getByLabel("Tag, or its last four").fill("1");
  await admin.button("Search").click();
  await seesText(admin.region("Found"), /A10001 Red 2026-03-07 14:12 Arrived Medic 1/);
  await assertAccessible(admin);
  const [download] = await Promise.all([
    admin.waitForEvent("download"),
    admin.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  assert.match(Buffer.concat(await (await download.createReadStream()).toArray()).toString(), /\nA10001,/);
  await admin.button("By day").click();
  await seesText(admin.region("Found"), /2026-03-07 1 1 1 0/);
});

test("a message that another system rejected is announced, and can be sent again", async () => {
  hospital.sql(`insert into outbox (channel, kind, payload, state, trouble)
                values ('hl7', 'A04', '{"patient": {"tag": "E10001"}}', 'rejected', 'No such <b>ward</b>')`);
  const page = await browser.visit("/admin", "admin", { width: 360 });
  await page.getByText("Other systems rejected 1 message").waitFor();
  await page.getByRole("link", { name: "System" }).click();
  await seesText(page.region("Other systems"), /A04 · E10001 No such <b>ward<\/b>/);
  await assertAccessible(page);
  await page.button("Send again").click();
  await seesText(page.region("Other systems"), /Rejected messages None/);
  assert.equal(hospital.sql("select state from outbox").trim(), "queued");
});
