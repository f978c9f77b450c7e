// Stand-ins for the hospitals of a large region, each on its own port. They answer over TLS as a daemon would, and
// store nothing but their patients. A dead one takes the connection and never answers, which costs the longest wait.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { createServer as createSocketServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const [{ dir, count, dead, capacity: model }] = await once(process, "message");
const tls = {
  cert: readFileSync(`${dir}/server.pem`),
  key: readFileSync(`${dir}/server.key`),
  keepAliveTimeout: 60_000,
};

function standIn(id) {
  const capacity = { ...model, hospital: { ...model.hospital, id, name: id } };
  const patients = [];
  const answers = {
    capacity: () => capacity,
    incidents: () => ({ id: "incident" }),
    polls: () => ({
      id: "poll",
      state: "waiting",
      source: "standing",
      answer: { red: 4, yellow: 3, green: 10 },
      late: false,
      capacity,
    }),
    notifications() {
      patients.push({
        id: `p${patients.length}`,
        status: "inbound",
        triage: "red",
        acknowledged_at: new Date().toISOString(),
      });
      capacity.seq++;
      return { incident: "incident", patients: patients.slice(-1), capacity };
    },
    async news(query) {
      const after = Number(query.get("after"));
      if (after === capacity.seq) await sleep(1000 * query.get("wait"));
      return { hospital: { id }, seq: capacity.seq, patients: after < capacity.seq ? patients : [], messages: [] };
    },
  };
  return createServer(tls, async (request, response) => {
    await request.toArray();
    const { pathname, searchParams } = new URL(request.url, "https://127.0.0.1");
    response.end(JSON.stringify(await answers[pathname.split("/")[2]](searchParams)));
  });
}

const ports = {};
for (let n = 0; n < count; n++) {
  const id = `hospital-${n}`;
  const server = n < dead ? createSocketServer((socket) => socket.on("error", () => {}).resume()) : standIn(id);
  await once(server.listen(0, "127.0.0.1"), "listening");
  ports[id] = server.address().port;
}
process.on("disconnect", () => process.exit()).send(ports);
