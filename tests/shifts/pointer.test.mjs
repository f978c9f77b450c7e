// Patients get the screen, and nothing moves under a pointer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { invent, stage } from "../browser/scene.mjs";
import { assertAccessible, eventually, hospitalAndBrowser, minutesAgo, scan, seesText } from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();

const TOUCH = { hasTouch: true, isMobile: true };
const TABLET = { width: 1024, height: 768, ...TOUCH };

const wholeRows = (list) =>
  list.locator(".body").evaluate((body) => {
    const { top, bottom } = body.getBoundingClientRect();
    const boxes = [...body.querySelectorAll(".patient")].map((row) => row.getBoundingClientRect());
    return boxes.filter((box) => box.top >= top - 1 && box.bottom <= Math.min(bottom, innerHeight) + 1).length;
  });

const middleOf = async (locator) => {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
};

const nameAt = (board, point) => board.evaluate((at) => document.elementFromPoint(...at).ariaLabel, point);

/** Medic 1 brings A10001, and so on: each ambulance is sooner than the next. */
async function yellowsOnTheWay(count) {
  const patients = [];
  for (let n = 1; n <= count; n++) {
    const call = { unit: `Medic ${n}`, eta_minutes: 10 + n, patients: [{ tag: `A1000${n}`, triage: "yellow" }] };
    patients.push(...(await hospital.notify(call)));
  }
  return patients;
}

const sendRed = () => hospital.notify({ unit: "Air 9", eta_minutes: 2, patients: [{ tag: "R90009", triage: "red" }] });

const SCREENS = [
  [{ width: 1366, height: 768 }, 12],
  [{ ...TABLET, colorScheme: "dark" }, 12],
  [{ width: 768, height: 1024, ...TOUCH }, 12],
  [{ width: 1920, height: 1080, colorScheme: "dark" }, 24],
];

async function withPollAndAlert(screen) {
  const board = await browser.openBoard("/board", "staff", screen);
  await board.region("Poll").waitFor();
  await board.region("New urgent patients").waitFor();
  await board.evaluate(() => document.fonts.ready);
  return board;
}

const showsRows = (board, list, least) =>
  eventually(async () => {
    const rows = await wholeRows(board.region(list));
    assert.ok(rows >= least, `${rows} rows under ${list} at ${board.viewportSize().width}`);
  });

test("in the first minutes, with an ambulance for each patient and none seen yet, 12 show, or 24", async () => {
  for (let n = 0; n < 28; n++)
    await hospital.notify({ unit: `Medic ${n + 101}`, eta_minutes: n ? 4 + n : undefined, patients: [invent(n)] });
  await hospital.ask("POST /v1/polls", { incident: "Highway 101" });
  for (const [screen, least] of SCREENS) {
    await showsRows(await withPollAndAlert(screen), "On the way", least);
    await browser.leave();
  }
});

test("with a poll and an alert up, each list shows 12 patients, or 24 on a large screen", async () => {
  await stage(hospital, 66);
  await hospital.ask("POST /v1/polls", { incident: "Highway 101" });
  await sendRed();
  for (const [screen, least] of SCREENS) {
    const board = await withPollAndAlert(screen);
    await assertAccessible(board);
    for (const list of ["Here", "On the way"]) await showsRows(board, list, least);
    if (screen.hasTouch) {
      const small = await board
        .locator("button:visible, input:visible")
        .evaluateAll((controls) =>
          controls
            .filter((control) => Math.min(control.offsetWidth, control.offsetHeight) < 44)
            .map((control) => control.outerHTML),
        );
      assert.deepEqual(small, []);
    }
    await browser.leave();
  }
});

test("the alert names a stroke behind overdue reds, and a scan shows above sicker patients", async () => {
  await hospital.notify({ unit: "Air 2", at: minutesAgo(40), eta_minutes: 5, counts: { red: 1 } });
  await hospital.notify({ unit: "Medic 4", eta_minutes: 9, patients: [{ triage: "yellow", alerts: ["stroke"] }] });
  await hospital.ask("POST /v1/arrivals", { tag: "R10001", triage: "red", mode: "foot" });
  const board = await browser.openBoard("/board", "staff", TABLET);
  await seesText(board.region("New urgent patients"), /^Red, Stroke 2 new Overdue · Air 2/);
  await scan(board, "W20002");
  await seesText(board.region("Here"), /W20002.*R10001/);
  await board.button("Done").tap();
  await seesText(board.region("Here"), /R10001.*W20002/);
});

