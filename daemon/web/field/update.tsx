// A later word about a patient: a change, a diversion or a cancellation.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ColourButtons } from "../shared/colour";
import { changedDetails, DetailFields } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Fold, Form, given, Input, Submit, type Values } from "../shared/forms";
import { type Draft, PATIENT } from "../shared/outbox";
import { url } from "../shared/routes";
import type { Colour, Patient } from "../shared/types";
import { colourOf, nameOf } from "../shared/words";
import { EtaButtons, holdEnter, TagField } from "./inputs";
import { DivertInRegion, hospitals } from "./region";
import { post, relaying, unit } from "./state";

interface Props {
  patient: Patient;
  about?: Draft["about"];
  close(): void;
}

export function Update({ patient, about, close }: Props): JSX.Element {
  const [colour, setColour] = useState<Colour>();
  const [minutes, setMinutes] = useState<number>();
  const id = about ? PATIENT : patient.id;
  const send = (path: Draft["path"], body: Draft["body"]): Promise<void> => post({ path, body, about }).then(close);
  function update(values: Values): Promise<void> {
    const said = given({ patient: id, triage: colour, tag: values.tag, ...changedDetails(values) });
    return send(
      "/v1/notifications",
      given({
        unit: relaying.value ? patient.unit : unit.value,
        drill: patient.drill,
        eta_minutes: minutes,
        patients: [said],
      }),
    );
  }
  return (
    <Dialog title={`Update ${nameOf(patient)}`} close={close}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it only keeps Enter from sending */}
      <div onKeyDown={holdEnter}>
        <Form name="Update" save={update}>
          <ColourButtons legend="Color" chosen={colour ?? colourOf(patient)} choose={setColour} />
          <EtaButtons minutes={minutes} choose={setMinutes} />
          <Submit>{patient.status === "inbound" ? "Send update" : "They are coming after all"}</Submit>
          <Fold title="New tag or details">
            <TagField label="New tag" />
            <DetailFields />
            <Submit>Send with these details</Submit>
          </Fold>
        </Form>
      </div>
      {patient.status === "inbound" && (
        <Fold title="Divert or cancel">
          {hospitals().length > 1 && (
            <DivertInRegion send={(verb, body) => send(url(`/v1/region/transports/{id}/${verb}`, { id }), body)} />
          )}
          <Form
            name="Divert"
            class="row bottom"
            save={(values) =>
              send(url("/v1/patients/{id}/divert", { id }), { ...values, ordered_by: unit.value || "the field" })
            }
          >
            <Input label="Going to" name="to" required />
            <button type="submit">Divert</button>
          </Form>
          <Button act={() => send(url("/v1/patients/{id}/cancel", { id }), {})}>Cancel: not coming</Button>
        </Fold>
      )}
    </Dialog>
  );
}
