// Registration messages around an outage of the database.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { test } from "node:test";
import { eventually, freePort, Hospital } from "../browser/support.mjs";
import { adt, ago, gone, Registrar } from "../systems/registrar.mjs";

test("what is refused in an outage, and sent again, finds the patient whose arrival was in the spool", async (t) => {
  const hospital = await Hospital.open();
  t.after(() => hospital.close());
  const desk = new Registrar(hospital, await freePort());
  await hospital.stop();
  appendFileSync(hospital.env.CONFIG, `\n[hl7]\nlisten = 127.0.0.1:${desk.port}\n`);
  await hospital.start();
  const { tag, byBoth, byMrn } = desk.newNumbers();
  const messages = [adt("A04", byBoth, { name: "Vale^Ann", at: 25 }), adt("A03", byMrn, { code: "01" })];

  hospital.postgres("down");
  assert.ok((await hospital.ask("POST /v1/arrivals", { tag, at: ago(30) })).queued);
  assert.match((await desk.answers(messages[0]))[0], /^AR .*send it again/);
  hospital.postgres("up");
  for (const message of [...messages, ...messages]) await eventually(() => desk.send(message));
  const [patient] = await hospital.patients();
  await desk.expect(patient, { ...gone("discharged"), name: "Vale, Ann", departed_at: ago(10) });
});
