// A later word about a patient: a change, a diversion or a cancellation.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { ColourButtons } from "../shared/colour";
import { changedDetails, DetailFields } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { Button, Fold, Form, given, Input, Submit, type Values, valuesOf } from "../shared/forms";
import { type Draft, PATIENT } from "../shared/outbox";
import { url } from "../shared/routes";
import type { Alert, Colour, Patient, Said } from "../shared/types";
import { colourOf, nameOf } from "../shared/words";
import { AlertButtons, alertsSaid, EtaButtons, holdEnter, TagField } from "./inputs";
import { DivertInRegion, hospitals } from "./region";
import { post, relaying, unit } from "./state";

interface Props {
  patient: Patient;
  about?: Draft["about"];
  close(): void;
}

const Unsent = ({ send, discard }: { send(): void; discard(): void }): JSX.Element => (
  <div class="notice warn row unsent" role="alert">
    <b>What you entered has not been sent.</b>
    <Button class="primary grow" act={send}>
      Send it
    </Button>
    <Button act={discard}>Discard it</Button>
  </div>
);

export function Update({ patient, about, close }: Props): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [colour, setColour] = useState<Colour>();
  const [alerts, setAlerts] = useState<Alert[]>([]);
  const [minutes, setMinutes] = useState<number>();
  const [asking, setAsking] = useState(false);
  const id = about ? PATIENT : patient.id;

  function entered(): Said {
    const values: Values = form.current ? valuesOf(form.current) : {};
    return given({ triage: colour, tag: values.tag, ...alertsSaid(alerts, values), ...changedDetails(values) });
  }
  const hasNews = (): boolean => minutes !== undefined || Object.keys(entered()).length > 0;

  function postUpdate(): Promise<void> {
    const body = given({
      unit: relaying.value ? patient.unit : unit.value,
      drill: patient.drill,
      eta_minutes: minutes,
      patients: [{ patient: id, ...entered() }],
    });
    return post({ path: "/v1/notifications", body, about });
  }

  /** What was typed goes before a diversion, so that it reaches the new hospital too. */
  async function step(path: Draft["path"], body: Draft["body"]): Promise<void> {
    if (path.endsWith("/divert") && hasNews()) await postUpdate();
    await post({ path, body, about });
    close();
  }

  function mayClose(): boolean {
    setAsking(hasNews());
    return !hasNews();
  }

  return (
    <Dialog title={`Update ${nameOf(patient)}`} close={close} mayClose={mayClose}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it only keeps Enter from sending */}
      <div onKeyDown={holdEnter}>
        <Form name="Update" formRef={form} save={() => postUpdate().then(close)}>
          <ColourButtons legend="Color" chosen={colour ?? colourOf(patient)} choose={setColour} />
          <AlertButtons chosen={alerts} sent={patient.alerts} choose={setAlerts} />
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
            <DivertInRegion send={(verb, body) => step(url(`/v1/region/transports/{id}/${verb}`, { id }), body)} />
          )}
          <Form
            name="Divert"
            class="row bottom"
            save={(values) =>
              step(url("/v1/patients/{id}/divert", { id }), { ...values, ordered_by: unit.value || "the field" })
            }
          >
            <Input label="Going to" name="to" required />
            <button type="submit">Divert</button>
          </Form>
          <Button act={() => step(url("/v1/patients/{id}/cancel", { id }), {})}>Cancel: not coming</Button>
        </Fold>
      )}
      {asking && <Unsent send={() => form.current?.requestSubmit()} discard={close} />}
    </Dialog>
  );
}
