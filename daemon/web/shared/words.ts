// The API's words, as people read them.
import type { Colour, Patient, PlaceColour } from "./types";

export const PLACE_COLOURS: PlaceColour[] = ["red", "yellow", "green"];
export const KNOWN_COLOURS: Colour[] = [...PLACE_COLOURS, "gray", "black"];
export const BY_URGENCY: Colour[] = ["red", "unknown", "yellow", "green", "gray", "black"];
export const NEEDS = "neuro shock penetrating burn pediatric obstetric respiratory vascular decon access".split(" ");

const ABBREVIATIONS = /\b(icu|ct|gcs|mrn|als|bls|eta)\b/g;

/** "adult_icu" is "Adult ICU". */
export function label(word: string): string {
  const text = word.replaceAll("_", " ").replace(ABBREVIATIONS, (short) => short.toUpperCase());
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const joined = (parts: unknown[], separator = " · "): string => parts.filter(Boolean).join(separator);

export const colourOf = (patient: Patient): Colour => patient.triage ?? "unknown";

export const nameOf = (patient: Patient): string =>
  patient.tag ?? joined([`untagged ${colourOf(patient)}`, patient.unit], " of ");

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
