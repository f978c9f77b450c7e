// make bench: each part in a new instance, with its baseline beside it. Parts may be named as arguments.
import { Hospital } from "../../../tests/browser/support.mjs";
import { boardScans } from "./board.mjs";
import { behindBulkWork } from "./bulk.mjs";
import { frozenDatabase, twoDaemons } from "./faults.mjs";
import { notificationRate, pollRate, pollsUnderLoad, streams } from "./load.mjs";
import { largeRegion } from "./region.mjs";
import { addHistory, fieldPage, history, imports, largeIncident } from "./size.mjs";

const PARTS = {
  polls: pollRate,
  busy: (hospital) => addHistory(hospital, 0, 99_999).then(() => pollsUnderLoad(hospital)),
  notifications: notificationRate,
  streams,
  history,
  incident: largeIncident,
  imports,
  bulk: behindBulkWork,
  page: fieldPage,
  pair: twoDaemons,
  freeze: frozenDatabase,
  board: boardScans,
  region: largeRegion,
};

console.log("| work | intaked | baseline | ratio |\n|---|---|---|---|");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  if (!PARTS[name]) throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);
  const hospital = await Hospital.open();
  try {
    await PARTS[name](hospital);
  } finally {
    await hospital.close();
  }
}
process.exit();
