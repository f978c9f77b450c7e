// The region, as the dispatch page and the field page both see it.
import { ageOf } from "./capacity";
import { ago } from "./time";
import type { RegionHospital, Transport } from "./types";

export const isLive = (hospital: RegionHospital): boolean => hospital.reachable && !hospital.capacity.degraded;

/** Numbers that were taken by radio are as good as a hospital with no daemon can give. */
export const isCurrent = (hospital: RegionHospital): boolean => hospital.known_from === "radio" || isLive(hospital);

/** What a hospital's numbers rest on, in words. */
export function footingOf(hospital: RegionHospital): string {
  if (hospital.precommitted)
    return `${hospital.reachable || hospital.radio ? "No answer" : "Unreachable"}: the plan's pre-commitment`;
  if (hospital.known_from === "plan")
    return hospital.radio ? "By radio: the plan's numbers" : "Unreachable: the plan's numbers";
  if (hospital.known_from === "radio") return `By radio ${ago(hospital.heard_at ?? 0)}`;
  if (hospital.known_from === "last_heard") return `Unreachable: last heard ${ago(hospital.heard_at ?? 0)}`;
  return hospital.capacity.degraded ? "Not live: its database is away" : ageOf(hospital.capacity);
}

export function deliveryOf({ delivery, status }: Transport): { text: string; tone: "good" | "warn" | "bad" } {
  if (delivery?.state === "delivered" && delivery.use_radio)
    return { text: "Alert not delivered: use the radio", tone: "bad" };
  if (!delivery || delivery.state === "delivered")
    return { text: status === "sent" ? "✓ Delivered" : "✓ Told", tone: "good" };
  if (delivery.use_radio) return { text: "Not delivered: use the radio", tone: "bad" };
  return delivery.radioed ? { text: "Told by radio", tone: "good" } : { text: "Sending…", tone: "warn" };
}
