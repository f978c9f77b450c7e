// What each release stored opens, whole. tests/releases/keep.mjs made the files.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { Hospital } from "../browser/support.mjs";
import { intakectl } from "../chaos/support.mjs";
import { restore } from "../releases/restore.mjs";

/** These follow the clock, the plan or the head of the log. */
const MOVING = ["overdue", "retriage_due", "current", "use_radio", "duties", "capacity", "log"];

/** An answer may have gained members since. */
function assertStillSaid(now, then, where) {
  if (then === null || typeof then !== "object") return assert.equal(now, then, where);
  if (Array.isArray(then)) assert.equal(now.length, then.length, where);
  for (const name of Object.keys(then).filter((each) => !MOVING.includes(each)))
    assertStillSaid(now[name], then[name], `${where}/${name}`);
}

const versions = readdirSync("tests/releases").filter((name) => /^\d/.test(name));
assert.notDeepEqual(versions, []);
for (const version of versions) {
  const folder = `tests/releases/${version}`;
  const { migrations, login, token, answers } = JSON.parse(readFileSync(`${folder}/facts.json`));

  test(`the migrations of ${version} are as they were released`, () => {
    for (const [name, digest] of Object.entries(migrations))
      assert.equal(
        createHash("sha256")
          .update(readFileSync(`sql/migrations/${name}`))
          .digest("hex"),
        digest,
        name,
      );
  });

  test(`the database and the spool of ${version} open, say the same, and take new patients`, async (t) => {
    const hospital = await Hospital.open();
    t.after(() => hospital.close());
    await restore(hospital, folder);
    hospital.env.ADMIN_TOKEN = hospital.env.TOKEN = token;
    await hospital.start();

    for (const [path, { seq, ...answer }] of Object.entries(answers))
      assertStillSaid(await hospital.ask(`GET ${path}`), answer, path);
    const inbound = await hospital.patients("status=inbound");
    assert.deepEqual([...new Set(inbound.map(({ trip }) => typeof trip))], ["string"]);
    assert.equal((await hospital.patients("tag=4869"))[0].name, "Ada Invénted");
    assert.equal((await hospital.patients("tag=S10001"))[0].name, "Bo Invented");
    assert.equal((await hospital.ask("POST /v1/login", login)).role, "staff");
    const { capacity } = await hospital.ask("POST /v1/arrivals", { tag: "N10001", triage: "green" });
    assert.deepEqual(capacity.services, { ct: "down" });
    intakectl(hospital, "verify");
  });
}
