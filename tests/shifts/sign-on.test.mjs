// Single sign-on in a browser, against oidc-provider.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:https";
import { after, beforeEach, test } from "node:test";
import Provider from "oidc-provider";
import { assertAccessible, freePort, hospitalAndBrowser, scan, seesText, tabTo } from "../browser/support.mjs";
import { CLIENT, newKey, reloadWith } from "../systems/provider.mjs";
import { newCertificate } from "../systems/support.mjs";

const BUTTON = "Sign in with your hospital account";
const PEOPLE = {
  dana: { name: "Dana Invented", groups: ["Everyone", "ED Nurses"] },
  ira: { name: "Ira <b>Invented</b>", groups: ["IT"] },
  vic: { name: "Vic Invented", groups: ["Volunteers"] },
};
const LOGIN_FORM = `<!doctype html><title>Provider</title><form method="post"><input name="login" aria-label="Account">
  <button>Next</button><button name="cancel" value="yes">Cancel</button></form>`;

const { hospital, browser } = await hospitalAndBrowser(() => ["--ignore-certificate-errors"]);
const port = await freePort();
const issuer = `https://127.0.0.2:${port}`; // another site than the daemon's, as cookies see it
const provider = new Provider(issuer, {
  jwks: { keys: [{ ...newKey("", "RS256").privateKey.export({ format: "jwk" }), kid: "first" }] },
  cookies: { keys: ["invented"] },
  claims: { openid: ["sub"], profile: ["name", "preferred_username", "groups"], email: ["email"] },
  features: { devInteractions: { enabled: false } },
  pkce: { required: () => true },
  ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, preferred_username: sub, ...PEOPLE[sub] }) }),
  async loadExistingGrant({ oidc }) {
    const grant = new provider.Grant({ clientId: CLIENT.id, accountId: oidc.session.accountId });
    grant.addOIDCScope("openid profile email");
    await grant.save();
    return grant;
  },
  clients: [{ client_id: CLIENT.id, client_secret: CLIENT.secret, redirect_uris: [`${hospital.env.URL}/signed-in`] }],
});
const protocol = provider.callback();
const server = createServer(newCertificate(hospital.dir, "provider", "127.0.0.2"), async (sent, response) => {
  if (!sent.url.startsWith("/interaction/")) return protocol(sent, response);
  if (sent.method === "GET") return response.setHeader("Content-Type", "text/html").end(LOGIN_FORM);
  const form = new URLSearchParams(Buffer.concat(await sent.toArray()).toString());
  const result = form.has("cancel") ? { error: "access_denied" } : { login: { accountId: form.get("login") } };
  await provider.interactionFinished(sent, response, result);
});
function stopProvider() {
  server.close();
  server.closeAllConnections();
}
beforeEach(() => server.listening || once(server.listen(port, "127.0.0.2"), "listening"));
after(stopProvider);
await reloadWith(hospital, issuer);

/** Straight to the daemon, whose address is the registered one. */
const visit = (path, options) => browser.visit(hospital.env.URL + path, undefined, options);
const dialogOf = (page) => page.getByRole("dialog", { name: "Sign in" });

async function answerProvider(page, account) {
  await page.getByLabel("Account", { exact: true }).fill(account);
  await page.getByRole("button", { name: "Next" }).click();
}

async function signOn(page, account) {
  await page.button(BUTTON).click();
  await answerProvider(page, account);
}

const isLive = (page) => page.getByText("Live", { exact: true }).waitFor();

