// A short run of `make evenings`, and proof that each of its checks can fail.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { MISTYPED } from "../evenings/causes.mjs";
import { Evidence, flaggedPairs, ghosts, hiddenPeople, mixedRecords } from "../evenings/checks.mjs";
import { measure, misses, openHospital, unexcused, WAYS } from "../evenings/ways.mjs";
import { eveningsOf, newEvening } from "../evenings/world.mjs";

const [ada, ben] = [{ name: "Ada" }, { name: "Ben" }];
const record = (id, triage, more) => ({ id, triage, status: "inbound", possible_duplicates: [], ...more });

/** A call counted Ada and Ben, and was answered with these records. */
function counted(...records) {
  const evidence = new Evidence();
  evidence.see(records);
  for (const { id } of records) evidence.covers(id, [ada, ben]);
  return evidence;
}

function hidden(evidence, other = ben) {
  const needs = [
    { person: other, triage: "yellow" },
    { person: ada, triage: "red" },
  ];
  return hiddenPeople(evidence.holdings(), needs).map(({ person, tooMild }) => [person.name, tooMild]);
}

describe("the checks", () => {
  test("find two people in one record, also after a merge", () => {
    const evidence = counted(record("a", "red"), record("b", "yellow"));
    evidence.identifies("a", ada);
    evidence.identifies("b", ben);
    assert.equal(mixedRecords(evidence.holdings()).length, 0);
    evidence.see([record("b", "yellow", { status: "merged", merged_into: "a" })]);
    assert.deepEqual([...mixedRecords(evidence.holdings())[0].known], [ada, ben]);
  });

  test("find whoever has no visible record of their own, or too mild a one", () => {
    const red = record("a", "red");
    assert.deepEqual(hidden(counted(red, record("b", "yellow"))), []);
    assert.deepEqual(hidden(counted(red, record("b", "yellow", { status: "cancelled", not_aboard: true }))), []);
    assert.deepEqual(hidden(counted(red, record("b", "yellow", { status: "cancelled" }))), [["Ada", false]]);
    assert.deepEqual(hidden(counted(record("a", "yellow"), record("b", "yellow"))), [["Ada", true]]);
  });

  test("let neither a stranger's record nor another's tag stand in for someone", () => {
    const stranger = counted(record("a", "red"));
    stranger.see([record("c", "red")]);
    assert.deepEqual(hidden(stranger), [["Ada", false]]);
    const tagged = counted(record("a", "red"), record("b", "yellow"));
    tagged.identifies("a", ben);
    assert.deepEqual(hidden(tagged), [["Ada", true]]);
  });

  test("blame a mistyped tag only when everyone else has a record", () => {
    const [evidence, cy] = [counted(record("a", "red")), { name: "Cy", sharesMistypedTag: true }];
    evidence.covers("a", [cy]);
    assert.deepEqual(hidden(evidence, cy), [["Cy", false]]);
  });

  test("count as ghosts those still on the way", () => {
    const evidence = counted(record("a", "red"), record("b", "yellow", { status: "arrived" }));
    assert.deepEqual(
      ghosts(evidence.holdings()).map(({ record }) => record.id),
      ["a"],
    );
  });

  test("count a flagged pair once, and tell true from false", () => {
    const evidence = counted(
      record("a", "red", { possible_duplicates: ["b", "c"] }),
      record("b", "red", { possible_duplicates: ["a"] }),
      record("c", "red", { possible_duplicates: ["a"] }),
    );
    evidence.identifies("a", ada);
    evidence.identifies("c", ben);
    assert.deepEqual(
      flaggedPairs(evidence.holdings()).map(({ key, isTrue }) => `${key} ${isTrue}`),
      ["a b true", "a c false"],
    );
  });

  test("fail the run for each figure that is worse than wanted", () => {
    const some = (count, cause) => Array(count).fill({ cause });
    const found = { mixed: some(1), hidden: some(1, MISTYPED), ghosts: some(40), flags: some(300) };
    const missed = (worse, count = 20) =>
      misses({ patients: 2000, found: { ...found, ...worse }, mostAtOnce: { flags: { count } } }, WAYS.nurse);
    assert.deepEqual(missed({}), []);
    for (const [name, count] of Object.entries({ mixed: 2, hidden: 1, ghosts: 41, flags: 301 }))
      assert.deepEqual(missed({ [name]: some(count) }), [name]);
    assert.deepEqual(missed({}, 21), ["flags"]);
  });
});

test("a seed always gives the same evening", () => {
  assert.deepEqual(newEvening(7).steps, newEvening(7).steps);
  assert.notDeepEqual(
    newEvening(7).people.map(({ tag }) => tag),
    newEvening(8).people.map(({ tag }) => tag),
  );
});

// So few patients say nothing of the rates of ghosts and flags.
describe("a short run", () => {
  let hospital;
  before(async () => {
    hospital = await openHospital();
  });
  after(() => hospital.close());

  for (const [n, [name, way]] of Object.entries(WAYS).entries()) {
    test(`${name}: nobody is hidden, or shares a record`, async () => {
      const { found, lastTrace } = await measure(hospital, eveningsOf(1, n + 1, true), way);
      assert.ok(lastTrace.some(({ answer }) => answer.patients?.length));
      assert.deepEqual(
        unexcused([...found.mixed, ...found.hidden]).map(({ seed, cause }) => `seed ${seed}: ${cause}`),
        [],
      );
    });
  }
});
