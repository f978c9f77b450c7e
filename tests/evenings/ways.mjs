// The ways to play the same evenings, what is wanted of each, and the sum of what they find.
import { appendFileSync } from "node:fs";
import { Hospital } from "../browser/support.mjs";
import { MISTYPED } from "./causes.mjs";
import { HospitalDesk, RADIO_HOSPITALS, TransportDesk } from "./desks.mjs";
import { Nurse, scannerOnly, withoutTrips } from "./doors.mjs";
import { play } from "./play.mjs";

const nurse = (line) => new Nurse(line, false);

/** `ghosts` and `flags` are the most wanted per 100 patients, and `atOnce` the most pairs at any moment. */
export const WAYS = {
  nurse: { Desk: HospitalDesk, door: nurse, wanted: { ghosts: 2, flags: 15, atOnce: 20 } },
  "always-empty": {
    Desk: HospitalDesk,
    door: (line) => new Nurse(line, true),
    wanted: { ghosts: 0.5, flags: 15, atOnce: 20 },
  },
  scanner: { Desk: HospitalDesk, door: scannerOnly },
  "no-trips": { Desk: HospitalDesk, door: withoutTrips },
  outage: { Desk: HospitalDesk, door: nurse, outage: true },
  "transport-log": { Desk: TransportDesk },
};

/** Two people in one record, per 100 patients, in any way. */
const MIXED_WANTED = 0.1;

export async function openHospital() {
  const hospital = await Hospital.open();
  await hospital.stop();
  for (const id of RADIO_HOSPITALS) appendFileSync(hospital.env.CONFIG, `\n[peer.${id}]\nname = ${id}\n`);
  await hospital.start();
  return hospital;
}

export async function measure(hospital, evenings, way, undated) {
  const sum = { patients: 0, notAboard: 0, found: {}, mostAtOnce: {} };
  for (const evening of evenings) {
    const { found, mostAtOnce, notAboard, trace } = await play(hospital, evening, way, undated);
    sum.patients += evening.people.length;
    sum.notAboard += notAboard;
    sum.lastTrace = trace;
    for (const [name, each] of Object.entries(found)) sum.found[name] = [...(sum.found[name] ?? []), ...each.values()];
    for (const [name, count] of Object.entries(mostAtOnce))
      if (!(sum.mostAtOnce[name]?.count >= count)) sum.mostAtOnce[name] = { count, seed: evening.seed };
  }
  return sum;
}

export const per100 = (sum, count) => (100 * count) / sum.patients;
export const unexcused = (findings) => findings.filter(({ cause }) => cause !== MISTYPED);

/** The names of the measures that are worse than wanted. With a `baseline`, records may be mixed as often as in it. */
export function misses(sum, { wanted = {} }, baseline) {
  const { mixed, hidden, ghosts, flags } = sum.found;
  const missed = {
    mixed: per100(sum, mixed.length) >= MIXED_WANTED && !(mixed.length <= baseline?.found.mixed.length),
    hidden: unexcused(hidden).length > 0,
    ghosts: per100(sum, ghosts.length) > wanted.ghosts,
    flags: per100(sum, flags.length) > wanted.flags || sum.mostAtOnce.flags.count > wanted.atOnce,
  };
  return Object.keys(missed).filter((name) => missed[name]);
}
