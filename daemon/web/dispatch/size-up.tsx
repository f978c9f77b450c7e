// The size-up: starting an incident with one, and revising it as the scene is searched.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Dialog } from "../shared/dialog";
import { Choices, Form, given, Input, numberOf, Submit, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { Section } from "../shared/section";
import type { Incident, Members } from "../shared/types";
import { PLACE_COLOURS } from "../shared/words";
import { act } from "./queue";
import { chosenId, view } from "./state";

export const hazardsOf = (incident?: Partial<Incident>): string => [incident?.hazards ?? []].flat().join(", ");

export const poll = (incident: string, drill: boolean): Promise<void> =>
  act({ says: "Poll all hospitals", path: "/v1/region/polls", body: { incident, drill } });

const valuesIn = (incident?: Incident): Values => ({
  kind: incident?.kind ?? "",
  location: incident?.location ?? "",
  hazards: hazardsOf(incident),
  level: incident?.level ?? "",
  ...Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, String(incident?.estimate?.[colour] ?? "")])),
});

function LevelField({ initial }: { initial?: string }): JSX.Element {
  const plan = view.value?.plan;
  const legend = `${plan?.level_word ?? "Level"} that command has declared`;
  if (plan?.declared_levels) return <Input label={legend} name="level" type="number" min={1} initial={initial} wide />;
  if (!plan?.levels.length) return <Input label={legend} name="level" initial={initial} wide />;
  const levels = plan.levels.map(({ name }): [string, string] => [name, name]);
  return <Choices legend={legend} name="level" initial={initial} options={[["", "By the count"], ...levels]} />;
}

const Fields = ({ initial }: { initial: Values }): JSX.Element => (
  <>
    {PLACE_COLOURS.map((colour) => (
      <Input
        key={colour}
        label={`About how many ${colour}`}
        name={colour}
        type="number"
        min={0}
        max={9999}
        initial={initial[colour]}
      />
    ))}
    <Input label="What happened" name="kind" initial={initial.kind} />
    <Input label="Where" name="location" initial={initial.location} />
    <Input label="Hazards" name="hazards" initial={initial.hazards} placeholder="Fuel leak, power lines" wide />
    <LevelField initial={initial.level} />
  </>
);

/** Only what has changed, so that another console's revision of the rest stands. The estimate goes whole. */
function revision(values: Values, before: Values): Members {
  const differs = (name: string): boolean => (values[name] ?? "") !== before[name];
  const texts = ["kind", "location", "hazards", "level"].filter(differs).map((name) => [name, values[name] || null]);
  const estimate = Object.fromEntries(PLACE_COLOURS.map((colour) => [colour, numberOf(values[colour])]));
  return {
    ...Object.fromEntries(texts),
    ...(PLACE_COLOURS.some(differs) && { estimate: { ...estimate, total: null } }),
  };
}

export function NewIncident(): JSX.Element {
  const polling = useRef(true);
  async function start(values: Values): Promise<void> {
    const [name, drill] = [values.name ?? "", values.drill === "yes"];
    const { estimate, ...facts } = revision(values, valuesIn());
    if (!name) throw new Error("Name the incident.");
    const body = given({ ...facts, name, drill, estimate: estimate && given(estimate) });
    chosenId.value = "new";
    await act({ says: `Start the incident ${name}`, path: "/v1/incidents", body });
    if (polling.current) await poll(name, drill);
  }
  return (
    <Section title="New incident">
      <Form name="Start an incident" save={start}>
        <div class="fields roomy">
          <Input label="Incident name" name="name" required wide />
          <Fields initial={valuesIn()} />
          <Choices legend="Practice" name="drill" multiple options={[["yes", "This is a drill"]]} />
        </div>
        <div class="row">
          <button type="submit" class="primary" onClick={() => (polling.current = true)}>
            Poll all hospitals
          </button>
          <button type="submit" onClick={() => (polling.current = false)}>
            Start with no poll
          </button>
        </div>
      </Form>
    </Section>
  );
}

export function SizeUpDialog({ incident, close }: { incident: Incident; close(): void }): JSX.Element {
  const before = useRef(valuesIn(incident)).current;
  async function save(values: Values): Promise<void> {
    const body = revision(values, before);
    const path = url("/v1/incidents/{id}", { id: incident.id });
    if (Object.keys(body).length) await act({ says: "Revise the size-up", method: "PATCH", path, body });
    close();
  }
  return (
    <Dialog title="Size-up" close={close}>
      <Form name="Revise the size-up" save={save}>
        <div class="fields">
          <Fields initial={before} />
        </div>
        <Submit>Save</Submit>
      </Form>
    </Dialog>
  );
}
