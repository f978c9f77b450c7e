// Many clients at once: polls, notifications and streams.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { eventually, sleep } from "../../../tests/browser/support.mjs";
import { freePort } from "../../../tests/systems/support.mjs";
import { megabytesOf, ms, percentile, row, run, SECONDS, stopwatch, wrk } from "./support.mjs";

const notifications = (hospital, connections) =>
  wrk(`${hospital.env.URL}/v1/notifications`, hospital.token("field"), {
    connections,
    script: "tools/dev/bench/notify.lua",
  });
const polls = (hospital) => wrk(`${hospital.env.URL}/v1/capacity`, hospital.token("dispatch"));

async function nginxRate(hospital) {
  const [dir, port] = [hospital.dir, await freePort()];
  writeFileSync(`${dir}/capacity.json`, await hospital.askText("GET /v1/capacity"));
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((kind) => `${kind}_temp_path ${dir}/nginx;`)
    .join(" ");
  writeFileSync(
    `${dir}/nginx.conf`,
    `${process.getuid() ? "" : "user root;"} daemon off; worker_processes 2; pid ${dir}/nginx.pid; events {}
    http { access_log off; keepalive_requests 100000000; ${temporary}
           server { listen 127.0.0.1:${port} ssl; ssl_protocols TLSv1.3; root ${dir};
                    ssl_certificate ${dir}/server.pem; ssl_certificate_key ${dir}/server.key; } }`,
  );
  const nginx = spawn("/usr/sbin/nginx", ["-c", `${dir}/nginx.conf`, "-e", "stderr"], { stdio: "inherit" });
  try {
    return (await eventually(() => wrk(`https://127.0.0.1:${port}/capacity.json`, hospital.token("dispatch")))).rate;
  } finally {
    nginx.kill();
  }
}

export async function pollRate(hospital) {
  const [ours, theirs] = [(await polls(hospital)).rate, await nginxRate(hospital)];
  row("capacity polls a second, 64 connections", ours, `nginx: ${theirs}`, ours / theirs);
}

/** Wants a history to export. */
export async function pollsUnderLoad(hospital) {
  const idle = await polls(hospital);
  const exporting = spawn(
    "curl",
    [
      "-s",
      "--noproxy",
      "*",
      "--cacert",
      hospital.env.CA,
      "-H",
      `Authorization: Bearer ${hospital.token("admin")}`,
      `${hospital.env.URL}/v1/patients?format=csv`,
    ],
    { stdio: "ignore" },
  );
  const [busy] = await Promise.all([polls(hospital), notifications(hospital, 64)]).finally(() => exporting.kill());
  row(
    "a poll's 99th percentile, during notifications and an export",
    ms(busy.p99),
    `idle: ${ms(idle.p99)}`,
    busy.p99 / idle.p99,
  );
}

export async function notificationRate(hospital) {
  const { rate } = await notifications(hospital, 64);
  const pgbench = `${(await run("tools/postgres-bin")).trim()}/pgbench`;
  const database = `${hospital.env.DB} user=intaked options='-c search_path=rules,public -c jit=off -c plan_cache_mode=force_generic_plan -c enable_seqscan=off'`;
  let best = 0;
  for (const clients of [1, 2, 4, 16]) {
    await hospital.reset();
    const text = await run(
      pgbench,
      "-n",
      "-M",
      "prepared",
      "-c",
      clients,
      "-T",
      SECONDS,
      "-f",
      "tools/dev/bench/notify.sql",
      database,
    );
    best = Math.max(best, Math.round(Number(/tps = ([\d.]+)/.exec(text)[1])));
  }
  row("notifications a second, 64 connections", rate, `pgbench: ${best}`, rate / best);
}

export async function streams(hospital) {
  await sleep(1000);
  row("memory, idle", `${megabytesOf(hospital).toFixed(0)} MB`);
  const { seq } = await hospital.ask("GET /v1/capacity");
  const options = {
    headers: { Authorization: `Bearer ${hospital.token("board")}`, Accept: "text/event-stream" },
    ca: readFileSync(hospital.env.CA),
  };
  const open = [];
  let heard = () => {};
  while (open.length < 1000) {
    const [response] = await once(get(`${hospital.env.URL}/v1/events?after=${seq}`, options), "response");
    open.push(
      response.on("error", () => {}).on("data", (bytes) => bytes.includes("event: patient.notified") && heard()),
    );
  }
  const timed = stopwatch(hospital);
  const times = [];
  for (let n = 0; n < 205; n++) {
    const began = performance.now();
    const all = new Promise((done) => {
      let left = open.length;
      heard = () => --left || done();
    });
    await Promise.all([timed("POST /v1/notifications", { patients: [{ tag: `S${10000 + n}`, triage: "red" }] }), all]);
    times.push(performance.now() - began);
  }
  row("one notification to the last of 1,000 streams, 99th percentile", ms(percentile(times.slice(5), 0.99)));
  row("memory, with 1,000 streams", `${megabytesOf(hospital).toFixed(0)} MB`);
  for (const stream of open) stream.destroy();
}
