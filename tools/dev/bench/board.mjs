// The board in Chromium: from a scanner's Enter to the frame that shows the patient's row.
import { stage } from "../../../tests/browser/scene.mjs";
import { Browser, scan, sleep } from "../../../tests/browser/support.mjs";
import { ms, percentile, row } from "./support.mjs";

const SCANS = 40;
const WARM_UP = 5;
const LIMIT = 100;

/** Runs in the page. A task that is posted from a frame's callback runs once that frame is drawn. */
function timeScan(tag) {
  window.scanned = new Promise((resolve) => {
    let began;
    const isHers = (node) => node.nodeName === "LI" && node.textContent.includes(tag);
    const rows = new MutationObserver((changes) => {
      if (!changes.some(({ addedNodes }) => [...addedNodes].some(isHers))) return;
      rows.disconnect();
      requestAnimationFrame(() => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - began);
        port2.postMessage(null);
      });
    });
    rows.observe(document.querySelector(".arrived-list"), { subtree: true, childList: true });
    window.onEnter = () => {
      began = performance.now();
    };
  });
}

/** Every other scan is of someone who was announced. */
async function scanTimes(hospital, browser, count) {
  await hospital.reset();
  await stage(hospital, count, 0.92);
  const tags = Array.from({ length: WARM_UP + SCANS }, (_, n) => `S${710000 + n * 37}`);
  const announced = tags.filter((_, n) => n % 2).map((tag) => ({ tag, triage: "yellow" }));
  await hospital.notify({ unit: "Bus 1", eta_minutes: 2, patients: announced });
  // Before the board's own listener, which keeps the key to itself.
  const before = (context) =>
    context.addInitScript(() => addEventListener("keydown", ({ key }) => key === "Enter" && window.onEnter(), true));
  const board = await browser.openBoard("/board", "staff", { width: 1366, height: 768, before });
  const times = [];
  for (const tag of tags) {
    await board.evaluate(timeScan, tag);
    await scan(board, tag);
    times.push(await board.evaluate(() => window.scanned));
    await sleep(700);
  }
  await browser.leave();
  return times.slice(WARM_UP);
}

export async function boardScans(hospital) {
  const browser = await Browser.open([hospital]);
  try {
    const [small, large] = [await scanTimes(hospital, browser, 30), await scanTimes(hospital, browser, 700)];
    for (const [name, share] of [
      ["median", 0.5],
      ["90th percentile", 0.9],
    ]) {
      const [ours, baseline] = [percentile(large, share), percentile(small, share)];
      row(`a scan to its row on a board of 700, ${name}`, ms(ours), `30: ${ms(baseline)}`, ours / baseline);
    }
    if (percentile(large, 0.5) > LIMIT) throw new Error(`A scan must show within ${LIMIT} ms.`);
  } finally {
    await browser.close();
  }
}
