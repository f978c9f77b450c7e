// Starting an incident with a poll, and ending it.

import type { JSX } from "preact";
import { Confirm } from "../shared/confirm";
import { Button, Choices, Fold, Form, given, Input, numberOf, Submit, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { Section } from "../shared/section";
import { write } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Incident } from "../shared/types";
import { joined, label, PLACE_COLOURS } from "../shared/words";
import { choose, refresh } from "./state";

function PollForm({ incident }: { incident?: Incident }): JSX.Element {
  async function poll(values: Values): Promise<void> {
    const estimate = given(Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, numberOf(values[colour])])));
    const body = given({
      incident: incident?.id ?? values.name,
      kind: values.kind,
      location: values.location,
      drill: incident?.drill ?? values.drill === "yes",
      estimate: Object.keys(estimate).length ? estimate : null,
    });
    await choose((await write("POST", "/v1/region/polls", body)).incident);
  }
  return (
    <Form name="Poll the hospitals" save={poll}>
      <div class="fields roomy">
        {!incident && <Input label="Incident name" name="name" required wide />}
        <Input label="What happened" name="kind" initial={incident?.kind} />
        <Input label="Where" name="location" initial={incident?.location} />
        {PLACE_COLOURS.map((colour) => (
          <Input
            key={colour}
            label={`About how many ${colour}`}
            name={colour}
            inputMode="numeric"
            initial={incident?.estimate?.[colour]}
          />
        ))}
        {!incident && <Choices legend="Practice" name="drill" multiple options={[["yes", "This is a drill"]]} />}
      </div>
      <Submit>Poll all hospitals</Submit>
    </Form>
  );
}

export function IncidentCard({ incident, polled }: { incident?: Incident; polled: boolean }): JSX.Element {
  if (!incident) {
    return (
      <Section title="New incident">
        <PollForm />
      </Section>
    );
  }
  const setStatus = (status: string): Promise<unknown> =>
    write("PATCH", url("/v1/incidents/{id}", { id: incident.id }), { status }).then(refresh);
  return (
    <section class="card stack" aria-label="Incident">
      <div class="row">
        <h2>{incident.name}</h2>
        {incident.status !== "active" && <b class="mark warn">{label(incident.status)}</b>}
        {incident.plan_level && <b class="mark">Level {incident.plan_level}</b>}
        {incident.ambulances_needed !== null && <b class="mark">Ambulances needed: {incident.ambulances_needed}</b>}
        <span class="soft grow">
          {joined([incident.kind, incident.location, `since ${timeOfDay(incident.declared_at)}`])}
        </span>
        {incident.status === "active" ? (
          <Confirm verb="All clear" what="for every hospital" act={() => setStatus("all_clear")} />
        ) : (
          <Button act={() => reporting(setStatus("active"))}>Reopen</Button>
        )}
        {incident.status === "all_clear" && (
          <Confirm verb="Close" what="for every hospital" act={() => setStatus("closed")} />
        )}
      </div>
      <Fold key={polled} title={polled ? "Poll again" : "Poll the hospitals"} open={!polled}>
        <PollForm incident={incident} />
      </Fold>
    </section>
  );
}
