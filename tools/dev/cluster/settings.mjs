// The two example files in config/, moved to one folder and to loopback. Only places and passwords change.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

const TO_JSON = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)";

const example = (name, cluster) =>
  readFileSync(`config/${name}.example`, "utf8")
    .replaceAll("/etc/patroni/", `${cluster.dir}/nodes/`)
    .replace(/CHANGE-ME\S*/g, `x${cluster.password}`);

export const loopback = (port) => `127.0.0.1:${port}`;

export function patroniSettings(cluster, node) {
  const input = example("patroni.yml", cluster);
  const settings = JSON.parse(execFileSync("/usr/bin/python3", ["-c", TO_JSON], { input }));
  const { restapi, etcd, postgresql, watchdog } = settings;
  settings.name = node.name;
  restapi.listen = restapi.connect_address = loopback(node.ports.api);
  etcd.hosts = cluster.nodes.map(({ ports }) => loopback(ports.etcd));
  postgresql.listen = postgresql.connect_address = loopback(node.ports.postgres);
  postgresql.data_dir = node.data;
  postgresql.bin_dir = cluster.bin;
  postgresql.pgpass = `${node.dir}/pgpass`;
  postgresql.parameters.unix_socket_directories = node.dir;
  // The user need not be called postgres, and nobody else can enter the socket's folder.
  postgresql.pg_hba = postgresql.pg_hba.map((line) => line.replace(/ peer$/, " trust"));
  watchdog.mode = "off"; // it would reset this machine
  return settings;
}

/** As NAME=value. */
export function etcdSettings(cluster, node) {
  const url = (port) => `https://${loopback(port)}`;
  const lines = example("etcd.env", cluster).matchAll(/^(\w+)=(.*)$/gm);
  return Object.entries({
    ...Object.fromEntries([...lines].map(([, name, value]) => [name, value])),
    ETCD_NAME: node.name,
    ETCD_DATA_DIR: `${node.dir}/etcd`,
    ETCD_LISTEN_CLIENT_URLS: url(node.ports.etcd),
    ETCD_ADVERTISE_CLIENT_URLS: url(node.ports.etcd),
    ETCD_LISTEN_PEER_URLS: url(node.ports.peer),
    ETCD_INITIAL_ADVERTISE_PEER_URLS: url(node.ports.peer),
    ETCD_INITIAL_CLUSTER: cluster.nodes.map(({ name, ports }) => `${name}=${url(ports.peer)}`).join(),
  }).map((pair) => pair.join("="));
}
