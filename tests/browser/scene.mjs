// An incident in progress, with invented patients.
import { minutesAgo as ago } from "./support.mjs";

const INJURIES = {
  red: [
    { complaint: "Chest wound", gcs: 11, needs: ["penetrating"] },
    { complaint: "Head injury", gcs: 7, needs: ["neuro"] },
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
const PLACES = { red: ["Trauma 1", "Trauma 2"], yellow: ["Bay 3", "Bay 4", "CT"], green: ["Waiting room"] };
const AGES = ["34", "61", "8", "40s", "27", "73", "19", "52"];

function invent(n) {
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

/** Three to a unit. The first 60 in 100 have arrived. */
export async function stage(hospital, count) {
  const incident = await hospital.ask("POST /v1/incidents", {
    name: "Highway 101",
    kind: "Bus crash",
    location: "Exit 198",
    estimate: { red: 6, yellow: 14, green: 20 },
    at: ago(50),
  });
  const units = Math.ceil(count / 3);
  for (let unit = 0; unit < units; unit++) {
    const aboard = [0, 1, 2].map((seat) => unit * 3 + seat).filter((n) => n < count);
    const here = unit < units * 0.6;
    if (unit === Math.ceil(units * 0.6))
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
      eta_minutes: here ? 12 : 5 + (((unit - Math.ceil(units * 0.6)) * 4) % 40),
      patients: aboard.map(invent),
    };
    if (unit === units - 2) call.patients[0].contaminated = true;
    for (const [seat, patient] of (await hospital.notify(call)).entries()) {
      const places = PLACES[patient.triage];
      if (here)
        await hospital.ask("POST /v1/arrivals", {
          patient: patient.id,
          at: ago(16 - ((unit * 2) % 15)),
          location: places[(unit + seat) % places.length],
        });
      else if (unit < units - 1)
        await hospital.ask(`PATCH /v1/patients/${patient.id}`, {
          acknowledged: true,
          location: patient.triage === "red" ? "Trauma 2" : null,
        });
    }
  }
  const path = `/v1/incidents/${incident.id}`;
  await hospital.ask(`POST ${path}/messages`, { text: "Use the north entrance" }, "staff");
  for (const duty of ["report-capacity", "report-services", "use-tags", "surge-plan"])
    await hospital.ask(`PATCH ${path}/duties/${duty}`, { done: true }, "staff");
  return incident;
}
