// No capacity that was shown as live offered more than the truth: what is committed, and the answering daemon's spool.
//
// An answer passes if there is one point of the log, possible between its request and itself, where that holds of all
// three colors. The point is no earlier than anything that anyone had been shown as committed, and no later than
// the first event whose request was still unsent.
import { lastIndex, truthOf } from "./truth.mjs";
import { COLORS, isAccepted, precedes } from "./writes.mjs";

/** Returns a function of a time: the last event that was known to be committed by then, and the answer that showed it. */
function knownCommitted(requests, writes, states) {
  const proofs = [];
  for (const { attempts, events } of writes)
    for (const request of attempts)
      if (isAccepted(request) && request.status !== 202 && events.length) proofs.push({ request, seq: events[0].seq });
  // A read may have seen a primary's last commits, which no standby got. Their numbers are then of other events.
  for (const request of requests.filter(({ kind, capacity }) => kind === "read" && capacity?.live)) {
    const { seq, available } = request.capacity;
    const truth = states[seq] && !states[seq].closed && availableOf(states[seq]);
    if (truth && COLORS.every((color) => truth[color] === available[color])) proofs.push({ request, seq });
  }
  const rising = [{ request: { answered: -Infinity }, seq: 0 }];
  for (const proof of proofs.sort((a, b) => a.request.answered - b.request.answered))
    if (proof.seq > rising.at(-1).seq) rising.push(proof);
  return (time) => rising[lastIndex(rising, ({ request }) => request.answered < time)];
}

/** The 202s of one daemon, oldest first. */
const spooledAt = (daemon, writes) =>
  writes
    .flatMap((write) => write.attempts.map((request) => ({ write, request, seq: write.events[0]?.seq })))
    .filter(({ request }) => request.daemon === daemon && request.status === 202)
    .sort((a, b) => a.request.answered - b.request.answered);

/** What may be offered at one point of the log, with `waiting` in the spool. */
function mayOffer({ states, takes }, point, waiting) {
  const left = { ...states[point].left };
  let { closed } = states[point];
  for (const { write, seq } of waiting) {
    if (takes.has(seq)) left[takes.get(seq)]--;
    const { report } = write.events[0];
    if (report?.status) closed = report.status === "closed";
    for (const color of COLORS.filter((each) => report?.[each] !== undefined)) {
      // What it left when it was logged, but for those who were logged after this point.
      left[color] = states[seq].left[color];
      for (let later = point + 1; later < seq && left[color] < report[color]; later++)
        left[color] += takes.get(later) === color;
    }
  }
  return { left, closed };
}

/** A report may be in the spool before its 202 is seen, or wait there only to give way to one that is not yet logged. */
function withPossibleReports({ left, closed }, state, reports, { offered, note }) {
  for (const { write } of reports) {
    const isNews = (standing) => !standing || !precedes(write, standing);
    if (note && write.body.note === note && isNews(state.statusBy)) closed &&= write.body.status === "closed";
    for (const color of COLORS)
      if (write.body[color] === offered[color] && offered[color] !== state.reports[color]?.body[color])
        if (isNews(state.reports[color])) left[color] = Math.max(left[color], offered[color]);
  }
  return { left, closed };
}

const availableOf = ({ left, closed }) =>
  Object.fromEntries(COLORS.map((color) => [color, closed ? 0 : Math.max(0, left[color] || 0)]));

export function checkCapacity({ writes, events }, requests) {
  const model = truthOf(events);
  const { states, possibleAt } = model;
  const committedAt = knownCommitted(requests, writes, states);
  // A repeat gets the first answer again, so it speaks of some time since the first attempt, at either daemon.
  const firstSent = new Map(writes.map(({ key, sent }) => [key, sent]));
  const live = requests.filter(({ capacity }) => capacity?.live).sort((a, b) => a.sent - b.sent);
  const result = { judged: live.length, reads: 0, aboveZero: 0, exact: 0, failures: [] };

  for (const daemon of new Set(live.map((request) => request.daemon))) {
    const spooled = spooledAt(daemon, writes);
    const reports = spooled.filter(({ write }) => write.kind === "report");
    let [next, spool] = [0, []];
    for (const request of live.filter((each) => each.daemon === daemon)) {
      const { capacity, sent, answered } = request;
      while (spooled[next]?.request.answered < sent) spool.push(spooled[next++]);
      const committed = committedAt(sent).seq;
      // A write that got a second 202 is in the spool once.
      spool = [...new Map(spool.filter(({ seq }) => seq > committed).map((entry) => [entry.seq, entry])).values()];

      const since = firstSent.get(request.key) ?? sent;
      const proof = committedAt(since);
      const last = Math.max(proof.seq, possibleAt(answered));
      const waitingAt = (point) => (since < sent ? [] : spool.filter(({ seq }) => seq > point));
      const truthAt = (point) => mayOffer(model, point, waitingAt(point));
      const covers = (truth) => {
        const available = availableOf(truth);
        return COLORS.every((color) => capacity.available[color] <= available[color]);
      };

      const nearest = Math.min(Math.max(capacity.seq, proof.seq), last);
      const available = availableOf(truthAt(nearest));
      result.reads += request.kind === "read";
      result.aboveZero += COLORS.some((color) => capacity.available[color] > 0);
      result.exact += COLORS.every((color) => capacity.available[color] === available[color]);
      if (covers(truthAt(nearest))) continue;

      const possible = reports.filter(({ request, seq }) => request.sent < answered && !(seq <= proof.seq));
      const passesAt = (point) => {
        const counted = new Set(waitingAt(point).map(({ write }) => write));
        const unlogged = possible.filter(({ write, seq }) => !(seq <= point) && !counted.has(write));
        return covers(withPossibleReports(truthAt(point), states[point], unlogged, capacity));
      };
      let point = proof.seq;
      while (point <= last && !passesAt(point)) point++;
      if (point <= last) continue;

      const color = COLORS.find((each) => capacity.available[each] > available[each]);
      const waiting = waitingAt(nearest);
      const report = states[nearest].reports[color]?.attempts.at(-1);
      result.failures.push({
        what:
          `daemon ${daemon} showed ${capacity.available[color]} ${color} as live, as of event ${capacity.seq}. The truth ` +
          `was ${available[color]} at event ${nearest}, with ${waiting.length} in its spool, and no point from ` +
          `${proof.seq} to ${last} allows what it showed`,
        requests: [report, proof.seq && proof.request, waiting[0]?.request, request].filter(Boolean),
      });
    }
  }
  return result;
}
