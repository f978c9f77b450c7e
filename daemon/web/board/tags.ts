// Comparing what was scanned or typed with the tags on the screen, which must also work while the link is down.
// It only decides what the board says and asks. Whose arrival a scan is, the daemon decides.
import type { Patient } from "../shared/types";
import { keyOf } from "../shared/words";
import { everyone } from "./state";

const LONGEST_TAG = 64;

/** A scanner may put the kind of barcode in front. */
export const withoutPrefix = (text: string): string => text.replace(/^\][a-z][a-z\d]/i, "");

const tagKey = (text: string): string => keyOf(withoutPrefix(text));

/** Text with no letter or digit is nobody's tag, and above all not that of the untagged. */
export const isTag = (text: string, tag: string | null): boolean =>
  !!tag && !!tagKey(text) && tagKey(text) === keyOf(tag);

export const isTooLong = (code: string): boolean => code.replace(/[\s-]/g, "").length > LONGEST_TAG;

export const holdersOf = (text: string): Patient[] =>
  [...everyone.value.values()].filter(
    (patient) =>
      patient.status !== "merged" && [patient.tag, ...(patient.earlier_tags ?? [])].some((tag) => isTag(text, tag)),
  );

/** Four digits may be the end of anyone's tag. */
export function possibleHoldersOf(text: string): Patient[] {
  const key = tagKey(text);
  return /^\d{4}$/.test(key) ? [...everyone.value.values()].filter((each) => each.tag?.endsWith(key)) : holdersOf(text);
}
