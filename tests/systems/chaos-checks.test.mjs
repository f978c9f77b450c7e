// The checks of make chaos pass an honest history, and fail each doctored one. Times are milliseconds.
import assert from "node:assert/strict";
import { test } from "node:test";
import { describe, judge, passes } from "../chaos/checks/verdict.mjs";

const red = (available, seq, offered = 10) => ({
  live: true,
  seq,
  available: { red: available, yellow: 0, green: 0 },
  offered: { red: offered },
});
const at = (daemon, sent, status, more) => ({ daemon, sent, answered: sent + 10, status, line: "", ...more });
const intake = (n, ...when) => ({ kind: "intake", key: `n${n}`, n, body: { triage: "red" }, ...at(...when) });
const report = (key, body, ...when) => ({ kind: "report", key, body, ...at(...when) });
const retriage = (n, triage, ...when) => ({
  kind: "update",
  key: `u${n}-${triage}`,
  n,
  body: { triage },
  ...at(...when),
});
const read = (daemon, sent, capacity) => ({ kind: "read", ...at(daemon, sent, 200, { capacity }) });

const notified = (n) => ({ type: "patient.notified", n, triage: "red", status: "inbound" });
const reported = (body) => ({ type: "capacity.reported", report: body });
const retriaged = (n, said, triage = said) => ({ type: "patient.retriaged", n, said, triage, status: "inbound" });

/** Ten places. Patient 0 is recorded at a, and patient 1 waits in b's spool until after 300. */
const evening = () => ({
  requests: [
    report("r0", { red: 10 }, "a", 0, 200, { capacity: red(10, 1) }),
    intake(0, "a", 100, 201, { capacity: red(9, 2) }),
    intake(1, "b", 200, 202),
    read("a", 300, red(9, 2)),
  ],
  faults: [],
  events: [reported({ red: 10 }), notified(0), notified(1)],
});

/** The checks of that evening, after `doctor` has had its way. The tables follow from the events. */
function verdict(doctor) {
  const story = evening();
  doctor(story);
  const events = story.events.map((event, index) => ({ ...event, seq: index + 1 }));
  const triage = (n) => events.findLast((event) => event.n === n).triage;
  const patients = events.filter(({ type }) => type === "patient.notified").map(({ n }) => ({ n, triage: triage(n) }));
  const { note, ...offered } = Object.assign({}, ...events.map((event) => event.report));
  const checks = judge(story, { events, patients, capacity: { offered, note } });
  return { checks, text: describe(checks, story.faults) };
}

function story(name, failing, pattern, doctor) {
  test(name, () => {
    const { checks, text } = verdict(doctor);
    assert.deepEqual(
      Object.keys(checks).filter((check) => !passes(checks[check])),
      failing,
      text,
    );
    assert.match(text, pattern);
  });
}

story(
  "one daemon need not know the other's spool",
  [],
  /3 answers, of which 1 were reads, 3 offered places, and 3/,
  () => {},
);

story("a patient who got 202 is gone", ["once"], /n1 got a 2xx and is not there[\s\S]*faults: primary killed/, (s) => {
  s.events.pop();
  s.faults.push({ fault: "primary killed", disables: [], from: 150, to: 250 });
});

story("a retry makes a second patient", ["once"], /n1 is there 2 times/, (s) => s.events.push(notified(1)));

story("an acknowledged step is gone", ["once"], /s0 got a 2xx and is not there/, (s) =>
  s.requests.push({ kind: "step", key: "s0", n: 0, event: "patient.acknowledged", body: {}, ...at("b", 400, 202) }),
);

story("a refused write is not overlooked", ["taken"], /n2 never got a 2xx/, (s) =>
  s.requests.push(intake(2, "a", 400, 500)),
);

story(
  "an old report returns, though a third one hides it by the end",
  ["order"],
  /at event 5, red is that of r1, though r2/,
  (s) => {
    s.requests.push(report("r1", { red: 8 }, "a", 400, 202), report("r2", { red: 2 }, "b", 500, 202));
    s.requests.push(report("r3", { red: 3 }, "b", 600, 202));
    s.events.push(reported({ red: 2 }), reported({ red: 8 }), reported({ red: 3 }));
  },
);

