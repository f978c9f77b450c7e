// The places that were left after each event, worked out from the log and the clients' times alone.
import { COLORS, precedes } from "./writes.mjs";

const placeOf = ({ triage, status }) =>
  COLORS.includes(triage) && status !== "cancelled" && status !== "diverted" ? triage : undefined;

/** The index of the last that passes, in a list where those that pass come first. */
export function lastIndex(list, passes) {
  let [low, high] = [-1, list.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (passes(list[middle])) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Returns a function of a time: the last event that can have been committed by then. */
export function latestPossible(events) {
  let sent = -Infinity;
  const earliest = events.map(({ write }) => {
    sent = Math.max(sent, write?.sent ?? -Infinity);
    return sent;
  });
  return (time) => lastIndex(earliest, (each) => each <= time) + 1;
}

/**
 * `states[seq]` has the places `left` of each color, below 0 too, the `reports` that they rest on, and `closed`.
 * `takes` has the color of which an event took a place. A patient counts against a report if they took the place after it
 * in the log, after what the reporter had seen, or by a request that was sent after the report was answered.
 */
export function truthOf(events) {
  const possibleAt = latestPossible(events);
  const states = [{ left: {}, reports: {}, closed: false }];
  const takes = new Map();
  const places = []; // by seq
  const held = new Map(); // by patient

  for (const event of events) {
    const { seq, n, report, write } = event;
    const state = { ...states.at(-1), left: { ...states.at(-1).left } };
    if (report?.status) Object.assign(state, { closed: report.status === "closed", statusBy: write });
    for (const color of COLORS.filter((each) => report?.[each] !== undefined)) {
      const seen = write?.body.as_of_seq ?? seq;
      state.reports = { ...state.reports, [color]: write };
      state.left[color] = report[color];
      for (let before = Math.min(seen, possibleAt(write?.answered ?? Infinity)) + 1; before < seq; before++) {
        const place = places[before];
        if (place?.color !== color) continue;
        if (before > seen || (place.write && precedes(write, place.write))) {
          state.left[color]--;
          place.against = write;
        }
      }
    }
    const [old, color] = [held.get(n), placeOf(event)];
    if (event.triage && old?.color !== color) {
      if (old?.color && old.against === state.reports[old.color]) state.left[old.color]++;
      if (old) old.color = undefined;
      places[seq] = { color, write, against: state.reports[color] };
      held.set(n, places[seq]);
      if (color) {
        state.left[color]--;
        takes.set(seq, color);
      }
    }
    states.push(state);
  }
  return { states, takes, possibleAt };
}
