// An OpenID Connect provider that says whatever a test tells it to, and a browser's part in the flow.
import assert from "node:assert/strict";
import { constants, createHash, createHmac, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:https";
import { eventually, freePort, newCertificate } from "./support.mjs";

export const CLIENT = { id: "intaked:ed", secret: "Zq8~s3cret+of/the%client=" };

/** Adds to the settings that the hospital began with. A second call replaces the first. */
export async function reloadWith(hospital, issuer, more) {
  hospital.plain ??= readFileSync(hospital.env.CONFIG, "utf8");
  writeFileSync(`${hospital.dir}/oidc.secret`, `${CLIENT.secret}\n`);
  const settings = {
    issuer,
    client_id: CLIENT.id,
    client_secret_file: "oidc.secret",
    ca_file: "provider.pem",
    admin_groups: "IT",
    staff_groups: "ED Nurses, ED Physicians",
    board_groups: "Everyone",
    ...more,
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name} = ${value}\n`);
  writeFileSync(hospital.env.CONFIG, `${hospital.plain}\n[oidc]\n${lines.join("")}`);
  const from = hospital.log.length;
  hospital.daemon.kill("SIGHUP");
  await eventually(() => assert.match(hospital.log.slice(from), /reloaded/));
  assert.doesNotMatch(hospital.log.slice(from), /nothing was reloaded/);
}

export function newKey(kid, alg = "ES256", modulusLength = 2048) {
  const namedCurve = { ES256: "P-256", ES384: "P-384", ES512: "P-521" }[alg];
  const pair = namedCurve ? generateKeyPairSync("ec", { namedCurve }) : generateKeyPairSync("rsa", { modulusLength });
  return { ...pair, kid, alg, jwk: { ...pair.publicKey.export({ format: "jwk" }), kid, use: "sig" } };
}

function signature(alg, key, text) {
  const hash = `sha${alg.slice(2)}`;
  if (alg === "none") return "";
  if (alg.startsWith("HS")) return createHmac(hash, key).update(text).digest("base64url");
  const pss = alg.startsWith("PS") && { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: alg.slice(2) / 8 };
  return sign(hash, Buffer.from(text), { key, dsaEncoding: "ieee-p1363", ...pss }).toString("base64url");
}

export function idToken(claims, { privateKey, kid, alg }, header = {}) {
  const parts = [{ alg, kid, ...header }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)).toString("base64url"),
  );
  return `${parts.join(".")}.${signature(alg, privateKey, parts.join("."))}`;
}

export class Provider {
  keys = [newKey("first")];
  metadata = {};
  grants = new Map();
  secrets = [CLIENT.secret]; // all that must never be seen in a log or an error
  asked = [];
  frozen = false;

  static async open(dir) {
    const provider = new Provider();
    provider.port = await freePort();
    provider.origin = `https://127.0.0.1:${provider.port}`;
    provider.issuer = `${provider.origin}/realms/hospital`;
    provider.server = createServer(newCertificate(dir, "provider"), async (sent, response) => {
      const text = Buffer.concat(await sent.toArray()).toString();
      provider.asked.push(sent.url);
      if (provider.frozen) return;
      const [status, body] = provider.answer(sent, text);
      response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
    });
    await provider.start();
    return provider;
  }

  start = () => once(this.server.listen(this.port, "127.0.0.1"), "listening");

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }

  answer({ url, headers }, text) {
    if (url === "/realms/hospital/.well-known/openid-configuration") {
      const endpoints = ["authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri"];
      const addresses = Object.fromEntries(endpoints.map((name) => [name, `${this.origin}/${name}`]));
      return [200, { issuer: this.issuer, ...addresses, ...this.metadata }];
    }
    if (url === "/jwks_uri") return [200, { keys: this.keys.map((key) => key.jwk) }];
    if (url === "/token_endpoint") return this.redeem(new URLSearchParams(text), headers.authorization);
    const grant = this.grants.get(headers.authorization?.replace("Bearer access-", ""));
    if (grant && url === "/userinfo_endpoint" && grant.userinfo !== null)
      return [200, { sub: grant.claims.sub, ...grant.userinfo }];
    if (grant && url === "/v1.0/me/checkMemberGroups") {
      const { groupIds } = JSON.parse(text);
      const value = groupIds.map((id) => id.toLowerCase()).filter((id) => grant.memberOf.includes(id));
      return groupIds.length <= 20 ? [200, { value }] : [400, {}];
    }
    return [500, {}];
  }

  /** It takes a code any number of times, so that only the daemon can be what refuses a repeat. */
  redeem(form, authorization = "") {
    const [id, secret] = this.metadata.token_endpoint_auth_methods_supported
      ? [form.get("client_id"), form.get("client_secret")]
      : atob(authorization.slice(6)).split(":").map(decodeURIComponent);
    const error_description = `${secret} ${form}`;
    if (id !== CLIENT.id || secret !== CLIENT.secret) return [401, { error: "invalid_client", error_description }];
    const grant = this.grants.get(form.get("code"));
    const challenge = createHash("sha256").update(form.get("code_verifier")).digest("base64url");
    if (grant?.query.code_challenge !== challenge || grant.query.redirect_uri !== form.get("redirect_uri"))
      return [400, { error: "invalid_grant", error_description }];
    const id_token = grant.token ? grant.token(grant.claims) : idToken(grant.claims, this.keys.at(-1));
    this.secrets.push(form.get("code_verifier"), ...(id_token?.length > 20 ? [id_token.slice(-20)] : []));
    return [200, { id_token, access_token: `access-${form.get("code")}`, token_type: "Bearer" }];
  }

  /** Someone signs in at this address. Gives what the browser would bring back. */
  authorize(url, { claims, ...more } = {}) {
    const query = Object.fromEntries(new URL(url).searchParams);
    const [code, iat] = [randomUUID(), Math.floor(Date.now() / 1000)];
    const usual = { iss: this.issuer, aud: CLIENT.id, nonce: query.nonce, iat, exp: iat + 300 };
    const person = { sub: "1001", name: "Dana Invented", preferred_username: "dana", groups: ["ED Nurses"] };
    this.grants.set(code, { query, claims: { ...usual, ...person, ...claims }, ...more });
    this.secrets.push(code);
    return { code, state: query.state };
  }
}

/** Keeps cookies. It knows every daemon by one name, as behind a load balancer. */
export class Visitor {
  cookies = new Map();

  constructor(hospital) {
    this.hospital = hospital;
  }

  async ask(line, body, more = {}) {
    const [method, path] = line.split(" ");
    const Cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    const headers = { Cookie, Host: "localhost", "Content-Type": "application/json", ...more };
    const sent = request(this.hospital.env.URL + path, { method, headers, ca: readFileSync(this.hospital.env.CA) });
    const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
    for (const cookie of response.headers["set-cookie"] ?? []) {
      const [, name, value] = /^(.*?)=(.*?);/.exec(cookie);
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    const text = Buffer.concat(await response.toArray()).toString();
    return { ...(text && JSON.parse(text)), status: response.statusCode };
  }

  async begin(provider, grant) {
    const { url, detail } = await this.ask("POST /v1/sign-on", {});
    assert.ok(url, detail);
    return provider.authorize(url, grant);
  }

  finish = (brought) => this.ask("POST /v1/sign-on/finish", brought);
  signOn = async (provider, grant) => this.finish(await this.begin(provider, grant));
  session = () => this.ask("GET /v1/session");
}
