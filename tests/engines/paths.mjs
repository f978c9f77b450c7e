// The main paths, for any browser. Each story goes on from the one before.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { eventually, Hospital } from "../browser/support.mjs";
import { ENTER, named, Page } from "./page.mjs";

export async function playMainPaths(launch) {
  const hospital = await Hospital.open();
  let driver;
  after(async () => {
    await driver?.close();
    await hospital.close();
  });
  let page;

  test("staff sign in, and set the numbers", async () => {
    driver = await launch();
    page = new Page(driver, `https://127.0.0.1:${hospital.port}`);
    await hospital.ask("POST /v1/users", { user: "nurse", role: "staff", password: "invented password" });
    await hospital.ask("PUT /v1/locations", { locations: [{ name: "Trauma 2", area: "Main", holds: 1 }] });
    await page.goto("/board");
    await page.fill("User name", "nurse");
    await page.fill("Password", `invented password${ENTER}`);
    await page.sees(".clock", /\d\d:\d\d Live/);
    const { red } = await hospital.ask("GET /v1/capacity");
    await page.tap("One more red");
    await page.sees(named("Red places"), new RegExp(`${red.available + 1} left`));
    assert.equal((await hospital.ask("GET /v1/capacity")).red.available, red.available + 1);
  });

  test("a radio call gets a card", async () => {
    await page.tap("Radio call.*");
    await page.fill("Unit", "Medic 12", named("Radio call"));
    for (const name of ["Add adult red", "Add adult yellow", "8 minutes", "Send call"]) await page.tap(name);
    await page.sees(named("On the way"), /Medic 12 [78] min .*Red Counted.*Yellow Counted/);
    await page.tap("Acknowledge");
    await eventually(async () => assert.ok((await hospital.patients("triage=red"))[0].acknowledged_at));
  });

  test("a scan is an arrival, who is re-triaged and moved", async () => {
    await page.fill("Scan or type a tag", `A10001${ENTER}`);
    await page.sees(named("Just arrived"), /A10001/);
    await page.tap("Green", named("Just arrived"));
    await page.tap("Room…");
    await page.tap("Trauma 2 Free");
    await page.sees(named("Here"), /Green A10001.*Trauma 2/);
    await hospital.holds(["tag", "triage", "location"], ["A10001 green Trauma 2"], "status=arrived");
    await page.assertSound();
  });

  test("the board opens with no daemon, and a step waits for it", async () => {
    await eventually(async () => assert.ok(await page.run(() => !!navigator.serviceWorker.controller)));
    await hospital.stop();
    try {
      await page.sees(".clock", /Not live/);
      await page.goto("/board?");
      await page.sees(named("Here"), /Green A10001.*Trauma 2/);
      await page.tap("Green A10001.*");
      await page.tap("Yellow", named("Patient A10001"));
      await page.sees(named("Steps not yet recorded"), /Change A10001/);
    } finally {
      await hospital.start();
    }
    await hospital.holds(["tag", "triage"], ["A10001 yellow"], "status=arrived");
    await page.sees(".clock", /\d\d:\d\d Live/);
    await page.assertSound();
  });

  test("a crew sends a notification, and sees what became of it", async () => {
    await page.goto(`/field#unit=Medic+31&token=${hospital.token("field")}`);
    await page.sees("header", /Medic 31.*Live/);
    await page.fill("Tag \\(optional\\)", "B20002");
    for (const name of ["Red", "15 minutes", "Send"]) await page.tap(name);
    await page.sees(named("Your patients"), /Red B20002.*Received/);
    const [{ id }] = await hospital.patients("tag=B20002");
    await hospital.ask(`PATCH /v1/patients/${id}`, { acknowledged: true, location: "Trauma 2" }, "staff");
    await page.sees(named("Your patients"), /Seen by the ED.*Trauma 2/);
    await page.assertSound();
  });
}
