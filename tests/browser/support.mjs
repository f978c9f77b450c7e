// A real daemon, a real Chromium, and between them a link that a test can cut.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createHash, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { createRequire } from "node:module";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { after, afterEach, beforeEach } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export { sleep };

const shell = (script, ...words) => execFileSync("bash", ["-c", script, "bash", ...words], { encoding: "utf8" });

async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

export async function freePort() {
  const probe = createServer();
  const port = await listening(probe);
  await once(probe.close(), "close");
  return port;
}

/** Waits until `check` stops throwing. The limit only keeps a broken test from hanging. */
export async function eventually(check) {
  for (const patience = Date.now() + 30_000; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > patience) throw error;
    }
  }
}

export const seesText = (locator, pattern) =>
  eventually(async () => assert.match((await locator.innerText()).replace(/\s+/g, " "), pattern));

export class Hospital {
  program = "build/intaked";
  log = "";
  variables = {}; // for the daemon's environment

  static async open(...options) {
    const hospital = new Hospital();
    hospital.port = await freePort();
    hospital.dir = mkdtempSync(join(process.env.TEST_DIR ?? "/tmp", "intaked-"));
    shell('tests/support/new-instance "$@"', hospital.dir, String(hospital.port), ...options);
    const lines = readFileSync(join(hospital.dir, "env"), "utf8").matchAll(/^INTAKED_(\w+)='(.*)'$/gm);
    hospital.env = Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
    await hospital.start();
    return hospital;
  }

  async start(probe = "/readyz") {
    const env = { ...process.env, ...this.variables };
    this.daemon = spawn(this.program, ["-c", this.env.CONFIG], { env, stdio: ["ignore", "ignore", "pipe"] });
    this.daemon.stderr.on("data", (text) => {
      this.log += text;
    });
    await eventually(() => this.ask(`GET ${probe}`));
  }

  async stop(signal) {
    if (this.daemon.exitCode === null && !this.daemon.signalCode && this.daemon.kill(signal))
      await once(this.daemon, "exit");
  }

  /** The daemon's resident memory. */
  kilobytes() {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${this.daemon.pid}/status`, "utf8"))[1]);
  }

  token(role) {
    return this.env[`${role.toUpperCase()}_TOKEN`];
  }

  /** "POST /v1/arrivals". Fails unless it gets a 2xx. */
  async askText(line, body, role = "admin") {
    const [method, path] = line.split(" ");
    const headers = { Authorization: `Bearer ${this.token(role)}` };
    const sent = request(this.env.URL + path, { method, headers, ca: readFileSync(this.env.CA) });
    const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
    const text = Buffer.concat(await response.toArray()).toString();
    assert.ok(response.statusCode < 300, `${line}: ${text}`);
    return text;
  }

  ask = (...request) => this.askText(...request).then((text) => text && JSON.parse(text));

  notify = async (body) => (await this.ask("POST /v1/notifications", body, "field")).patients;
  patients = async (search = "") => (await this.ask(`GET /v1/patients?${search}`)).patients;
  has = (count) => eventually(async () => assert.equal((await this.patients()).length, count));

  /** Waits for these patients, each as their members' values joined by spaces, in alphabetical order. */
  holds = (members, expected, search) =>
    eventually(async () => {
      const lines = (await this.patients(search)).map((p) => members.flatMap((name) => p[name] ?? []).join(" "));
      assert.deepEqual(lines.sort(), expected);
    });

  sql(text) {
    return shell(
      '"$(tools/postgres-bin)/psql" -XqAt -v ON_ERROR_STOP=1 "$1" -c "set search_path = rules, public; $2"',
      this.env.DB,
      text,
    );
  }

  postgres(direction) {
    shell('tools/instance "$1" "$2"', direction, this.dir);
  }

  /** One of PostgreSQL's programs, as the instance's user. The last argument may be options for running it. */
  postgresTool(...words) {
    const options = typeof words.at(-1) === "object" ? words.pop() : {};
    return execFileSync("tools/instance", ["run", this.dir, ...words], options);
  }

  async reset() {
    this.sql(readFileSync("tests/support/reset.sql", "utf8"));
    await this.ask("PATCH /v1/capacity", {});
  }

  async close() {
    await this.stop();
    this.postgres("down");
    rmSync(this.dir, { recursive: true });
  }
}

/** `state` is "up", "down", "frozen" (bytes vanish), or "deaf" (requests get through, and answers don't). */
class Link {
  state = "up";
  sockets = new Set();

  async open(port) {
    this.server = createServer((near) => {
      if (this.state === "down") return near.destroy();
      const far = connect(port, "127.0.0.1");
      const carry = (from, to, states) => {
        this.sockets.add(from.setNoDelay());
        from.on("data", (bytes) => states.includes(this.state) && to.write(bytes));
        from.on("error", () => {}).on("close", () => this.state !== "frozen" && to.destroy());
      };
      carry(near, far, ["up", "deaf"]);
      carry(far, near, ["up"]);
    });
    this.url = `https://127.0.0.1:${await listening(this.server)}`;
    return this;
  }

