// make cluster
import { Cluster } from "./cluster.mjs";

const cluster = new Cluster();
const interrupted = new Promise((resolve) => {
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, resolve);
}).then(() => {
  cluster.closing = true;
});

function describe() {
  const [a, b] = cluster.daemons;
  const links = ({ name, env }) => `    daemon ${name}, board   ${env.URL}/board#token=${env.STAFF_TOKEN}
    daemon ${name}, field   ${env.URL}/field#token=${env.FIELD_TOKEN}
    daemon ${name}, admin   ${env.URL}/admin#token=${env.ADMIN_TOKEN}`;
  const patronictl = `patronictl -c ${cluster.nodes[0].dir}/patroni.yml`;
  return `
Three nodes and two daemons are running in ${cluster.dir}. Ctrl-C stops them, and deletes their data.
These links sign you in. Your browser will warn once of each daemon's certificate.

${links(a)}

${links(b)}

In another terminal, in this folder:

    set -a; . ${a.dir}/env; set +a
    build/intakectl notify --unit 'Medic 31' red
    ${patronictl} list
    ${patronictl} switchover --force
`;
}

try {
  console.log("Starting etcd, Patroni and PostgreSQL, three of each");
  await cluster.start();
  console.log(describe());
  await interrupted;
} catch (error) {
  if (!cluster.closing) {
    await cluster.stop();
    console.error(`${error.message}\nThe logs are in ${cluster.dir}.`);
    process.exit(1);
  }
}
await cluster.close();
