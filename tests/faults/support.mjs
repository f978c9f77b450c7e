// A hospital with a standby, and single tries whose status matters.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { eventually, freePort, Hospital } from "../browser/support.mjs";

export async function open(t) {
  const hospital = await Hospital.open();
  t.after(() => hospital.close());
  return hospital;
}

/** Data checksums are off, as PostgreSQL 15 to 17 have them: with them on, even a read may write to the WAL. */
export async function openWithStandby(t) {
  const hospital = await Hospital.open();
  const host = /host=(\S+)/.exec(hospital.env.DB)[1];
  const [primary, dir] = [`${hospital.dir}/pg`, `${hospital.dir}/standby`];
  const tool = (...words) => hospital.postgresTool(...words, { stdio: "ignore" });
  const standby = {
    start() {
      tool("pg_ctl", "start", "-w", "-D", dir, "-l", `${dir}/server.log`, "-o", `-k ${host} -p 5433`);
      standby.running = true;
    },
    stop() {
      if (standby.running) tool("pg_ctl", "stop", "-m", "immediate", "-D", dir);
      standby.running = false;
    },
    promote() {
      tool("pg_ctl", "promote", "-w", "-D", dir);
      hospital.env.DB = hospital.env.DB.replace("port=5432", "port=5433");
    },
  };
  t.after(() => {
    standby.stop();
    return hospital.close();
  });

  await hospital.stop();
  hospital.postgres("down");
  tool("pg_checksums", "--disable", "--no-sync", "-D", primary);
  hospital.postgres("up");
  execFileSync("cp", ["-a", "--attributes-only", "--no-target-directory", `${primary}/pg_snapshots`, dir]);
  tool("pg_basebackup", "-h", host, "-U", "postgres", "-D", dir, "-R", "-c", "fast", "-N");
  standby.start();
  appendFileSync(`${primary}/postgresql.conf`, "synchronous_standby_names = '*'\nautovacuum = off\n");
  hospital.sql("select pg_reload_conf()");
  await eventually(() => assert.equal(hospital.sql("select sync_state from pg_stat_replication").trim(), "sync"));

  hospital.hl7Port = await freePort();
  changeSettings(hospital, (text) => text.replaceAll(`host=${host} port=5432`, `host=${host},${host} port=5433,5432`));
  changeSettings(hospital, (text) => `${text}\n[hl7]\nlisten = 127.0.0.1:${hospital.hl7Port}\n`);
  await hospital.start();
  return { hospital, standby };
}

export function changeSettings(hospital, change) {
  writeFileSync(hospital.env.CONFIG, change(readFileSync(hospital.env.CONFIG, "utf8")));
}

/** Sends a request, and gives the response as it begins. */
export async function respondTo(hospital, line, headers, body) {
  const [method, path] = line.split(" ");
  const sent = request(hospital.env.URL + path, {
    method,
    headers: { Authorization: `Bearer ${hospital.token("staff")}`, ...headers },
    ca: readFileSync(hospital.env.CA),
    signal: AbortSignal.timeout(60_000),
  });
  return (await once(sent.end(body && JSON.stringify(body)), "response"))[0];
}

/** One try, under a key. */
export async function statusOf(hospital, line, key, body) {
  const response = await respondTo(hospital, line, key && { "Idempotency-Key": key }, body);
  await response.toArray();
  return response.statusCode;
}

export const NOTIFICATION = { unit: "Medic 1", patients: [{ triage: "red", family: "0" }] };
export const notify = (hospital, key = "n0") => statusOf(hospital, "POST /v1/notifications", key, NOTIFICATION);

export const spooled = (hospital) =>
  readdirSync(`${hospital.dir}/spool/example`).filter((name) => name.endsWith(".entry"));

/** What `intakectl doctor` finds wrong. */
export function troubles(hospital) {
  const { URL, CA, TOKEN } = hospital.env;
  const env = { ...process.env, INTAKED_URL: URL, INTAKED_CA: CA, INTAKED_TOKEN: TOKEN };
  return execFileSync("sh", ["-c", "build/intakectl doctor | grep WRONG || true"], { env, encoding: "utf8" });
}

export function setOnServer(hospital, setting) {
  hospital.postgresTool(
    "psql",
    "-Xq",
    hospital.env.DB,
    "-c",
    `alter system set ${setting}`,
    "-c",
    "select pg_reload_conf()",
  );
}
