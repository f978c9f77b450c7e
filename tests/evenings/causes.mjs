// Names what was unusual about the people behind a finding. The first that applies is given, so it is a lead, not proof.

const callsOf = (steps) => [...steps].filter((step) => step.kind === "call");
const lateUndated = (call) => call.entered === "lateWithoutTime";
const afterArrival = (call) => call.minute > call.run.arrives;
const unitNames = (run) => new Set(run.calls.filter((call) => call.from === "unit").map((call) => call.body.unit));
const firstOf = (causes) => Object.keys(causes).find((cause) => causes[cause]) ?? "nothing unusual";

function ofPeople(people, calls) {
  const runs = [...new Set(people.map((person) => person.run))];
  return {
    "a late call with no time, after the arrival": calls.some((call) => lateUndated(call) && afterArrival(call)),
    "a car called in as POV": calls.some((call) => call.from === "car"),
    "the scene's call, with no unit": calls.length > 0 && calls.every((call) => call.from === "scene"),
    "a dated call entered after the arrival": calls.length > 0 && calls.every(afterArrival),
    "a mistyped tag": people.every((person) => person.mistyped),
    "a lost or replaced tag": people.every((person) => person.tag !== person.doorTag),
    "two units with one number": runs.some((run) => run.unit?.sharesNumber),
    "a bare number beside the unit's name": runs.some(
      (run) => unitNames(run).size > 1 && unitNames(run).has(String(run.unit.number)),
    ),
    "the scene called too": runs.some((run) => run.calls.some((call) => call.from === "scene")),
    "a change of color on the way": runs.some((run) => run.people.some((one) => one.color !== one.laterColor)),
    "another color at the door": runs.some((run) => run.people.some((one) => one.doorColor !== one.laterColor)),
    "held up long past the ETA": runs.some((run) => run.heldUp),
    "a second trip": runs.some((run) => run.isSecondTrip),
    "a unit spelled in two ways": runs.some((run) => unitNames(run).size > 1),
    "a bus": runs.some((run) => run.kind === "bus"),
  };
}

export const MISTYPED = "a mistyped tag is another patient's";

export function whyMixed({ known, steps }) {
  const people = [...known];
  const endings = people.flatMap(({ tag, doorTag }) => [...new Set([tag, doorTag])].map((each) => each?.slice(-4)));
  return firstOf({
    [MISTYPED]: people.filter((person) => !person.sharesMistypedTag).length === 0,
    "two tags end in the same four digits": endings.some((four, n) => four && endings.indexOf(four) < n),
    "an untagged arrival took a tagged record": [...steps].some((step) => step.person && !step.person.doorTag),
    "a mistyped tag": people.some((person) => person.mistyped),
    ...ofPeople(people, callsOf(steps)),
  });
}

export function whyHidden({ person, tooMild }, holdings) {
  if (person.sharesMistypedTag) return MISTYPED;
  const theirs = holdings.filter(({ steps }) => callsOf(steps).some((call) => call.run === person.run));
  const strangers = theirs.flatMap(({ steps }) => [...steps]).filter((step) => step.run !== person.run);
  const cause = firstOf({
    "a record shared with another car's call": strangers.some(({ from }) => from === "car"),
    "a record shared with a walk-in": strangers.some(({ run }) => !run.unit),
    "a record shared with the unit's other trip": strangers.some(({ run }) => run.unit === person.run.unit),
    "a record shared with a unit of the same number": strangers.some(
      ({ run }) => run.unit?.number === person.run.unit?.number,
    ),
    "a record shared with another unit": strangers.length > 0,
    "cancelled or diverted while on the road": theirs.some(({ record }) => /cancelled|diverted/.test(record.status)),
    "calls entered out of order": person.run.calls.length > 1 && person.run.calls.some((c) => c.entered !== "atOnce"),
    ...ofPeople([person], person.run.calls),
  });
  return `${tooMild ? "too mild" : "no record"}: ${cause}`;
}

export function whyGhost({ record, mayBe, steps }, trace) {
  const people = [...mayBe];
  const diverted = people.find(({ run }) => run.divertedAt)?.run;
  if (diverted) return diverted.diversionTold ? "diverted, and this record stayed" : "diverted, and nobody said so";
  const atDoor = trace.filter(({ step }) => step.kind !== "call" && people.some(({ run }) => run === step.run));
  const cause = firstOf({
    "the unit spelled otherwise at the door":
      record.unit && atDoor.some(({ body }) => body.unit && body.unit !== record.unit) && !record.trip,
    ...ofPeople(people, callsOf(steps)),
  });
  return atDoor.some(({ line }) => line.endsWith("/empty")) ? `${cause}, though "empty" was tapped` : cause;
}

function describe({ record, steps }) {
  const scan = [...steps].find((step) => step.kind === "scan");
  if (scan) return scan.run.unit ? "a rider at the door" : "a walk-in";
  const from = new Set(callsOf(steps).map((call) => call.from));
  const source = ["unit", "car", "scene"].find((each) => from.has(each));
  return `${record.not_aboard ? "not aboard, " : ""}a ${source}'s ${record.tag ? "tag" : "count"}`;
}

export const whyFlagged = ({ pair, isTrue }) => `${isTrue}: ${pair.map(describe).sort().join(" / ")}`;
