// Messages from the registration system that the daemon would not take on its own, or that staff should know of.

import { effect, signal } from "@preact/signals";
import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { type Answer, url } from "../shared/routes";
import { read, write } from "../shared/session";
import { when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { ageAndSex, colourOf, joined, nameOf, plural, statusOf } from "../shared/words";
import { drill, mayAct, registrationVersion, show, survivor } from "./state";
import { live, showAnswer } from "./sync";

type Waiting = Answer<"GET", "/v1/registration/doubts">;
type Doubt = Waiting["doubts"][number];

const waiting = signal<(Waiting & { drill: boolean }) | undefined>(undefined);
const here = (): Waiting | undefined =>
  mayAct.value && waiting.value?.drill === drill.value ? waiting.value : undefined;

export function followRegistration(): void {
  effect(() => {
    void registrationVersion.value;
    if (!mayAct.value || !live.value) return;
    const ledger = drill.value;
    const load = (): unknown =>
      read(url("/v1/registration/doubts", { drill: ledger })).then(
        (fresh) => {
          if (timer) waiting.value = { ...fresh, drill: ledger };
        },
        () => {
          timer &&= setTimeout(load, 2000);
        },
      );
    let timer: ReturnType<typeof setTimeout> | undefined = setTimeout(load);
    return () => {
      clearTimeout(timer);
      timer = undefined;
    };
  });
}

export function RegistrationButton(): JSX.Element | null {
  const { total = 0, doubts = [] } = here() ?? {};
  if (!total) return null;
  return (
    <Button act={() => show({ kind: "registration" })}>
      {plural(total, "registration message")} to check{" "}
      {doubts.some(({ asks }) => asks === "Died") && <b class="mark bad">Death&nbsp;reported</b>}
    </Button>
  );
}

async function apply({ id, asks }: Doubt, patient: Patient): Promise<void> {
  await showAnswer(write("POST", url("/v1/registration/doubts/{id}/apply", { id }), { patient: patient.id }));
  tell({ text: `${nameOf(patient)}: ${asks}` });
}

const dismiss = ({ id }: Doubt): Promise<unknown> => write("POST", url("/v1/registration/doubts/{id}/dismiss", { id }));

const wordsOf = ({ said }: Doubt): string =>
  joined([
    said.tag,
    said.name,
    said.mrn && `MRN ${said.mrn}`,
    said.prior_mrn && `was ${said.prior_mrn}`,
    said.birth_date && `born ${said.birth_date}`,
    said.sex?.toUpperCase(),
    said.class !== "unknown" && said.class,
    said.visit && `visit ${said.visit}`,
    said.location,
    said.disposition && `disposition ${said.disposition}`,
  ]);

const OnOurRecord = ({ doubt, patient }: { doubt: Doubt; patient: Patient }): JSX.Element => (
  <>
    <p>
      <b>Our record:</b> <Badge colour={colourOf(patient)} />{" "}
      <bdi>
        {joined([
          patient.tag,
          patient.name,
          patient.mrn && `MRN ${patient.mrn}`,
          patient.birth_date && `born ${patient.birth_date}`,
          ageAndSex(patient),
          statusOf(patient),
          patient.location,
        ])}
      </bdi>
    </p>
    <div class="row">
      {doubt.may_apply && (
        <Button act={() => reporting(apply(doubt, patient))}>
          {doubt.asks === "Died" ? `Record the death of ${nameOf(patient)}` : `Apply to ${nameOf(patient)}`}
        </Button>
      )}
      <Button act={() => show({ kind: "patient", id: patient.id })}>Open {nameOf(patient)}</Button>
    </div>
  </>
);

function Question({ doubt }: { doubt: Doubt }): JSX.Element {
  const patients = doubt.patients.flatMap((id) => survivor(id) ?? []);
  return (
    <section class="pair stack" aria-label={joined([doubt.asks, doubt.said.tag ?? doubt.said.mrn], ": ")}>
      <h3>
        Registration says: {doubt.asks} <span class="soft">{when(doubt.said.at ?? doubt.received_at)}</span>
      </h3>
      <p>{doubt.detail}</p>
      <p>
        <b>Message:</b> <bdi>{wordsOf(doubt)}</bdi>
      </p>
      {patients.map((patient) => (
        <OnOurRecord key={patient.id} doubt={doubt} patient={patient} />
      ))}
      <div class="row">
        <Button act={() => reporting(dismiss(doubt))}>{doubt.may_apply ? "Dismiss: change nothing" : "Got it"}</Button>
      </div>
    </section>
  );
}

export function RegistrationDoubts(): JSX.Element {
  const { total = 0, doubts = [] } = here() ?? {};
  return (
    <>
      {doubts.map((doubt) => (
        <Question key={doubt.id} doubt={doubt} />
      ))}
      {total > doubts.length && <p class="soft">{total - doubts.length} more will follow these.</p>}
      {!total && <p class="soft">None are left.</p>}
    </>
  );
}