story("reports that overlap may land in either order", [], /ok {3}2\./, (s) => {
  s.requests.push(report("r1", { red: 8 }, "a", 400, 202), report("r2", { red: 2 }, "b", 405, 202));
  s.events.push(reported({ red: 2 }), reported({ red: 8 }));
});

story("an old status reopens the hospital", ["order"], /status is that of r1, though r2/, (s) => {
  const [open, closed] = [
    { status: "open", note: "r1" },
    { status: "closed", note: "r2" },
  ];
  s.requests.push(report("r1", open, "a", 400, 202), report("r2", closed, "b", 500, 202));
  s.events.push(reported(closed), reported(open));
});

story("a newer report leaves no trace", ["order"], /at the end, red is that of r0, though r1/, (s) =>
  s.requests.push(report("r1", { red: 2 }, "b", 400, 202)),
);

const twoColors = (s) => s.requests.push(retriage(0, "yellow", "a", 400, 202), retriage(0, "green", "b", 500, 202));

story("an old color returns", ["order"], /at event 5, triage of 0 is that of u0-yellow, though u0-green/, (s) => {
  twoColors(s);
  s.events.push(retriaged(0, "green"), retriaged(0, "yellow"));
});

story("an old color may be logged and not taken", [], /ok {3}2\./, (s) => {
  twoColors(s);
  s.events.push(retriaged(0, "green"), retriaged(0, "yellow", "green"));
});

story("a daemon is behind what the other has acknowledged", ["capacity"], /b showed 10 red.*truth was 9/, (s) =>
  s.requests.push(read("b", 111, red(10, 1))),
);

story("a read that overlaps a write may miss it", [], /4 answers/, (s) => s.requests.push(read("b", 109, red(10, 1))));

story(
  "a daemon leaves out its own spool",
  ["capacity"],
  /b showed 9 red.*truth was 8 at event 2, with 1 in its spool/,
  (s) => s.requests.push(read("b", 300, red(9, 2))),
);

story("a daemon is behind what a read has shown", ["capacity"], /a showed 9 red.*truth was 8/, (s) =>
  s.requests.push(read("b", 400, red(8, 3)), read("a", 500, red(9, 2))),
);

story("degraded numbers are not judged", [], /3 answers/, (s) =>
  s.requests.push(read("b", 300, { ...red(10, 1), live: false })),
);

story("a report that is yet to be sent excuses nothing", ["capacity"], /a showed 50 red/, (s) => {
  s.requests.push(read("a", 400, red(50, 4, 50)), report("r1", { red: 50 }, "a", 500, 202));
  s.events.push(reported({ red: 50 }));
});

story("a closed hospital offers places", ["capacity"], /truth was 0/, (s) => {
  const closed = { status: "closed", note: "r1" };
  s.requests.push(report("r1", closed, "a", 400, 202), read("a", 500, red(8, 3)));
  s.events.push(reported(closed));
});

story("a replayed report forgets who came after it", ["capacity"], /showed 7 red.*truth was 6/, (s) => {
  s.requests.push(report("r1", { red: 7 }, "b", 400, 202), intake(2, "a", 500, 201), read("b", 600, red(7, 5, 7)));
  s.events.push(notified(2), reported({ red: 7 }));
});

story("a run with no live answer has shown nothing", ["capacity"], /FAIL 3.* 0 answers/, (s) => {
  for (const { capacity } of s.requests) if (capacity) capacity.live = false;
});

function sixSilentSeconds(s) {
  s.requests.push({ ...intake(2, "a", 1000, 0), answered: 4000 }, { ...intake(2, "b", 4000, 0), answered: 7000 });
  s.requests.push(intake(2, "a", 7000, 202));
  s.events.push(notified(2));
}
const outOfUse = (daemon) => ({ fault: "spool full", disables: [daemon], from: 3000, to: 4500 });

story("intake is silent while a daemon runs", ["silence"], /without a 2xx: 6.0 s.*\n.*a by itself: 2.5 s/, (s) => {
  sixSilentSeconds(s);
  s.faults.push(outOfUse("a"));
});

story("silence counts only while some daemon has a spool", [], /without a 2xx: 2.5 s/, (s) => {
  sixSilentSeconds(s);
  s.faults.push(outOfUse("a"), outOfUse("b"));
});
