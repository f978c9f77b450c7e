// Prints figures, causes and traces.
import { per100, unexcused } from "./ways.mjs";

export const TITLES = {
  mixed: "two people in one record",
  hidden: "hidden or too mild on the road",
  ghosts: "ghosts on the way",
  flags: "pairs flagged",
  passingFlags: "pairs flagged, also between a scan and its answer",
};

const shortIds = (text) => text.replace(/[0-9a-f]{8}-[0-9a-f-]{23}([0-9a-f]{4})/g, "#$1");
const showRecord = ({ id, tag, triage, status, not_aboard }) =>
  [id, tag, triage, not_aboard ? "not aboard" : status].filter(Boolean).join(" ");
const showPerson = ({ name, tag, color, laterColor }) =>
  `${name} (${tag ?? "no tag"}, ${[...new Set([color, laterColor])].join(" then ")})`;

function showRequest({ step, line, body: { incident, ...body }, minute, answer }) {
  const { run } = step;
  const vehicle = run.unit ? [run.unit.agency, run.unit.kind, run.unit.number].filter(Boolean).join(" ") : run.kind;
  const who = `run ${run.number}, ${vehicle}${step.person ? `, ${step.person.name}` : ""}`;
  const late = step.minute > step.heard ? ` heard ${step.heard.toFixed(1)}` : "";
  const records = [answer.patient ?? answer.patients ?? answer].flat().filter((record) => record.status);
  const trip = answer.trip ?? answer.patient?.trip;
  const outcome = [...records.map(showRecord), trip && `trip ${trip}`, ...(answer.warnings ?? []).map((w) => w.code)];
  return shortIds(
    `${step.minute.toFixed(1).padStart(9)} [${who}]${late}${minute === null ? " undated" : ""} ${line} ` +
      `${JSON.stringify(body)}\n${" ".repeat(12)}-> ${outcome.filter(Boolean).join("; ")}`,
  );
}

export const printTrace = (trace) => console.log(trace.map(showRequest).join("\n"));

/** The commonest cause first, and within it the shortest trace. */
function byCause(findings) {
  const groups = new Map();
  for (const finding of findings.toSorted((a, b) => a.trace.length - b.trace.length))
    groups.set(finding.cause, [...(groups.get(finding.cause) ?? []), finding]);
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

export function printCauses(sum, traced) {
  for (const [name, title] of Object.entries(TITLES)) {
    const findings = sum.found[name];
    if (!findings.length || (name === "passingFlags" && findings.length === sum.found.flags.length)) continue;
    const most = sum.mostAtOnce[name];
    console.log(`  ${title}: ${findings.length}${most ? `, and ${most.count} at once in seed ${most.seed}` : ""}`);
    for (const group of byCause(findings)) {
      const [{ cause, seed, trace, records, person }] = group;
      console.log(`${String(group.length).padStart(7)}  ${cause} (seed ${seed})`);
      if (!traced.includes(name)) continue;
      printTrace(trace);
      const whose = person ? `${showPerson(person)} of run ${person.run.number}; ` : "";
      console.log(shortIds(`${" ".repeat(9)} then: ${whose}${records.map(showRecord).join("; ")}`));
    }
  }
}

export function printTable(sums) {
  const rate = (sum, findings) => per100(sum, findings.length).toFixed(2);
  const flagRows = (name, indent) => ({
    [`${indent}${TITLES[name].replace(indent && "pairs flagged, ", "")}`]: (sum) => rate(sum, sum.found[name]),
    [`${indent}  the false ones`]: (sum) =>
      rate(
        sum,
        sum.found[name].filter(({ cause }) => cause.startsWith("false")),
      ),
    [`${indent}  the most at once (a count)`]: (sum) => sum.mostAtOnce[name].count,
  });
  const rows = [
    [TITLES.mixed, (sum) => rate(sum, sum.found.mixed)],
    ["  not from a mistyped tag that is another's", (sum) => rate(sum, unexcused(sum.found.mixed))],
    [TITLES.hidden, (sum) => rate(sum, sum.found.hidden)],
    ["  not from a mistyped tag that is another's", (sum) => rate(sum, unexcused(sum.found.hidden))],
    [TITLES.ghosts, (sum) => rate(sum, sum.found.ghosts)],
    ["left on the board as not aboard", (sum) => per100(sum, sum.notAboard).toFixed(2)],
    ...Object.entries(flagRows("flags", "")),
    ...Object.entries(flagRows("passingFlags", "  ")),
  ];
  const print = (title, cells) => console.log(title.padEnd(46) + cells.map((c) => String(c).padStart(14)).join(""));
  print("per 100 patients", Object.keys(sums));
  for (const [title, cell] of rows) print(title, Object.values(sums).map(cell));
}
