import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertAccessible,
  cameraShowing,
  eventually,
  hospitalAndBrowser,
  scan,
  seesText,
  sleep,
  tabTo,
} from "./support.mjs";

const { hospital, browser } = await hospitalAndBrowser((opened) => cameraShowing(opened, "CAM12345"));

const capacity = () => hospital.ask("GET /v1/capacity");
const only = async (expected) =>
  eventually(async () => {
    const patients = await hospital.patients();
    assert.deepEqual(
      patients.map((patient) => Object.fromEntries(Object.keys(expected).map((name) => [name, patient[name]]))),
      [expected],
    );
  });

test("a notification from the field page shows on another browser's board, and the answer goes back", async () => {
  const board = await browser.openBoard();
  const field = await browser.visit("/field#unit=Medic+31", "field", { width: 360, height: 740 });
  for (const name of ["Red", "10 minutes", "Send"]) await field.button(name).click();
  await seesText(board.region("On the way"), /Medic 31 10 min.*Red No tag/);
  await seesText(board.region("Red places"), /3 left.*1 on the way/);
  await seesText(field.region("Your patients"), /Received/);
  assert.doesNotMatch(board.url() + field.url(), /token/);

  await board.button("Acknowledge").click();
  await board.getByRole("button", { name: /^Red No tag/ }).click();
  await board.getByLabel("Bring to").fill("Trauma 1");
  await board.button("Set").click();
  await seesText(field.region("Your patients"), /Seen by the ED.*Bring to Trauma 1/);
  await board.button("Arrived: untagged red of Medic 31").click();
  await seesText(board.region("Here"), /Here 1.*Trauma 1/);
  await board.region("Patient with no tag").waitFor({ state: "detached" });
  await board.button("Green").last().click();
  await seesText(board.region("Here"), /Here 1 Green 1/);
  await only({ triage: "green", field_triage: "red" });
});

test("a poll takes over, sounds, and is answered in one tap", async () => {
  const board = await browser.openBoard();
  const poll = await hospital.ask("POST /v1/polls", { incident: "Bus", estimate: { green: 9, red: 3 } });
  await seesText(board.region("Poll"), /^(5:00|4:\d\d) How many can you take\? Bus · about 3 red, 9 green/);
  await board.getByRole("heading", { level: 1 }).click();
  await eventually(async () => assert.ok(await board.heard("poll")));
  await assertAccessible(board);
  await board.button("Answer 4 red, 3 yellow, 10 green").click();
  await board.region("Poll").waitFor({ state: "detached" });
  const { state, answer } = await hospital.ask(`GET /v1/polls/${poll.id}`);
  assert.deepEqual({ state, answer }, { state: "confirmed", answer: { red: 4, yellow: 3, green: 10 } });
});

test("the board says when sound is blocked", async () => {
  const suspend = (context) =>
    context.addInitScript(() => {
      window.AudioContext = class extends AudioContext {
        constructor() {
          super();
          this.suspend();
        }
      };
    });
  const board = await browser.openBoard("/board", "staff", { before: suspend });
  await board.button("Sound is blocked: tap to allow it").click();
  await board.button("Sound is blocked: tap to allow it").waitFor({ state: "detached" });
});

