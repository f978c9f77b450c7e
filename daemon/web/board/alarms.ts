// What sounds follows from the records alone. So an alarm that anyone has acknowledged is silent on every board,
// and stays so after a reload or a gap.
import { computed, effect, signal } from "@preact/signals";
import { MINUTE } from "../shared/clock";
import { alertName } from "../shared/details";
import { isOpen } from "../shared/incident";
import { roughNow } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Alert, Patient } from "../shared/types";
import { joined, nameOf } from "../shared/words";
import { lapsing } from "./capacity";
import { play, soundBlocked, type Tune } from "./sound";
import { allIncidents, allPolls, drill, everyone, wall } from "./state";
import { live, loaded } from "./sync";

/** A drill's alarms are only for a board that is in the drill. Real ones are for every board. */
const concernsUs = (thing: { drill?: boolean }): boolean => !thing.drill || drill.value;

const isUrgent = (patient: Patient): boolean =>
  patient.triage === "red" || !!patient.contaminated || !!patient.alerts?.length;

/** A late report can make someone not aboard who was never on the way. */
export const isUnseen = (patient: Patient): boolean =>
  (patient.status === "inbound" || (!!patient.not_aboard && isUrgent(patient))) &&
  !patient.acknowledged_at &&
  !patient.imported;

export const needsAlarm = (patient: Patient): boolean => isUnseen(patient) && isUrgent(patient);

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

/** Those whose notice was answered on this board, or which were declared on it. */
const noted = signal<string[]>([]);
/** When this board first saw each incident that was declared while it was open. */
const firstSeen = signal(new Map<string, number>());

export function noteIncident(id: string): void {
  noted.value = [...noted.value, id];
}

export const newIncidents = computed(() =>
  allIncidents.value.filter(
    (incident) =>
      roughNow.value < (firstSeen.value.get(incident.id) ?? 0) + 5 * MINUTE &&
      incident.status === "active" &&
      concernsUs(incident) &&
      !noted.value.includes(incident.id),
  ),
);

/** Each has its turn, so that a poll or a red doesn't drown a stroke. */
const alarms = computed(() =>
  joined(
    [
      openPolls.value.some((poll) => poll.state === "waiting") && "poll",
      ...new Set(urgent.value.flatMap((patient): Tune[] => (patient.alerts?.length ? patient.alerts : ["red"]))),
    ],
    " ",
  ),
);

/** Calls `heard` with the names that have joined a list since the board was loaded. */
function watchForNew(names: () => string[], heard: (fresh: string[]) => void): void {
  let known: Set<string> | undefined;
  effect(() => {
    if (!loaded.value) return;
    const present = names();
    const fresh = present.filter((name) => known && !known.has(name));
    known = new Set(present);
    if (fresh.length) queueMicrotask(() => heard(fresh));
  });
}

export function soundAlarms(): void {
  effect(() => {
    if (!alarms.value || soundBlocked.value) return undefined;
    const tunes = alarms.value.split(" ") as Tune[];
    const playAll = (): void => play(...tunes);
    queueMicrotask(playAll);
    const timer = setInterval(playAll, 2000 + 1000 * tunes.length);
    return () => clearInterval(timer);
  });

  watchForNew(
    () => unseen.value.map(({ id }) => id),
    () => alarms.value || play("news"),
  );
  // Someone who is already here has no crew to answer, so their alert sounds once, and is told in words.
  watchForNew(
    () => [...everyone.value.values()].flatMap(({ id, alerts = [] }) => alerts.map((alert) => `${id} ${alert}`)),
    (fresh) => {
      for (const [id = "", alert] of fresh.map((name) => name.split(" "))) {
        const patient = everyone.value.get(id);
        if (patient?.status !== "arrived" || !concernsUs(patient)) continue;
        play(alert as Alert);
        const who = joined([nameOf(patient), patient.location], ", ");
        if (!wall.value) tell({ text: `${alertName(alert as Alert)} alert, already here: ${who}`, stays: true });
      }
    },
  );
  watchForNew(
    () => allIncidents.value.filter((incident) => isOpen(incident) && !incident.built_in).map(({ id }) => id),
    (ids) => {
      firstSeen.value = new Map([...ids.map((id): [string, number] => [id, roughNow.value]), ...firstSeen.value]);
      if (newIncidents.value.some(({ id }) => ids.includes(id))) play("incident");
    },
  );
  lapsing.subscribe((until) => until && play("reminder"));

  let wasLive = false;
  live.subscribe((isLive) => {
    if (wasLive && !isLive) play("lost");
    wasLive = isLive;
  });
}
