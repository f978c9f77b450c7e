// Who is on the way, and who is here.

import { computed, signal } from "@preact/signals";
import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Badge } from "../shared/colour";
import { ClinicalMarks } from "../shared/details";
import { Button, Fold } from "../shared/forms";
import { minutesSince, span, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Patient, Status } from "../shared/types";
import { ageAndSex, BY_URGENCY, colourOf, groupBy, joined, keyOf, label, statusOf } from "../shared/words";
import { acknowledge } from "./actions";
import { isUnseen } from "./alarms";
import { ArrivedButton } from "./controls";
import { mayAct, patients, show, wall } from "./state";

const search = signal("");

const found = computed(() => {
  const words = search.value
    .split(/[\s,]+/)
    .map(keyOf)
    .filter(Boolean);
  if (!words.length) return patients.value;
  return patients.value.filter((p) => {
    const text = keyOf(joined([p.tag, ...(p.earlier_tags ?? []), p.name, p.mrn, p.complaint, p.unit, p.location]));
    return words.every((word) => text.includes(word));
  });
});

const urgency = (patient: Patient): number => BY_URGENCY.indexOf(colourOf(patient));
const among = (list: Patient[], ...statuses: string[]): Patient[] =>
  list.filter((patient) => statuses.includes(patient.status)).sort((a, b) => urgency(a) - urgency(b));
const having = (...statuses: string[]): Patient[] => among(found.value, ...statuses);

const isOverdue = (patient: Patient): boolean =>
  !!patient.overdue || (!!patient.overdue_at && minutesSince(patient.overdue_at) >= 0);

function RetriageDue({ at }: { at: string }): JSX.Element | null {
  return minutesSince(at) >= 0 ? <span class="mark warn">Re-triage due</span> : null;
}

function Summary({ patient }: { patient: Patient }): JSX.Element {
  const here = patient.status === "arrived";
  return (
    <>
      <Badge colour={colourOf(patient)} />
      <span class="about">
        <span class={patient.tag ? "tag" : "soft"}>{patient.tag ?? (patient.placeholder ? "Counted" : "No tag")}</span>
        {!wall.value && patient.name && <bdi>{patient.name}</bdi>}
        <span class="words">{joined([ageAndSex(patient), patient.complaint])}</span>
        <ClinicalMarks patient={patient} />
        {patient.status === "inbound" && patient.location && <span class="mark">To {patient.location}</span>}
        {here && patient.retriage_due_at && <RetriageDue at={patient.retriage_due_at} />}
        {!here && patient.status !== "inbound" && <span class="mark">{statusOf(patient)}</span>}
        {!wall.value && !!patient.possible_duplicates?.length && <span class="mark soft">Duplicate?</span>}
      </span>
      {here && patient.arrived_at && <span class="soft since">{when(patient.arrived_at)}</span>}
    </>
  );
}

/** It reads signals, and so is only drawn again when they or its patient change. */
function Row({ patient }: { patient: Patient }): JSX.Element {
  return (
    <li class={isUnseen(patient) ? "patient new" : "patient"}>
      {wall.value ? (
        <div class="summary">
          <Summary patient={patient} />
        </div>
      ) : (
        <Button class="summary" act={() => show({ kind: "patient", id: patient.id })}>
          <Summary patient={patient} />
        </Button>
      )}
      {mayAct.value && patient.status === "inbound" && <ArrivedButton patient={patient} />}
    </li>
  );
}

const Rows = ({ list }: { list: Patient[] }): JSX.Element => (
  <ul>
    {list.map((patient) => (
      <Row key={patient.id} patient={patient} />
    ))}
  </ul>
);

const Tally = ({ list }: { list: Patient[] }): JSX.Element => (
  <span class="row tally">
    {groupBy(list, colourOf).map(
      ([first, ...rest]) => first && <Badge key={first.triage} colour={colourOf(first)} count={rest.length + 1} />,
    )}
  </span>
);

function Eta({ patient }: { patient: Patient }): JSX.Element {
  if (isOverdue(patient))
    return <span class="mark warn">{joined(["Overdue", patient.eta && `ETA was ${when(patient.eta)}`], ": ")}</span>;
  if (!patient.eta) return <span class="soft">No ETA, called {when(patient.notified_at ?? 0)}</span>;
  const minutes = -minutesSince(patient.eta);
  return (
    <span>
      <b>{minutes > 0 ? span(minutes) : "Due now"}</b> <span class="soft">{when(patient.eta)}</span>
    </span>
  );
}

const dueOrder = (patient: Patient): string =>
  `${Number(isOverdue(patient))} ${patient.eta ?? "~"} ${urgency(patient)}`;
const soonest = (load: Patient[]): Patient => load.reduce((a, b) => (dueOrder(b) < dueOrder(a) ? b : a));

