// The patients at the scene, as every console sees them.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ghostly, HoldContext, type Leaves, Steady, useHold } from "../board/steady";
import { Badge } from "../shared/colour";
import { Button, Fold } from "../shared/forms";
import { BY_URGENCY, countsOf, joined, PLACE_COLOURS } from "../shared/words";
import { Adding, moveOn } from "./adding";
import { CasualtyDialog } from "./casualty";
import { advice, isChosen, setAboard } from "./loading";
import { isHeldUp } from "./queue";
import { type Casualty, everyone, hasId, nameOf, waiting } from "./roster";
import { hospitalName } from "./state";
import { describe, OUTCOMES } from "./words";

interface Props {
  casualty: Casualty;
  change(id: string): void;
}

const Who = ({ casualty }: { casualty: Casualty }): JSX.Element => (
  <>
    <Badge colour={casualty.triage} />{" "}
    <span class={casualty.tag ? "tag" : undefined}>
      {casualty.tag ?? joined(["No tag", casualty.number], " ")}
    </span>{" "}
  </>
);

const UnsentMark = ({ casualty }: { casualty: Casualty }): JSX.Element | null =>
  casualty.unsent && isHeldUp.value ? <span class="mark warn">Only on this device</span> : null;

const ChangeButton = ({ casualty, change }: Props): JSX.Element => (
  <Button aria-label={`Change ${nameOf(casualty)}`} act={() => change(casualty.id)}>
    Change
  </Button>
);

function Waiting({ casualty, change, gone }: Props & Leaves): JSX.Element {
  const chosen = isChosen(casualty);
  const assignment = advice.value.by.get(casualty.id);
  function toggle(): void {
    moveOn();
    setAboard(casualty, !chosen);
  }
  return (
    <li {...ghostly(gone)}>
      <Button class="choice casualty" aria-pressed={chosen} act={toggle}>
        <span class="unseen">Load </span>
        <Who casualty={casualty} />
        <small>
          <UnsentMark casualty={casualty} />
          {joined([
            assignment && `→ ${hospitalName(assignment.hospital)}${assignment.over_capacity ? " (no place left)" : ""}`,
            describe(casualty),
          ])}
        </small>
      </Button>
      <ChangeButton casualty={casualty} change={change} />
    </li>
  );
}

function Stayed({ change }: Pick<Props, "change">): JSX.Element | null {
  const stayed = everyone.value.filter(({ status }) => status === "stayed");
  if (!stayed.length) return null;
  const counts = Object.keys(OUTCOMES).map((outcome) => {
    const count = stayed.filter((each) => each.outcome === outcome).length;
    return count && `${count} ${outcome}`;
  });
  return (
    <Fold title={`Not transported: ${joined(counts, ", ")}`}>
      <ul aria-label="Not transported">
        {stayed.map((casualty) => (
          <li key={casualty.id} class="line row">
            <span class="grow">
              <Who casualty={casualty} /> <UnsentMark casualty={casualty} />
            </span>
            {casualty.outcome && <b class="mark">{OUTCOMES[casualty.outcome]}</b>}
            <ChangeButton casualty={casualty} change={change} />
          </li>
        ))}
      </ul>
    </Fold>
  );
}

export function Scene(): JSX.Element {
  const [changing, setChanging] = useState<string>();
  const [hold, pointing] = useHold();
  const counts = countsOf(waiting.value);
  const changed = everyone.value.find((each) => hasId(each, changing));
  function change(id: string): void {
    moveOn();
    setChanging(id);
  }
  return (
    <section class="card stack" aria-label="At the scene">
      <Adding />
      <div class="row headcount" role="status">
        <h2 class="grow">{waiting.value.length} waiting</h2>
        {BY_URGENCY.filter((colour) => counts[colour] || PLACE_COLOURS.some((each) => each === colour)).map(
          (colour) => (
            <Badge key={colour} colour={colour} count={counts[colour] ?? 0} />
          ),
        )}
      </div>
      <div {...pointing}>
        <HoldContext.Provider value={hold}>
          <Steady
            class="casualties"
            items={waiting.value.map((casualty) => <Waiting key={casualty.id} casualty={casualty} change={change} />)}
          />
        </HoldContext.Provider>
      </div>
      <Stayed change={change} />
      {changed && <CasualtyDialog casualty={changed} close={() => setChanging(undefined)} />}
    </section>
  );
}