  set(state) {
    if (state === "down" || state === "up") for (const socket of this.sockets) socket.destroy();
    this.state = state;
  }
}

/** Notes every tone and every print, since a test can't hear or hold them, and counts the taps. */
function spy() {
  const start = OscillatorNode.prototype.start;
  window.tones = [];
  OscillatorNode.prototype.start = function (...times) {
    window.tones.push(this.frequency.value);
    return start.apply(this, times);
  };
  window.taps = 0;
  // Not on the window, where it would also count the taps that Playwright stops and tries again.
  document.addEventListener("pointerdown", () => window.taps++, true);
  window.print = () => {
    window.printed = true;
  };
}

/** A note that only this tune has. */
const PITCHES = { red: 990, poll: 660, news: 520, kept: 1180, stroke: 1200, stemi: 700, incident: 392, reminder: 587 };

export class Browser {
  visits = [];

  /** It trusts these hospitals' certificates, as a phone with ca.pem would. */
  static async open(hospitals, flags = []) {
    const browser = new Browser();
    [browser.hospital] = hospitals;
    const keys = hospitals.map(({ dir }) => {
      const key = new X509Certificate(readFileSync(join(dir, "server.pem"))).publicKey;
      return createHash("sha256")
        .update(key.export({ type: "spki", format: "der" }))
        .digest("base64");
    });
    browser.chromium = await chromium.launch({
      // The shell is the same engine with no window around it, and opens a page in a third of the time.
      executablePath: shell("command -v chromium-headless-shell || command -v chromium").trim(),
      handleSIGTERM: false, // or a test that is out of time would go on without its browser
      args: [
        `--ignore-certificate-errors-spki-list=${keys}`,
        "--disable-quic",
        "--disable-gpu",
        "--no-proxy-server",
        ...flags,
      ],
    });
    return browser;
  }

  /** A browser of its own, in a zone far from the hospital's. With a role, signed in by link. */
  async visit(path, role, { before, width = 1400, height = 900, ...options } = {}) {
    const link = await new Link().open(this.hospital.port);
    const context = await this.chromium.newContext({
      baseURL: link.url,
      viewport: { width, height },
      timezoneId: "Asia/Tokyo",
      ...options,
    });
    context.setDefaultTimeout(20_000);
    await context.addInitScript(spy);
    await before?.(context);
    const page = Object.assign(await context.newPage(), { link, faults: [] });
    page.on("pageerror", (error) => page.faults.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && page.faults.push(message.text()));
    page.on(
      "request",
      (sent) => /^(blob:)?https:\/\/127|^data:/.test(sent.url()) || page.faults.push(`loaded ${sent.url()}`),
    );
    page.button = (name) => page.getByRole("button", { name, exact: true });
    page.region = (name) => page.getByRole("region", { name, exact: true });
    this.visits.push(page);
    await page.goto(role ? `${path}${path.includes("#") ? "&" : "#"}token=${this.hospital.token(role)}` : path);
    return page;
  }

