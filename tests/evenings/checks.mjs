// The four checks. They compare the records that the API shows with the truth, and use none of the daemon's rules.
import { COLORS } from "./world.mjs";

const isVisible = (record) => record.status === "inbound" || record.not_aboard === true;
const overlap = (a, b) => [...a].some((each) => b.has(each));

/** The records as last read, and whom each request was really about. */
export class Evidence {
  records = new Map();
  links = [];
  reports = new Map();

  see(records) {
    for (const record of records) this.records.set(record.id, record);
  }

  /** This record took this person's tag from a call, or their arrival. */
  identifies(id, person, step) {
    this.links.push({ id, people: [person], step, identifies: true });
  }

  /** This record answered a call about these people, and could stand for any one of them. */
  covers(id, people, step) {
    this.links.push({ id, people, step });
  }

  reported(person, triage, minute) {
    if (!(this.reports.get(person)?.minute > minute)) this.reports.set(person, { triage, minute });
  }

  survivor(id) {
    const into = this.records.get(id)?.merged_into;
    return into ? this.survivor(into) : id;
  }

  /** For each record: who is `known` to be in it, whom it `mayBe`, and the `steps` that made it. */
  holdings() {
    const holdings = new Map();
    for (const record of this.records.values())
      if (record.status !== "merged")
        holdings.set(record.id, { record, known: new Set(), mayBe: new Set(), steps: new Set() });
    for (const { id, people, step, identifies } of this.links) {
      const holding = holdings.get(this.survivor(id));
      if (!holding) continue; // the transport log doesn't list the rows that it has merged
      holding.steps.add(step);
      for (const person of people) holding[identifies ? "known" : "mayBe"].add(person);
    }
    for (const holding of holdings.values()) if (holding.known.size) holding.mayBe = holding.known;
    return [...holdings.values()];
  }
}

export const mixedRecords = (holdings) => holdings.filter(({ known }) => known.size > 1);

/**
 * Gives as many people as possible a visible record each, and returns the rest. `needs` has each `person`, and the
 * least `triage` that their record may show. Whoever is given a record keeps one, so those who share a mistyped tag
 * come last: the blame falls on them only if everyone else has a record.
 */
export function hiddenPeople(holdings, needs) {
  const visible = holdings.filter(({ record }) => isVisible(record));
  const holders = new Map();
  const fits = ({ person, triage }, { record, mayBe }) =>
    mayBe.has(person) && COLORS.indexOf(record.triage) >= COLORS.indexOf(triage);
  const seat = (need, tried) =>
    visible.some((holding) => {
      if (tried.has(holding) || !fits(need, holding)) return false;
      tried.add(holding);
      if (holders.has(holding) && !seat(holders.get(holding), tried)) return false;
      holders.set(holding, need);
      return true;
    });
  const last = ({ person }) => Number(Boolean(person.sharesMistypedTag));
  const unseated = needs.toSorted((a, b) => last(a) - last(b)).filter((need) => !seat(need, new Set()));
  return unseated.map(({ person }) => ({ person, tooMild: seat({ person }, new Set()) }));
}

export const ghosts = (holdings) => holdings.filter(({ record }) => record.status === "inbound");

/** A pair is true if the two records can stand for one person. */
export function flaggedPairs(holdings) {
  const byId = new Map(holdings.map((holding) => [holding.record.id, holding]));
  return holdings.flatMap((one) =>
    (one.record.possible_duplicates ?? [])
      .map((id) => byId.get(id))
      .filter((other) => other?.record.id > one.record.id && other.record.possible_duplicates.includes(one.record.id))
      .map((other) => ({
        key: `${one.record.id} ${other.record.id}`,
        pair: [one, other],
        isTrue: overlap(one.mayBe, other.mayBe),
      })),
  );
}
