// Two records side by side. Whatever they disagree on is shown before they are merged.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Dialog } from "../shared/dialog";
import { Button } from "../shared/forms";
import { when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { colourOf, joined, keyOf, label, nameOf, statusOf } from "../shared/words";
import { merge } from "./actions";
import { survivor } from "./state";

interface Fact {
  name: string;
  of(patient: Patient): string | false | null | undefined;
  draw?(patient: Patient): JSX.Element;
  /** It may well differ between two records of one person. */
  mayDiffer?: boolean;
}

const yesOrNo = (value: boolean | null | undefined): string | false =>
  typeof value === "boolean" && (value ? "Yes" : "No");

const FACTS: Fact[] = [
  { name: "Tag", of: (p) => p.tag, draw: (p) => <span class="tag">{p.tag ?? "None"}</span>, mayDiffer: true },
  { name: "Color", of: (p) => colourOf(p) !== "unknown" && p.triage, draw: (p) => <Badge colour={colourOf(p)} /> },
  { name: "Status", of: (p) => `${statusOf(p)} ${when(p.arrived_at ?? p.notified_at ?? 0)}`, mayDiffer: true },
  { name: "Unit", of: (p) => p.unit, mayDiffer: true },
  { name: "Age", of: (p) => p.age },
  { name: "Sex", of: (p) => p.sex?.toUpperCase() },
  { name: "Name", of: (p) => p.name },
  { name: "Born", of: (p) => p.birth_date },
  { name: "MRN", of: (p) => p.mrn },
  { name: "Allergies", of: (p) => p.allergies },
  { name: "Tourniquet", of: (p) => p.tourniquet_at && when(p.tourniquet_at) },
  { name: "Contaminated", of: (p) => yesOrNo(p.contaminated) },
  { name: "Treatment", of: (p) => p.treatment },
  { name: "Complaint", of: (p) => p.complaint },
  { name: "Mechanism", of: (p) => p.mechanism },
  { name: "GCS", of: (p) => p.gcs?.toString() },
  { name: "Description", of: (p) => p.description },
  { name: "Location", of: (p) => p.location },
  { name: "Outcome", of: (p) => p.outcome && label(p.outcome) },
];

/** "1.5 mg" is not "15 mg", so only what has no digit is compared loosely. */
const plain = (text: string): string => (/\d/.test(text) ? text.toLowerCase() : keyOf(text) || text);

const disagreements = (a: Patient, b: Patient): Fact[] =>
  FACTS.filter(({ of, mayDiffer }) => {
    const [one, other] = [of(a), of(b)];
    return !mayDiffer && one && other && plain(one) !== plain(other);
  });

export function Comparison({ a, b, stays }: { a: Patient; b: Patient; stays: Patient }): JSX.Element {
  const differing = disagreements(a, b);
  return (
    <>
      <table class="comparison" aria-label={`${nameOf(a)} and ${nameOf(b)}`}>
        <tbody>
          {FACTS.filter(({ of, draw }) => draw || of(a) || of(b)).map((fact) => (
            <tr key={fact.name} class={differing.includes(fact) ? "differs" : undefined}>
              <th scope="row">{fact.name}</th>
              {[a, b].map((patient) => (
                <td key={patient.id}>{fact.draw?.(patient) ?? <bdi>{fact.of(patient)}</bdi>}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {differing.length > 0 && (
        <p class="notice warn">
          <b>
            These disagree:{" "}
            {joined(
              differing.map(({ name }) => name),
              ", ",
            )}
            .
          </b>{" "}
          A merge keeps all allergies, names and MRNs, any contamination, and the earlier tourniquet. Otherwise the{" "}
          {stays === a ? "left" : "right"} record stays.
        </p>
      )}
    </>
  );
}

const proposed = signal<{ patient: string; into: string } | undefined>(undefined);

export function proposeMerge(patient: Patient, into: Patient): void {
  proposed.value = { patient: patient.id, into: into.id };
}

/** For a button that does not stand beside the comparison. */
export async function mergeIfAgreed(patient: Patient, into: Patient): Promise<void> {
  if (disagreements(patient, into).length) proposeMerge(patient, into);
  else await merge(patient, into);
}

export function ProposedMerge(): JSX.Element | null {
  const [patient, into] = [proposed.value?.patient, proposed.value?.into].map((id) => survivor(id ?? ""));
  if (!patient || !into || patient === into) return null;
  function close(): void {
    proposed.value = undefined;
  }
  return (
    <Dialog title="Is this one person?" close={close}>
      <Comparison a={patient} b={into} stays={into} />
      <Button
        class="primary"
        act={() => {
          close();
          return reporting(merge(patient, into));
        }}
      >
        One person: merge
      </Button>
    </Dialog>
  );
}
