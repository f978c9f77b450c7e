// Arrivals: sending them, and saying what the daemon made of each.

import { signal } from "@preact/signals";
import { timeOfDay } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Members, Patient } from "../shared/types";
import { isOneOf, warningsIn } from "../shared/warnings";
import { joined, nameOf } from "../shared/words";
import { undoStep } from "./actions";
import { wayIn } from "./door-mode";
import { outbox, sendOrKeep, waiting, whenAnswered } from "./letters";
import { play } from "./sound";
import { drill, everyone, survivor } from "./state";
import { showAnswer } from "./sync";
import { isTag, isTooLong, possibleHoldersOf } from "./tags";

/** Whether their arrival is on this device, and not yet recorded. */
export const isWaiting = (patient: Patient): boolean =>
  waiting.value.some(
    ({ body }) =>
      body.patient === patient.id ||
      (!!body.tag && body.drill === patient.drill && isTag(String(body.tag), patient.tag)),
  );

/** Whoever came last, for the door to say more about. */
export const atTheDoor = signal<string | undefined>(undefined);

/** Whom the board had when each arrival was posted, and those whose record had no tag until then. */
const knownAt = new Map<string, Map<string, Patient>>();
const newlyTagged = new Set<string>();

/** Whether their tag was first heard of at the door. */
export const hasNewTag = (patient: Patient): boolean => !patient.announced || newlyTagged.has(patient.id);

whenAnswered("/v1/arrivals", (letter, answer) => {
  if (!("patient" in answer)) return;
  const { patient, warnings } = answer;
  if (letter.body.tag && knownAt.get(letter.key)?.get(patient.id)?.tag === null) newlyTagged.add(patient.id);
  knownAt.delete(letter.key);
  void showAnswer(patient);
  atTheDoor.value = patient.id;
  const again = warnings.some((warning) => isOneOf(warning, "already_arrived"));
  const notATag = warnings.some((warning) => warning.pointer === "/tag" && isOneOf(warning, "unread", "no_tag"));
  const name =
    patient.drill === drill.value ? nameOf(patient) : `${nameOf(patient)} (${patient.drill ? "drill" : "real"})`;
  const undo = (): Promise<void> => undoStep(patient, "arrival");
  const doubts = warningsIn({
    warnings: warnings.filter((each) => isOneOf(each, "tag_reread", "other_trip", "details_disagree")),
  });
  const told = (text: string) => ({ text: joined([text, doubts], ". "), stays: !!doubts });
  play(again || notATag || doubts ? "twice" : "recorded");
  if (again) tell(told(`${name} had already arrived, at ${timeOfDay(patient.arrived_at ?? letter.time)}`));
  else if (notATag)
    tell({ text: `That code is not a tag. They have arrived as ${name}: print a label.`, bad: true, undo });
  else tell({ ...told(`${name} has arrived`), undo });
});

/** Those on their way into the store, which a second tap must not follow. */
const storing = new Set<unknown>();

export async function arrive(members: Members): Promise<void> {
  const { patient } = members;
  if (patient && (storing.has(patient) || waiting.value.some(({ body }) => body.patient === patient))) return;
  storing.add(patient);
  const key = await outbox.post({ path: "/v1/arrivals", body: { drill: drill.value, ...members } });
  storing.delete(patient);
  knownAt.set(key, everyone.value);
  await sendOrKeep(key);
  // Or a color or a location that is meant for this patient would go to the one before.
  if (knownAt.has(key)) atTheDoor.value = undefined;
}

/** Nobody was recorded. It says why, and offers to after all. */
export function holdBack(text: string, offer: string, members: Members): void {
  const body = { drill: drill.value, ...members };
  play("twice");
  tell({ text, bad: true, offer: { text: offer, act: () => arrive(body) } });
}

/** Who a code that is too long for a tag was last scanned for. The daemon can't match it, and it may be on everyone's tag. */
function bearerOf(code: string): string | undefined {
  if (!isTooLong(code)) return undefined;
  if (waiting.value.some(({ body }) => body.tag === code)) return "someone who is not yet recorded";
  const record = [...everyone.value.values()]
    .reverse()
    .find((each) => each.unread?.tag === code && each.drill === drill.value && survivor(each.id)?.arrived_at);
  return record && nameOf(survivor(record.id) ?? record);
}

function realPatientWith(tag: string): Patient | undefined {
  const active = possibleHoldersOf(tag).filter((each) => each.status === "inbound" || each.status === "arrived");
  const real = active.filter((each) => !each.drill);
  // Where the drill has the tag too, only a real patient who is still expected is in danger of being missed.
  return real.find((each) => each.status === "inbound") ?? (real.length === active.length ? real[0] : undefined);
}

export async function arriveByTag(tag: string): Promise<void> {
  const real = drill.value ? realPatientWith(tag) : undefined;
  const bearer = bearerOf(tag);
  const scan = { tag, ...wayIn() };
  if (real) {
    const text = `${nameOf(real)} is a REAL patient, and this is the drill board. Nobody was recorded.`;
    holdBack(text, "Record the real arrival", { tag, drill: false });
  } else if (bearer) {
    const text = `That code is not a tag, and was scanned before for ${bearer}. Nobody was added.`;
    holdBack(text, "This is someone else", scan);
  } else {
    await arrive(scan);
  }
}