  async openBoard(path = "/board", role = "staff", options = {}) {
    const page = await this.visit(path, role, options);
    await page.getByText("Live", { exact: true }).waitFor();
    page.toasts = page.locator(".toasts");
    page.taps = () => page.evaluate(() => window.taps);
    page.card = (unit) => page.region("On the way").getByRole("listitem", { name: unit, exact: true });
    page.unload = (unit) => page.card(unit).getByRole("heading").getByRole("button").click();
    page.row = (text) => page.locator(".column .patient:not([data-gone])", { hasText: text });
    page.tapEach = async (...names) => {
      for (const name of names) await page.button(name).click();
    };
    page.openIncident = () => page.getByRole("button", { name: /^Incident/ }).click();
    page.heard = (tune) =>
      page.evaluate((pitch) => window.tones.filter((tone) => tone === pitch).length, PITCHES[tune]);
    page.typeByHand = (text) => page.keyboard.type(text, { delay: 80 });
    return page;
  }

  /** Fails if any page threw, broke its content security policy, or loaded from elsewhere. */
  async leave() {
    const visits = this.visits.splice(0);
    for (const page of visits) {
      await page.context().close();
      page.link.set("down");
      page.link.server.close();
    }
    assert.deepEqual(
      visits.flatMap((page) => page.faults),
      [],
    );
  }

  close() {
    return this.chromium.close();
  }
}

export const WITH_SOUND = ["--autoplay-policy=no-user-gesture-required"];

/** One hospital and one browser for a file's stories, each of which starts with nobody recorded. */
export async function hospitalAndBrowser(flagsFor = () => WITH_SOUND) {
  const hospital = await Hospital.open();
  const browser = await Browser.open([hospital], await flagsFor(hospital));
  beforeEach(() => hospital.reset());
  afterEach(() => browser.leave());
  after(() => browser.close().then(() => hospital.close()));
  return { hospital, browser };
}

export const within = (locator, name) => locator.getByRole("button", { name, exact: true });

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

export async function assertAccessible(page) {
  await page.evaluate(axeSource);
  const rules = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await page.evaluate((runOnly) => window.axe.run({ runOnly }), rules);
  assert.deepEqual(
    violations.flatMap((rule) => rule.nodes.map((node) => `${rule.id}: ${node.html} ${node.failureSummary}`)),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
}

/** Presses Tab until the focus is on this, as someone with only a keyboard would. */
export async function tabTo(locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 200; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) return locator.page().keyboard;
    await locator.page().keyboard.press("Tab");
  }
  assert.fail(`Tab never reaches ${locator}`);
}

/** A scanner's keys come with their own times, however busy this machine is. */
export async function scan(page, text, ending = "Enter", secondsPerKey = 0.005, secondsLater = 0) {
  const browser = await page.context().newCDPSession(page);
  let timestamp = Date.now() / 1000 + secondsLater;
  for (const key of [...text, ending]) {
    timestamp += secondsPerKey;
    const special = { Enter: { text: "\r", windowsVirtualKeyCode: 13 }, Tab: { windowsVirtualKeyCode: 9 } }[key];
    const digit = ")!@#$%^&*(".indexOf(key); // with Shift, on a US keyboard
    const code = digit < 0 ? undefined : `Digit${digit}`;
    await browser.send("Input.dispatchKeyEvent", {
      type: "keyDown",
      key,
      code,
      timestamp,
      ...(special ?? { text: key }),
    });
    await browser.send("Input.dispatchKeyEvent", { type: "keyUp", key, timestamp });
  }
  await browser.detach();
}

export const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();

/** Chromium's flags for a camera that shows this text as a QR code. */
export async function cameraShowing(hospital, text) {
  const { rows } = await hospital.ask("POST /v1/qr", { text });
  const [side, scale] = [480, 8];
  const light = Buffer.alloc(side * side).map((_, at) =>
    rows[Math.floor(at / side / scale) - 6]?.[Math.floor((at % side) / scale) - 6] === "1" ? 16 : 235,
  );
  const file = join(hospital.dir, "camera.y4m");
  writeFileSync(
    file,
    Buffer.concat([
      Buffer.from(`YUV4MPEG2 W${side} H${side} F5:1 Ip A1:1 C420jpeg\nFRAME\n`),
      light,
      Buffer.alloc((side * side) / 2, 128),
    ]),
  );
  return [
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-video-capture=${file}`,
  ];
}
