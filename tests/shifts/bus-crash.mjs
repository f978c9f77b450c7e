// An incident of 25 in the region of `make region`, from the size-up to the county's report: two consoles and a crew's
// phone at Arroyo Grande, and the boards of Marian and French. Twin Cities is down for part of it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Browser, eventually, scan, seesText, WITH_SOUND, within } from "../browser/support.mjs";
import { assertFigures, expectedWorksheet, NAMES, OFFERS, PEOPLE } from "./bus-crash-figures.mjs";
import { openRegion } from "./trial-region.mjs";

const incident = "Highway 101";
const TABLET = { width: 1024, height: 768 };
const DEPARTURES = {
  Admitted: "admitted",
  Discharged: "discharged",
  "Left on their own": "left",
  "Died in the hospital": "died",
};
const AT_THE_SCENE = {
  "Dead at the scene": /^Dead/,
  "Refused transport": /^Refused/,
  "Released at the scene": /^Released/,
};

const titled = (word) => word[0].toUpperCase() + word.slice(1);
const toldBy = (who) => PEOPLE.filter(({ by }) => by === who);
const aboard = (name) => PEOPLE.filter(({ unit }) => unit === name);
const recordOf = (hospital, { tag }) => eventually(async () => (await hospital.patients(`tag=${tag}`))[0].id);

async function openPages(t, hospitals) {
  const browser = await Browser.open(Object.values(hospitals), WITH_SOUND);
  t.after(() => browser.close());
  const boards = {};
  for (const id of ["marian", "french"]) {
    browser.hospital = hospitals[id];
    boards[id] = await browser.openBoard();
  }
  browser.hospital = hospitals["arroyo-grande"];
  const consoles = [];
  while (consoles.length < 2) consoles.push(await browser.visit("/dispatch", "dispatch", TABLET));
  const phone = await browser.visit("/field#unit=Medic+31", "field", { width: 360, height: 740 });
  return { browser, boards, consoles, phone };
}

async function sizeUpAndPoll({ hospitals, boards, consoles: [one, other] }) {
  await one.getByLabel("Incident name").fill(incident);
  for (const [color, about] of Object.entries({ red: "5", yellow: "7", green: "12" }))
    await one.getByLabel(`About how many ${color}`).fill(about);
  await one.getByLabel("Hazards").fill("Fuel leak");
  await one.button("Poll all hospitals").click();
  await seesText(other.region("Incident"), /Highway 101 Level II Ambulances needed: 4 Hazards: Fuel leak/);
  for (const id of ["marian", "french", "sierra-vista", "twin-cities"]) {
    const [red, yellow, green] = OFFERS[id];
    await eventually(async () => assert.equal((await hospitals[id].ask("GET /v1/polls")).polls.length, 1));
    if (boards[id]) await boards[id].button(`Answer ${red} red, ${yellow} yellow, ${green} green`).click();
    else await hospitals[id].ask("PATCH /v1/capacity", { red, yellow, green });
  }
  await seesText(other.region("Hospitals"), /4 of 5 have answered/);
}

async function listTheScene({ consoles }) {
  await Promise.all(
    consoles.map(async (page, half) => {
      const scene = page.region("At the scene");
      for (const { tag, color } of toldBy("scene").filter((_, n) => n % 2 === half)) {
        await scan(page, tag);
        await seesText(scene, new RegExp(`Color of ${tag}`));
        await within(scene, titled(color)).click();
      }
    }),
  );
  for (const page of consoles) await seesText(page.region("At the scene"), /19 waiting Red 4 Yellow 5 Green 9 Black 1/);
  const [page] = consoles;
  for (const { tag, outcome } of PEOPLE.filter(({ outcome }) => outcome in AT_THE_SCENE)) {
    await page.button(`Change ${tag}`).click();
    await page.getByRole("dialog").getByLabel(AT_THE_SCENE[outcome]).check();
    await page.button("Save").click();
  }
}

