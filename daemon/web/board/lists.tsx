// A column of the board, and the one of those who are here.

import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Fold } from "../shared/forms";
import type { Patient, Status } from "../shared/types";
import { groupBy, keyOf } from "../shared/words";
import { finding, found } from "./find";
import { byUrgency, Rows, Tally, urgency } from "./rows";
import { patients, wall } from "./state";
import { loaded } from "./sync";

const having = (...statuses: Status[]): Patient[] =>
  byUrgency(found.value.filter((patient) => statuses.includes(patient.status) && !patient.not_aboard));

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
  empty: string;
  mark?: ComponentChildren;
  children: JSX.Element[];
  after?: ComponentChildren;
}

/** The heading counts everyone who is recorded, whatever is in Find. */
export function Column({ title, status, empty, mark, children, after }: ColumnProps): JSX.Element {
  const body = useRef<HTMLDivElement>(null);
  const listed = patients.value.filter((patient) => patient.status === status);
  const all = listed.filter((patient) => !patient.unmatched);
  return (
    <section class={`column card ${status}-list`} aria-label={title}>
      <div class="row head">
        <h2 class="grow">
          {title}{" "}
          {loaded.value && (
            <span class="soft">{finding.value ? `${having(status).length} of ${listed.length}` : all.length}</span>
          )}
        </h2>
        {mark}
        {listed.length > all.length && <span class="mark warn">+{listed.length - all.length} unmatched</span>}
        <Tally list={all} />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard */}
      <div class="body" tabIndex={0} ref={body}>
        {!loaded.value && (
          <p class="notice warn">Those recorded before the outage can't be shown here until it ends.</p>
        )}
        {children.length || !loaded.value ? (
          <ul>{children}</ul>
        ) : (
          <p class="soft empty">{finding.value ? "Nobody fits." : empty}</p>
        )}
        {after}
      </div>
      {wall.value && <CutOff body={body} />}
    </section>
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
    <Column title="Here" status="arrived" empty="Nobody has arrived." after={history}>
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
