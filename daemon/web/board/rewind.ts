// That the database has gone back to a backup. Every board says so for a day, until it is dismissed there.

import { signal } from "@preact/signals";
import { HOUR, hospitalNow } from "../shared/clock";
import { url } from "../shared/routes";
import { read } from "../shared/session";
import type { Schemas } from "../shared/types";

export const rewind = signal<{ at: string; backupAt?: string } | undefined>(undefined);

const EVENTS_READ = 1000;
let looked: string | undefined;

/** The log also goes back in a failover that loses nothing that was ever recorded. Only its event tells which. */
export async function noticeRewind({ seq, rewound_at: at }: Schemas["Heartbeat"]): Promise<void> {
  if (!at || at === looked || at === localStorage.getItem("rewind") || Date.parse(at) < hospitalNow() - 24 * HOUR)
    return;
  looked = at;
  const page = await read(url("/v1/events", { after: Math.max(0, seq - EVENTS_READ) })).catch(() => undefined);
  const rewinds = page?.events.filter(({ type }) => type === "log.rewound") ?? [];
  const loss = rewinds.filter(({ data }) => data.acknowledged).at(-1);
  if (rewinds.length && loss !== rewinds.at(-1)) return;
  rewind.value = { at, backupAt: page?.events.find((event) => event.seq === loss?.data.to)?.recorded_at };
}

export function dismissRewind(): void {
  localStorage.setItem("rewind", rewind.value?.at ?? "");
  rewind.value = undefined;
}