async function send(page, unit, to = aboard(unit)[0].to) {
  const load = page.region("Load an ambulance");
  for (const { tag } of aboard(unit)) await page.getByRole("button", { name: new RegExp(`^Load .*${tag}`) }).click();
  await load.getByLabel("Ambulance", { exact: true }).fill(unit);
  if (NAMES[to]) await load.getByRole("button", { name: new RegExp(`^${NAMES[to]}`) }).click();
  else await load.getByLabel("Another place").fill(to);
  await page.button(`Send ${unit} to ${NAMES[to] ?? to} with ${aboard(unit).length}`).click();
}

async function sendEveryone({ hospitals, consoles: [one, other], phone }) {
  for (const unit of ["Medic 1", "Medic 3", "Bus 6", "Van 7"]) await send(one, unit);
  for (const unit of ["Medic 2", "Medic 4"]) await send(other, unit);
  const [diverted] = aboard("Medic 5");
  await send(other, "Medic 5", "french");
  await recordOf(hospitals.french, diverted);
  await one.button(`Divert ${diverted.tag}`).click();
  await one
    .getByRole("dialog")
    .getByLabel(/^Marian/)
    .check();
  await one.button("Divert, and tell both").click();
  await hospitals.french.holds(["status"], ["diverted"], `tag=${diverted.tag}`);

  await phone.getByText("Going to: Arroyo Grande").click();
  await phone.getByRole("button", { name: /^Marian/ }).click();
  await phone.getByLabel("Tag (optional)").fill(toldBy("phone")[0].tag);
  await phone.button("Red").click();
  await phone.button("Send to Marian").click();

  const callOf = ({ unit, tag, color }) => ({ incident, unit, patients: [{ tag, triage: color }] });
  await hospitals.french.ask(
    "POST /v1/region/notifications",
    { ...callOf(toldBy("french")[0]), hospital: "marian" },
    "field",
  );
  await hospitals["sierra-vista"].notify(callOf(toldBy("crew")[0]));
  for (const page of [one, other]) await seesText(page.region("Transport log"), /Transport log: 17 sent/);
}

/** By its scanner where the hospital has a board open. */
async function arrive({ hospitals, boards }, id, person) {
  const { tag, by, color } = person;
  if (by !== "door") await recordOf(hospitals[id], person);
  if (boards[id]) await scan(boards[id], tag);
  else await hospitals[id].ask("POST /v1/arrivals", { tag }, "staff");
  await hospitals[id].holds(["status"], ["arrived"], `tag=${tag}`);
  if (by === "door")
    await hospitals[id].ask(`PATCH /v1/patients/${await recordOf(hospitals[id], person)}`, { triage: color });
}

async function receive(story, id, people) {
  const hospital = story.hospitals[id];
  for (const person of people.filter(({ to, outcome }) => to === id && outcome !== "On the way")) {
    await arrive(story, id, person);
    const outcome = !person.onTo && DEPARTURES[person.outcome];
    if (outcome) await hospital.ask(`POST /v1/patients/${await recordOf(hospital, person)}/depart`, { outcome });
  }
}

/** Release 0.1.0 can't notify the next hospital, so there the patient comes to the door unannounced. */
async function transfer(story) {
  const person = PEOPLE.find(({ onTo }) => onTo);
  const { french } = story.hospitals;
  const how = story.older ? { to: "Marian" } : { notify_hospital: "marian" };
  await french.ask(`POST /v1/patients/${await recordOf(french, person)}/depart`, { outcome: "transferred", ...how });
  await arrive(story, "marian", story.older ? { ...person, by: "door" } : person);
}

async function newsComesBack({ hospitals: { marian }, boards, phone }) {
  const id = await recordOf(marian, toldBy("phone")[0]);
  await marian.ask(`PATCH /v1/patients/${id}`, { acknowledged: true, location: "Trauma 2" });
  await seesText(phone.region("Sent to other hospitals"), /Seen by the ED.*Bring to Trauma 2/);
  await phone.getByText(/^Messages: \d/).click();
  await phone.getByRole("textbox", { name: "To the hospital" }).fill("Patient arresting");
  await phone.button("Send message").click();
  await seesText(boards.marian.toasts, /Medic 31: Patient arresting/);
}

