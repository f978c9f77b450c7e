// What keeps a tap from landing on the wrong patient when the board changes by itself.

import { tell } from "../shared/toasts";

/** In milliseconds: about as long as a finger takes to land once its owner has chosen. */
const SETTLING = 500;

/** What takes a tap as a whole. A row stands for its buttons. */
const TARGETS = ".patient, .crew, :is(.heading, .head, .asks, .banner, .notices, .arrived, .rooms, .sheet .row) button";

let places = new Map<Element, DOMRect>();
const timers = new WeakMap<Element, ReturnType<typeof setTimeout>>();

function measure(): typeof places {
  const inSight: typeof places = new Map();
  for (const target of document.querySelectorAll(TARGETS)) {
    const box = target.getBoundingClientRect();
    if (box.height && box.bottom > 0 && box.top < innerHeight) inSight.set(target, box);
  }
  return inSight;
}

const SLACK = 6;

const overlap = (a: DOMRect, b: DOMRect): boolean =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;

/** A target that has taken another's place lets taps through to the page for a moment. */
function settle(): void {
  const before = places;
  places = measure();
  for (const [target, box] of places) {
    const was = before.get(target);
    if (was && was.top === box.top && was.left === box.left) continue;
    if (![...before].some(([other, place]) => other !== target && overlap(place, box))) continue;
    target.setAttribute("data-settling", "");
    clearTimeout(timers.get(target));
    timers.set(
      target,
      setTimeout(() => target.removeAttribute("data-settling"), SETTLING),
    );
  }
}

/** The row that a pointer is on, and how far down its list it was then. */
let anchor: { row: Element; content: HTMLElement; depth: number } | undefined;

const depthOf = (row: Element, content: Element): number =>
  row.getBoundingClientRect().top - content.getBoundingClientRect().top;

function dropAnchor({ target }: Event): void {
  const row = target instanceof Element ? target.closest(".patient, .heading, .asks") : null;
  const content = row?.closest<HTMLElement>(".content");
  anchor = row && content ? { row, content, depth: depthOf(row, content) } : undefined;
}

/** When something above that row grows or shrinks in a held list, the list gives way, and the row stays. */
function keepAnchor(): void {
  for (const content of document.querySelectorAll<HTMLElement>(".column:not(.held) .content"))
    content.style.marginTop = "";
  if (!anchor?.row.closest(".held")) return;
  const { row, content, depth } = anchor;
  const body = content.parentElement;
  anchor.depth = depthOf(row, content);
  if (!body || anchor.depth === depth) return;
  const wanted = body.scrollTop + anchor.depth - depth;
  body.scrollTop = wanted;
  content.style.marginTop = `${(Number.parseFloat(content.style.marginTop) || 0) + body.scrollTop - wanted}px`;
}

function sayIfIgnored({ clientX: x, clientY: y, target }: PointerEvent): void {
  const passedThrough = ([each, box]: [Element, DOMRect]): boolean =>
    each.hasAttribute("data-settling") &&
    target instanceof Element &&
    target.contains(each) &&
    x >= box.left &&
    x <= box.right &&
    y >= box.top &&
    y <= box.bottom;
  if ([...places].some(passedThrough))
    tell({ text: "That had only just moved, so nothing was done. Look, and tap again." });
}

export function guardTaps(board: Element): void {
  new MutationObserver(() => {
    keepAnchor();
    settle();
  }).observe(board, { subtree: true, childList: true, characterData: true, attributeFilter: ["class", "hidden"] });
  const remeasure = (): void => {
    places = measure();
  };
  for (const type of ["scroll", "resize"]) addEventListener(type, remeasure, { capture: true, passive: true });
  for (const type of ["pointermove", "pointerdown"]) addEventListener(type, dropAnchor, { passive: true });
  addEventListener("pointerdown", sayIfIgnored);
}
