// The daemon's warnings: told apart by their codes, and shown as sentences.
import type { Schemas, Warning } from "./types";
import { label } from "./words";

/** A warning may have any code, but a page can only ask for those that exist. */
export const isOneOf = (warning: Warning, ...codes: Schemas["WarningCode"][]): boolean =>
  codes.some((code) => code === warning.code);

const SUBJECTS: Record<string, string | undefined> = {
  at: "The time",
  counts: "The count",
  hospital: "That hospital",
  into: "The record that stays",
  onset_at: "The onset",
  tag: "The tag",
  tourniquet_at: "The tourniquet's time",
  trip: "The trip",
  unit: "The unit",
};

/** A detail goes on from the name of its member: "/tag" and "belongs to another record". Two name the patient instead. */
function sentenceOf(warning: Warning): string {
  const member = warning.pointer.split("/").pop();
  const standsAlone = !member || isOneOf(warning, "transport_diverted", "sent_elsewhere_since");
  const text = standsAlone
    ? warning.detail
    : `${/^\d+$/.test(member) ? "This patient" : (SUBJECTS[member] ?? label(member))} ${warning.detail}`;
  return text.replace(/\.?$/, ".");
}

export const sentencesOf = (warnings: Warning[]): string => warnings.map(sentenceOf).join(" ");

/** Empty if there are none. That two records may be one person is left to the hospital's board, if it has one. */
export const warningsIn = ({ warnings = [], state }: { warnings?: Warning[]; state?: string }): string =>
  sentencesOf(warnings.filter((warning) => state === "radio" || !isOneOf(warning, "possible_duplicate")));
