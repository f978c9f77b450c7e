import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Agent, request } from "node:https";
import { promisify } from "node:util";

export const SECONDS = Number(process.env.SECONDS_EACH ?? 5);

export const run = async (program, ...words) => (await promisify(execFile)(program, words.map(String))).stdout;

export const row = (work, ours, baseline = "", ratio = undefined) =>
  console.log(`| ${work} | ${ours} | ${baseline} | ${ratio === undefined ? "" : `${ratio.toFixed(2)}×`} |`);

export const ms = (time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

export const percentile = (times, share) => [...times].sort((a, b) => a - b)[Math.ceil(times.length * share) - 1];

export const megabytesOf = (hospital) => hospital.kilobytes() / 1000;

/** Fails unless every answer was a 2xx. */
export async function wrk(url, token, { connections = 64, script } = {}) {
  const text = await run(
    "wrk",
    "-t1",
    `-c${connections}`,
    `-d${SECONDS}`,
    "--latency",
    "--timeout",
    "20s",
    "-H",
    `Authorization: Bearer ${token}`,
    ...(script ? ["-s", script] : []),
    url,
  );
  if (/Non-2xx|Socket errors/.test(text)) throw new Error(text);
  const [, time, unit] = /99%\s+([\d.]+)(\w+)/.exec(text);
  return {
    rate: Math.round(Number(/Requests\/sec:\s*([\d.]+)/.exec(text)[1])),
    p99: time * { us: 0.001, ms: 1, s: 1000 }[unit],
  };
}

/** Makes requests over a kept connection. Each returns how long it took, in milliseconds. */
export function stopwatch(hospital, role = "admin", onSpooled = undefined) {
  const agent = new Agent({ ca: readFileSync(hospital.env.CA), keepAlive: true });
  return async (line, body) => {
    const [method, path] = line.split(" ");
    const began = performance.now();
    const sent = request(hospital.env.URL + path, {
      method,
      agent,
      headers: { Authorization: `Bearer ${hospital.token(role)}` },
    });
    const [response] = await once(sent.end(typeof body === "object" ? JSON.stringify(body) : body), "response");
    if (response.statusCode === 202 && onSpooled) onSpooled();
    else if (response.statusCode > 201) throw new Error(`${line}: ${Buffer.concat(await response.toArray())}`);
    await once(response.resume(), "end");
    return performance.now() - began;
  };
}

/** After a few that warm it up. */
export async function median(count, timed) {
  const times = [];
  for (let n = 0; n < count + 5; n++) times.push(await timed(n));
  return percentile(times.slice(5), 0.5);
}
