// The scene, in words.

import { joined } from "../shared/words";
import { type Casualty, nameOf, type Outcome } from "./roster";

export const OUTCOMES: Record<Outcome, string> = {
  dead: "Dead at the scene",
  refused: "Refused",
  released: "Released",
};

export function whyNotWaiting(casualty: Casualty): string {
  const { sent, outcome } = casualty;
  if (sent) return `${nameOf(casualty)} has left for ${joined([sent.hospital_name, sent.unit], " on ")}`;
  return outcome ? `${nameOf(casualty)} is recorded as “${OUTCOMES[outcome]}”` : `${nameOf(casualty)} was removed`;
}

export const describe = (casualty: Casualty): string =>
  joined([
    casualty.age,
    casualty.contaminated && "contaminated",
    casualty.trauma_step && `step ${casualty.trauma_step}`,
    casualty.gcs && `GCS ${casualty.gcs}`,
    ...(casualty.needs ?? []),
    casualty.family && `family ${casualty.family}`,
    casualty.complaint,
  ]);
