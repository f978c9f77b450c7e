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

/** Of those found, the ones that can be worked on. Only a peer's search by tag or incident finds others. */
export const withIds = (found: Schemas["FoundPatient"][]): Patient[] =>
  found.flatMap(({ id, ...rest }) => (id === undefined ? [] : { id, ...rest }));

export const colourOf = (patient: Patient): Colour => patient.triage ?? "unknown";

export const nameOf = (patient: Patient): string =>
  patient.tag ?? joined([`untagged ${colourOf(patient)}`, patient.unit], " of ");

/** Of a transport, or of someone still at the scene. */
export const tagOrColour = ({ tag, triage }: { tag?: string | null; triage: Colour }): string =>
  tag ?? `untagged ${triage}`;

export const statusOf = (patient: Patient): string =>
  joined([label(patient.outcome ?? patient.status), patient.to], " to ");

export const ageAndSex = (patient: Patient): string => joined([patient.age, patient.sex?.toUpperCase()], " ");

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
