// The hospital's clock, whatever this device's says.
import { attempt } from "./http";
import type { Session } from "./types";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/** `offset` is the hospital's time less the device's. It is `sure` while the page has run unbroken since it asked. */
export const clock = { offset: 0, sure: false };

let seen = { wall: Date.now(), steady: performance.now() };

/** A device's clock that is set back is followed. One that leaps ahead may also have slept, which can't be told. */
function noticeLeap(): void {
  const now = { wall: Date.now(), steady: performance.now() };
  const leap = now.wall - seen.wall - (now.steady - seen.steady);
  if (leap < -2000) clock.offset -= leap;
  else if (leap > 2000) clock.sure = false;
  seen = now;
}

export function hospitalNow(): number {
  noticeLeap();
  return Date.now() + clock.offset;
}

/** Asks who we are, and sets the clock by the answer. A slow answer says less than an earlier quick one. */
export async function askSession(): Promise<Session> {
  const asked = performance.now();
  const session = await attempt("GET", "/v1/session");
  const trip = performance.now() - asked;
  noticeLeap();
  const offset = Date.parse(session.now) + trip / 2 - Date.now();
  if (!clock.sure || trip < 1000 || Math.abs(offset - clock.offset) > trip) clock.offset = Math.round(offset);
  clock.sure = true;
  return session;
}
