// Joins the history to the log: which requests are one write, and which write made each event.

export const COLORS = ["red", "yellow", "green"];
export const isAccepted = ({ status }) => status >= 200 && status < 300;

/** `older` was answered before `newer` was first sent. */
export const precedes = (older, newer) => older.answered < newer.sent;

/** What a report or a capacity document says, by subject. A status is known by its note. */
export const wordsOfCapacity = ({ red, yellow, green, note }) =>
  Object.entries({ red, yellow, green, status: note }).filter(([, value]) => value !== undefined);

export const wordsOfPatient = (n, { triage, location }) =>
  Object.entries({ [`triage of ${n}`]: triage, [`location of ${n}`]: location }).filter(([, value]) => value);

function wordsOf({ kind, n, body }) {
  return kind === "report"
    ? wordsOfCapacity(body)
    : kind === "step"
      ? []
      : wordsOfPatient(n, body.patients?.[0] ?? body);
}

/** By key: when it was first `sent`, when it first got a 2xx (`answered`), its `attempts`, and its `words`. */
function gather(requests) {
  const writes = new Map();
  for (const request of requests.filter(({ key }) => key).sort((a, b) => a.sent - b.sent)) {
    const { key, kind, n, body, event, sent } = request;
    if (!writes.has(key))
      writes.set(key, { key, kind, n, body, event, sent, answered: Infinity, attempts: [], events: [] });
    const write = writes.get(key);
    write.words ??= wordsOf(request);
    write.attempts.push(request);
    if (isAccepted(request)) write.answered = Math.min(write.answered, request.answered);
  }
  return writes;
}

/** Each event gets its `write`, if it has one, and each write its `events`. `author` finds who said a word. */
export function join(requests, log) {
  const writes = gather(requests);
  const authors = new Map();
  for (const write of writes.values()) for (const word of write.words) authors.set(word.join(), write);
  const author = (word) => authors.get(word?.join());

  function writeOf({ type, n, said, report }) {
    if (report) return author(wordsOfCapacity(report)[0]);
    if (type === "patient.notified" || type === "patient.arrived") return writes.get(`n${n}`);
    if (type === "patient.retriaged") return author(wordsOfPatient(n, { triage: said })[0]);
    return writes.get(`s${n}`)?.event === type ? writes.get(`s${n}`) : undefined;
  }
  const events = log.events.map((event) => ({ ...event, write: writeOf(event) }));
  for (const event of events) event.write?.events.push(event);
  return { writes: [...writes.values()], events, author };
}