function Load({ load }: { load: Patient[] }): JSX.Element {
  const first = soonest(load);
  const unseen = load.filter(isUnseen);
  return (
    <li class="group">
      <div class="row heading">
        <h3>{first.unit ?? "No unit given"}</h3>
        <Eta patient={first} />
        {first.mode && first.mode !== "ground" && <span class="mark">{label(first.mode)}</span>}
        {unseen.length > 0 && !mayAct.value && <span class="mark news">New</span>}
        {unseen.length > 0 && mayAct.value && (
          <Button
            class="primary news"
            aria-label={`Seen: ${first.unit ?? "no unit given"}`}
            act={() => reporting(acknowledge(unseen))}
          >
            Seen
          </Button>
        )}
      </div>
      <Rows list={load} />
    </li>
  );
}

/** Nobody can scroll a wall, so it says how many rows are cut off. */
function CutOff({ body }: { body: RefObject<HTMLElement> }): JSX.Element | null {
  const [count, setCount] = useState(0);
  useEffect(() => {
    function measure(): void {
      const edge = body.current?.getBoundingClientRect().bottom ?? 0;
      const rows = [...(body.current?.querySelectorAll<HTMLElement>(".patient, .brief") ?? [])];
      const firstCut = rows.findIndex((row) => row.getBoundingClientRect().bottom > edge + 2);
      setCount(firstCut < 0 ? 0 : rows.slice(firstCut).reduce((sum, row) => sum + Number(row.dataset.count ?? 1), 0));
    }
    measure();
    const timer = setInterval(measure, 1000);
    return () => clearInterval(timer);
  }, [body]);
  return count ? <p class="cut-off">{count} more</p> : null;
}

interface ColumnProps {
  title: string;
  status: Status;
  list: Patient[];
  empty: string;
  children: ComponentChildren;
  after?: ComponentChildren;
}

/** The heading counts everyone, whatever is in Find. */
function Column({ title, status, list, empty, children, after }: ColumnProps): JSX.Element {
  const body = useRef<HTMLDivElement>(null);
  const finding = found.value !== patients.value;
  const all = finding ? among(patients.value, status) : list;
  return (
    <section class="column card" aria-label={title}>
      <div class="row head">
        <h2 class="grow">
          {title} <span class="soft">{finding ? `${list.length} of ${all.length}` : all.length}</span>
        </h2>
        <Tally list={all} />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard */}
      <div class="body" tabIndex={0} ref={body}>
        {list.length ? <ul>{children}</ul> : <p class="soft empty">{finding ? "Nobody fits." : empty}</p>}
        {after}
      </div>
      {wall.value && <CutOff body={body} />}
    </section>
  );
}

export function Inbound(): JSX.Element {
  const list = having("inbound");
  // Units with a red aboard come first, and within that the soonest.
  const orderOf = (load: Patient[]): string => `${Number(load[0]?.triage !== "red")} ${dueOrder(soonest(load))}`;
  const loads = groupBy(list, (patient) => keyOf(patient.unit ?? "")).map((load) => ({
    load,
    order: orderOf(load),
  }));
  return (
    <Column title="On the way" status="inbound" list={list} empty="Nobody is on the way.">
      {loads
        .sort((a, b) => (a.order < b.order ? -1 : 1))
        .map(({ load }) => (
          <Load key={keyOf(load[0]?.unit ?? "")} load={load} />
        ))}
    </Column>
  );
}

export function Present(): JSX.Element {
  const list = having("arrived");
  const gone = having("departed", "diverted", "cancelled");
  const placeOf = (group: Patient[]): string => group[0]?.location ?? "";
  // Those who still need a place come first, then the places with the sickest.
  const rank = (group: Patient[]): number => (placeOf(group) && group[0] ? urgency(group[0]) : -1);
  const groups = groupBy(list, (patient) => keyOf(patient.location ?? "")).sort(
    (a, b) => rank(a) - rank(b) || placeOf(a).localeCompare(placeOf(b), "en", { numeric: true }),
  );
  const history = !wall.value && gone.length > 0 && (
    <Fold title={`Departed, diverted or cancelled: ${gone.length}`}>
      <Rows list={gone} />
    </Fold>
  );
  // Nobody can scroll a wall, so beyond a screenful it shows numbers only.
  const numbersOnly = wall.value && list.length > 10;
  return (
    <Column title="Here" status="arrived" list={list} empty="Nobody has arrived." after={history}>
      {groups.map((group) => (
        <li key={keyOf(placeOf(group))} class={numbersOnly ? "group brief" : "group"} data-count={group.length}>
          <div class="row heading">
            <h3 class="grow">{placeOf(group) || "No location yet"}</h3>
            {numbersOnly ? <Tally list={group} /> : <span class="soft">{group.length}</span>}
          </div>
          {!numbersOnly && <Rows list={group} />}
        </li>
      ))}
    </Column>
  );
}

export const Find = (): JSX.Element => (
  <input
    type="search"
    class="find"
    aria-label="Find a patient"
    placeholder="Find by tag, name or unit"
    value={search.value}
    onInput={(event) => {
      search.value = event.currentTarget.value;
    }}
  />
);
