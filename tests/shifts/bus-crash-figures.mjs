// The 25 invented people of bus-crash.mjs, and the county's figures as they follow from that list alone.
import assert from "node:assert/strict";
import { eventually } from "../browser/support.mjs";

export const NAMES = {
  "arroyo-grande": "Arroyo Grande",
  french: "French",
  marian: "Marian",
  "sierra-vista": "Sierra Vista",
  "twin-cities": "Twin Cities",
};

/** Red, yellow and green. Arroyo Grande never answers, so its are the preset. */
export const OFFERS = {
  "arroyo-grande": [1, 1, 2],
  french: [1, 2, 2],
  marian: [3, 6, 12],
  "sierra-vista": [2, 1, 5],
  "twin-cities": [3, 1, 4],
};

/** `by` is who tells of them first; `to` is where they go, and `onTo` where they are transferred from there. */
export const PEOPLE = [
  ["scene", "red", "Medic 1", "marian", "Died in the hospital"],
  ["scene", "red", "Medic 1", "marian", "Admitted"],
  ["scene", "red", "Medic 2", "sierra-vista", "Admitted"],
  ["scene", "yellow", "Medic 2", "sierra-vista", "In the ED"],
  ["scene", "red", "Medic 3", "french", "In the ED", "marian"],
  ["scene", "yellow", "Medic 3", "french", "Discharged"],
  ["scene", "yellow", "Medic 4", "twin-cities", "Admitted"],
  ["scene", "yellow", "Medic 4", "twin-cities", "In the ED"],
  ["scene", "green", "Medic 4", "twin-cities", "Discharged"],
  ["scene", "yellow", "Medic 5", "marian", "In the ED"],
  ["scene", "green", "Bus 6", "arroyo-grande", "Discharged"],
  ["scene", "green", "Bus 6", "arroyo-grande", "Left on their own"],
  ["scene", "green", "Bus 6", "arroyo-grande", "In the ED"],
  ["scene", "green", "Van 7", "Fairgrounds", "Sent, no word since"],
  ["scene", "green", "Van 7", "Fairgrounds", "Sent, no word since"],
  ["scene", "green", "Van 7", "Fairgrounds", "Sent, no word since"],
  ["scene", "black", null, "Not transported", "Dead at the scene"],
  ["scene", "green", null, "Not transported", "Refused transport"],
  ["scene", "green", null, "Not transported", "Released at the scene"],
  ["phone", "red", "Medic 31", "marian", "In the ED"],
  ["french", "yellow", "Medic 8", "marian", "In the ED"],
  ["crew", "yellow", "Medic 9", "sierra-vista", "On the way"],
  ["door", "green", null, "marian", "In the ED"],
  ["door", "green", null, "french", "In the ED"],
  ["door", "green", null, "twin-cities", "In the ED"],
].map(([by, color, unit, to, outcome, onTo], n) => ({
  by,
  color,
  unit,
  to,
  outcome,
  onTo,
  tag: `E${10101 + n * 111}`,
}));

const PLACES = ["red", "yellow", "green"];
const COLORS = [...PLACES, "black"];
const OUTCOMES =
  `On the way; Sent, no word since; In the ED; Admitted; Discharged; Left on their own; Died in the hospital;
  Left the ED, outcome not known; Dead at the scene; Refused transport; Released at the scene`.split(/;\s+/);

const count = (people, fits) => people.filter(fits).length;
const byColor = (people) => [...COLORS.map((color) => count(people, (p) => p.color === color)), people.length];
const byOutcome = (people) =>
  OUTCOMES.map((text) => [text, people.filter((p) => p.outcome === text)]).filter(([, some]) => some.length);

function originOf({ by, to, unit, onTo }, older) {
  if (onTo) return "transfer";
  if (by === "door") return to === older ? "unknown" : "unannounced";
  return by === "crew" || by === older ? "announced" : unit && "sent";
}

