// Who is at the door. Each gives the body of a `scan`, and may act after it and when a vehicle is `unloaded`.
import { GUESSES } from "./rates.mjs";
import { spellings } from "./world.mjs";

export const INCIDENT = "Highway 101";

export const scannerOnly = () => ({ scan: ({ person }) => ({ tag: person.doorTag }) });

export const withoutTrips = () => ({
  scan: ({ person, run, color, unit }) => ({
    incident: INCIDENT,
    tag: person.doorTag,
    triage: color,
    unit,
    agency: run.unit?.agency,
  }),
});

/** She sees the name on the vehicle, the cards on the board and the answers to her scans. */
export class Nurse {
  named = new Map();
  landedOn = new Map();

  constructor(line, alwaysTapsEmpty) {
    Object.assign(this, { line, alwaysTapsEmpty });
  }

  scan({ person, run, color }) {
    return {
      incident: INCIDENT,
      tag: person.doorTag,
      triage: color,
      ...(run.unit ? this.named.get(run) : { mode: run.kind }),
    };
  }

  async afterScan(step, patient) {
    const { run } = step;
    if (!run.unit || (patient.announced && patient.unit) || this.named.has(run)) {
      if (patient.trip && patient.unit) this.landedOn.set(run, patient.trip);
      return;
    }
    const [card] = await this.cardsFor(step);
    const answer = card ? { trip: card.id } : { unit: step.unit, agency: run.unit.agency };
    this.named.set(run, answer);
    return this.line.write(step, `PATCH /v1/patients/${patient.id}`, answer);
  }

  /** She types in a call of an ambulance that she has since unloaded, and its card asks if it is the same one. */
  async afterCall(step, { trip }) {
    const unloaded = this.named.get(step.run)?.trip ?? this.landedOn.get(step.run);
    if (step.entered !== "lateWithoutTime" || step.from !== "unit" || !unloaded) return;
    const card = await this.line.read(`/v1/trips/${trip}`);
    if (card.may_be_same_as.includes(unloaded))
      await this.line.write(step, `POST /v1/trips/${trip}/join`, { into: unloaded });
  }

  async unloaded(step) {
    if (!step.remembered && !this.alwaysTapsEmpty) return;
    const cards = await this.cardsFor(step);
    const used = this.named.get(step.run)?.trip ?? this.landedOn.get(step.run);
    if (!used && !step.run.unit && cards.length > 1) return; // she can't tell one private car's card from another's
    const card = cards.find(({ id }) => !used || id === used);
    return card && this.line.write(step, `POST /v1/trips/${card.id}/empty`, {});
  }

  /** The open cards that bear this vehicle's name, the likeliest first. */
  async cardsFor({ run, minute }) {
    const names = run.unit ? Object.values(spellings(run.unit)) : ["POV"];
    const { trips } = await this.line.read("/v1/trips?state=inbound,unloading");
    const ahead = (card) => (card.eta ? this.line.minuteOf(card.eta) - minute : GUESSES.cardLooksDue);
    const isUsed = (card) => Number(card.id === this.landedOn.get(run));
    return trips
      .filter((card) => names.includes(card.unit) && (card.agency ?? undefined) === run.unit?.agency)
      .filter((card) => card.state === "unloading" || ahead(card) <= GUESSES.cardLooksDue)
      .sort((a, b) => isUsed(b) - isUsed(a) || Math.abs(ahead(a)) - Math.abs(ahead(b)));
  }
}
