// How soon trouble, and another daemon's work, are noticed.
import { signalPostgres } from "../../../tests/chaos/support.mjs";
import { secondDaemon } from "../../../tests/systems/support.mjs";
import { ms, row } from "./support.mjs";

export async function twoDaemons(first) {
  const second = await secondDaemon(first);
  let worst = 0;
  try {
    for (let red = 100; red < 200; red++) {
      await first.ask("PATCH /v1/capacity", { red });
      const began = performance.now();
      while ((await second.ask("GET /v1/capacity")).red.offered !== red);
      worst = Math.max(worst, performance.now() - began);
    }
  } finally {
    await second.stop();
  }
  row("a second daemon shows the first one's write, worst of 100", ms(worst));
}

export async function frozenDatabase(hospital) {
  signalPostgres(`${hospital.dir}/pg`, "SIGSTOP");
  try {
    const began = performance.now();
    await hospital.ask("POST /v1/arrivals", {});
    row("the first arrival after PostgreSQL freezes, to its 202", ms(performance.now() - began));
  } finally {
    signalPostgres(`${hospital.dir}/pg`, "SIGCONT");
  }
}
