// The daemon's warnings, as sentences.
import type { Warning } from "./types";
import { label } from "./words";

const SUBJECTS: Record<string, string | undefined> = {
  at: "The time",
  counts: "The count",
  hospital: "That hospital",
  into: "The record that stays",
  tag: "The tag",
};

/** A detail in lower case goes on from the name of its member: "/tag" and "belongs to another record". */
function sentenceOf({ pointer, detail }: Warning): string {
  const member = pointer.split("/").pop() ?? "";
  const text = member && /^[a-z]/.test(detail) ? `${SUBJECTS[member] ?? label(member)} ${detail}` : detail;
  return text.endsWith(".") ? text : `${text}.`;
}

/** Empty if there are none. That two records may be one person is left to the board's list of duplicates. */
export const warningsIn = ({ warnings = [] }: { warnings?: Warning[] }): string =>
  warnings
    .filter(({ detail }) => !detail.includes("possible_duplicates"))
    .map(sentenceOf)
    .join(" ");
