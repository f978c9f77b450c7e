// What the clients saw and what was broken meanwhile, a line of JSON each. Times are monotonic milliseconds.
import { once } from "node:events";
import { createWriteStream } from "node:fs";

export class History {
  requests = [];
  faults = [];
  began = performance.now();

  constructor(path) {
    this.file = createWriteStream(path);
  }

  now = () => Math.round((performance.now() - this.began) * 1000) / 1000;

  addRequest(request) {
    this.requests.push(request);
    this.file.write(`${JSON.stringify(request)}\n`);
  }

  /** `disables` names the daemons that meanwhile don't run, or have no working spool. */
  async during(fault, disables, action) {
    const entry = { fault, disables, from: this.now() };
    this.faults.push(entry);
    try {
      await action();
    } finally {
      entry.to = this.now();
      this.file.write(`${JSON.stringify(entry)}\n`);
    }
  }

  close = () => once(this.file.end(), "close");
}
