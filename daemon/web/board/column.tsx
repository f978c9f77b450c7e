// A column of the board: a heading, and a list that holds still under a pointer.

import type { ComponentChildren, JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Button } from "../shared/forms";
import type { Patient, Status } from "../shared/types";
import { joined } from "../shared/words";
import { patients, wall } from "./state";
import { type Hold, HoldContext, useHold } from "./steady";
import { loaded } from "./sync";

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

function NewsWaits({ held, behind }: Hold): JSX.Element | null {
  function letGo(): void {
    held.value = false;
  }
  return behind.value.length ? (
    <Button class="news-waits" act={letGo}>
      Changes wait: show
    </Button>
  ) : null;
}

interface ColumnProps {
  title: string;
  status: Status;
  /** How many are left by Find and the filters, if any is in use. */
  matching?: number;
  /** For the heading. It is given everyone who is recorded, whatever is in Find. */
  tally(all: Patient[]): ComponentChildren;
  children: ComponentChildren;
}

export function Column({ title, status, matching, tally, children }: ColumnProps): JSX.Element {
  const body = useRef<HTMLDivElement>(null);
  const [hold, pointing] = useHold();
  const listed = patients.value.filter((patient) => patient.status === status);
  const all = listed.filter((patient) => !patient.unmatched);
  return (
    <section class={joined([`column card ${status}-list`, hold.held.value && "held"], " ")} aria-label={title}>
      <div class="head">
        <h2>
          {title}{" "}
          {loaded.value && (
            <span class="soft">{matching === undefined ? all.length : `${matching} of ${listed.length}`}</span>
          )}
        </h2>
        {listed.length > all.length && <span class="mark warn">+{listed.length - all.length} unmatched</span>}
        {tally(all)}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls must be reachable by keyboard */}
      <div class="body" tabIndex={0} ref={body} {...(wall.value ? {} : pointing)}>
        <div class="content">
          {!loaded.value && (
            <p class="notice warn">Those recorded before the outage can't be shown here until it ends.</p>
          )}
          <HoldContext.Provider value={hold}>{children}</HoldContext.Provider>
        </div>
      </div>
      <NewsWaits {...hold} />
      {wall.value && <CutOff body={body} />}
    </section>
  );
}
