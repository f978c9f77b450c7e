// The API's words, as people read them.
import type { Colour, Patient, PlaceColour, Schemas } from "./types";

export const PLACE_COLOURS: PlaceColour[] = ["red", "yellow", "green"];
export const KNOWN_COLOURS: Colour[] = [...PLACE_COLOURS, "gray", "black"];
export const BY_URGENCY: Colour[] = ["red", "unknown", "yellow", "green", "gray", "black"];
/** As the values of `drill`. */
export const LEDGERS = [false, true];
export const NEEDS = "neuro shock penetrating burn pediatric obstetric respiratory vascular decon access".split(" ");

const ABBREVIATIONS = /\b(icu|ct|gcs|mrn|als|bls|eta)\b/g;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** "adult_icu" is "Adult ICU". */
export const label = (word: string): string =>
  capitalised(word.replaceAll("_", " ").replace(ABBREVIATIONS, (short) => short.toUpperCase()));

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const joined = (parts: unknown[], separator = " · "): string => parts.filter(Boolean).join(separator);

/** "4 red, 3 yellow, 10 green". */
export const inWords = (count: (colour: PlaceColour) => number): string =>
  PLACE_COLOURS.map((colour) => `${count(colour)} ${colour}`).join(", ");

export type Counts = Partial<Record<Colour, number>>;

export const totalOf = (counts: Counts): number => Object.values(counts).reduce((sum, count) => sum + count, 0);

export function countsOf(patients: Pick<Patient, "triage">[]): Counts {
  const counts: Counts = {};
  for (const colour of patients.map(colourOf)) counts[colour] = (counts[colour] ?? 0) + 1;
  return counts;
}

/** "1 red, 2 yellow". */
export const countsInWords = (counts: Counts): string =>
  joined(
    BY_URGENCY.map((colour) => counts[colour] && `${counts[colour]} ${colour}`),
    ", ",
  );

export const unitOf = ({ unit }: { unit?: string | null }): string => unit ?? "No unit";

/** Of those found, the ones that can be worked on. Only a peer's search by tag or incident finds others. */
export const withIds = (found: Schemas["FoundPatient"][]): Patient[] =>
  found.flatMap(({ id, ...rest }) => (id === undefined ? [] : { id, ...rest }));

export const colourOf = (patient: Pick<Patient, "triage">): Colour => patient.triage ?? "unknown";

export const nameOf = (patient: Patient): string =>
  patient.tag ?? joined([`untagged ${colourOf(patient)}`, patient.unit], " of ");

/** Of a transport, or of someone still at the scene. */
export const tagOrColour = ({ tag, triage }: { tag?: string | null; triage: Colour }): string =>
  tag ?? `untagged ${triage}`;

export const statusOf = (patient: Patient): string =>
  patient.not_aboard ? "Not aboard" : joined([label(patient.outcome ?? patient.status), patient.to], " to ");

/** An age such as "45M" has said the sex already. With no age, a birth date may have given the group. */
export function ageAndSex({ age, age_group, sex }: Pick<Patient, "age" | "age_group" | "sex">): string {
  const said = /(?:^|[\d\s/]|yo)([mf])(?:ale|emale)?$/i.exec(age ?? "")?.[1]?.toLowerCase();
  return joined([age ?? (age_group && label(age_group)), said !== sex && sex?.toUpperCase()], " ");
}

/** Equal for names that differ only in letter case, spacing, accents and punctuation. */
export const keyOf = (text: string): string =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

export function groupBy<T>(items: T[], keyFor: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
