// No older report has replaced a newer one, or kept it out: in the log, in an answer, or at the end.
import { isAccepted, precedes, wordsOfCapacity, wordsOfPatient } from "./writes.mjs";

const shownCapacity = ({ offered, note }) => wordsOfCapacity({ ...offered, note });

export function checkOrder({ writes, events, author }, log) {
  const failures = new Map();
  let judged = 0;

  function judge(word, rival, where) {
    const standing = author(word);
    if (!standing || !rival) return; // a preset has no author
    judged++;
    const pair = `${standing.key} ${rival.key}`;
    if (precedes(standing, rival) && !failures.has(pair))
      failures.set(pair, {
        what: `${where}, ${word[0]} is that of ${standing.key}, though ${rival.key} is newer`,
        requests: [...standing.attempts, ...rival.attempts],
      });
  }

  // By subject, the write that was sent last among those so far.
  const newest = new Map();
  function note(write) {
    for (const [subject] of write.words) if (!(newest.get(subject)?.sent > write.sent)) newest.set(subject, write);
  }

  for (const { seq, n, triage, report, write } of events) {
    if (write && write.kind !== "step") note(write);
    for (const word of report ? wordsOfCapacity(report) : wordsOfPatient(n, { triage }))
      judge(word, newest.get(word[0]), `at event ${seq}`);
  }

  for (const write of writes.filter(({ kind }) => kind === "report" || kind === "update"))
    for (const { capacity, patient } of write.attempts.filter((each) => isAccepted(each) && each.status !== 202)) {
      const shown = write.kind === "report" ? shownCapacity(capacity) : wordsOfPatient(write.n, patient);
      for (const word of shown)
        if (write.words.some(([subject]) => subject === word[0])) judge(word, write, "in the newer one's answer");
    }

  for (const write of writes) if (write.answered < Infinity) note(write);
  const last = new Map([...shownCapacity(log.capacity), ...log.patients.flatMap((p) => wordsOfPatient(p.n, p))]);
  for (const [subject, write] of newest) {
    if (write.kind === "intake") continue;
    if (last.has(subject)) judge([subject, last.get(subject)], write, "at the end");
    else failures.set(subject, { what: `at the end, ${subject} is blank`, requests: write.attempts });
  }
  return { judged, failures: [...failures.values()] };
}
