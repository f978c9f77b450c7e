// Single sign-on, against a provider that also says what no good one would.
import assert from "node:assert/strict";
import { createHash, randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { intakectl } from "../chaos/support.mjs";
import { CLIENT, idToken, newKey, Provider, reloadWith, Visitor } from "./provider.mjs";
import { eventually, newCertificate, openHospital } from "./support.mjs";

let hospital, provider;
before(async () => {
  hospital = await openHospital();
  provider = await Provider.open(hospital.dir);
  assert.equal((await hospital.ask("GET /v1/sign-on")).provider, null);
  assert.equal((await new Visitor(hospital).ask("POST /v1/sign-on", {})).status, 404);
  await reloadWith(hospital, provider.issuer);
});
afterEach(() => {
  provider.metadata = {};
  assertNoSecret(hospital.log);
});
after(async () => {
  provider.stop();
  await hospital.close();
  assert.equal(hospital.daemon.exitCode, 0, hospital.log);
});

function assertNoSecret(text) {
  for (const secret of provider.secrets) assert.ok(!text.includes(secret), `${secret} is in ${text}`);
}

const signOn = (grant) => new Visitor(hospital).signOn(provider, grant);
const roleFor = async (claims, more) => (await signOn({ claims, ...more })).role;
const usersOf = async (subject) => (await hospital.ask("GET /v1/users")).users.filter((u) => u.subject === subject);

async function assertRefused(grant, reason, status = 403) {
  const visitor = new Visitor(hospital);
  const answer = await visitor.signOn(provider, grant);
  assert.match(answer.detail ?? "they were let in", reason);
  assert.equal(answer.status, status);
  assertNoSecret(JSON.stringify(answer));
  assert.deepEqual([...visitor.cookies], []);
}

async function withSettings(t, more) {
  await reloadWith(hospital, provider.issuer, more);
  t.after(() => reloadWith(hospital, provider.issuer));
}

test("the browser is sent off with PKCE, a state and a nonce, all new each time", async () => {
  const visitor = new Visitor(hospital);
  provider.metadata = { authorization_endpoint: `${provider.origin}/authorize?p=staff` };
  const query = async (body) =>
    Object.fromEntries(new URL((await visitor.ask("POST /v1/sign-on", body)).url).searchParams);
  const [{ state, nonce, code_challenge, ...rest }, second] = [await query({}), await query({ ask_again: true })];
  assert.deepEqual(rest, {
    p: "staff",
    response_type: "code",
    client_id: CLIENT.id,
    redirect_uri: "https://localhost/signed-in",
    scope: "openid profile email",
    code_challenge_method: "S256",
  });
  assert.equal(new Set([state, nonce, code_challenge, second.state, second.nonce, second.code_challenge]).size, 6);
  assert.equal(second.prompt, "login");
});

// Before the stories that fail so often that the trail only counts them.
test("the audit trail has each sign-in, change and failure, with its reason", async () => {
  const as = (groups) => ({ claims: { sub: "5005", name: "Kim Invented", preferred_username: "kim", groups } });
  const isNewest = (expected) =>
    eventually(async () => {
      const { audit } = await hospital.ask(`GET /v1/audit?limit=${expected.length}`);
      const lines = audit.map((row) => [row.actor, row.action, row.about_role, row.address, row.reason]);
      assert.deepEqual(lines.map((line) => line.filter(Boolean).join(", ")).reverse(), expected);
    });
  await signOn(as([]));
  await isNewest(["Unknown, sign_in_failed, 127.0.0.1, No group gives kim a role."]);
  await signOn({ claims: { aud: "payroll" } });
  await isNewest(["Unknown, sign_in_failed, 127.0.0.1, The provider's ID token is for another application."]);
  const { id } = await signOn(as(["IT"]));
  await signOn(as(["IT"]));
  await signOn(as(["Everyone"]));
  await hospital.ask(`DELETE /v1/users/${id}`);
  await signOn(as(["IT"]));
  await isNewest([
    "Single sign-on, user_created, admin",
    "Kim Invented, sign_in, 127.0.0.1",
    "Kim Invented, sign_in, 127.0.0.1",
    "Single sign-on, user_updated, board",
    "Kim Invented, sign_in, 127.0.0.1",
    "Trial admin, user_disabled, board",
    "Kim Invented, sign_in_failed, 127.0.0.1, The account is disabled.",
  ]);
  await hospital.ask(`POST /v1/users/${id}/enable`);
  await isNewest(["Trial admin, user_enabled, board"]);
  assert.match(
    await hospital.askText("GET /v1/audit?format=csv"),
    /,sign_in_failed,,127.0.0.1,1,The account is disabled/,
  );
});

test("a token that is wrong in any one way lets nobody in, and the reason is given", async () => {
  const now = Math.floor(Date.now() / 1000);
  const [key] = provider.keys;
  const stranger = newKey(key.kid);
  const wrongClaims = [
    [{ iss: `${provider.origin}/realms/other` }, /another issuer/],
    [{ iss: `${provider.issuer}/` }, /another issuer/],
    [{ iss: undefined }, /another issuer/],
    [{ aud: "payroll" }, /another application/],
    [{ aud: undefined }, /another application/],
    [{ aud: [CLIENT.id, "payroll"] }, /another application/],
    [{ azp: "payroll" }, /another application/],
    [{ nonce: "0".repeat(64) }, /another sign-in/],
    [{ nonce: undefined }, /another sign-in/],
    [{ exp: now - 130 }, /has expired/],
    [{ exp: undefined }, /when it is valid/],
    [{ exp: String(now + 300) }, /when it is valid/],
    [{ iat: now + 3600 }, /not valid yet/],
    [{ nbf: now + 3600 }, /not valid yet/],
    [{ sub: "" }, /names nobody/],
    [{ sub: 1001 }, /names nobody/],
    [{ sub: "1001\0x" }, /can't be read/],
  ];
  for (const [claims, reason] of wrongClaims) await assertRefused({ claims }, reason);

  const publicKey = key.publicKey.export({ type: "spki", format: "pem" });
  const forged = (claims) => idToken({ ...claims, groups: ["IT"] }, key).split(".")[1];
  const wrongTokens = [
    [(claims) => idToken(claims, { ...key, alg: "none" }), /not signed with an RS, PS or ES/],
    [(claims) => `${idToken(claims, { ...key, alg: "none" })}AAAA`, /not signed with an RS, PS or ES/],
    [(claims) => idToken(claims, { ...key, alg: "HS256", privateKey: CLIENT.secret }), /not signed with an RS/],
    [(claims) => idToken(claims, { ...key, alg: "HS256", privateKey: publicKey }), /not signed with an RS/],
    [(claims) => idToken(claims, { ...key, alg: "ES384" }), /key that the provider publishes/],
    [(claims) => idToken(claims, stranger, { jwk: stranger.jwk }), /wrong signature/],
    [(claims) => idToken(claims, key).replace(/\..*\./, `.${forged(claims)}.`), /wrong signature/],
    [(claims) => idToken(claims, key).replace(/[^.]*$/, ""), /wrong signature|damaged/],
    [(claims) => idToken(claims, key).replace(/[^.]*$/, "A".repeat(86)), /wrong signature/],
    [(claims) => idToken(claims, key, { crit: ["b64"] }), /extension/],
    [() => idToken([], key), /can't be read/],
    ...["", "..", "a.b.c.d.e", "W10.e30.AA", "é.é.é"].map((text) => [() => text, /damaged/]),
    [() => undefined, /is missing/],
  ];
  for (const [token, reason] of wrongTokens) await assertRefused({ token }, reason);
  assert.deepEqual(await usersOf("1001"), []);

  for (const claims of [{}, { exp: now - 5 }, { aud: [CLIENT.id] }, { aud: ["payroll", CLIENT.id], azp: CLIENT.id }])
    assert.equal(await roleFor(claims), "staff");
});

test("a new key works at once, with each algorithm, and a withdrawn or weak one does not", async (t) => {
  const [first] = provider.keys;
  t.after(() => provider.keys.splice(0, Infinity, first));
  const rsa = newKey("rsa", "RS256");
  const others = ["RS384", "RS512", "PS256", "PS384", "PS512"].map((alg) => ({ ...rsa, alg }));
  for (const key of [rsa, ...others, newKey("second"), newKey("p384", "ES384"), newKey("p521", "ES512")]) {
    provider.keys = [{ jwk: { kty: "OKP", kid: key.kid } }, { jwk: { kty: "RSA", kid: key.kid } }, first, key];
    assert.equal(await roleFor(), "staff", key.alg);
  }
  assert.equal(await roleFor({}, { token: (claims) => idToken(claims, { ...first, kid: undefined }) }), "staff");

  provider.keys = [rsa];
  await assertRefused({ token: (claims) => idToken(claims, first) }, /key that the provider publishes/);
  const unfit = [{ use: "enc" }, { alg: "PS256" }].map((mark) => ({ ...rsa, jwk: { ...rsa.jwk, ...mark } }));
  for (const key of [...unfit, newKey("weak", "RS256", 1024)]) {
    provider.keys = [key];
    await assertRefused({}, /key that the provider publishes/);
  }
  assert.match((await hospital.ask("GET /v1/sign-on/check")).trouble, /no RSA key of 2048 bits/);
});

test("a sign-in is finished only by the browser that began it, once, and in time", async () => {
  const [dana, other, copy] = [new Visitor(hospital), new Visitor(hospital), new Visitor(hospital)];
  const [first, secondTab] = [await dana.begin(provider), await dana.begin(provider)];
  assert.match((await other.finish(first)).detail, /another browser/);
  assert.match((await other.finish({ ...(await other.begin(provider)), code: first.code })).detail, /too old/);
  assert.equal(
    (await dana.ask("POST /v1/sign-on/finish", first, { Origin: "https://127.0.0.2" })).code,
    "cross_origin",
  );

  copy.cookies = new Map(dana.cookies);
  assert.equal((await dana.finish(first)).name, "Dana Invented");
  assert.match((await dana.finish(first)).detail, /used already/);
  assert.match((await copy.finish(first)).detail, /used already/);
  assert.equal((await copy.session()).status, 401);
  assert.equal((await dana.finish(secondTab)).status, 200);

  const digest = (text) => createHash("sha256").update(text).digest("hex");
  for (const [minutes, reason] of [
    [14, /canceled/],
    [16, /took too long/],
  ]) {
    const secret = `${Date.now() - minutes * 60_000}.${digest("")}`;
    const state = digest(`state ${secret}`);
    other.cookies.set(`__Host-intaked-example.sign-on.${digest(state).slice(0, 12)}`, secret);
    assert.match((await other.finish({ state, error: "access_denied" })).detail, reason);
  }
});

test("the provider's refusals are put in plain words, and never quoted", async () => {
  const visitor = new Visitor(hospital);
  for (const [brought, reason] of [
    [{ error: "invalid_scope" }, /answered with invalid_scope\./],
    [{ error: "Call 555-0100" }, /answered with an unknown error\./],
    [{ code: undefined }, /answered with an unknown error\./],
    [{ iss: `${provider.origin}/realms/other` }, /another provider/],
  ])
    assert.match((await visitor.finish({ ...(await visitor.begin(provider)), ...brought })).detail, reason);
});

test("the role follows the groups at each sign-in, in every session of that person", async () => {
  const desk = new Visitor(hospital);
  const as = (groups, more) => ({ claims: { sub: "2002", groups, ...more } });
  const first = await desk.signOn(provider, as(["Everyone", "IT", "ED Nurses", 7]));
  assert.deepEqual([first.role, first.with_password], ["admin", false]);
  assert.equal((await signOn(as("ED Physicians", { name: "Dana\nRenamed" }))).id, first.id);
  const { role, name } = await desk.session();
  assert.deepEqual([role, name], ["staff", "Dana Renamed"]);

  await assertRefused(as(["it", "ED", "ED Nurses "]), /in no group that may use intaked/);
  assert.equal((await desk.session()).status, 401);
  await assertRefused({ claims: { sub: "stranger", groups: undefined } }, /named no groups/);
  assert.deepEqual(await usersOf("stranger"), []);
});

test("Okta's thin token has the groups and the name at the userinfo endpoint", async () => {
  const claims = { sub: "00u1", name: undefined, preferred_username: undefined, groups: undefined };
  const userinfo = { name: "Oli Invented", email: "oli@hospital.example", groups: ["Everyone"] };
  await assertRefused({ claims, userinfo: { ...userinfo, sub: "00u2" } }, /about someone else/);
  await assertRefused({ claims, userinfo: null }, /did not give this person's details/, 503);
  assert.equal(await roleFor(claims, { userinfo }), "board");
  assert.equal(await roleFor({ ...claims, groups: ["IT"] }, { userinfo: null }), "admin");
  const [{ user, name }] = await usersOf("00u1");
  assert.deepEqual([user, name], ["oli@hospital.example", "Oli Invented"]);
});

test("Keycloak's roles are found by a path, whose names may have dots", async (t) => {
  const staff_groups = "/ED/Nurses, CN=Nurses\\,OU=ED";
  await withSettings(t, { groups_claim: "resource_access.intake.example.roles", staff_groups });
  for (const role of ["/ED/Nurses", "CN=Nurses,OU=ED"])
    assert.equal(await roleFor({ resource_access: { intake: {}, "intake.example": { roles: [role] } } }), "staff");
  await assertRefused({ claims: { resource_access: { payroll: { roles: ["IT"] } }, groups: ["IT"] } }, /no groups/);
});

test("Entra ID's overage is resolved at the Graph of the settings, and nowhere else", async (t) => {
  const ids = Array.from({ length: 25 }, () => randomUUID());
  const _claim_sources = { src1: { endpoint: `${provider.origin}/retired` } };
  const claims = { groups: undefined, _claim_names: { groups: "src1" }, _claim_sources };
  await assertRefused({ claims }, /too many groups.*graph_url/);
  const groups = { admin_groups: ids[0].toUpperCase(), staff_groups: ids.slice(1).join(", ") };
  await withSettings(t, { graph_url: `${provider.origin}/v1.0/`, ...groups });
  assert.equal(await roleFor(claims, { memberOf: [ids[1]] }), "staff");
  assert.equal(await roleFor({ groups: undefined, hasgroups: true }, { memberOf: [ids[0], ids[1]] }), "admin");
  await assertRefused({ claims, memberOf: [] }, /in no group/);
  assert.ok(!provider.asked.includes("/retired"));
});

test("a provider's user and a local one of the same name stay two people", async () => {
  const login = { user: "sam", password: "correct horse" };
  const as = (sub) => ({ claims: { sub, preferred_username: "sam", name: "Sam Invented", groups: ["Everyone"] } });
  const earlier = await signOn(as("3003"));
  const local = await hospital.ask("POST /v1/users", { ...login, name: "Sam Invented", role: "admin" });
  const later = await signOn(as("3004"));
  assert.equal(new Set([earlier.id, local.id, later.id]).size, 3);
  assert.equal(later.role, "board");
  const { id, role } = await hospital.ask("POST /v1/login", login);
  assert.deepEqual([id, role], [local.id, "admin"]);
  await assert.rejects(hospital.ask(`PATCH /v1/users/${later.id}`, { password: "a back door" }), /wrong_state/);

  intakectl(hospital, "user", "remove", "sam");
  assert.deepEqual([(await usersOf("3003"))[0].disabled, (await usersOf("3004"))[0].disabled], [false, false]);
  assert.throws(() => intakectl(hospital, "user", "remove", "sam"), /several users have this name/);
  await assert.rejects(hospital.ask(`POST /v1/users/${local.id}/enable`), /not_found/);
});

test("the same subject at another issuer is someone else", async (t) => {
  const { issuer } = provider;
  const { id } = await signOn();
  t.after(() => Object.assign(provider, { issuer }));
  provider.issuer = `${issuer}/`;
  const other = await signOn();
  assert.equal(other.status, 200);
  assert.notEqual(other.id, id);
});

test("a disabled user is out at once and stays out, until enabled", async () => {
  const grant = { claims: { sub: "4004", preferred_username: "lee" } };
  const desk = new Visitor(hospital);
  const { id } = await desk.signOn(provider, grant);
  intakectl(hospital, "user", "remove", "lee");
  assert.equal((await desk.session()).status, 401);
  await assertRefused(grant, /disabled/);
  assert.match(String(intakectl(hospital, "users")), /lee +staff +disabled/);
  intakectl(hospital, "user", "enable", "lee");
  assert.equal((await desk.session()).status, 401);
  assert.equal((await signOn(grant)).id, id);
});

test("a provider that is set up wrongly is told apart from one that is down", async (t) => {
  const trouble = async () => (await hospital.ask("GET /v1/sign-on/check")).trouble;
  provider.metadata = { token_endpoint_auth_methods_supported: ["client_secret_post"] };
  assert.equal(await roleFor(), "staff");
  assert.equal(await trouble(), null);
  provider.metadata = { issuer: `${provider.origin}/{tenantid}/v2.0` };
  assert.match(await trouble(), /names another issuer/);
  provider.metadata = { token_endpoint: `http://127.0.0.1:${provider.port}/token_endpoint` };
  assert.match(await trouble(), /no https address as token_endpoint/);
  provider.metadata = {};

  writeFileSync(`${hospital.dir}/old.secret`, "last-years-secret");
  provider.secrets.push("last-years-secret");
  await withSettings(t, { client_secret_file: "old.secret" });
  await assertRefused({}, /client id or secret/, 503);
  assert.match(await trouble(), /secret may have expired/);

  newCertificate(hospital.dir, "stranger");
  await reloadWith(hospital, provider.issuer, { ca_file: "stranger.pem" });
  assert.match(await trouble(), /certificate is not trusted/);
});