test("two people changing different colours don't undo each other, and 3 into 2 is 0 left and 1 over", async () => {
  await hospital.ask("PATCH /v1/capacity", { red: 4, yellow: 3, green: 10 });
  const [one, two] = [await browser.openBoard(), await browser.openBoard()];
  await Promise.all([one.button("One fewer red").dblclick(), two.button("One more green").click()]);
  await seesText(two.region("Red places"), /2 left/);
  await seesText(one.region("Green places"), /11 left/);
  await two.button("Undo").click();
  await seesText(one.region("Green places"), /10 left/);
  await hospital.notify({ counts: { red: 3 } });
  await seesText(one.region("Red places"), /0 left.*3 on the way 1 over/);

  await one.button("Status and beds").click();
  await one.getByRole("group", { name: "CT" }).getByLabel("Down").check();
  await one.getByLabel("Adult ICU").fill("2");
  for (const wrong of ["-1", "2.5", "32323"]) {
    await one.getByLabel("More yellow", { exact: true }).fill(wrong);
    await one.button("Save").click();
    await seesText(one.getByRole("form", { name: "Status and beds" }), /Yellow must be a whole number from 0 to 9999/);
  }
  await assertAccessible(one);
  await one.getByLabel("More yellow", { exact: true }).fill("3");
  await one.button("Save").click();
  await seesText(two.region("Status"), /CT down Adult ICU 2/);
  assert.equal((await capacity()).red.over, 1);
});

test("a scan arrives its patient wherever the focus is, and sends no half-filled form", async () => {
  await hospital.notify({
    incident: "Bus",
    patients: ["AB00123", "AB00124", "AB00125"].map((tag) => ({ tag, triage: "green" })),
  });
  const board = await browser.openBoard();
  await board.openIncident();
  await board.getByLabel("Message", { exact: true }).fill("Half a thou");
  await scan(board, "ab00123");
  await seesText(board.region("Just arrived"), /AB00123/);
  assert.equal(await board.getByLabel("Message", { exact: true }).inputValue(), "Half a thou");
  await board.button("One more red").focus();
  await scan(board, "ab00124", "Tab");
  await seesText(board.region("Just arrived"), /AB00124/);
  await board.button("Menu").click();
  await scan(board, "]C0AB00125");
  await seesText(board.region("Here"), /Here 3/);
  await board.button("Close").click();
  await scan(board, "AB00123");
  await board.getByText(/AB00123 had already arrived/).waitFor();

  const { events } = await hospital.ask("GET /v1/events?incident=Bus");
  assert.equal(events.filter((event) => event.type === "message.sent").length, 0);
  assert.equal((await capacity()).source, "preset");
  await hospital.has(3);
});

test("the camera reads a tag", async () => {
  const board = await browser.openBoard();
  await board.button("Camera").click();
  await seesText(board.region("Just arrived"), /CAM12345/);
  await only({ tag: "CAM12345" });
});

test("four digits that fit two patients are recorded first, and then ask which", async () => {
  await hospital.notify({
    patients: [
      { tag: "A14869", triage: "red" },
      { tag: "B24869", triage: "green" },
    ],
  });
  const board = await browser.openBoard();
  await board.getByLabel("Scan or type a tag").fill("4869");
  await board.button("Arrive").click();
  const question = board.getByRole("group", { name: "4869 fits 2 patients. Which is this?" });
  await question.waitFor();
  await hospital.has(3);
  await assertAccessible(board);
  await question.getByRole("button", { name: /B24869/ }).click();
  await seesText(board.region("Here"), /Here 1 .*Green B24869/);
  await hospital.has(2);
});

test("two untagged reds are shown side by side, to keep apart or merge", async () => {
  for (const complaint of ["Chest wound", "Chest injury"])
    await hospital.notify({ unit: "Medic 7", patients: [{ triage: "red", complaint }] });
  const board = await browser.openBoard();
  await board.button("1 possible duplicate").click();
  await seesText(board.region("Possible duplicates"), /Complaint Chest \w+ Chest \w+/);
  await assertAccessible(board);
  await board.button("Two people: keep apart").click();
  await board.getByText("None are left.").waitFor();
  await board.button("Undo").click();
  await board.button("One person: merge").click();
  await seesText(board.region("On the way"), /On the way 1 /);

  await hospital.notify({ unit: "Medic 7", patients: [{ tag: "A10001", triage: "yellow" }] });
  await board.button("One person: merge").click();
  await seesText(board.locator(".toasts"), /^Untagged red .* A10001\. The record that stays is yellow, and .* was red/);
});

