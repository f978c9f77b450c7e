// Records that may be one person, side by side.
import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, label, nameOf } from "../shared/words";
import { keepApart, merge } from "./actions";
import { mayAct, patients, twinsOf } from "./state";

const orderOf = ({ id, notified_at, arrived_at }: Patient): string =>
  `${[notified_at, arrived_at].filter(Boolean).sort()[0]} ${id}`;

/** Each record that may repeat an earlier one, with all those that it may repeat. */
export const suspects = computed(() =>
  patients.value
    .filter((patient) => patient.status !== "merged")
    .map((patient) => ({ patient, earlier: twinsOf(patient).filter((twin) => orderOf(twin) < orderOf(patient)) }))
    .filter(({ earlier }) => earlier.length),
);

const pairs = computed(() =>
  suspects.value.flatMap(({ patient, earlier }) => earlier.map((twin): [Patient, Patient] => [twin, patient])),
);

const FACTS: [string, (patient: Patient) => JSX.Element | string | null | undefined][] = [
  ["Colour", (patient) => <Badge colour={colourOf(patient)} />],
  ["Status", (patient) => joined([label(patient.status), when(patient.arrived_at ?? patient.notified_at ?? 0)], " ")],
  ["Unit", (patient) => patient.unit],
  ["Age, sex", ageAndSex],
  ["Name", (patient) => patient.name],
  ["Complaint", (patient) => patient.complaint],
  ["Location", (patient) => patient.location],
];

/** The survivor keeps its own values, so it is the one that the hospital has seen, or else the one with a tag. */
const weight = (patient: Patient): number =>
  2 * Number(!!patient.arrived_at) + Number(!!patient.tag && !patient.tag_generated);

export function Pair({ a, b }: { a: Patient; b: Patient }): JSX.Element {
  const [loser, survivor] = weight(a) > weight(b) ? [b, a] : [a, b];
  return (
    <div class="pair stack">
      <table aria-label={`${nameOf(a)} and ${nameOf(b)}`}>
        <tbody>
          <tr>
            <th scope="row">Tag</th>
            <td class="tag">{a.tag ?? "None"}</td>
            <td class="tag">{b.tag ?? "None"}</td>
          </tr>
          {FACTS.filter(([, fact]) => fact(a) || fact(b)).map(([name, fact]) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td>{fact(a)}</td>
              <td>{fact(b)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {mayAct.value && (
        <div class="row">
          <Button act={() => reporting(merge(loser, survivor))}>One person: merge</Button>
          <Button act={() => reporting(keepApart(a, [b]))}>Two people: keep apart</Button>
        </div>
      )}
    </div>
  );
}

const AT_ONCE = 20;

export const Duplicates = (): JSX.Element => (
  <>
    {pairs.value.slice(0, AT_ONCE).map(([a, b]) => (
      <Pair key={a.id + b.id} a={a} b={b} />
    ))}
    {pairs.value.length > AT_ONCE && <p class="soft">{pairs.value.length - AT_ONCE} more will follow these.</p>}
    {!pairs.value.length && <p class="soft">None are left.</p>}
  </>
);
