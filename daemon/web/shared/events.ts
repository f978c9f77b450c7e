import type { LogEvent, Members } from "./types";
import { joined } from "./words";

/** `texts` is what was said with it, where the reader may see that. */
export function describe(event: LogEvent, { to, ordered_by, reason, location, complaint }: Members = {}): string {
  const said = joined([to && `to ${to}`, ordered_by && `ordered by ${ordered_by}`, reason, location, complaint], ", ");
  return joined([event.summary, said], event.summary.includes(":") ? ", " : ": ");
}
