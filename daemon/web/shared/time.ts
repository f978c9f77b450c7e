// Times as people read them: in the hospital's zone, by the hospital's clock.
import { computed, signal } from "@preact/signals";
import { hospitalNow, MINUTE } from "./clock";
import { session } from "./session";

export const now = signal(hospitalNow());
setInterval(() => {
  now.value = hospitalNow();
}, 1000);

/** For whatever shows only minutes, so that 700 rows don't redraw every second. */
export const roughNow = computed(() => Math.ceil(now.value / 15_000) * 15_000);

const formats = computed(() => {
  const timeZone = session.value?.hospital.time_zone;
  return {
    time: new Intl.DateTimeFormat("en-GB", { timeZone, hour: "2-digit", minute: "2-digit", hourCycle: "h23" }),
    date: new Intl.DateTimeFormat("en-CA", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" }),
  };
});

type Time = string | number;

export const timeOfDay = (time: Time): string => formats.value.time.format(new Date(time));

export function dateOf(time: Time): string {
  const parts = formats.value.date.formatToParts(new Date(time));
  return ["year", "month", "day"].map((type) => parts.find((part) => part.type === type)?.value).join("-");
}

export const dateAndTime = (time: Time): string => `${dateOf(time)} ${timeOfDay(time)}`;

/** With the date only where the time alone could mislead. */
export const when = (time: Time): string =>
  Math.abs(new Date(time).getTime() - now.peek()) < 12 * 60 * MINUTE ? timeOfDay(time) : dateAndTime(time);

export const minutesSince = (time: Time): number => Math.floor((roughNow.value - new Date(time).getTime()) / MINUTE);

export function span(minutes: number): string {
  if (minutes < 100) return `${minutes} min`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 60)} h` : `${Math.round(minutes / 1440)} days`;
}

export const secondsUntil = (time: string): number => Math.max(0, Math.ceil((Date.parse(time) - now.value) / 1000));

/** "4:05". */
export const countdown = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

export const ago = (time: Time): string => (minutesSince(time) < 1 ? "just now" : `${span(minutesSince(time))} ago`);

/** The last moment at which the hospital's clock showed "14:02". */
export function lastTimeOfDay(text: string): string {
  const minutesOf = (hhmm: string): number => Number(hhmm.slice(0, 2)) * 60 + Number(hhmm.slice(3, 5));
  const latest = Math.floor(hospitalNow() / MINUTE) * MINUTE + 2 * MINUTE;
  return new Date(latest - ((minutesOf(timeOfDay(latest)) - minutesOf(text) + 1440) % 1440) * MINUTE).toISOString();
}

/** The next moment at which it will. */
export function nextTimeOfDay(text: string): string {
  let time = Math.floor(hospitalNow() / MINUTE) * MINUTE + MINUTE;
  // Minute by minute, since the clocks may change on the way. A time that they skip comes on the day after.
  for (let tries = 0; tries < 2 * 1440 && timeOfDay(time) !== text.slice(0, 5); tries++) time += MINUTE;
  return new Date(time).toISOString();
}

/** "5" is five minutes ago. "14:02" and "1402" are a time of day. Undefined for anything else. */
export function typedTime(text: string): string | undefined {
  if (/^\d\d?$/.test(text)) return new Date(hospitalNow() - Number(text) * MINUTE).toISOString();
  const [, hours, minutes] = /^(\d:|[01]\d:?|2[0-3]:?)([0-5]\d)$/.exec(text) ?? [];
  return hours && lastTimeOfDay(`${hours.replace(":", "").padStart(2, "0")}:${minutes}`);
}
