// Three nodes, each with etcd, Patroni and PostgreSQL, and two daemons, in a temporary folder and on loopback.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { Agent, request } from "node:https";
import { join } from "node:path";
import { createSecureContext } from "node:tls";
import { end, isRunning, launch, lookFor, output, signalPostgres, TIED, unusedPort } from "./processes.mjs";
import { etcdSettings, loopback, patroniSettings } from "./settings.mjs";

/** The status and the text of the answer. The status is 0 if none came. */
export async function exchange(url, { body, seconds, ...options }) {
  try {
    const sent = request(url, { ...options, signal: AbortSignal.timeout(seconds * 1000) }).on("error", () => {});
    const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
    return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() };
  } catch (error) {
    return { status: 0, text: error.code };
  }
}

class Daemon {
  /** What its command begins with. */
  through = [];

  constructor(name, dir) {
    const lines = readFileSync(`${dir}/env`, "utf8").matchAll(/^INTAKED_(\w+)='(.*)'$/gm);
    Object.assign(this, { name, dir, env: Object.fromEntries([...lines].map(([, key, value]) => [key, value])) });
  }

  async start(probe = "/readyz") {
    const [program, ...words] = [...TIED, ...this.through, "build/intaked", "-c", this.env.CONFIG];
    // Through a pipe, so that a limit on the size of its files leaves the log alone.
    this.daemon = spawn(program, words, { detached: true, stdio: ["ignore", "ignore", "pipe"] });
    this.daemon.stderr.on("data", (text) => appendFileSync(`${this.dir}/daemon.log`, text));
    const ask = () => exchange(this.env.URL + probe, { ca: readFileSync(this.env.CA), seconds: 2 });
    const ready = await lookFor(60, async () => !isRunning(this.daemon) || (await ask()).status === 200);
    if (!ready || !isRunning(this.daemon)) throw new Error(`daemon ${this.name} did not start; see its daemon.log`);
  }

  stop = (how) => end(this.daemon, how);
}

export class Cluster {
  dir = mkdtempSync(join(process.env.TEST_DIR ?? "/tmp", "intaked-cluster-"));
  password = randomBytes(16).toString("hex");
  nodes = [];
  daemons = [];

  /** A command, as the user that owns PostgreSQL's data. */
  asPostgres = (...words) => ["tools/instance", "run", this.dir, ...words];

  async start() {
    this.bin = (await output("tools/postgres-bin")).trim();
    for (const name of ["db1", "db2", "db3"]) {
      const dir = `${this.dir}/nodes/${name}`;
      const ports = {};
      for (const use of ["postgres", "api", "etcd", "peer"]) ports[use] = await unusedPort();
      this.nodes.push({ name, dir, data: `${dir}/pg`, ports });
      mkdirSync(dir, { recursive: true, mode: 0o700 });
    }
    await this.writeSettings();
    const { primary } = await this.settled({ whole: true });
    const roles = ["intaked_owner", "intaked"].map((role) => `create role ${role} login password 'x${this.password}'`);
    await this.sqlAt(primary, roles.join(";"), "postgres");
    await this.makeDaemons();
    await Promise.all(this.daemons.map((daemon) => daemon.start()));
  }

  patroniSettings(node) {
    return patroniSettings(this, node);
  }

  /** One certificate, its own authority, serves all three nodes. */
  async writeSettings() {
    const shared = `${this.dir}/nodes`;
    const kind = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 800 -subj /CN=node -addext";
    const files = ["-out", `${shared}/node.pem`, "-keyout", `${shared}/node.key`];
    await output("openssl", ...kind.split(" "), "subjectAltName=IP:127.0.0.1", ...files);
    cpSync(`${shared}/node.pem`, `${shared}/ca.pem`);
    const [cert, key] = ["pem", "key"].map((ending) => readFileSync(`${shared}/node.${ending}`));
    this.agent = new Agent({ secureContext: createSecureContext({ ca: cert, cert, key }) });
    writeFileSync(`${shared}/pgpass`, `*:*:*:*:x${this.password}\n`, { mode: 0o600 });
    for (const node of this.nodes)
      writeFileSync(`${node.dir}/patroni.yml`, JSON.stringify(await this.patroniSettings(node), null, 2));
    chmodSync(this.dir, 0o711);
    await this.giveToPostgres(shared);
  }

