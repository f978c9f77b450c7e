// An incident in progress, with invented patients.
import { minutesAgo as ago } from "./support.mjs";

const INJURIES = {
  red: [
    { complaint: "Chest wound", gcs: 11, needs: ["penetrating"], vitals: { systolic: 72, pulse: 138 } },
    { complaint: "Head injury", gcs: 7, needs: ["neuro"], vitals: { systolic: 84, respirations: 8 } },
    { complaint: "Crushed left leg", tourniquet_at: ago(24), needs: ["vascular"] },
  ],
  yellow: [
    { complaint: "Broken femur" },
    { complaint: "Burns to both arms", needs: ["burn"] },
    { complaint: "Back pain" },
    { complaint: "Abdominal pain" },
  ],
  green: [
    { complaint: "Cuts to the face" },
    { complaint: "Sprained wrist" },
    { complaint: "Bruised ribs" },
    { complaint: "Smoke inhalation" },
  ],
};
const COLOURS = ["red", "yellow", "green", "yellow", "green", "green", "yellow"];
const numbered = (name, count, area) =>
  Array.from({ length: count }, (_, n) => ({ name: `${name} ${n + 1}`, area, holds: 1 }));
export const ROOMS = [
  ...numbered("Trauma", 4, "Resus"),
  ...numbered("Bay", 10, "Acute"),
  { name: "CT", area: "Acute", holds: 2 },
  { name: "Waiting room", area: "Minors", holds: null },
];
const AREAS = { red: "Resus", yellow: "Acute", green: "Minors" };
const AGES = ["34", "61", "8", "40s", "27", "73", "19", "52"];

export function invent(n) {
  const triage = COLOURS[n % COLOURS.length];
  const injuries = INJURIES[triage];
  return {
    tag: `E${10004850 + n * 3}`,
    triage,
    age: AGES[n % AGES.length],
    sex: n % 2 ? "m" : "f",
    ...injuries[n % injuries.length],
  };
}

/** Three to a unit. The first units have arrived. */
export async function stage(hospital, count, shareHere = 0.6) {
  const incident = await hospital.ask("POST /v1/incidents", {
    name: "Highway 101",
    kind: "Bus crash",
    location: "Exit 198",
    estimate: { red: 6, yellow: 14, green: 20 },
    at: ago(50),
  });
  await hospital.ask("PUT /v1/locations", { locations: ROOMS });
  const free = ROOMS.filter(({ name }) => name !== "Trauma 4");
  /** Once the rooms are full, patients have no location. */
  function roomFor({ triage }) {
    const index = free.findIndex(({ area }) => area === AREAS[triage]);
    return (free[index]?.holds ? free.splice(index, 1)[0] : free[index])?.name;
  }
  const units = Math.ceil(count / 3);
  for (let unit = 0; unit < units; unit++) {
    const aboard = [0, 1, 2].map((seat) => unit * 3 + seat).filter((n) => n < count);
    const here = unit < units * shareHere;
    if (unit === Math.ceil(units * shareHere))
      await hospital.ask("PATCH /v1/capacity", {
        red: 4,
        yellow: 7,
        green: 12,
        services: { ct: "limited" },
        beds: { adult_icu: 3, operating_room: 2 },
      });
    const call = {
      unit: `Medic ${unit + 21}`,
      at: ago(here ? 30 : 2),
      eta_minutes: here ? 12 : 5 + (((unit - Math.ceil(units * shareHere)) * 4) % 40),
      patients: aboard.map(invent),
    };
    if (unit === units - 2) call.patients[0].contaminated = true;
    for (const patient of await hospital.notify(call)) {
      if (here)
        await hospital.ask("POST /v1/arrivals", {
          patient: patient.id,
          at: ago(16 - ((unit * 2) % 15)),
          location: roomFor(patient),
        });
      if (here && (unit % 2 || unit < units * shareHere - 5))
        await hospital.ask(`PATCH /v1/patients/${patient.id}`, { handed_over: true, triage: patient.triage });
      if (!here && unit < units - 1)
        await hospital.ask(`PATCH /v1/patients/${patient.id}`, {
          acknowledged: true,
          location: patient.triage === "red" ? roomFor(patient) : null,
        });
    }
  }
  const path = `/v1/incidents/${incident.id}`;
  await hospital.ask(`POST ${path}/messages`, { text: "Use the north entrance" }, "staff");
  for (const duty of ["report-capacity", "report-services", "use-tags", "surge-plan"])
    await hospital.ask(`PATCH ${path}/duties/${duty}`, { done: true }, "staff");
  return incident;
}

/** So many more patients, all of whom are here and in a hall. */
export async function crowd(hospital, count) {
  for (let first = 0; first < count; first += 10) {
    const numbers = Array.from({ length: Math.min(10, count - first) }, (_, n) => first + n);
    const arrive = (n) => hospital.ask("POST /v1/arrivals", { ...invent(n), mode: "foot", location: `Hall ${n % 9}` });
    await Promise.all(numbers.map(arrive));
  }
}
