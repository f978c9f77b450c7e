// A list keeps its order while someone is pointing at it.

import { type Signal, useSignal } from "@preact/signals";
import { cloneElement, createContext, type JSX } from "preact";
import { useContext, useEffect, useRef } from "preact/hooks";
import { useReach } from "./reach";

/** In milliseconds. A mouse that lies still for this long has been left there. */
const MOUSE_AT_REST = 20_000;
const AFTER_A_TOUCH = 3000;

export interface Hold {
  held: Signal<boolean>;
  /** The lists that would look different if they were let go. */
  behind: Signal<object[]>;
}

export const HoldContext = createContext<Hold | undefined>(undefined);

export const useIsHeld = (): boolean => !!useContext(HoldContext)?.held.value;

type PointerHandlers = Pick<JSX.HTMLAttributes<HTMLElement>, "onPointerMove" | "onPointerDown" | "onPointerLeave">;

export function useHold(): [Hold, PointerHandlers] {
  const [held, behind] = [useSignal(false), useSignal<object[]>([])];
  const hold = useRef({ held, behind }).current;
  const timer = useRef<ReturnType<typeof setTimeout>>();
  function holdFor(time: number): void {
    clearTimeout(timer.current);
    held.value = time > 0;
    timer.current = setTimeout(() => {
      held.value = false;
    }, time);
  }
  const point = ({ pointerType }: PointerEvent): void =>
    holdFor(pointerType === "mouse" ? MOUSE_AT_REST : AFTER_A_TOUCH);
  const leave = ({ pointerType }: PointerEvent): void => holdFor(pointerType === "mouse" ? 0 : AFTER_A_TOUCH);
  return [hold, { onPointerMove: point, onPointerDown: point, onPointerLeave: leave }];
}

/** What an item of a Steady list is given once it has left. It keeps its room, and takes no tap. */
export interface Leaves {
  gone?: boolean;
}

export const ghostly = (gone?: boolean) => ({ inert: gone, "aria-hidden": gone, "data-gone": gone });

function inHeldOrder(before: JSX.Element[], items: JSX.Element[]): JSX.Element[] {
  const fresh = new Map(items.map((item) => [item.key, item]));
  const kept = before.map((old) => fresh.get(old.key) ?? cloneElement(old, { gone: true }));
  for (const { key } of before) fresh.delete(key);
  return [...kept, ...fresh.values()];
}

interface SteadyProps {
  items: JSX.Element[];
  class?: string;
  /** Then only what is within reach is drawn, and room is left for the rest. */
  long?: boolean;
}

/** While it is held, its items still change, but none changes its place: a new one goes to the end. */
export function Steady({ items, class: kind, long = false }: SteadyProps): JSX.Element {
  const list = useRef<HTMLUListElement>(null);
  const reach = useReach(list, long);
  const hold = useContext(HoldContext);
  const last = useRef(items);
  const shown = hold?.held.value ? inHeldOrder(last.current, items) : items;
  last.current = shown;
  const isBehind = shown.some((item, index) => item !== items[index]);
  useEffect(() => {
    if (!hold || !isBehind) return undefined;
    hold.behind.value = [...hold.behind.value, last];
    return () => {
      hold.behind.value = hold.behind.value.filter((list) => list !== last);
    };
  }, [isBehind]);
  const rest = shown.length - reach;
  return (
    <ul class={kind} ref={list} style={rest > 0 ? { paddingBottom: `calc(${rest} * var(--target))` } : undefined}>
      {shown.slice(0, reach)}
    </ul>
  );
}
