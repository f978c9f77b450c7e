// Joins the saved profiles to the source files: for each function, what could have run, and whether it did.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const lineAt = (text, offset) => text.slice(0, offset).split("\n").length;

const filesUnder = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );

/** By name, not by oid: each database has its own, and the daemon may load the rules anew. */
function readProfiles(folder) {
  const profiles = new Map();
  for (const file of filesUnder(folder).filter((name) => name.endsWith(".json")))
    for (const profile of JSON.parse(readFileSync(file, "utf8") || "[]"))
      profiles.set(profile.name, [...(profiles.get(profile.name) ?? []), profile]);
  return profiles;
}

/** Each arm of an `if` or `case`, loop body and exception handler, and the way past an `if` that has no `else`. */
function branchesOf(statement, statements) {
  const arms = statements.filter((each) => each.parent === statement.id && each.place === 1 && each.branch !== "body");
  const branches = arms.map(({ line, branch, runs }) => ({ line, what: `${branch} never entered`, hit: runs > 0 }));
  if (statement.kind === "IF" && !arms.some((arm) => arm.branch === "else body")) {
    const passes = arms.reduce((left, arm) => left - arm.runs, statement.runs - statement.errors);
    branches.push({ line: statement.line, what: "condition never false", hit: passes > 0 });
  }
  return branches;
}

/** Lines count from the start of the body. Profiles of one body give the same points in the same order. */
function pointsOf({ statements }) {
  const written = statements.filter((each) => each.line > 0 && each.kind !== "statement block");
  return [
    ...written.map(({ line, kind, runs }) => ({ type: "statements", line, what: `${kind} never run`, hit: runs > 0 })),
    ...statements.flatMap((each) => branchesOf(each, statements)).map((each) => ({ type: "branches", ...each })),
  ];
}

/** A function that format() writes when the rules are loaded has %s where its body has more. */
function isBodyOf(source, body) {
  const pieces = (source.split("$$")[1] ?? "").split("%s");
  const literal = (piece) => piece.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return source.includes(`$${body}$`) || new RegExp(`^${pieces.map(literal).join(".*")}$`).test(body);
}

function pointsOfFunction(text, start, name, profiles) {
  const written = text.indexOf(profiles[0].body, start);
  const bodyLine = lineAt(text, written < 0 ? text.indexOf("$$", start) : written);
  const [first, ...others] = profiles.map(pointsOf);
  const called = profiles.some(({ calls, statements }) => calls > 0 || statements.some((each) => each.runs > 0));
  return [
    { type: "functions", line: lineAt(text, start), what: "never called", hit: called },
    ...first.map((point, n) => ({
      ...point,
      line: bodyLine + point.line - 1,
      hit: point.hit || others.some((points) => points[n].hit),
    })),
  ].map((point) => ({ ...point, name, called }));
}

function pointsOfFile(file, profiles) {
  const text = readFileSync(file, "utf8");
  const heads = [...text.matchAll(/^create (?:or replace )?(?:function|procedure) (\w+)/gim)];
  return heads.flatMap(({ 1: name, index }, n) => {
    // The body tells overloads apart, and today's function from that of a restored release.
    const source = text.slice(index, heads[n + 1]?.index);
    const own = (profiles.get(name) ?? []).filter(({ body }) => isBodyOf(source, body));
    assert.ok(own.length, `${file}: no database had ${name} with this body between dollar quotes`);
    return pointsOfFunction(text, index, name, own);
  });
}

/** [{file, points: [{type, name, line, what, hit, called}]}] */
export function sqlCoverage(sourceFolder, profileFolder) {
  const profiles = readProfiles(profileFolder);
  return filesUnder(sourceFolder)
    .filter((file) => file.endsWith(".sql"))
    .sort()
    .map((file) => ({ file, points: pointsOfFile(file, profiles) }))
    .filter(({ points }) => points.length);
}
