// Changing someone at the scene: their color, tag and details, and why they are not transported.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { changedDetails } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Fold, Form, Input, Submit, type Values, valuesOf } from "../shared/forms";
import { reporting, tell } from "../shared/toasts";
import { KNOWN_COLOURS, NEEDS } from "../shared/words";
import type { Entry } from "./queue";
import { type Casualty, nameOf, record } from "./roster";
import { view } from "./state";
import { OUTCOMES } from "./words";

const Details = ({ casualty }: { casualty: Casualty }): JSX.Element => (
  <div class="fields">
    <Input label="Complaint" name="complaint" initial={casualty.complaint} wide />
    <Input label="Age" name="age" initial={casualty.age} placeholder="34, 6 mo, 40s" />
    <Input label="Family label" name="family" initial={casualty.family} />
    <Input label="Trauma step" name="trauma_step" type="number" min={1} max={4} initial={casualty.trauma_step} />
    <Input label="GCS" name="gcs" type="number" min={3} max={15} initial={casualty.gcs} />
    <Choices legend="Needs" name="needs" multiple options={NEEDS} initial={casualty.needs} />
    <Choices
      legend="Hazard"
      name="contaminated"
      multiple
      initial={casualty.contaminated ? "yes" : ""}
      options={[["yes", "Contaminated"]]}
    />
    <Choices
      legend="Meant for"
      name="hospital"
      initial={casualty.hospital ?? ""}
      options={[
        ["", "As advised"],
        ...(view.value?.sheet.hospitals ?? []).map(({ id, name }): [string, string] => [id, name]),
      ]}
    />
  </div>
);

/** What the form held when it was opened. */
function initialValues(form: HTMLFormElement): Values {
  const copy = form.cloneNode(true) as HTMLFormElement;
  copy.reset();
  return valuesOf(copy);
}

export function CasualtyDialog(props: { casualty: Casualty; close(): void }): JSX.Element {
  // As they were when it opened: only what the officer changes is sent, so another console's changes stand.
  const { casualty } = useRef(props).current;
  const { id: patient, tag, triage, outcome } = casualty;
  const name = nameOf(casualty);

  async function save(values: Values, form: HTMLFormElement): Promise<void> {
    const before = initialValues(form);
    const entry: Entry = changedDetails(values, before);
    for (const member of ["tag", "triage", "outcome", "hospital"])
      if (values[member] !== before[member]) entry[member] = values[member] || null;
    if (Object.keys(entry).length) await record(`Change ${name}`, { ...entry, patient });
    props.close();
  }
  async function remove(): Promise<void> {
    await record(`Remove ${name}`, { patient, removed: true });
    props.close();
    tell({ text: `Removed ${name}.`, undo: () => record(`Put back ${name}`, { patient, removed: false }) });
  }
  return (
    <Dialog title={`Change ${name}`} close={props.close}>
      <Form name="Change the patient" save={save}>
        <Choices legend="Color" name="triage" options={KNOWN_COLOURS} initial={triage} />
        <Choices
          legend="Outcome"
          name="outcome"
          initial={outcome ?? ""}
          options={[["", "Waiting for transport"], ...Object.entries(OUTCOMES)]}
        />
        <Input label="Tag" name="tag" initial={tag} maxLength={64} data-takes-scan />
        <Fold title="Details, for better advice">
          <Details casualty={casualty} />
        </Fold>
        <Submit>Save</Submit>
      </Form>
      <Button act={() => reporting(remove())}>Remove: listed by mistake</Button>
    </Dialog>
  );
}