  async giveToPostgres(folder) {
    await output("chown", "-R", (await output(...this.asPostgres("/usr/bin/id", "-u"))).trim(), folder);
  }

  /** How a daemon finds the database, at these ports of the three nodes. */
  connection(ports = this.nodes.map((node) => node.ports.postgres)) {
    const hosts = `host=${ports.map(() => "127.0.0.1")} port=${ports} target_session_attrs=read-write`;
    return `${hosts} passfile=${this.dir}/nodes/pgpass sslmode=verify-full sslrootcert=${this.dir}/nodes/ca.pem`;
  }

  /** The second is a copy of the first, with a port and a spool of its own. */
  async makeDaemons() {
    const [a, b] = [`${this.dir}/a`, `${this.dir}/b`];
    const ports = [await unusedPort(), await unusedPort()];
    await output("tools/instance", "up", a, "--port", ports[0], "--database", this.connection());
    cpSync(a, b, { recursive: true });
    const edit = (file, change) => writeFileSync(file, change(readFileSync(file, "utf8")));
    edit(`${b}/intaked.conf`, (text) => text.replace(/^port = .*/m, `port = ${ports[1]}`));
    edit(`${b}/env`, (text) => text.replaceAll(`${a}/`, `${b}/`).replace(loopback(ports[0]), loopback(ports[1])));
    this.daemons = [new Daemon("a", a), new Daemon("b", b)];
  }

  /** Starts whichever of its etcd and its Patroni is not running. */
  startNode(node) {
    if (this.closing) return;
    const start = (name, ...words) => {
      if (!isRunning(node[name])) node[name] = launch(this.asPostgres(...TIED, ...words), `${node.dir}/${name}.log`);
    };
    start("etcd", "env", ...etcdSettings(this, node), "etcd");
    start("patroni", "patroni", `${node.dir}/patroni.yml`);
  }

  /** Patroni's REST API: "GET /cluster". */
  askPatroni(node, line, body, seconds = 1) {
    const [method, path] = line.split(" ");
    return exchange(`https://${loopback(node.ports.api)}${path}`, { method, body, seconds, agent: this.agent });
  }

  /** Who is who, if there is a primary and a standby that could take over from it. `whole` wants the third too. */
  async roles({ whole = false } = {}) {
    const read = async (node, line) => {
      const { status, text } = await this.askPatroni(node, line);
      return status === 200 ? JSON.parse(text) : {};
    };
    const states = await Promise.all(this.nodes.map((node) => read(node, "GET /primary")));
    const index = states.findIndex((state) => state.replication?.length > Number(whole));
    if (index < 0) return;
    const [primary, { replication, timeline }] = [this.nodes[index], states[index]];
    const name = replication.find((each) => each.sync_state === "sync")?.application_name;
    const { members = [] } = await read(primary, "GET /cluster");
    if (!members.some((member) => member.name === name && member.role === "sync_standby")) return;
    return { primary, standby: this.nodes.find((node) => node.name === name), timeline };
  }

  /** Starts whatever of the nodes is not running, and waits for their roles. */
  async settled(options) {
    const roles = await lookFor(150, () => {
      if (this.closing) throw new Error("the cluster is stopping");
      for (const node of this.nodes) this.startNode(node);
      return this.roles(options);
    });
    if (!roles) throw new Error("the cluster has no primary with a synchronous standby; see each node's patroni.log");
    return roles;
  }

  sqlAt(node, text, database = "intaked") {
    const at = `host=${node.dir} port=${node.ports.postgres} dbname=${database} user=postgres connect_timeout=2`;
    return output(`${this.bin}/psql`, "-XqAt", "-v", "ON_ERROR_STOP=1", at, "-c", text);
  }

  async stop() {
    this.closing = true;
    await Promise.all(this.daemons.map((daemon) => daemon.stop()));
    for (const node of this.nodes) signalPostgres(node.data, "SIGCONT");
    await Promise.all(this.nodes.map((node) => end(node.patroni)));
    for (const node of this.nodes) signalPostgres(node.data, "SIGKILL"); // if its Patroni was gone
    await Promise.all(this.nodes.map((node) => end(node.etcd, "SIGKILL"))); // with no quorum it takes 7 s to stop
  }

  async close() {
    await this.stop();
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 5 });
  }
}
