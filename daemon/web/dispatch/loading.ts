// The ambulance that is being loaded on this console, and the advice on where everyone should go.

import { computed, effect, signal } from "@preact/signals";
import { explanation, given } from "../shared/forms";
import { attempt } from "../shared/http";
import type { Answer } from "../shared/routes";
import { keyOf } from "../shared/words";
import type { Load } from "./queue";
import { type Casualty, hasId, site, units, waiting } from "./roster";
import { live, view } from "./state";

/** `back` names an ambulance that the officer has said is back, and how many it had taken by then. */
type Loading = Load & { back?: { unit: string; carried: number } };

export const EMPTY: Loading = { patients: [], unit: "" };
const STORED_AS = "dispatch-load";

export const loading = signal<Loading>(JSON.parse(sessionStorage.getItem(STORED_AS) ?? "null") ?? EMPTY);
effect(() => sessionStorage.setItem(STORED_AS, JSON.stringify(loading.value)));

export function editLoad(changes: Partial<Loading>): void {
  loading.value = { ...loading.value, ...changes };
}

export const isChosen = (casualty: Casualty): boolean => loading.value.patients.some((id) => hasId(casualty, id));
export const aboard = computed(() => waiting.value.filter(isChosen));

export function setAboard(casualty: Casualty, wanted: boolean): void {
  const others = loading.value.patients.filter((id) => !hasId(casualty, id));
  editLoad({ patients: wanted ? [...others, casualty.id] : others });
}

/** The trip that the named ambulance is on, unless the officer has said that it is back from it. */
export const tripUnderWay = computed(() => {
  const { unit, back } = loading.value;
  const known = units.value.find((each) => keyOf(each.unit) === keyOf(unit));
  return known?.on_the_way && !(back?.unit === known.unit && back.carried >= known.carried) ? known : undefined;
});

type Assignment = Answer<"POST", "/v1/region/advice">["assignments"][number];

const MOST_ADVISED = 500;

export const advice = signal<{ by: Map<string, Assignment | undefined>; error?: string }>({ by: new Map() });

/** Who is aboard. The first advice for just these stands, so that Send never changes its hospital under a finger. */
const manifest = computed(() => JSON.stringify(aboard.value.map(({ id, triage }) => [id, triage])));
const firstAdvice = signal<{ manifest: string; hospital?: string }>({ manifest: "" });
export const suggested = computed(() =>
  firstAdvice.value.manifest === manifest.value ? firstAdvice.value.hospital : undefined,
);

const question = computed(() => {
  const asked = [...aboard.value, ...waiting.value.filter((each) => !isChosen(each))].slice(0, MOST_ADVISED);
  const known = new Set(view.value?.sheet.hospitals.map(({ id }) => id));
  const chosen = [loading.value.hospital ?? tripUnderWay.value?.hospital].find((id) => id && known.has(id));
  const patients = asked.map((each) => {
    const { triage, trauma_step, gcs, needs, family, contaminated } = each;
    const meant = each.hospital && known.has(each.hospital) ? each.hospital : undefined;
    const riding = isChosen(each) ? { load: "this", hospital: chosen ?? meant } : { hospital: meant };
    return given({ triage, trauma_step, gcs, needs, family, contaminated, ...riding });
  });
  const numbers = view.value?.sheet.hospitals.map(({ reachable, capacity: c }) => [
    reachable,
    c.status,
    c.services,
    c.red,
    c.yellow,
    c.green,
  ]);
  const incident = live.value && site.value?.id;
  return JSON.stringify({
    incident,
    patients,
    ids: asked.map(({ id }) => id),
    chosen,
    numbers,
    level: site.value?.plan_level,
  });
});

const RETRY_AFTER = 3000;
const retries = signal(0);

/** Asked again whenever the patients or the hospitals' numbers change. */
export function keepAdvised(): void {
  effect(() => {
    const {
      incident,
      patients,
      ids,
      chosen,
    }: { incident?: string; patients: object[]; ids: string[]; chosen?: string } = JSON.parse(question.value);
    const asked = { manifest: manifest.peek(), turn: retries.value };
    let wanted = true;
    function take({ assignments }: { assignments: Assignment[] }): void {
      if (!wanted) return;
      advice.value = { by: new Map(ids.map((id, at) => [id, assignments[at]])) };
      if (!chosen && firstAdvice.peek().manifest !== asked.manifest)
        firstAdvice.value = { manifest: asked.manifest, hospital: aboard.peek()[0] && assignments[0]?.hospital };
    }
    function fail(error: unknown): void {
      if (!wanted) return;
      advice.value = { by: new Map(), error: explanation(error) };
      setTimeout(() => wanted && retries.value++, RETRY_AFTER);
    }
    if (incident && ids.length) attempt("POST", "/v1/region/advice", { body: { incident, patients } }).then(take, fail);
    else advice.value = { by: new Map() };
    return () => {
      wanted = false;
    };
  });
}