test("users' text stays text, and times are the hospital's", async () => {
  const names = ["O'Neil", "Zoë", "李娜", "فاطمة", "<b>x</b>"];
  const patients = names.map((name, n) => ({ tag: `T1000${n}`, name, age: n ? undefined : "6 mo", complaint: "=1+1" }));
  await hospital.notify({ unit: "<img src=x>", eta: "2099-03-08T14:02:00", patients });
  const board = await browser.openBoard();
  for (const name of names) await board.getByText(name, { exact: true }).waitFor();
  await seesText(board.region("On the way"), /<img src=x> .*2099-03-08 14:02.*O'Neil 6 mo · =1\+1 .*Zoë =1\+1/);
  await board.getByLabel("Find a patient").fill("zoe");
  await seesText(board.region("On the way"), /On the way 1 /);

  const wall = await browser.openBoard("/board", "board");
  await seesText(wall.region("On the way"), /T10000 6 mo/);
  assert.doesNotMatch(await wall.content(), /Neil|Zoë/);
  assert.equal(await wall.getByRole("main").getByRole("button").count(), 0);
  await assertAccessible(wall);
});

test("a login that expires in the middle of a form loses nothing, and saves once", async () => {
  const user = await hospital.ask("POST /v1/users", { user: "nurse", role: "staff", password: "invented password" });
  const [patient] = await hospital.notify({ patients: [{ tag: "A10001" }] });
  const board = await browser.visit("/");
  async function signIn() {
    await board.getByLabel("User name").fill("nurse");
    await board.getByLabel("Password", { exact: true }).fill("invented password");
    await board.button("Sign in").click();
  }
  await signIn();
  await board.getByRole("button", { name: /^Unknown A10001/ }).click();
  await board.getByText("Edit details").click();
  await board.getByLabel("Name", { exact: true }).fill("Zoë Draft");
  await assertAccessible(board);
  await hospital.ask(`PATCH /v1/users/${user.id}`, { password: "invented password" });
  await board.getByText(/Your session has ended/).waitFor();
  await assertAccessible(board);
  await signIn();
  await board.button("Save details").dblclick();
  await seesText(board.region("Story"), /Changed: name/);
  await only({ name: "Zoë Draft" });
  assert.equal((await hospital.ask(`GET /v1/patients/${patient.id}/events`)).events.length, 2);
});

test("a silent link shows as not live; afterwards old alarms stay silent and a patient from the gap sounds once", async () => {
  await hospital.notify({ patients: [{ tag: "A10001", triage: "red" }] });
  const board = await browser.openBoard();
  await board.getByRole("heading", { level: 1 }).click();
  await eventually(async () => assert.ok(await board.heard("red")));
  await board.button("Acknowledge").click();
  await board.region("New urgent patients").waitFor({ state: "detached" });
  const sounded = await board.heard("red");

  board.link.set("frozen");
  await hospital.notify({ patients: [{ tag: "A10002", triage: "yellow" }] });
  await board.getByRole("heading", { name: "Not live" }).waitFor({ timeout: 15_000 });
  await seesText(board.region("Red places"), /not live/);
  await board.getByText(/how things stood at \d\d:\d\d/).waitFor();
  await assertAccessible(board);
  const scannedAt = Date.now();
  await scan(board, "A10001");
  await sleep(1500);
  board.link.set("up");
  await seesText(board.region("On the way"), /On the way 1 .*A10002/);
  await board.getByRole("heading", { name: "Not live" }).waitFor({ state: "detached" });
  const [arrived] = await eventually(async () => [(await hospital.patients("status=arrived"))[0].arrived_at]);
  assert.ok(Math.abs(Date.parse(arrived) - scannedAt) < 1400, "the arrival has the time of its scan");
  assert.deepEqual([await board.heard("red"), await board.heard("news")], [sounded, 1]);
});

test("while the database is away the board lists what comes, and then catches up", async (t) => {
  const board = await browser.openBoard();
  t.after(() => hospital.postgres("up"));
  hospital.postgres("down");
  await board.getByText(/The database is unavailable/).waitFor();
  await hospital.notify({ unit: "Medic 9", patients: [{ tag: "A10001", triage: "red" }] });
  await scan(board, "A10002");
  await seesText(board.region("Received meanwhile"), /Arrived Unknown 1 A10002 .* Coming Red 1 A10001 · Medic 9/);
  await eventually(async () => assert.ok((await board.heard("red")) > 0));
  await assertAccessible(board);
  hospital.postgres("up");
  await hospital.has(2);
  await seesText(board.region("On the way"), /A10001/);
  await board.getByText("Live", { exact: true }).waitFor();
});

test("a drill is unmistakable, and real work still gets through", async () => {
  await hospital.notify({ incident: "Exercise", drill: true, patients: [{ tag: "D10001" }] });
  const board = await browser.openBoard();
  await seesText(board.region("On the way"), /Nobody is on the way/);
  await board.button("A drill is running: join it").click();
  await seesText(board.region("Drill"), /Nobody here is real/);
  await scan(board, "D10001");
  await seesText(board.region("Here"), /D10001/);
  await hospital.notify({ patients: [{ tag: "R10001", triage: "red" }] });
  await hospital.ask("POST /v1/polls", {});
  await seesText(board.region("Drill"), /Real: 1 new patient/);
  await assertAccessible(board);
  await board.button("Go to the real board").click();
  await seesText(board.region("On the way"), /R10001/);
  await only({ tag: "R10001" });
});

test("all of it works by keyboard, in the dark, on a narrow screen", async () => {
  await hospital.notify({
    incident: "Bus",
    unit: "Medic 7",
    patients: [{ tag: "A10001", triage: "red", contaminated: true, tourniquet_at: new Date() }],
  });
  await hospital.ask("POST /v1/polls", {});
  const board = await browser.openBoard("/board", "staff", { width: 360, height: 740, colorScheme: "dark" });
  await assertAccessible(board);
  const press = async (locator, key = "Enter") => (await tabTo(locator)).press(key);
  const type = async (locator, text) => (await tabTo(locator)).type(text, { delay: 60 });
  await press(board.getByRole("button", { name: /^Answer/ }));
  await press(board.button("Acknowledge"));
  await press(board.button("One more yellow"), "Space");
  await seesText(board.region("Yellow places"), /4 left/);
  await press(board.button("Arrived: A10001"));
  await seesText(board.region("Just arrived"), /A10001/);
  await press(board.button("Details"));
  await press(board.getByText("Departure", { exact: true }));
  await press(board.getByLabel("Admitted"), "Space");
  await press(board.button("Record departure"));
  assert.ok((await board.getByRole("heading", { name: "Patient A10001" }).boundingBox()).y >= 0);
  await only({ outcome: "admitted" });
  // Axe takes a button that is scrolled half under the heading for a small one.
  await board.evaluate(() => {
    for (const each of document.querySelectorAll("*")) each.scrollTo(0, 0);
  });
  await assertAccessible(board);
  await press(board.button("Undo the departure"));
  await only({ status: "arrived" });
  await board.keyboard.press("Escape");

  await press(board.getByRole("button", { name: /^Incident/ }));
  await type(board.getByLabel("Message", { exact: true }), "North door");
  await board.keyboard.press("Enter");
  await press(board.getByLabel(/Report how many/), "Space");
  await press(board.getByText(/^Positions/));
  await type(board.getByLabel("Held by"), "Chief");
  await press(board.button("Assign"));
  await press(board.getByText(/^Requests/));
  await press(board.getByLabel("ALS"), "Space");
  await type(board.getByLabel("How many", { exact: true }), "2");
  await press(board.button("Ask"));
  await seesText(board.region("Bus"), /To all units: North door.*Trial staff.*Incident Commander: Chief.*2 ALS Asked/);
  await assertAccessible(board);
});
