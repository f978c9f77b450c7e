// Prints the tables of tests/coverage/run, and writes sql-missed.txt: report.mjs OUTPUT-FOLDER
import { readFileSync, writeFileSync } from "node:fs";
import { sqlCoverage } from "./sql.mjs";

const out = process.argv[2];

function share(points, type) {
  const all = points.filter((point) => point.type === type);
  const hit = all.filter((point) => point.hit).length;
  return all.length ? `${hit}/${all.length} ${String(Math.floor((100 * hit) / all.length)).padStart(3)}%` : "-";
}

function printTable(title, types, files) {
  const print = (name, cells) => console.log(name.padEnd(52) + cells.map((cell) => cell.padStart(18)).join(""));
  console.log();
  print(title, types);
  for (const { file, points } of [...files, { file: "total", points: files.flatMap((each) => each.points) }])
    print(
      file,
      types.map((type) => share(points, type)),
    );
}

const c = JSON.parse(readFileSync(`${out}/c.json`, "utf8")).files.map(({ file, lines }) => ({
  file,
  points: lines
    .filter((line) => !line["gcovr/noncode"])
    .flatMap(({ count, branches }) => [
      { type: "lines", hit: count > 0 },
      ...branches.map((branch) => ({ type: "branches", hit: branch.count > 0 })),
    ]),
}));
printTable("C", ["lines", "branches"], c);

const sql = sqlCoverage("sql/functions", `${out}/profiles`);
printTable("SQL", ["functions", "statements", "branches"], sql);

// A function that was never called gets one line, and not one for each statement.
const missed = sql.flatMap(({ file, points }) =>
  points
    .filter(({ hit, called, type }) => !hit && (called || type === "functions"))
    .sort((one, other) => one.line - other.line)
    .map(({ line, name, what }) => `${file}:${line}: ${name}: ${what}\n`),
);
writeFileSync(`${out}/sql-missed.txt`, missed.join(""));

const errors = readFileSync(`${out}/profiles/errors`, "utf8");
if (errors) console.error(`Some SQL profiles could not be saved, so the figures may be too low:\n${errors}`);