/** As far as the county can know, while one hospital is `down` or runs the `older` release. */
const knownPeople = ({ down, older }) =>
  PEOPLE.filter((p) => p.to !== down || p.by === "scene").map((p) => {
    const known = { ...p, at: p.onTo ?? p.to, origin: originOf(p, older), sent: originOf({ ...p, onTo: null }, older) };
    if (known.at === down) return { ...known, outcome: "Sent, no word since" };
    return known.at === older && p.outcome !== "In the ED"
      ? { ...known, outcome: "Left the ED, outcome not known" }
      : known;
  });

function expectedTables(state) {
  const people = knownPeople(state);
  const marks = { [state.down]: " Unreachable: log only", [state.older]: " Version 0.1.0" };
  const nameOf = (id) => (NAMES[id] ?? id) + (marks[id] ?? "");
  function destination(id) {
    const there = people.filter((p) => p.at === id);
    const outcomes = byOutcome(there).map(([text, some]) => `${text}: ${some.length}`);
    return [nameOf(id), ...byColor(there), outcomes.join(" · ")];
  }
  function load(id) {
    const came = people.filter((p) => p.to === id || p.onTo === id);
    const movedOn = count(came, (p) => p.at !== id);
    const arrived = `${count(came, (p) => p.outcome !== "On the way")}${movedOn ? ` (${movedOn} moved on)` : ""}`;
    const places = PLACES.map((color, n) => {
      const [taken, offered] = [count(came, (p) => p.color === color), OFFERS[id][n]];
      return `${taken} of ${offered}${taken > offered ? ` ${taken - offered} over` : ""}`;
    });
    const sent = count(came, (p) => p.to === id && p.sent === "sent");
    const offer = id === "arroyo-grande" ? "No answer: its standing numbers" : "Its answer";
    return [nameOf(id), sent, id === state.down ? "Not known" : arrived, ...places, offer];
  }
  const came = (origin) => count(people, (p) => p.origin === origin);
  return {
    "In figures": [
      ["Patients", `${people.length}${state.down ? " known" : ""}`],
      ["Sent from the scene", came("sent")],
      ["Announced directly", came("announced")],
      ["Unannounced", came("unannounced")],
      ["Transferred", came("transfer")],
      ...(state.older ? [["Came another way", came("unknown")]] : []),
      ["Not transported", count(people, (p) => p.at === "Not transported")],
    ],
    "By destination": [
      ...[...Object.keys(NAMES), "Fairgrounds", "Not transported"].map(destination),
      ["Whole county", ...byColor(people), ""],
    ],
    "By outcome": byOutcome(people).map(([text, some]) => [text, ...byColor(some)]),
    "Load against what was offered": Object.keys(NAMES).map(load),
  };
}

const rowsOf = (section) =>
  section
    .locator("tbody tr, .figures li")
    .evaluateAll((rows) =>
      rows.map((row) =>
        [...row.querySelectorAll("td, li > span:first-child, li > b")].map((cell) => cell.textContent.trim()),
      ),
    );

/** Every figure on the county's page. On a busy machine a hospital may miss one asking, so it asks again. */
export const assertFigures = (page, state) =>
  eventually(async () => {
    const answered = page.waitForResponse(/\/v1\/region\/report/);
    await page.button("Refresh").click();
    await (await answered).finished();
    await page.evaluate(() => new Promise(requestAnimationFrame));
    for (const [title, rows] of Object.entries(expectedTables(state)))
      assert.deepEqual(
        await rowsOf(page.region(title)),
        rows.map((row) => row.map(String)),
      );
  });

/** The poll's spreadsheet, less the times. */
export function expectedWorksheet() {
  return Object.entries(NAMES).map(([id, name]) => {
    const sent = PEOPLE.filter((p) => p.to === id && ["scene", "phone"].includes(p.by));
    return [name, ...PLACES.map((color) => String(count(sent, (p) => p.color === color)))];
  });
}
