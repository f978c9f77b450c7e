// Crews who have come and not yet handed over, timed against the standard.

import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { session } from "../shared/session";
import { minutesSince, span } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { groupBy, joined, nameOf, plural, unitOf } from "../shared/words";
import { handOver } from "./actions";
import { mayAct, patients, wall } from "./state";
import { ghostly, HoldContext, type Leaves, Steady, useHold } from "./steady";

export const awaitsHandover = ({ status, unit, mode, handed_over_at, imported }: Patient): boolean =>
  status === "arrived" && !!unit && !handed_over_at && !imported && !["foot", "private"].includes(mode ?? "");

/** The longest wait first, also within a crew. */
const crews = computed(() =>
  groupBy(
    patients.value.filter(awaitsHandover).sort((a, b) => (String(a.arrived_at) < String(b.arrived_at) ? -1 : 1)),
    (patient) => patient.trip ?? patient.id,
  ),
);

function Crew({ list, gone }: { list: Patient[] } & Leaves): JSX.Element | null {
  const [first] = list;
  if (!first?.arrived_at) return null;
  const standard = session.value?.hospital.offload_minutes ?? 0;
  const waited = Math.max(0, minutesSince(first.arrived_at));
  const late = waited > standard;
  return (
    <li class={late ? "crew late" : "crew"} aria-label={`Crew of ${unitOf(first)}`} {...ghostly(gone)}>
      <p>
        <b>{unitOf(first)}</b>{" "}
        <span class="soft">{list.length > 1 ? plural(list.length, "patient") : nameOf(first)}</span>
      </p>
      <p class="waited">
        <progress max={standard} value={Math.min(waited, standard)} aria-hidden="true" />
        {late ? joined([span(waited), `over ${standard}`], ", ") : `${waited} of ${standard} min`}
      </p>
      {mayAct.value && (
        <Button aria-label={`Handed over: ${unitOf(first)}`} act={() => reporting(handOver(list))}>
          Handed over
        </Button>
      )}
    </li>
  );
}

export function Crews(): JSX.Element | null {
  const [hold, pointing] = useHold();
  const all = crews.value;
  const most = wall.value ? 4 : 12;
  if (wall.value && !all.length) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard
    <section class="crews card" aria-label="Crews waiting" tabIndex={0} {...(wall.value ? {} : pointing)}>
      <h2>
        Crews waiting <span class="soft">{all.length}</span>
      </h2>
      <HoldContext.Provider value={hold}>
        <Steady items={all.slice(0, most).map((list) => <Crew key={list[0]?.trip ?? list[0]?.id} list={list} />)} />
      </HoldContext.Provider>
      {all.length > most && <p class="soft">And {all.length - most} who came later.</p>}
    </section>
  );
}
