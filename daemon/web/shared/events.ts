import type { LogEvent, Members } from "./types";
import { joined } from "./words";

/** `texts` is what was said with it, where the reader may see that. */
export function describe(event: LogEvent, { to, ordered_by, reason, location, complaint }: Members = {}): string {
  return joined(
    [event.summary, to && `to ${to}`, ordered_by && `ordered by ${ordered_by}`, reason, location, complaint],
    ", ",
  );
}
