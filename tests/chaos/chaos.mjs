// make chaos. PATIENTS, FAULTS and SEED change it.
import { Hospital } from "../browser/support.mjs";
import { storm } from "./storm.mjs";

const { PATIENTS = 10_000, FAULTS = 50, SEED = 1 } = process.env;
const hospital = await Hospital.open();
try {
  console.log(await storm(hospital, { patients: Number(PATIENTS), faults: Number(FAULTS), seed: Number(SEED) }));
  console.log(
    `${PATIENTS} patients through ${FAULTS} faults: none lost, none doubled, the ledger equal to a recount, the chain intact.`,
  );
} catch (error) {
  console.error(hospital.log.split("\n").slice(-30).join("\n"), error);
  process.exitCode = 1;
}
await hospital.close();
process.exit();
