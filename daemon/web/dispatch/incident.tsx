// The incident at a glance, and what is done to it as a whole.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Confirm } from "../shared/confirm";
import { Button, given } from "../shared/forms";
import { url } from "../shared/routes";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident } from "../shared/types";
import { countsInWords, joined, label } from "../shared/words";
import { act } from "./queue";
import { ambulancesInWords, RequestsDialog } from "./requests";
import { withChanges } from "./roster";
import { hazardsOf, poll, SizeUpDialog } from "./size-up";
import { view } from "./state";

const pathOf = ({ id }: Incident) => url("/v1/incidents/{id}", { id });

function Ending({ incident }: { incident: Incident }): JSX.Element {
  const setStatus = (says: string, status: string): Promise<void> =>
    act({ says, method: "PATCH", path: pathOf(incident), body: { status } });
  if (incident.status === "active")
    return (
      <Confirm verb="All clear" what="for every hospital" act={() => setStatus("Give the all clear", "all_clear")} />
    );
  return (
    <>
      <Button act={() => reporting(setStatus("Reopen the incident", "active"))}>Reopen</Button>
      {incident.status === "all_clear" && (
        <Confirm
          key="close"
          verb="Close"
          what="for every hospital"
          act={() => setStatus("Close the incident", "closed")}
        />
      )}
    </>
  );
}

function Facts({ incident }: { incident: Partial<Incident> }): JSX.Element {
  const { kind, location, estimate, declared_at, plan_level, ambulances_needed, status = "active" } = incident;
  const about = estimate && (countsInWords(given(estimate)) || estimate.total);
  return (
    <>
      <div class="row facts">
        <h2>{incident.name}</h2>
        {!incident.id && <b class="mark warn">Only on this device</b>}
        {status !== "active" && <b class="mark warn">{label(status)}</b>}
        {plan_level && <b class="mark">{`${view.value?.plan?.level_word ?? "Level"} ${plan_level}`}</b>}
        {typeof ambulances_needed === "number" && <b class="mark">Ambulances needed: {ambulances_needed}</b>}
        {ambulancesInWords() && <b class="mark">{ambulancesInWords()}</b>}
      </div>
      <p class="soft size-up">
        {hazardsOf(incident) && <b class="mark bad">Hazards: {hazardsOf(incident)}</b>}{" "}
        {joined([about && `About ${about}`, kind, location, declared_at && `since ${timeOfDay(declared_at)}`])}
      </p>
    </>
  );
}

/** One that was started with no signal has only what was typed, until the server has it. */
export const StartedIncident = ({ incident }: { incident: Partial<Incident> }): JSX.Element => (
  <section class="card row" aria-label="Incident">
    <Facts incident={incident} />
  </section>
);

export function IncidentCard({ incident: stored, polled }: { incident: Incident; polled: boolean }): JSX.Element {
  const [open, setOpen] = useState<"size-up" | "ambulances">();
  const close = (): void => setOpen(undefined);
  // An all clear that nobody has heard must not look as if it were given.
  const incident = { ...withChanges(pathOf(stored), stored), status: stored.status };
  return (
    <section class="card row" aria-label="Incident">
      <Facts incident={incident} />
      <div class="row">
        <Button act={() => setOpen("size-up")}>Size-up</Button>
        <Button act={() => setOpen("ambulances")}>Ambulances</Button>
        <Button class={polled ? undefined : "primary"} act={() => reporting(poll(incident.id, incident.drill))}>
          {polled ? "Poll again" : "Poll all hospitals"}
        </Button>
        <Ending incident={incident} />
      </div>
      {open === "size-up" && <SizeUpDialog incident={incident} close={close} />}
      {open === "ambulances" && <RequestsDialog incident={incident} close={close} />}
    </section>
  );
}
