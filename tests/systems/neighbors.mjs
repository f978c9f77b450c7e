// Other hospitals around a test's own: real daemons, of this release or of 0.1.0.
import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { freePort, Hospital } from "../browser/support.mjs";

/** `make faults` and `make shifts` build it from the repository's history. */
export const RELEASE_0_1_0 = "build/releases/0.1.0/intaked";

/**
 * A hospital of San Luis Obispo's roster, with a database of its own in `host`'s PostgreSQL. It is not started yet. Stop
 * it before `host` is closed, which removes its files.
 */
export async function newNeighbor(host, id, program = "build/intaked") {
  const [dir, port] = [`${host.dir}/${id}`, await freePort()];
  const CONFIG = `${dir}/intaked.conf`;
  mkdirSync(dir);
  for (const name of ["server.pem", "server.key"]) copyFileSync(`${host.dir}/${name}`, `${dir}/${name}`);
  host.postgresTool("createdb", `--maintenance-db=${host.env.DB}`, "--owner=intaked_owner", id);
  const settings = readFileSync(host.env.CONFIG, "utf8")
    .replace(/^\[(peer\.|region)[\s\S]*/m, "")
    .replace(/^(name|trauma_center|preset) =.*\n/gm, "")
    .replace(/^port = .*/m, `port = ${port}`)
    .replace(/^id = .*/m, `id = ${id}`)
    .replace("[database]", "[database]\nreaders = 2")
    .replaceAll("dbname=intaked", `dbname=${id}`);
  writeFileSync(CONFIG, settings);
  const env = { CONFIG, URL: `https://127.0.0.1:${port}`, CA: host.env.CA, DB: `${host.env.DB} dbname=${id}` };
  const neighbor = Object.assign(new Hospital(), { dir, port, program, env });
  neighbor.env.ADMIN_TOKEN = newToken(neighbor, "admin", "Trial admin");
  for (const role of ["field", "dispatch", "staff"])
    env[`${role.toUpperCase()}_TOKEN`] = newToken(neighbor, role, role);
  return neighbor;
}

const newToken = ({ program, env }, role, name) =>
  execFileSync(program, ["-c", env.CONFIG, "--new-token", role, "--name", name], { stdio: "pipe" }).toString().trim();

const idOf = ({ env }) => /^id = (.*)/m.exec(readFileSync(env.CONFIG, "utf8"))[1];

/** Lets `sender` reach `receiver` from its next start. Returns the token, with which a test can speak as the sender. */
export function pair(sender, receiver) {
  const [id, name] = [idOf(receiver), idOf(sender).replace(/^./, (letter) => letter.toUpperCase())];
  const token = newToken(receiver, "peer", name);
  writeFileSync(`${sender.dir}/${id}.token`, token, { mode: 0o600 });
  appendFileSync(
    sender.env.CONFIG,
    `\n[peer.${id}]\nurl = ${receiver.env.URL}\nca_file = ${receiver.env.CA}\ntoken_file = ${id}.token\n`,
  );
  return token;
}
