// Runs the checks on a history and a log, and puts the result into words. Nothing in this folder does any I/O.
import { checkCapacity } from "./capacity.mjs";
import { checkOnce } from "./once.mjs";
import { checkOrder } from "./order.mjs";
import { longestSilence } from "./silence.mjs";
import { isAccepted, join } from "./writes.mjs";

const SILENCE_SECONDS = 5;
const SHOWN = 3;

function checkSilence(history) {
  const daemons = [...new Set(history.requests.map(({ daemon }) => daemon))].sort();
  const { seconds, from, to, judged, requests } = longestSilence(history, daemons);
  const what = `intake had no 2xx from ${moment(from)} to ${moment(to)}`;
  return {
    judged,
    seconds,
    byDaemon: daemons.map((name) => ({ name, ...longestSilence(history, [name]) })),
    failures: seconds > SILENCE_SECONDS ? [{ what, requests }] : [],
  };
}

/** A write that was refused, or never taken, is missed by the other checks. */
function checkTaken({ writes }) {
  // A seq that was read from a primary just before it was lost may be ahead of the log.
  const isExcused = ({ body, attempts }) => body.as_of_seq && attempts.at(-1).status === 422;
  const failures = writes
    .filter((write) => !write.attempts.some(isAccepted) && !isExcused(write))
    .map(({ key, attempts }) => ({ what: `${key} never got a 2xx`, requests: attempts }));
  return { judged: writes.length, failures };
}

/** Each check's `failures`, and how many things it `judged`. */
export function judge(history, log) {
  const joined = join(history.requests, log);
  return {
    once: checkOnce(joined, log),
    order: checkOrder(joined, log),
    capacity: checkCapacity(joined, history.requests),
    silence: checkSilence(history),
    taken: checkTaken(joined),
  };
}

/** A check that judged nothing has shown nothing. */
export const passes = ({ judged, failures }) => judged > 0 && failures.length === 0;

const moment = (time) => `${(time / 1000).toFixed(3)} s`;

function faultsBetween(faults, from, to) {
  const inForce = faults.filter((fault) => fault.from <= to && fault.to >= from);
  const last = faults.filter((fault) => fault.to < from).sort((a, b) => a.to - b.to);
  const words = (fault) => `${fault.fault} (${moment(fault.from)} to ${moment(fault.to)})`;
  return [...inForce.map(words), ...last.slice(-1).map((fault) => `after ${words(fault)}`)].join("; ") || "none";
}

function describeFailure({ what, requests }, faults) {
  const few = requests.length > 6 ? [...requests.slice(0, 3), ...requests.slice(-3)] : requests;
  const lines = few.map(({ sent, answered, daemon, key, line, body, status, error, capacity, patient }) => {
    const answer = JSON.stringify(error ?? capacity ?? patient) ?? "";
    return `      ${moment(sent)} to ${moment(answered)} at ${daemon}: ${key ?? ""} ${line} ${JSON.stringify(body) ?? ""}
        -> ${status} ${answer}
        faults: ${faultsBetween(faults, sent, answered)}`;
  });
  return [`    ${what}`, ...lines].join("\n");
}

export function describe({ once, order, capacity, silence, taken }, faults) {
  const own = silence.byDaemon.map(
    ({ name, seconds, from, to }) =>
      `\n    ${name} by itself: ${seconds.toFixed(1)} s; ${faultsBetween(faults, from, to)}`,
  );
  return [
    [once, `1. everyone is there, once: ${once.judged} acknowledged writes`],
    [order, `2. no older report replaced a newer one: ${order.judged} values`],
    [
      capacity,
      `3. no live capacity offered too much: ${capacity.judged} answers, of which ${capacity.reads} were reads, ` +
        `${capacity.aboveZero} offered places, and ${capacity.exact} were the truth exactly`,
    ],
    [
      silence,
      `4. the longest time without a 2xx: ${silence.seconds.toFixed(1)} s, among ${silence.judged}${own.join("")}`,
    ],
    [taken, `5. every write was taken in the end: ${taken.judged} writes`],
  ]
    .flatMap(([check, title]) => [
      `${passes(check) ? "ok  " : "FAIL"} ${title}`,
      ...check.failures.slice(0, SHOWN).map((failure) => describeFailure(failure, faults)),
      ...(check.failures.length > SHOWN ? [`    and ${check.failures.length - SHOWN} more`] : []),
    ])
    .join("\n");
}
