// Fails if a SQL function calls into a later layer, except through a listed hook, or if files call each other in a
// circle. Also keeps the matcher pure, and spans of time in the one file that names them.
import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../../sql/", import.meta.url);
const MOST_HOOKS = 10;
const LONGEST_LINE = 120;
const PURE = ["4_intake/matcher.sql", "4_intake/counts.sql", "4_intake/trip_choice.sql"];
const TIME_WINDOWS = "0_base/time_windows.sql";

const faults = [];
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
const list = (path) => readdirSync(new URL(path, ROOT)).sort();
const matchesOf = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const layerOf = (file) => file.split("/")[0];

/** By file, its text without comments. */
function readSources() {
  const sources = new Map();
  for (const layer of list("functions").filter((name) => name !== "hooks.txt")) {
    if (!/^\d_[a-z]+$/.test(layer)) faults.push(`${layer} is in no layer's folder`);
    else
      for (const file of list(`functions/${layer}`).map((name) => `${layer}/${name}`))
        sources.set(file, read(`functions/${file}`).replace(/('[^']*')|--.*/g, "$1"));
  }
  return sources;
}

/** By name, each function's file, body and the functions that it calls. */
function functionsIn(sources) {
  const functions = new Map();
  for (const [file, text] of sources)
    for (const [, name, body] of text.matchAll(/create function (\w+)\((.*?\$\$.*?)\$\$/gs)) {
      if (functions.has(name)) faults.push(`${file}: ${name} is also in ${functions.get(name).file}`);
      functions.set(name, { file, body });
    }
  for (const each of functions.values())
    each.calls = [...new Set(matchesOf(each.body, /(\w+)\(/g))].filter((name) => functions.has(name));
  return functions;
}

/** Returns, by file, the other files that it calls. */
function checkLayers(functions, hooks) {
  const unused = new Set(hooks);
  const uses = new Map();
  for (const [name, { file, calls }] of functions)
    for (const callee of calls) {
      const target = functions.get(callee).file;
      if (layerOf(target) <= layerOf(file)) {
        if (target !== file) uses.set(file, (uses.get(file) ?? new Map()).set(target, `${name} calls ${callee}`));
      } else if (hooks.includes(`${name} ${callee}`)) unused.delete(`${name} ${callee}`);
      else faults.push(`${file}: ${name} calls ${callee} of the later layer ${layerOf(target)}`);
    }
  for (const hook of unused) faults.push(`hooks.txt: "${hook}" is no call into a later layer`);
  if (hooks.length > MOST_HOOKS) faults.push(`hooks.txt: there are ${hooks.length} hooks, of ${MOST_HOOKS} at most`);
  return uses;
}

function checkCycles(uses) {
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) {
      const circle = [...path.slice(path.indexOf(file)), file];
      const steps = circle.slice(1).map((to, n) => `${circle[n]} (${uses.get(circle[n]).get(to)})`);
      faults.push(`these files form a cycle: ${steps.join(", ")}`);
    } else if (!done.has(file)) {
      for (const next of uses.get(file)?.keys() ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of uses.keys()) visit(file, []);
}

function checkMatcherIsPure(functions) {
  const tables = list("migrations").flatMap((name) => matchesOf(read(`migrations/${name}`), /create table (\w+)/g));
  const impure = new RegExp(`\\b((from|join|update|into) (${tables.join("|")})\\b|now\\(|set_config\\()`);
  const reached = new Set([...functions.keys()].filter((name) => PURE.includes(functions.get(name).file)));
  for (const file of PURE)
    if (![...reached].some((name) => functions.get(name).file === file)) faults.push(`${file} has no function`);
  for (const name of reached) {
    const { file, body, calls } = functions.get(name);
    if (impure.test(body)) faults.push(`${file}: ${name} is part of the matcher, and has "${body.match(impure)[0]}"`);
    for (const callee of calls) reached.add(callee);
  }
}

function checkTimeWindows(sources) {
  for (const [file, text] of sources)
    for (const span of file === TIME_WINDOWS ? [] : matchesOf(text, /(interval '[^']*')/g))
      faults.push(`${file}: give ${span} a name in ${TIME_WINDOWS}`);
}

function checkLineLengths(files) {
  for (const file of files)
    for (const [n, line] of read(`functions/${file}`).split("\n").entries())
      if (line.length > LONGEST_LINE) faults.push(`${file}:${n + 1}: is longer than ${LONGEST_LINE} characters`);
}

const sources = readSources();
const functions = functionsIn(sources);
checkCycles(checkLayers(functions, matchesOf(read("functions/hooks.txt"), /^(\w+ \w+)/gm)));
checkMatcherIsPure(functions);
checkTimeWindows(sources);
checkLineLengths(sources.keys());
for (const fault of faults) console.error(fault);
process.exitCode = faults.length ? 1 : 0;