test("a poll, an alert, a question, unloading and an outage move nothing", async () => {
  await yellowsOnTheWay(1);
  const boards = [
    await browser.openBoard("/board", "staff", TABLET),
    await browser.openBoard("/board", "staff", { width: 768, height: 1024, ...TOUCH }),
  ];
  for (const board of boards) await board.evaluate(() => document.fonts.ready);
  const places = (board) =>
    Promise.all(
      [board.button("One more red"), board.button("Radio call"), board.region("On the way"), board.region("Here")].map(
        (part) => part.boundingBox().then(({ x, y }) => [x, y]),
      ),
    );
  const before = await Promise.all(boards.map(places));
  await hospital.ask("POST /v1/polls", { incident: "Bus" });
  await sendRed();
  for (const [index, board] of boards.entries()) {
    await board.region("New urgent patients").waitFor();
    await scan(board, `X${index}000${index}`);
    await board.getByRole("group", { name: "Which ambulance brought them?" }).waitFor();
    await board.unload("Medic 1");
    await board.region("Unloading").waitFor();
    board.link.set("down");
  }
  for (const board of boards) await board.getByRole("heading", { name: "Not live" }).waitFor();
  assert.deepEqual(await Promise.all(boards.map(places)), before);
});

test("under a mouse, a button stays as a red comes, a row above grows, and an ambulance above goes", async () => {
  const [first, second] = await yellowsOnTheWay(3);
  const board = await browser.openBoard();
  const point = await middleOf(board.button("Arrived: A10003"));
  await board.mouse.move(...point);
  await sendRed();
  await board.card("Air 9").waitFor();
  assert.equal(await nameAt(board, point), "Arrived: A10003");
  await board.button("Changes wait: show").waitFor();
  const more = {
    contaminated: true,
    tourniquet_at: new Date(),
    needs: ["neuro", "shock", "burn", "vascular", "access"],
  };
  await hospital.ask(`PATCH /v1/patients/${second.id}`, { ...more, gcs: 9, complaint: "Crushed under the bus" });
  await hospital.ask(`POST /v1/patients/${first.id}/cancel`, {});
  await seesText(board.card("Medic 2"), /Contaminated/i);
  await board.card("Medic 1").waitFor({ state: "detached" });
  assert.equal(await nameAt(board, point), "Arrived: A10003");
  await board.mouse.down();
  await board.mouse.up();
  await hospital.holds(["tag"], ["A10003"], "status=arrived");
  await board.getByRole("heading", { level: 1 }).hover();
  await seesText(board.region("On the way"), /^On the way 2 Red 1 Yellow 1 Air 9 .* Medic 2 /);
});

test("a finger that lands just after a red has taken the place arrives nobody, and then the list holds", async () => {
  await yellowsOnTheWay(2);
  const board = await browser.openBoard("/board", "staff", TABLET);
  const point = await middleOf(board.button("Arrived: A10001"));
  // The page's timers stand still, so that the tap is early however busy this machine is.
  await board.evaluate(() => {
    const later = setTimeout;
    const parked = [];
    window.setTimeout = (act, delay) => (delay >= 300 && delay < 1000 ? parked.push(act) && 0 : later(act, delay));
    window.goOn = () => {
      window.setTimeout = later;
      for (const act of parked) act();
    };
  });
  await sendRed();
  await board.card("Air 9").waitFor();
  await board.touchscreen.tap(...point);
  await seesText(board.toasts, /only just moved, so nothing was done/);
  await board.evaluate(() => window.goOn());

  const next = await middleOf(board.button("Arrived: A10002"));
  await board.button("Arrived: A10001").tap();
  await seesText(board.region("Here"), /A10001/);
  assert.equal(await nameAt(board, next), "Arrived: A10002");
  await hospital.holds(["tag"], ["A10001"], "status=arrived");
  await eventually(async () => assert.doesNotMatch(await board.region("On the way").innerText(), /A10001/));
});