test("a nurse signs in by keyboard, lands on the page that she asked for, and is named for what she does", async () => {
  const page = await visit("/board?from=bookmark#bay");
  await page.button(BUTTON).waitFor();
  await assertAccessible(page);
  await (await tabTo(page.button(BUTTON))).press("Enter");
  await answerProvider(page, "dana");
  await isLive(page);
  assert.equal(page.url(), `${hospital.env.URL}/board?from=bookmark#bay`);

  await hospital.ask("POST /v1/arrivals", { tag: "A10001", triage: "red", name: "Ada Invented" });
  await page.getByText("Ada Invented").first().waitFor();
  const { audit } = await hospital.ask("GET /v1/audit");
  assert.ok(audit.some((row) => row.actor === "Dana Invented" && row.patients.length === 1));
  await page.button("Menu").click();
  await page.getByRole("dialog", { name: "Dana Invented (staff)" }).waitFor();
  assert.equal(await page.getByText("Change password").count(), 0);
});

test("after a sign-out the provider asks again, so the next person is not taken for the last", async () => {
  const page = await visit("/");
  await signOn(page, "dana");
  await isLive(page);
  await page.button("Menu").click();
  await page.button("Sign out").click();
  await signOn(page, "ira");
  await isLive(page);
  await page.button("Menu").click();
  await page.getByRole("dialog", { name: "Ira <b>Invented</b> (admin)" }).waitFor();
});

test("a cancel and a wrong account are explained on the page that was asked for", async () => {
  const page = await visit("/field", { width: 360, height: 740, colorScheme: "dark" });
  await page.button(BUTTON).click();
  await page.button("Cancel").click();
  await seesText(dialogOf(page), /It was canceled/);
  await signOn(page, "vic");
  await seesText(dialogOf(page), /in no group that may use intaked/);
  assert.equal(page.url(), `${hospital.env.URL}/field`);
  await assertAccessible(page);
  await signOn(page, "dana");
  await page.button("Menu").waitFor();
});

test("a link to the page of return signs nobody in, and leads to no other site", async () => {
  const page = await visit("/board");
  await page.goto(`${hospital.env.URL}/signed-in?state=x&code=y&return_to=${issuer}#${issuer}`, {
    waitUntil: "commit",
  });
  await seesText(dialogOf(page), /began in another browser/);
  assert.equal(page.url(), `${hospital.env.URL}/`);
});

test("a board whose user is disabled keeps its scans, and the next person signs in beside it", async () => {
  const board = await visit("/board");
  await signOn(board, "dana");
  await isLive(board);
  await board.evaluate(() => Object.assign(window, { neverLeft: true }));

  const admin = await visit("/admin#users");
  await signOn(admin, "ira");
  const row = admin.getByRole("row", { name: /Dana Invented/ });
  await seesText(row, /dana Single sign-on Staff/);
  await admin.button("Disable dana").click();
  await admin.button("Really disable dana").click();
  await seesText(row, /Disabled/);
  await assertAccessible(admin);

  await board.button(BUTTON).waitFor();
  await scan(board, "A10002");
  async function signOnBeside() {
    const [popup] = await Promise.all([board.context().waitForEvent("page"), board.button(BUTTON).click()]);
    await Promise.all([popup.waitForEvent("close"), answerProvider(popup, "dana").catch(() => {})]);
  }
  await signOnBeside();
  await seesText(dialogOf(board), /Your account is disabled/);
  await scan(board, "A10003"); // with the focus on the button
  await admin.button("Enable dana").click();
  await seesText(row, /Staff/);
  await signOnBeside();
  await hospital.holds(["tag"], ["A10002", "A10003"]);
  assert.equal(await board.evaluate(() => window.neverLeft), true);
});

test("with the provider stopped, the button says so, and the emergency account gets in", async () => {
  await hospital.ask("POST /v1/users", { user: "emergency", password: "in the sealed envelope", role: "admin" });
  stopProvider();
  const page = await visit("/admin");
  await page.button(BUTTON).click();
  await seesText(dialogOf(page), /Single sign-on is not working\. Use a user name and a password/);
  await page.getByLabel("User name").fill("emergency");
  await page.getByLabel("Password").fill("in the sealed envelope");
  await page.button("Sign in").click();
  await seesText(page.getByRole("main"), /Single sign-on is not working.*Local users and devices still work/);
});
