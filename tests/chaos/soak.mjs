// make soak: rounds of mixed work, with the daemon's memory and descriptors after each. ROUNDS changes it.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { get } from "node:https";
import { connect } from "node:net";
import { eventually, Hospital } from "../browser/support.mjs";
import { assertWhole, nthPatient, persistentClient } from "./support.mjs";

const ROUNDS = Number(process.env.ROUNDS ?? 40);
const EACH = 250;
const hospital = await Hospital.open();

async function openStream() {
  const { seq } = await hospital.ask("GET /v1/capacity");
  const headers = { Authorization: `Bearer ${hospital.token("board")}`, Accept: "text/event-stream" };
  const [response] = await once(
    get(`${hospital.env.URL}/v1/events?after=${seq}`, { headers, ca: readFileSync(hospital.env.CA) }),
    "response",
  );
  return response.on("error", () => {}).resume();
}

async function round(number) {
  const streams = await Promise.all(Array.from({ length: 20 }, openStream));
  for (let n = 0; n < 20; n++)
    connect(hospital.port, "127.0.0.1")
      .on("error", () => {})
      .resume()
      .end("not TLS");
  const send = persistentClient(hospital);
  for (let first = number * EACH; first < (number + 1) * EACH; first += 25) {
    await Promise.all(
      Array.from({ length: 25 }, (_, n) => send("POST", "/v1/arrivals", `n${first + n}`, nthPatient(first + n))),
    );
    await Promise.all(
      ["/v1/patients?limit=20", "/metrics", "/v1/capacity?format=have1", "/v1/region"].map((path) =>
        hospital.askText(`GET ${path}`),
      ),
    );
  }
  send.close();
  for (const stream of streams) stream.destroy();
  await eventually(async () => {
    await hospital.ask("PATCH /v1/capacity", { red: number }); // a stream is seen to be closed only when written to
    assert.equal((await hospital.ask("GET /v1/system")).streams, 0);
  });
  return {
    kB: hospital.kilobytes(),
    descriptors: readdirSync(`/proc/${hospital.daemon.pid}/fd`).length,
  };
}

try {
  const figures = [];
  for (let number = 0; number < ROUNDS; number++) {
    figures.push(await round(number));
    console.log(`round ${number + 1}: ${figures[number].kB} kB, ${figures[number].descriptors} descriptors`);
  }
  await assertWhole(hospital, ROUNDS * EACH);
  // By half way, the events that are kept in memory have filled their ring.
  const [middle, last] = [figures[ROUNDS >> 1], figures.at(-1)];
  assert.ok(last.kB < middle.kB * 1.05 && last.descriptors <= middle.descriptors + 8, "it grows");
  console.log("Memory and descriptors are flat over the second half.");
} finally {
  await hospital.close();
}
