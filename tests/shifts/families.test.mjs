// The family desk, "do not disclose" on the board, and what the board makes of names, ages and times.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { test } from "node:test";
import {
  assertAccessible,
  eventually,
  hospitalAndBrowser,
  minutesAgo,
  seesText,
  tabTo,
  within,
} from "../browser/support.mjs";

const { hospital, browser } = await hospitalAndBrowser();
appendFileSync(hospital.env.CONFIG, "[peer.french]\n");
await hospital.stop().then(() => hospital.start());

const arrive = async (body) => (await hospital.ask("POST /v1/arrivals", body)).patient;
const cardOf = (page, name) => page.getByRole("article", { name, exact: true });

test("a family asks, the patient comes later, and the family is told", async () => {
  const desk = await browser.openBoard();
  await desk.button("Menu").click();
  await desk.getByRole("link", { name: "Family desk" }).click();
  const keys = await tabTo(desk.getByLabel("Name of the missing person"));
  await keys.type("<b>Maria</b> Gonzales");
  await desk.getByLabel("Age").fill("18M");
  await desk.getByLabel("Who is asking").fill("Ann Invented");
  await keys.press("Enter");
  await seesText(desk.region("New inquiry"), /Age must be an age such as/);
  await desk.getByLabel("Age").fill("30s");
  await keys.press("Enter");
  const card = cardOf(desk, "<b>Maria</b> Gonzales");
  await seesText(card, /No match so far.*by Ann Invented.*No match at Example.*French.* could not be asked/);

  await arrive({ tag: "A10001", triage: "yellow", name: "María González", age: "34F", location: "Bay 2" });
  await arrive({ tag: "A10002", triage: "black", age: "40s", description: "Red coat" });
  await desk.reload();
  await seesText(card, /Possible match.*A10001 María González 34F In the emergency department, Bay 2/);
  await card.getByText("Also check 1 patient here").click();
  await seesText(card, /A10002 Name not known.*Red coat.*Do not give this news from the desk/);
  await assertAccessible(desk);

  await within(card, "Family told of A10001").click();
  await desk.getByLabel("Note").fill("On her way in");
  await assertAccessible(desk);
  await desk.button("Record it").click();
  await seesText(desk.region("Inquiries"), /No open inquiries/);
  await desk.button("Closed").click();
  await seesText(card, /Told of A10001 at \d\d:\d\d by Trial staff: On her way in/);
});

test("a patient is withheld at the desk, shown as such on the board, and found again", async () => {
  await arrive({ tag: "A10001", triage: "green", name: "Ed Vale" });
  await hospital.ask("POST /v1/family/inquiries", { name: "Ed Wrong" });
  const desk = await browser.visit("/family", "staff", { width: 390, height: 800, colorScheme: "dark" });
  await within(cardOf(desk, "Ed Wrong"), "Correct").click();
  await desk.getByRole("dialog").getByLabel("Name of the missing person").fill("Ed Vail");
  await desk.keyboard.press("Enter");
  const card = cardOf(desk, "Ed Vail");
  await within(card, "Do not disclose A10001").click();
  await seesText(card, /No match so far/);
  assert.doesNotMatch(await card.innerText(), /A10001/);
  await assertAccessible(desk);

  const board = await browser.openBoard();
  await board.row("A10001").getByRole("button").first().click();
  await board.getByText("Tell no caller or visitor that this patient is here").waitFor();
  await assertAccessible(board);
  await board.button("Allow disclosure").click();
  await hospital.holds(["do_not_disclose"], ["false"]);
  await board.button("Do not disclose").click();
  await hospital.holds(["do_not_disclose"], ["true"]);

  await desk.getByLabel("Tag, or its last four").fill("0001");
  await desk.button("Find").click();
  await desk.button("Remove the mark").click();
  await seesText(card, /Possible match.*A10001/);
  desk.link.set("down");
  await within(card, "Search again").click();
  await seesText(card, /NOT LIVE: as of/);
});

test("the home page and dispatch lead staff to the desk, and it is closed to dispatch", async () => {
  const home = await browser.visit("/");
  await home.getByRole("link", { name: "Family desk" }).click();
  await eventually(() => assert.match(home.url(), /\/family$/));
  const dispatch = await browser.visit("/dispatch", "staff");
  assert.equal(await dispatch.getByRole("link", { name: "family desk" }).getAttribute("href"), "/family");
  await seesText((await browser.visit("/family", "dispatch")).locator("main"), /not for the role dispatch/);
});

test("the board finds a passport's spelling both ways, and shows a tourniquet whose time is wrong", async () => {
  const pairs = [
    ["Åse Sørensen-Bø", "AASE SOERENSEN BOE"],
    ["Jürgen Weiß", "Juergen Weiss"],
    ["Юлия Щербак", "Iuliia Shcherbak"],
    ["Νίκος Παπαδόπουλος", "Nikos Papadopoulos"],
  ];
  for (const name of pairs.flat()) await arrive({ name });
  await arrive({ tag: "A10001", birth_date: minutesAgo(4e5).slice(0, 10), tourniquet_at: minutesAgo(-660) });
  const board = await browser.openBoard();
  await seesText(board.row("A10001"), /Pediatric Tourniquet \d\d:\d\d, time is wrong/);
  for (const pair of pairs) {
    for (const name of pair) {
      await board.getByLabel("Find a patient").fill(name);
      await seesText(board.region("Here"), /Here 2 of 9/);
      for (const each of pair) await board.row(each).waitFor();
    }
  }
});
