// Several patients who are chosen, and doing one thing to them all. Each is a request of its own.

import { computed, signal } from "@preact/signals";
import { explanation } from "../shared/forms";
import { Problem } from "../shared/http";
import { tell } from "../shared/toasts";
import type { Members, Patient } from "../shared/types";
import { joined, nameOf, plural } from "../shared/words";
import { amend, moveBack, orWaiting, recordStep, undoStep } from "./actions";
import { crowdingAt, placeKey } from "./rooms";
import { panel, patientsWith, survivor } from "./state";

export const selecting = computed(() => panel.value?.kind === "several");
export const selectedIds = signal(new Set<string>());
export const selected = computed(() => patientsWith([...selectedIds.value]));

/** Of the last thing done, whom it failed for and why. */
export const failures = signal<string[]>([]);
export const progress = signal("");

export function select(list: Patient[]): void {
  selectedIds.value = new Set(list.map(({ id }) => id));
}

export function toggleSelected({ id }: Patient): void {
  const ids = new Set(selectedIds.value);
  if (!ids.delete(id)) ids.add(id);
  selectedIds.value = ids;
}

selecting.subscribe(() => {
  select([]);
  failures.value = [];
});

const AT_ONCE = 4;

/** Once the link is found to be down, the rest are not tried. */
async function forAll<T>(list: Patient[], act: (patient: Patient) => Promise<T>) {
  const [done, failed] = [new Map<Patient, T>(), new Map<Patient, string>()];
  const queue = [...list];
  let unreachable = false;
  async function work(): Promise<void> {
    for (let patient = queue.shift(); patient; patient = queue.shift()) {
      try {
        if (unreachable) failed.set(patient, "Not tried.");
        else done.set(patient, await act(patient));
      } catch (error) {
        const unanswered = error instanceof Problem && error.status === 0;
        unreachable ||= unanswered;
        failed.set(patient, joined([unanswered && "Perhaps not done.", explanation(error)], " "));
      }
      progress.value = `${done.size + failed.size} of ${list.length}…`;
    }
  }
  progress.value = `0 of ${list.length}…`;
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  progress.value = "";
  return { done, failed, reasons: [...failed].map(([patient, why]) => `${nameOf(patient)}: ${why}`) };
}

const REASONS_TOLD = 5;

const inShort = (reasons: string[]): string =>
  joined(
    [...reasons.slice(0, REASONS_TOLD), reasons.length > REASONS_TOLD && `And ${reasons.length - REASONS_TOLD} more.`],
    " ",
  );

interface Deed {
  /** "moved to CT". */
  words: string;
  act(patient: Patient): Promise<Patient>;
  /** Is given the patient as they were before. */
  undo(patient: Patient): Promise<unknown>;
  undoesWaiting?: boolean;
  warning?(): string;
}

/** Those for whom it failed stay chosen. */
async function doToSelected({ words, act, undo, undoesWaiting, warning }: Deed): Promise<void> {
  if (progress.value) return;
  if (!selected.value.length) throw new Error("Tap the patients first.");
  const { done, failed, reasons } = await forAll(selected.value, act);
  select(selected.value.filter(({ id }) => ![...done.keys()].some((patient) => patient.id === id)));
  failures.value = reasons;
  const waiting = [...done.values()].some((answer) => answer.waiting);
  async function undoAll(): Promise<void> {
    const left = (await forAll([...done.keys()], undo)).reasons;
    if (left.length) throw new Error(`${left.length} of ${done.size} could not be undone. ${inShort(left)}`);
  }
  const doubts = joined([failed.size && `${failed.size} failed. ${inShort(reasons)}`, warning?.()], " ");
  tell({
    text: joined([orWaiting(`${plural(done.size, "patient")} ${words}`, waiting), doubts], ". "),
    stays: !!doubts,
    undo: done.size && (!waiting || undoesWaiting) ? undoAll : undefined,
  });
}

export const moveSelected = (location: string): Promise<void> =>
  doToSelected({
    words: `moved to ${location}`,
    async act(patient) {
      if (survivor(patient.id)?.status !== "arrived") throw new Error("No longer here.");
      return amend(patient, { location });
    },
    async undo(patient) {
      if (placeKey(survivor(patient.id)?.location) !== placeKey(location)) throw new Error("Moved again since.");
      await moveBack(patient);
    },
    undoesWaiting: true,
    warning: () => crowdingAt(location),
  });

export const departSelected = (departure: Members): Promise<void> =>
  doToSelected({
    words: String(departure.outcome),
    async act(patient) {
      // A second departure would correct the first, and so turn a colleague's admission into a discharge.
      if (survivor(patient.id)?.status !== "arrived") throw new Error("No longer here.");
      return recordStep(patient, "depart", departure);
    },
    undo: (patient) => undoStep(patient, "departure"),
  });
