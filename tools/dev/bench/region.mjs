// A large region. The other hospitals are light stand-ins on this machine, with their own process so that this one
// only holds the stopwatch.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { eventually, sleep } from "../../../tests/browser/support.mjs";
import { ms, row, run } from "./support.mjs";

const [HOSPITALS, DEAD] = [75, 5];
const RESTING_SECONDS = 20;

/** The processor time of these processes so far, with that of their children which have ended. */
function cpuSeconds(pids, ticksPerSecond) {
  const ticksOf = (pid) => {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
  };
  return pids.reduce((sum, pid) => sum + ticksOf(pid), 0) / ticksPerSecond;
}

/** The daemon and its connections to PostgreSQL, as a share of one core. */
async function restingShare(hospital) {
  const backends = hospital.sql("select pid from pg_stat_activity where usename = 'intaked'").trim().split("\n");
  const [pids, ticks] = [[hospital.daemon.pid, ...backends], Number(await run("getconf", "CLK_TCK"))];
  const before = cpuSeconds(pids, ticks);
  await sleep(RESTING_SECONDS * 1000);
  return (cpuSeconds(pids, ticks) - before) / RESTING_SECONDS;
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function timedPoll(hospital, incident) {
  const began = performance.now();
  const { hospitals } = await hospital.ask("POST /v1/region/polls", { incident }, "dispatch");
  const took = performance.now() - began;
  await sleep(2000);
  return { took, live: hospitals.filter(({ own, reachable }) => reachable && !own).length };
}

const worstOf = (polls) =>
  `${ms(Math.max(...polls.map(({ took }) => took)))}, ${Math.min(...polls.map(({ live }) => live))} live`;

export async function largeRegion(hospital) {
  const alone = await restingShare(hospital);
  const peers = fork(new URL("stand-ins.mjs", import.meta.url));
  try {
    peers.send({ dir: hospital.dir, count: HOSPITALS, dead: DEAD, capacity: await hospital.ask("GET /v1/capacity") });
    const [ports] = await once(peers, "message");
    await hospital.stop();
    writeFileSync(`${hospital.dir}/stand-in.token`, "stand-in", { mode: 0o600 });
    for (const [id, port] of Object.entries(ports))
      appendFileSync(
        hospital.env.CONFIG,
        `[peer.${id}]\nurl = https://127.0.0.1:${port}\nca_file = ca.pem\ntoken_file = stand-in.token\n`,
      );
    await hospital.start();
    await sleep(3000);

    const polls = [];
    for (let n = 0; n < 5; n++) polls.push(await timedPoll(hospital, `Earthquake ${n}`));
    const work = `a poll of ${HOSPITALS} hospitals, ${DEAD} of them dead, to the others' standing numbers`;
    row(`${work}: the first, 3 s after a start`, worstOf(polls.slice(0, 1)));
    row("the worst of four more", worstOf(polls.slice(1)));

    for (const id of Object.keys(ports).slice(DEAD))
      await hospital.ask("POST /v1/region/notifications", {
        hospital: id,
        incident: "Earthquake 0",
        counts: { red: 1 },
      });
    const allAreFollowed = async () => {
      const { transports } = await hospital.ask("GET /v1/region/transports");
      assert.equal(
        transports.filter(({ progress, news }) => progress === "seen" && !news.behind).length,
        HOSPITALS - DEAD,
      );
    };
    await eventually(allAreFollowed);
    await sleep(3000);
    const following = await restingShare(hospital);
    await allAreFollowed();
    row("following them all at rest, of one core", percent(following), `with no peers: ${percent(alone)}`);
  } finally {
    peers.kill();
  }
}
