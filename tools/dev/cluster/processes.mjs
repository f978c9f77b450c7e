// Ports, and the processes that a cluster starts.
import { execFile, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export const output = async (program, ...words) =>
  (await promisify(execFile)(program, words, { maxBuffer: Infinity })).stdout;

const given = new Set();

/** Below the ports of outgoing connections, one of which might take it while its server is down. */
export async function unusedPort() {
  for (;;) {
    const port = randomInt(20_000, 32_768);
    if (given.has(port)) continue;
    given.add(port);
    const probe = createServer();
    try {
      await once(probe.listen(port, "127.0.0.1"), "listening");
      await once(probe.close(), "close");
      return port;
    } catch (error) {
      if (error.code !== "EADDRINUSE") throw error;
    }
  }
}

/** Before a command, this ends it if we are killed. It must come after any change of user. */
export const TIED = ["/usr/bin/setpriv", "--pdeathsig", "TERM"];

/** In a group of its own, so that Ctrl-C reaches only us, and things stop in order. */
export function launch([program, ...words], log) {
  const file = openSync(log, "a");
  const child = spawn(program, words, { detached: true, stdio: ["ignore", file, file] });
  closeSync(file);
  return child;
}

export const isRunning = (child) => Boolean(child) && child.exitCode === null && !child.signalCode;

export function signal(pid, name) {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
}

/** SIGKILL, at once or for one that won't stop, goes to its whole group. */
export async function end(child, how = "SIGTERM") {
  if (!isRunning(child)) return;
  const exit = once(child, "exit");
  const last = setTimeout(() => signal(-child.pid, "SIGKILL"), how === "SIGKILL" ? 0 : 20_000);
  child.kill(how);
  child.kill("SIGCONT");
  await exit;
  clearTimeout(last);
}

/** Signals the postmaster of this data folder, if it runs, and its children. */
export function signalPostgres(data, name) {
  const read = (path) => {
    try {
      return readFileSync(path, "utf8");
    } catch {
      return "";
    }
  };
  const postmaster = Math.abs(Number.parseInt(read(`${data}/postmaster.pid`), 10));
  const words = read(`/proc/${postmaster}/cmdline`).split("\0");
  if (!postmaster || !(words.includes(data) || words.includes(realpathSync(data)))) return; // the pid is no longer its
  signal(postmaster, "SIGSTOP"); // so that it starts no more children meanwhile
  const isChild = (pid) => /^\d+$/.test(pid) && read(`/proc/${pid}/status`).includes(`PPid:\t${postmaster}\n`);
  for (const pid of [...readdirSync("/proc").filter(isChild), postmaster]) signal(Number(pid), name);
}

/** The first thing that `look` finds, or undefined after `seconds`. */
export async function lookFor(seconds, look) {
  for (const deadline = performance.now() + seconds * 1000; performance.now() < deadline; await sleep(250)) {
    const found = await look();
    if (found) return found;
  }
}
