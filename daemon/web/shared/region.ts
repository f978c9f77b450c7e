// The region, as the dispatch page and the field page both see it.
import { ageOf } from "./capacity";
import { ago } from "./time";
import type { Aboard, PlaceColour, RegionHospital, Transport } from "./types";
import { joined } from "./words";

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

/** "divert, 2 left, not live", for choosing among hospitals. `live` is whether this page is. */
export const roomAt = (hospital: RegionHospital, colour: PlaceColour, live: boolean): string =>
  joined(
    [
      hospital.capacity.status !== "open" && hospital.capacity.status,
      `${hospital.capacity[colour].available} left`,
      !(live && isCurrent(hospital)) && "not live",
    ],
    ", ",
  ) + (hospital.capacity.attended === false ? " (no board watched)" : "");

export function deliveryOf({ delivery, progress, status = "sent" }: Aboard & Partial<Transport>): {
  text: string;
  tone: "good" | "warn" | "bad";
} {
  if (!delivery && progress === "queued") return { text: "Not delivered yet", tone: "warn" };
  if (delivery?.state === "delivered" && delivery.use_radio)
    return { text: "Alert not delivered: use the radio", tone: "bad" };
  if (!delivery || delivery.state === "delivered")
    return { text: status === "sent" ? "✓ Delivered" : "✓ Told", tone: "good" };
  if (delivery.use_radio) return { text: "Not delivered: use the radio", tone: "bad" };
  return delivery.radioed ? { text: "Told by radio", tone: "good" } : { text: "Sending…", tone: "warn" };
}
