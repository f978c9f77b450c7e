// Printing one thing in place of the page.

import { type JSX, render } from "preact";

const paper = document.body.appendChild(Object.assign(document.createElement("div"), { className: "paper" }));
addEventListener("afterprint", () => render(null, paper));

export function printOnly(content: JSX.Element): void {
  render(content, paper);
  print();
}
