// A page as someone uses it, with real clicks and keys, on top of a driver's four commands.
// biome-ignore-all lint/performance/useDomNodeTextContent: only what is rendered counts
import assert from "node:assert/strict";
import { eventually, sleep } from "../browser/support.mjs";

export const ENTER = "\uE007";

/** Runs in the page: the middle of the control with this name, once nothing covers it. */
function middleOf(name, within) {
  const nameOf = (control) => (control.getAttribute("aria-label") ?? control.innerText).replace(/\s+/g, " ").trim();
  const controls = document.querySelectorAll(`${within} :is(button, label, summary, input[aria-label])`);
  for (const control of [...controls].filter((each) => new RegExp(`^${name}$`).test(nameOf(each)))) {
    control.scrollIntoView({ block: "center" });
    const { x, y, width, height } = control.getBoundingClientRect();
    const middle = { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
    if (!control.disabled && control.contains(document.elementFromPoint(middle.x, middle.y))) return middle;
  }
  throw new Error(`Nothing named ${name} can be tapped in: ${document.body.innerText}`);
}

function noteFaults() {
  window.faults = [];
  addEventListener("error", (event) => window.faults.push(event.message));
  addEventListener("unhandledrejection", (event) => window.faults.push(String(event.reason)));
  addEventListener("securitypolicyviolation", (event) => window.faults.push(event.violatedDirective));
}

export const named = (name) => `[aria-label="${name}"]`;

export class Page {
  constructor(driver, origin) {
    Object.assign(this, { driver, origin });
  }

  async run(script, ...values) {
    const call = `Promise.resolve((${script})(...${JSON.stringify(values)})).then((v) => JSON.stringify(v ?? null))`;
    return JSON.parse(await this.driver.evaluate(call));
  }

  async goto(path) {
    await this.driver.goto(this.origin + path);
    await this.run(noteFaults);
  }

  /** `name` is a regular expression for the whole name. The pointer then leaves, since lists hold still under it. */
  async tap(name, within = "body") {
    const middle = await eventually(() => this.run(middleOf, name, within));
    const actions = [
      { type: "pointerMove", ...middle },
      { type: "pointerDown", button: 0 },
      { type: "pointerUp", button: 0 },
      { type: "pointerMove", x: 1, y: 1 },
    ];
    await this.driver.act({ type: "pointer", id: "mouse", actions });
    await sleep(500); // or the next would be the second of a double click
  }

  /** As fast as a scanner. */
  type(text) {
    const actions = [...text].flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value })));
    return this.driver.act({ type: "key", id: "keyboard", actions });
  }

  async fill(label, text, within) {
    await this.tap(label, within);
    await this.type(text);
    await sleep(250); // a pause parts these keys from a scan
  }

  sees(selector, pattern) {
    const textOf = (selector) => document.querySelector(selector).innerText.replace(/\s+/g, " ");
    return eventually(async () => assert.match(await this.run(textOf, selector), pattern));
  }

  async assertSound() {
    assert.deepEqual(await this.run(() => window.faults), []);
    assert.ok(await this.run(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
  }
}
