// How much of a long list is drawn: what has been scrolled to, and a little more.

import type { RefObject } from "preact";
import { useEffect, useState } from "preact/hooks";

/** In pixels. No item is lower. */
const LOWEST_ITEM = 32;
const STEP = 20;

/** Half a screen more than can be in sight, so that Tab and a quick scroll always find the next one there. */
const itemsFor = (scrolled: number): number =>
  STEP * Math.ceil((Math.max(0, scrolled) + 1.5 * innerHeight) / LOWEST_ITEM / STEP);

export function useReach(list: RefObject<HTMLElement>, isLong: boolean): number {
  const [reach, setReach] = useState(itemsFor(0));
  useEffect(() => {
    if (!isLong) return undefined;
    const measure = (): void => setReach(itemsFor(-(list.current?.getBoundingClientRect().top ?? 0)));
    const stop = new AbortController();
    for (const type of ["scroll", "resize"]) addEventListener(type, measure, { capture: true, signal: stop.signal });
    measure();
    return () => stop.abort();
  }, [isLong]);
  return isLong ? reach : Infinity;
}
