// Records that may be one person, asked about once for each ambulance.
import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { groupBy, joined, nameOf, unitOf } from "../shared/words";
import { keepApart, merge, type Twins } from "./actions";
import { Comparison } from "./merging";
import { mayAct, patients, tripOf, twinsOf } from "./state";
import { keepTripApart } from "./trip-actions";

const orderOf = ({ id, notified_at, arrived_at }: Patient): string =>
  `${[notified_at, arrived_at].filter(Boolean).sort()[0]} ${id}`;

/** The earlier record first. */
const flagged = computed(() =>
  patients.value
    .filter((patient) => patient.status !== "merged")
    .flatMap((patient) =>
      twinsOf(patient)
        .filter((twin) => orderOf(twin) < orderOf(patient))
        .map((twin): Twins => [twin, patient]),
    ),
);

const tripAskedAbout = ([earlier, later]: Twins) => tripOf(later) ?? tripOf(earlier);

/** One for each ambulance, and one for each record that has to do with none. */
export const duplicateQuestions = computed(() =>
  groupBy(flagged.value, (twins) => tripAskedAbout(twins)?.id ?? twins[1].id),
);

/** The survivor keeps its own values, so it is the one that the hospital has seen, or else the one with a tag. */
const weight = (patient: Patient): number =>
  2 * Number(!!patient.arrived_at) + Number(!!patient.tag && !patient.tag_generated);

/** `alike` are the pairs that this one stands for. */
export function Pair({ a, b, alike = [[a, b]] }: { a: Patient; b: Patient; alike?: Twins[] }): JSX.Element {
  const [loser, survivor] = weight(a) > weight(b) ? [b, a] : [a, b];
  return (
    <div class="pair stack">
      <Comparison a={a} b={b} stays={survivor} />
      {mayAct.value && (
        <div class="row">
          <Button act={() => reporting(merge(loser, survivor))}>One person: merge</Button>
          <Button act={() => reporting(keepApart(alike))}>Two people: keep apart</Button>
        </div>
      )}
    </div>
  );
}

/** The same for the counted patients of one trip who can't be told apart. */
const looksOf = (patient: Patient): string =>
  patient.placeholder && !patient.arrived_at
    ? joined([patient.trip, patient.triage, patient.age, patient.location])
    : patient.id;

const PAIRS_AT_ONCE = 20;

function Question({ pairs }: { pairs: Twins[] }): JSX.Element | null {
  const [first] = pairs;
  if (!first) return null;
  const trip = tripAskedAbout(first);
  const kinds = groupBy(pairs, (twins) => twins.map(looksOf).join());
  function keepAllApart(): Promise<void> {
    // The trip's own answer would also cover any pair that is shown under another ambulance.
    const onTrip = flagged.value.filter((twins) => twins.some((patient) => patient.trip === trip?.id));
    return trip && onTrip.length === pairs.length ? keepTripApart(trip) : keepApart(pairs);
  }
  const title = trip ? unitOf(trip) : nameOf(first[1]);
  return (
    <section class="stack" aria-label={`Duplicates of ${title}`}>
      <div class="row">
        <h3 class="grow">{title}</h3>
        {mayAct.value && kinds.length > 1 && <Button act={() => reporting(keepAllApart())}>Keep all apart</Button>}
      </div>
      {kinds.slice(0, PAIRS_AT_ONCE).map((alike) => {
        const [[a, b] = first] = alike;
        return <Pair key={a.id + b.id} a={a} b={b} alike={alike} />;
      })}
      {kinds.length > PAIRS_AT_ONCE && <p class="soft">{kinds.length - PAIRS_AT_ONCE} more pairs follow these.</p>}
    </section>
  );
}

const QUESTIONS_AT_ONCE = 10;

export function Duplicates(): JSX.Element {
  const questions = duplicateQuestions.value;
  return (
    <>
      {questions.slice(0, QUESTIONS_AT_ONCE).map((pairs) => (
        <Question key={pairs[0]?.[1].id} pairs={pairs} />
      ))}
      {questions.length > QUESTIONS_AT_ONCE && (
        <p class="soft">{questions.length - QUESTIONS_AT_ONCE} more will follow these.</p>
      )}
      {!questions.length && <p class="soft">None are left.</p>}
    </>
  );
}
