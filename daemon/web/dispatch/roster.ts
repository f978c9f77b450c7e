// The scene as the officer should see it: the server's list, with what this device has done since laid over it. That is
// only a preview, which must work with no signal. Who is whom, the server decides.

import { computed } from "@preact/signals";
import type { Incident, Members, Schemas } from "../shared/types";
import { BY_URGENCY, keyOf } from "../shared/words";
import { type Action, act, type Entry, isListing, isLoad, queued } from "./queue";
import { settled, view } from "./state";

type Stored = Schemas["ScenePatient"];
export type Outcome = NonNullable<Stored["outcome"]>;
export type Casualty = Partial<Stored> & Pick<Stored, "id" | "other_ids" | "triage" | "status"> & { unsent?: boolean };
export type Unit = Omit<Schemas["Scene"]["units"][number], "sent_at">;

const pending = computed(() => queued.value.filter((action) => !action.refusal));
const recent = computed((): Action[] => [...settled.value.map(({ action }) => action), ...pending.value]);

/** A record, with the changes that this device has made to it since it was read. */
export function withChanges<T extends object>(path: string, record: T): T {
  const changes = recent.value.filter((action) => action.method && action.path === path);
  return Object.assign({}, record, ...changes.map(({ body }) => body));
}

/** Whose scene it is: the chosen incident's, or that of one which was started here and is still on its way. */
export const site = computed((): (Partial<Incident> & Pick<Incident, "name" | "drill">) | undefined => {
  const started: Members | undefined = pending.value.filter(({ path }) => path === "/v1/incidents").at(-1)?.body;
  return view.value?.incident ?? (started && { ...started, name: String(started.name), drill: !!started.drill });
});

export const hasId = (casualty: Casualty, id?: string): boolean =>
  [casualty.id, ...casualty.other_ids].includes(id ?? "");

/** A scanner may put the kind of barcode in front. */
const tagKey = (tag: string): string => keyOf(tag.replace(/^\][a-z][a-z\d]/i, ""));

export const withTag = (list: Casualty[], tag?: string | null): Casualty | undefined =>
  tag && tagKey(tag)
    ? list.find((each) => each.status !== "removed" && each.tag && tagKey(each.tag) === tagKey(tag))
    : undefined;

function foresee(list: Casualty[], { id, patient, removed, ...said }: Entry, unsent: boolean): void {
  let known = list.find((each) => hasId(each, patient ?? id)) ?? (patient ? undefined : withTag(list, said.tag));
  if (!known && (id || removed === false)) {
    known = { id: id ?? patient ?? "", other_ids: [], triage: "unknown", status: "waiting" };
    list.push(known);
  }
  if (!known) return;
  Object.assign(known, said, { unsent, other_ids: [...known.other_ids, id ?? known.id] });
  if (known.status === "sent") return;
  const isRemoved = removed ?? known.status === "removed";
  known.status = isRemoved ? "removed" : known.outcome ? "stayed" : "waiting";
}

const foreseen = computed(() => {
  const scene = view.value?.scene;
  const list: Casualty[] = [...(scene?.patients ?? []), ...(scene?.sent ?? [])].map((each) => ({ ...each }));
  let units: Unit[] = scene?.units ?? [];
  for (const action of recent.value) {
    if (isListing(action) && [site.value?.id, site.value?.name].includes(action.body.incident)) {
      const unsent = pending.value.some((each) => each === action);
      for (const entry of action.body.patients) foresee(list, entry, unsent);
    } else if (isLoad(action)) {
      const { unit, patients, hospital, destination } = action.body;
      const sent = { unit, hospital: hospital ?? `other:${destination}`, hospital_name: action.to };
      const aboard = list.filter((each) => each.status === "waiting" && patients.some((id) => hasId(each, id)));
      for (const each of aboard) Object.assign(each, { status: "sent", sent });
      const before = units.find((each) => keyOf(each.unit) === keyOf(unit));
      const carried = (before?.carried ?? 0) + aboard.length;
      if (aboard.length) units = [...units.filter((each) => each !== before), { ...sent, carried, on_the_way: true }];
    }
  }
  return { list, units };
});

export const everyone = computed(() => foreseen.value.list);
export const units = computed(() => foreseen.value.units);

/** The most urgent first. */
export const waiting = computed(() =>
  BY_URGENCY.flatMap((colour) => everyone.value.filter((each) => each.status === "waiting" && each.triage === colour)),
);

/** "E10004869", or "untagged red 3". */
export const nameOf = ({ tag, triage, number }: Casualty): string =>
  tag ?? `untagged ${triage}${number ? ` ${number}` : ""}`;

export async function record(says: string, entry: Entry): Promise<void> {
  if (!site.value) return;
  const { id, name, drill } = site.value;
  await act({ says, path: "/v1/region/scene", body: { incident: id ?? name, drill, patients: [entry] } });
}
