// The daemon among other systems. It is the sanitized build, since what it reads here comes from outside.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, Hospital } from "../browser/support.mjs";

export { eventually, freePort, sleep } from "../browser/support.mjs";

/** On the same database, and another port. */
export async function secondDaemon(first) {
  const port = await freePort();
  const second = Object.assign(new Hospital(), {
    env: { ...first.env, CONFIG: `${first.dir}/second.conf`, URL: `https://127.0.0.1:${port}` },
  });
  writeFileSync(second.env.CONFIG, readFileSync(first.env.CONFIG, "utf8").replace(/^port = .*/m, `port = ${port}`));
  await second.start();
  return second;
}

/** The zone holds from the first restart. */
export async function openHospital(zone) {
  const hospital = await Hospital.open();
  const plain = readFileSync(hospital.env.CONFIG, "utf8").replace(/(?<=^time_zone = ).*/m, (usual) => zone ?? usual);
  hospital.program = process.env.DAEMON ?? "build/sanitized/intaked";
  hospital.restartWith = async (settings) => {
    await hospital.stop();
    assert.equal(hospital.daemon.exitCode, 0, hospital.log);
    writeFileSync(hospital.env.CONFIG, `${plain}\n${settings}\n`);
    await hospital.start();
    await hospital.reset();
  };
  hospital.arrive = async (body) => (await hospital.ask("POST /v1/arrivals", body)).patient;
  return hospital;
}

/** A certificate that is its own authority. */
export function newCertificate(dir, name, address = "127.0.0.1") {
  const [cert, key] = [join(dir, `${name}.pem`), join(dir, `${name}.key`)];
  const options = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext subjectAltName=IP:${address}`;
  execFileSync("openssl", [...options.split(" "), "-subj", `/CN=${name}`, "-out", cert, "-keyout", key], {
    stdio: "ignore",
  });
  return { cert: readFileSync(cert), key: readFileSync(key) };
}

/** Other people's files, which the project may not hold. A test that needs them says when they are absent. */
export const STANDARDS = process.env.STANDARDS ?? "../shared/standards";
export const needsStandards = { skip: !existsSync(STANDARDS) && `NOT CHECKED: ${STANDARDS} is absent` };
