import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { assertAccessible, Browser, eventually, Hospital, seesText } from "./support.mjs";

let hospital;
let marian;
let browser;
before(async () => {
  [hospital, marian] = [await Hospital.open(), await Hospital.open()];
  execFileSync("sed", ["-i", "-E", "/^(name|trauma_center|preset) =/d; s/^id = .*/id = marian/", marian.env.CONFIG]);
  await marian.stop().then(() => marian.start());
  const script =
    '(set -a; . "$1/env"; build/intakectl peer invite Example 2>/dev/null) | build/intakectl peer add - --config "$2"';
  execFileSync("bash", ["-c", script, "bash", marian.dir, hospital.env.CONFIG]);
  appendFileSync(hospital.env.CONFIG, "[peer.french]\n[region]\nfield_may_send = yes\n");
  await hospital.stop().then(() => hospital.start());
  browser = await Browser.open([hospital]);
});
beforeEach(() => hospital.reset().then(() => marian.reset()));
afterEach(() => browser.leave());
after(() => browser.close().then(() => Promise.all([hospital.close(), marian.close()])));

const row = (page, name) => page.getByRole("row", { name: new RegExp(`^${name}`) });

test("a dispatcher polls, sends a load where it is advised to go, diverts and exports", async () => {
  const page = await browser.visit("/dispatch", "dispatch");
  await page.getByLabel("Incident name").fill("Highway <b>101</b>");
  await page.getByLabel("About how many red").fill("10");
  await page.button("Poll all hospitals").click();
  await seesText(page.region("Incident"), /Highway <b>101<\/b> Level I Ambulances needed: 6/);
  await seesText(page.region("Hospitals"), /0 of 3 have answered.*In all.* 8 11 24/);
  await seesText(page.region("Hospitals"), /answered · \d:\d\d left/);
  assert.doesNotMatch(await page.region("Hospitals").innerText(), /offered/);

  await eventually(async () => assert.equal((await marian.ask("GET /v1/polls")).polls.length, 1));
  await marian.ask("PATCH /v1/capacity", { red: 9, yellow: 1, green: 1 });
  await seesText(row(page, "Marian"), /Answered.* 9 offered 9, sent 0/);
  await page.button("Enter by radio for French").click();
  for (const colour of ["Red", "Yellow", "Green"]) await page.getByRole("dialog").getByLabel(colour).fill("2");
  await page.button("Save").click();
  await seesText(page.region("Hospitals"), /2 of 3 have answered/);

  const [scene, load] = [page.region("At the scene"), page.region("Load an ambulance")];
  await scene.getByLabel("Tag").fill("E10001");
  await page.button("Red").click();
  await page.button("Green").click();
  await seesText(scene, /2 waiting.*E10001 → Marian .*No tag 2 → French/);
  await page.reload();
  await page.getByRole("button", { name: /^Load Green/ }).click();
  await seesText(load, /French Advised.*French has room, which keeps the trauma centers free/);
  await page.getByRole("button", { name: /^Load Red/ }).click();
  await seesText(load, /Marian Advised.*Marian is a trauma center with room/);
  await load.getByLabel("Ambulance", { exact: true }).fill("Medic 31");
  await assertAccessible(page);
  await page.button("Send Medic 31 to Marian with 2").dblclick();
  await seesText(scene, /0 waiting/);
  await marian.has(2);
  await seesText(row(page, "Marian"), / 8 offered 9, sent 1/);

  await page.button("Divert E10001").click();
  await page.button("Cancel patient E10001").click();
  await page.button("Really cancel patient E10001").waitFor();
  await page.getByLabel(/^French/).check();
  await page.button("Divert, and tell both").click();
  await seesText(page.getByRole("main"), /Use the radio. French doesn't know that red E10001 of Medic 31 is coming/);
  await page.button("Told by radio").click();
  await seesText(page.region("Transport log"), /E10001 to French · Medic 31 Told by radio/);
  await eventually(async () => assert.equal((await marian.patients("tag=E10001"))[0].status, "diverted"));
  await page.getByLabel("Tag, or its last four").fill("0001");
  await page.button("Find").click();
  await seesText(page.region("Find someone"), /diverted from Marian.*inbound at French, by the transport log/);
  await seesText(page.region("Find someone"), /As of \d\d:\d\d/);

  const [download] = await Promise.all([page.waitForEvent("download"), page.button("CSV").click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /E10001,,Red,,French,Medic 31/);
  await page.setViewportSize({ width: 360, height: 740 });
  await assertAccessible(page);
});

test("a hospital that is away is never shown as live, and a late notification asks for the radio", async () => {
  await hospital.ask("POST /v1/incidents", { name: "Fire" });
  const page = await browser.visit("/dispatch", "dispatch");
  await seesText(row(page, "Marian"), /Preset/);
  await marian.stop();
  await seesText(row(page, "Marian"), /Unreachable: last heard/);
  await hospital.ask("POST /v1/region/notifications", { hospital: "marian", counts: { red: 1 } });
  await seesText(page.region("Transport log"), /Sending…/);
  hospital.sql("update outbox set created_at = created_at - interval '31 seconds'");
  await seesText(page.getByRole("main"), /Use the radio. Marian doesn't know/);
  await hospital.ask("POST /v1/region/notifications", { hospital: "french", patients: [{ tag: "E10002" }] });
  await page.button("Divert E10002").click();
  await seesText(page.getByRole("dialog"), /Example Hospital: \d left .*Marian: \d left, not live/);
  await page.button("Close").click();
  await marian.start();
  await seesText(page.region("Transport log"), /Delivered/);
  page.link.set("down");
  await seesText(page.getByRole("main"), /NOT LIVE/);
});

test("a crew chooses another hospital, also with no signal, and diverts back", async () => {
  const page = await browser.visit("/field#unit=Medic+31", "field", { width: 360, height: 740 });
  await page.getByText("Going to: Example Hospital").click();
  await assertAccessible(page);
  await page.getByRole("button", { name: /^Marian/ }).click();
  page.link.set("down");
  await page.button("Red").click();
  await page.button("Send to Marian").click();
  await seesText(page.region("Your patients"), /red, to Marian Waiting/);
  page.link.set("up");
  await seesText(page.region("Sent to other hospitals"), /to Marian ✓ Delivered/);
  await marian.has(1);
  await hospital.has(0);

  await page.button("Update red").click();
  await page.button("Cancel patient untagged red").click();
  await page.button("Really cancel patient untagged red").waitFor();
  await page.getByRole("dialog").getByLabel("Example Hospital").check();
  await page.button("Divert, and tell both").click();
  await seesText(page.region("Your patients"), /Received/);
  await eventually(async () => assert.equal((await marian.patients())[0].status, "diverted"));
});
