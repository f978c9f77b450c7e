import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { restore } from "../releases/restore.mjs";
import { open } from "./support.mjs";

test("a name that release 0.1.0 stored is found under its passport spelling", async (t) => {
  const hospital = await open(t);
  await restore(hospital, "tests/releases/0.1.0");
  hospital.sql(`update patients set name = 'Åse Sørensen', name_key = 'asesorensen', search_key = 'asesorensen'
                where name = 'Ada Invénted'`);
  hospital.env.ADMIN_TOKEN = JSON.parse(readFileSync("tests/releases/0.1.0/facts.json")).token;
  await hospital.start();
  for (const words of ["soerensen+aase", "sorensen"]) await hospital.holds(["name"], ["Åse Sørensen"], `q=${words}`);
  assert.deepEqual(await hospital.patients("q=soerensen+ada"), []);
});
