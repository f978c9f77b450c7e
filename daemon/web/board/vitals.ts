// Which vital signs are worth a nurse's eye, by age. They only choose what is shown, and decide nothing.

import type { Patient } from "../shared/types";

type Sign = "systolic" | "pulse" | "respirations" | "spo2";
/** The lowest and the highest value that draw no attention. */
type Ranges = Record<Sign, [number, number]>;

const NAMES: Record<Sign, string> = { systolic: "SBP", pulse: "HR", respirations: "RR", spo2: "SpO₂" };
const spo2: Ranges["spo2"] = [92, 100];

function rangesAt(years: number): Ranges {
  const systolic: Ranges["systolic"] = [70 + 2 * Math.floor(years), 140];
  if (years < 1) return { systolic, pulse: [100, 180], respirations: [25, 60], spo2 };
  if (years < 3) return { systolic, pulse: [90, 150], respirations: [20, 40], spo2 };
  if (years < 6) return { systolic, pulse: [75, 140], respirations: [18, 34], spo2 };
  if (years < 10) return { systolic, pulse: [65, 130], respirations: [14, 30], spo2 };
  return { systolic: [years < 65 ? 90 : 110, 180], pulse: [50, 120], respirations: [10, 29], spo2 };
}

/** "SBP 72". For a child of unknown age, whatever would be out of range at any age of childhood. */
export function abnormalVitals({ vitals = {}, age_years, age_group }: Patient): string[] {
  const ages = typeof age_years === "number" ? [age_years] : age_group === "pediatric" ? [0, 9, 10] : [30];
  return (Object.keys(NAMES) as Sign[]).flatMap((sign) => {
    const value = vitals[sign];
    if (value === undefined) return [];
    const isOut = ages.map((years) => rangesAt(years)[sign]).some(([low, high]) => value < low || value > high);
    return isOut ? `${NAMES[sign]} ${value}` : [];
  });
}