async function whatTheOlderCannotDo({ boards, consoles: [one] }, county) {
  await seesText(one.region("Transport log"), /Version 0.1.0 at French. Give alerts by radio/);
  await seesText(county.getByRole("main"), /French runs version 0.1.0\. .* but not their outcome, who walked in/);
  await boards.marian.keyboard.press("Escape");
  await boards.marian.openIncident();
  await seesText(boards.marian.region("Incidents"), /Use the radio for Medic 8. french announced them/);
}

/** French's daemon as the dispatch: it reads every hospital's places, and finds someone at each of two. */
async function askFromFrench({ hospitals: { french } }) {
  const { tag } = PEOPLE.find(({ onTo }) => onTo);
  await eventually(async () => {
    const { matches, unreachable } = await french.ask(`GET /v1/region/patients?tag=${tag}`);
    assert.deepEqual(
      [unreachable, matches.map((each) => `${each.status} at ${each.hospital}`)],
      [[], ["departed at french", "arrived at marian"]],
    );
    const { hospitals } = await french.ask("GET /v1/region");
    assert.deepEqual(
      Object.fromEntries(
        hospitals.map(({ id, capacity }) => [
          id,
          [capacity.red.offered, capacity.yellow.offered, capacity.green.offered],
        ]),
      ),
      OFFERS,
    );
  });
}

async function review(page) {
  await seesText(page.region("Checklist"), /level II · 25 patients in the whole incident Due \d/);
  await page.getByLabel(/^Finding, with/).fill("Twin Cities was sent three patients while it was down");
  await page.getByLabel("Owner").fill("EMS agency");
  await page.getByLabel("Due", { exact: true }).fill("2099-04-15");
  await page.button("Add the finding").click();
  await seesText(page.region("Findings"), /while it was down EMS agency 2099-04-15 Open/);

  const saving = page.waitForEvent("download");
  await page.getByRole("button", { name: /^CSV: Results of poll 1/ }).click();
  const rows = readFileSync(await (await saving).path(), "utf8")
    .split("\r\n")
    .map((line) => line.split(","));
  const sent = rows.filter(([name]) => Object.values(NAMES).includes(name)).map((row) => [row[0], ...row.slice(7, 10)]);
  assert.deepEqual(sent, expectedWorksheet());
}

/** With `older`, French runs release 0.1.0: it is sent patients, sends one, and transfers one. */
export async function playBusCrash(t, older) {
  const { hospitals, crash } = await openRegion(t, older);
  const story = { hospitals, older, ...(await openPages(t, hospitals)) };
  const [one, other] = story.consoles;
  const down = "twin-cities";
  const announced = PEOPLE.filter(({ by }) => by !== "door");

  await sizeUpAndPoll(story);
  await listTheScene(story);
  for (const id of Object.keys(NAMES)) await receive(story, id, toldBy("door"));
  await crash(hospitals[down]);
  await seesText(other.region("Hospitals"), /Twin Cities.*Unreachable/);
  await sendEveryone(story);
  await newsComesBack(story);

  await other.getByRole("link", { name: "County report" }).click();
  if (older) await whatTheOlderCannotDo(story, other);
  for (const id of Object.keys(NAMES)) if (id !== down) await receive(story, id, announced);
  await transfer(story);
  await seesText(story.phone.region("Sent to other hospitals"), /✓ Arrived/);
  await seesText(one.region("Transport log"), /17 sent, 11 arrived/);
  await assertFigures(other, { down, older });
  await seesText(other.getByRole("main"), /Twin Cities could not be asked/);

  await hospitals[down].start();
  await receive(story, down, announced);
  await seesText(one.region("Transport log"), /17 sent, 14 arrived/);
  await one.getByRole("button", { name: /^All clear/ }).click();
  await one.getByRole("button", { name: /^Really all clear/ }).click();
  await seesText(one.region("Incident"), /Reopen Close$/);
  await assertFigures(other, { older });
  await review(other);
  await askFromFrench(story);
  await story.browser.leave();
}
