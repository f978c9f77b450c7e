// A call that staff pass on for a unit. The daemon may take it for a repeat, so they are told what it did.

import { given } from "./forms";
import type { Draft, Letter } from "./outbox";
import type { Answer } from "./routes";
import { tell } from "./toasts";
import type { Colour, Patient, Schemas } from "./types";
import { warningsIn } from "./warnings";
import { BY_URGENCY, type Counts, countsInWords, countsOf, joined, plural, totalOf } from "./words";

type Call = Draft["body"] & { unit?: string; counts?: Counts; pediatric?: Counts };
type CallAnswer = Exclude<Answer<"POST", "/v1/notifications">, Schemas["Queued"]>;

const eachColour = (count: (colour: Colour) => number): Counts =>
  Object.fromEntries(BY_URGENCY.map((colour) => [colour, count(colour)] as const).filter(([, number]) => number > 0));

/** Counts include those who are listed, and someone with no color uses up one of them. */
export function numberAboard(listed: (Colour | null | undefined)[], counts: Counts): number {
  const listedAs = (colour: Colour): number => listed.filter((each) => (each ?? "unknown") === colour).length;
  const others = eachColour((colour) => (counts[colour] ?? 0) - (colour === "unknown" ? 0 : listedAs(colour)));
  return listed.length + Math.max(0, totalOf(others) - listedAs("unknown"));
}

function everyoneIn({ counts = {}, patients = [] }: Call): Counts {
  const listed = patients.map((said) => said.triage ?? "unknown");
  const known = eachColour((colour) =>
    colour === "unknown" ? 0 : Math.max(counts[colour] ?? 0, listed.filter((each) => each === colour).length),
  );
  return { ...known, unknown: numberAboard(listed, counts) - totalOf(known) };
}

/** "Medic 12, 1 red, 2 yellow". */
export const callInWords = (call: Call): string =>
  joined([call.unit ?? "No unit", countsInWords(everyoneIn(call))], ", ");

/** The call again, for those of it who were taken for someone already known. */
function restOf(call: Call, added: Patient[]): Call {
  const [called, got] = [everyoneIn(call), countsOf(added)];
  const children = countsOf(added.filter((patient) => patient.age_group === "pediatric"));
  const counts = eachColour((colour) => (called[colour] ?? 0) - (got[colour] ?? 0));
  const pediatric = eachColour((colour) =>
    Math.min(counts[colour] ?? 0, (call.pediatric?.[colour] ?? 0) - (children[colour] ?? 0)),
  );
  return given({ ...call, patients: undefined, counts, pediatric, additional: true });
}

/** `wasKnown` is whether the page had that patient before the call, which the times can't show if it was dated back. */
export function tellWhatCallDid(
  letter: Letter,
  answer: CallAnswer,
  wasKnown: (id: string) => boolean,
  post: (draft: Draft) => Promise<unknown>,
): void {
  const call: Call = letter.body;
  const patients: Patient[] = answer.patients;
  const added = patients.filter(
    ({ id, notified_at }) => !wasKnown(id) && Date.parse(notified_at ?? "") >= Date.parse(String(call.at)),
  );
  const missing = totalOf(everyoneIn(call)) - added.length;
  const warnings = warningsIn(answer);
  if (missing <= 0 || call.additional) {
    tell({ text: joined([`${callInWords(call)}: recorded.`, warnings], " "), stays: !!warnings });
    return;
  }
  const did = `joined an earlier call and added ${added.length ? `only ${plural(added.length, "patient")}` : "nobody"}`;
  tell({
    text: joined([`${callInWords(call)}: ${did}.`, warnings], " "),
    stays: true,
    distinct: true,
    offer: { text: "These are more patients", act: () => post({ path: letter.path, body: restOf(call, added) }) },
  });
}
