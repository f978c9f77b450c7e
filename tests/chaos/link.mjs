import { once } from "node:events";
import { connect, createServer } from "node:net";
import { unusedPort } from "../../tools/dev/cluster/processes.mjs";

/** A TCP proxy on loopback. It is "up", "refusing", or "silent": holding back all that is sent until it is up again. */
export class Link {
  state = "up";
  pairs = new Set();

  static async to(port) {
    const link = new Link();
    link.port = await unusedPort();
    link.server = createServer({ noDelay: true }, (near) => link.accept(near, port));
    await once(link.server.listen(link.port, "127.0.0.1"), "listening");
    return link;
  }

  accept(near, port) {
    const pair = { near, port };
    this.pairs.add(pair);
    this.watch(pair, near);
    this.steer(pair);
  }

  watch(pair, socket) {
    const onClose = () => {
      pair.closed = true;
      if (this.state !== "silent") this.steer(pair);
    };
    return socket.on("error", () => {}).on("close", onClose);
  }

  steer(pair) {
    const { near, far } = pair;
    if (this.state === "silent") {
      near.unpipe();
      far?.unpipe();
    } else if (this.state === "refusing" || pair.closed) {
      for (const socket of [near, far]) socket?.[this.state === "up" ? "destroySoon" : "destroy"]();
      this.pairs.delete(pair);
    } else {
      pair.far ??= this.watch(pair, connect({ port: pair.port, host: "127.0.0.1", noDelay: true }));
      near.pipe(pair.far).pipe(near);
    }
  }

  set(state) {
    if (state === this.state) return;
    this.state = state;
    for (const pair of this.pairs) this.steer(pair);
  }

  close() {
    this.set("refusing");
    this.server.close();
  }
}
