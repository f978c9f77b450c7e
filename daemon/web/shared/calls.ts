// A call that staff pass on for a unit. The daemon may take it for a repeat, so they are told what it did.

import { given } from "./forms";
import type { Draft, Letter } from "./outbox";
import { type Answer, url } from "./routes";
import { read, write } from "./session";
import { tell } from "./toasts";
import type { Colour, Patient, Schemas } from "./types";
import { warningsIn } from "./warnings";
import { BY_URGENCY, type Counts, colourOf, countsInWords, countsOf, groupBy, joined, plural, totalOf } from "./words";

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

async function restoreColours({ recounted = [] }: CallAnswer): Promise<void> {
  for (const { patient: id, from } of recounted)
    await write("PATCH", url("/v1/patients/{id}", { id }), { field_triage: from });
}

/** The trip goes as a whole only if it still has nobody but those whom the call added. */
async function cancelAdded({ trip: id, added = [] }: CallAnswer): Promise<void> {
  if (!id || !added.length) return;
  const trip = await read(url("/v1/trips/{id}", { id }));
  const own = trip.patients.filter((patient) => added.includes(patient));
  if (trip.state === "inbound" && own.length === trip.patients.length)
    await write("POST", url("/v1/trips/{id}/cancel", { id }), {});
  else await Promise.all(own.map((id) => write("POST", url("/v1/patients/{id}/cancel", { id }), {})));
}

/** "Changed 1 yellow to red." */
function recountInWords({ recounted = [], patients }: CallAnswer): string {
  const changes = recounted.flatMap(({ patient, from }) =>
    patients.filter(({ id }) => id === patient).map((now) => `${from} to ${colourOf(now)}`),
  );
  const counted = groupBy(changes, String).map((alike) => `${alike.length} ${alike[0]}`);
  return counted.length ? `Changed ${joined(counted, ", ")}.` : "";
}

export function tellWhatCallDid(letter: Letter, answer: CallAnswer, post: (draft: Draft) => Promise<unknown>): void {
  const call: Call = letter.body;
  const patients: Patient[] = answer.patients;
  const added = patients.filter(({ id }) => answer.added?.includes(id));
  const notes = joined([recountInWords(answer), warningsIn(answer)], " ");
  const takeBack = (): Promise<unknown> => Promise.all([cancelAdded(answer), restoreColours(answer)]);
  const undo = added.length || answer.recounted?.length ? takeBack : undefined;
  if (added.length >= totalOf(everyoneIn(call)) || call.additional) {
    tell({ text: joined([`${callInWords(call)}: recorded.`, notes], " "), stays: !!notes, undo });
    return;
  }
  // The new patients first: they can wait on the device if the link has gone, and the colors can't.
  async function addTheRest(): Promise<void> {
    await post({ path: letter.path, body: restOf(call, added) });
    await restoreColours(answer);
  }
  const did = `joined an earlier call and added ${added.length ? `only ${plural(added.length, "patient")}` : "nobody"}`;
  tell({
    text: joined([`${callInWords(call)}: ${did}.`, notes], " "),
    stays: true,
    distinct: true,
    undo,
    offer: { text: "These are more patients", act: addTheRest },
  });
}
