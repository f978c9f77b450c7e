// Debian's Firefox over WebDriver BiDi, and its WebKitGTK over classic WebDriver. Each gives the same four commands.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import WebSocket from "ws";
import { eventually, freePort } from "../browser/support.mjs";

/** A home for a browser, and a proxy that hangs up on whatever it asks of another host. */
async function confinement() {
  const home = mkdtempSync(join(process.env.TEST_DIR ?? "/tmp", "browser-"));
  const proxy = createServer((socket) => socket.destroy());
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const children = [];
  function start(program, words, variables = {}, stdio = "ignore") {
    const env = { PATH: process.env.PATH, HOME: home, XDG_RUNTIME_DIR: home, LANG: "C.UTF-8", ...variables };
    children.unshift(spawn(program, words, { env, stdio }));
    return children[0];
  }
  async function end() {
    for (const child of children) if (child.exitCode === null && child.kill()) await once(child, "exit");
    proxy.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 10 });
  }
  return { home, proxyPort: proxy.address().port, start, end };
}

/** Leaves nothing running if the browser does not come up. */
const confined = (launch) => async () => {
  const place = await confinement();
  return launch(place).catch(async (error) => {
    await place.end();
    throw error;
  });
};

const QUIET_FIREFOX = {
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.safebrowsing.provider.mozilla.updateURL": "",
  "browser.search.update": false,
  "browser.startup.page": 0,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.getAddons.cache.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disablePrefetch": true,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
};

export const firefox = confined(async ({ home, proxyPort, start, end }) => {
  const settings = { ...QUIET_FIREFOX, "network.proxy.type": 1 };
  for (const scheme of ["http", "ssl"])
    Object.assign(settings, { [`network.proxy.${scheme}`]: "127.0.0.1", [`network.proxy.${scheme}_port`]: proxyPort });
  const lines = Object.entries(settings).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(home, "user.js"), lines.join(""));
  const words = ["--headless", "--no-remote", "--profile", home, "--remote-debugging-port", "0"];
  start("firefox-esr", words, { MOZ_REMOTE_SETTINGS_DEVTOOLS: "1", MOZ_CRASHREPORTER_DISABLE: "1" });
  const address = () => JSON.parse(readFileSync(join(home, "WebDriverBiDiServer.json"), "utf8"));
  const { ws_port } = await eventually(address).catch(() => eventually(address));
  const socket = new WebSocket(`ws://127.0.0.1:${ws_port}/session`);
  await once(socket, "open");
  socket.on("error", () => {}).on("message", (text) => socket.emit(`answer ${JSON.parse(text).id}`, JSON.parse(text)));
  let id = 0;
  async function send(method, params) {
    socket.send(JSON.stringify({ id: ++id, method, params }));
    const [answer] = await once(socket, `answer ${id}`);
    assert.equal(answer.type, "success", answer.message);
    return answer.result;
  }
  await send("session.new", { capabilities: { alwaysMatch: { acceptInsecureCerts: true } } });
  const { context } = await send("browsingContext.create", { type: "tab" });
  await send("browsingContext.setViewport", { context, viewport: { width: 1366, height: 768 } });
  return {
    goto: (url) => send("browsingContext.navigate", { context, url, wait: "complete" }),
    act: (source) => send("input.performActions", { context, actions: [source] }),
    async evaluate(expression) {
      const answer = await send("script.evaluate", { expression, target: { context }, awaitPromise: true });
      assert.equal(answer.type, "success", answer.exceptionDetails?.text);
      return answer.result.value;
    },
    close: end,
  };
});

export const webkit = confined(async ({ proxyPort, start, end }) => {
  const screen = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x900x24"];
  const [display] = await once(start("Xvfb", screen, {}, ["ignore", "pipe", "ignore"]).stdout, "data");
  const port = await freePort();
  start("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], {
    DISPLAY: `:${String(display).trim()}`,
    NO_AT_BRIDGE: "1",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  });
  async function send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    assert.ok(response.ok, `${value?.error}: ${value?.message}`);
    return value;
  }
  await eventually(() => send("GET", "/status"));
  const through = `127.0.0.1:${proxyPort}`;
  const proxy = { proxyType: "manual", httpProxy: through, sslProxy: through, noProxy: ["127.0.0.1"] };
  const { sessionId } = await send("POST", "/session", {
    capabilities: { alwaysMatch: { acceptInsecureCerts: true, proxy } },
  });
  const command = (name, body) => send("POST", `/session/${sessionId}/${name}`, body);
  await command("window/rect", { width: 1366, height: 820 });
  return {
    goto: (url) => command("url", { url }),
    act: (source) => command("actions", { actions: [source] }),
    evaluate: (expression) => command("execute/sync", { script: `return ${expression}`, args: [] }),
    close: () => send("DELETE", `/session/${sessionId}`).finally(end),
  };
});
