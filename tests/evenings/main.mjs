// make evenings, with OPTIONS='...'.
import { parseArgs } from "node:util";
import { printCauses, printTable, printTrace, TITLES } from "./report.mjs";
import { measure, misses, openHospital, WAYS } from "./ways.mjs";
import { eveningsOf } from "./world.mjs";

const USAGE = `Options:
  --patients N      play evenings until they have this many (3000)
  --seed N          the first evening's seed (1)
  --replay SEED     play that one evening, and print every request
  --ways A,B        of ${Object.keys(WAYS).join(", ")} (all)
  --trace A,B       print the shortest example of each cause of ${Object.keys(TITLES).join(", ")}; or none
                    (those that miss what is wanted)
  --baseline DIR    also play no-trips against another built checkout, such as release 0.1.0
  --ambiguous       add calls that no rule may settle; ghosts and flags are then only reported
  --undated         send no "at" with what is entered at once; much slower`;

function readOptions() {
  const text = { type: "string" };
  const { values } = parseArgs({
    options: {
      patients: text,
      seed: text,
      replay: text,
      ways: text,
      trace: text,
      baseline: text,
      ambiguous: { type: "boolean" },
      undated: { type: "boolean" },
    },
  });
  const whole = (name, otherwise) => {
    if (!/^[1-9]\d{0,8}$/.test(values[name] ?? "1")) throw new Error(`--${name} must be a whole number above 0`);
    return Number(values[name] ?? otherwise);
  };
  const names = (name, known) =>
    values[name]?.split(",").map((each) => {
      if (!known.includes(each)) throw new Error(`--${name} has no "${each}"`);
      return each;
    });
  return {
    ...values,
    evenings: values.replay
      ? eveningsOf(1, whole("replay"), values.ambiguous)
      : eveningsOf(whole("patients", 3000), whole("seed", 1), values.ambiguous),
    ways: names("ways", Object.keys(WAYS)) ?? Object.keys(WAYS),
    trace: names("trace", [...Object.keys(TITLES), "none"]),
  };
}

/** The tools that start and reset a hospital are found from the working directory, so each checkout uses its own. */
async function inCheckout(dir, work) {
  const home = process.cwd();
  process.chdir(dir);
  const hospital = await openHospital();
  try {
    return await work(hospital);
  } finally {
    await hospital.close();
    process.chdir(home);
  }
}

async function main({ evenings, ways, trace, baseline, replay, undated, ambiguous }) {
  const [sums, missed] = [{}, []];
  if (baseline) {
    sums.baseline = await inCheckout(baseline, (hospital) => measure(hospital, evenings, WAYS["no-trips"], undated));
    console.log("baseline");
    printCauses(sums.baseline, trace ?? []);
  }
  await inCheckout(".", async (hospital) => {
    for (const name of ways) {
      sums[name] = await measure(hospital, evenings, WAYS[name], undated);
      const worse = misses(sums[name], ambiguous ? {} : WAYS[name], sums.baseline);
      missed.push(...worse.map((each) => `${name}: ${TITLES[each]}`));
      console.log(`\n${name}`);
      if (replay) printTrace(sums[name].lastTrace);
      printCauses(sums[name], trace ?? worse);
    }
  });
  console.log(`\n${sums[ways[0]].patients} invented patients in ${evenings.length} evenings. The rates are guesses.\n`);
  printTable(sums);
  console.log(missed.length ? `\nWorse than wanted:\n  ${missed.join("\n  ")}` : "\nAll are as wanted.");
  return missed.length ? 1 : 0;
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(64);
}
process.exit(await main(options));
