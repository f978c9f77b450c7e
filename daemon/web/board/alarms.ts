// What sounds follows from the records alone. So an alarm that anyone has acknowledged is silent on every board,
// and stays so after a reload or a gap.
import { computed, effect } from "@preact/signals";
import { MINUTE } from "../shared/clock";
import { roughNow } from "../shared/time";
import type { Patient } from "../shared/types";
import { play } from "./sound";
import { allIncidents, allPolls, drill, everyone } from "./state";
import { live, loaded } from "./sync";

/** A drill's alarms are only for a board that is in the drill. Real ones are for every board. */
const concernsUs = (thing: { drill?: boolean }): boolean => !thing.drill || drill.value;

const isUrgent = (patient: Patient): boolean => patient.triage === "red" || !!patient.contaminated;

/** A late report can make someone not aboard who was never on the way. */
export const isUnseen = (patient: Patient): boolean =>
  (patient.status === "inbound" || (!!patient.not_aboard && isUrgent(patient))) &&
  !patient.acknowledged_at &&
  !patient.imported;

const unseen = computed(() =>
  [...everyone.value.values()].filter((patient) => isUnseen(patient) && concernsUs(patient)),
);
export const urgent = computed(() => unseen.value.filter(isUrgent));

/** For half an hour after the deadline, a late answer is still asked for. */
export const openPolls = computed(() =>
  allPolls.value.filter((poll) => {
    const active = allIncidents.value.find((incident) => incident.id === poll.incident)?.status === "active";
    const recent = poll.state === "timed_out" && roughNow.value < Date.parse(poll.deadline) + 30 * MINUTE;
    return concernsUs(poll) && (poll.state === "waiting" || (recent && active));
  }),
);

const alarm = computed(() => {
  if (openPolls.value.some((poll) => poll.state === "waiting")) return "poll";
  return urgent.value.length ? "red" : undefined;
});

export function soundAlarms(): void {
  effect(() => {
    const tune = alarm.value;
    if (!tune) return undefined;
    queueMicrotask(() => play(tune));
    const timer = setInterval(() => play(tune), 3000);
    return () => clearInterval(timer);
  });

  let known: Set<string> | undefined;
  effect(() => {
    if (!loaded.value) return;
    const ids = unseen.value.map((patient) => patient.id);
    if (known && !alarm.peek() && ids.some((id) => !known?.has(id))) queueMicrotask(() => play("news"));
    known = new Set(ids);
  });

  let wasLive = false;
  live.subscribe((isLive) => {
    if (wasLive && !isLive) play("lost");
    wasLive = isLive;
  });
}
