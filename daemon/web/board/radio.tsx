// A radio call: "Medic 12, one red, two yellow, eight minutes." It stays open until it is sent or discarded.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { HOUR, hospitalNow } from "../shared/clock";
import { changedDetails, DetailFields } from "../shared/details";
import { Button, Choices, Fold, Form, given, Input, Submit, type Values, valuesOf } from "../shared/forms";
import { isOpen } from "../shared/incident";
import type { Draft } from "../shared/outbox";
import { typedTime } from "../shared/time";
import type { Said } from "../shared/types";
import { type Counts, KNOWN_COLOURS, keyOf, label, PLACE_COLOURS, totalOf } from "../shared/words";
import { onsetIn } from "./alerts";
import { learnUnits, sendCall } from "./calls";
import { dropDraft, fillForm, saveDraft, savedDraft } from "./radio-draft";
import { AlertField, COUNTED, CountFields, EtaField, NO_UNIT, PRIVATE_CAR, UnitField } from "./radio-fields";
import { drill, incidents } from "./state";

const open = signal(savedDraft().length > 0);

function wholeNumber(text: string | undefined, name: string, most: number): number | undefined {
  if (!text) return undefined;
  if (!/^\d+$/.test(text) || Number(text) > most)
    throw new Error(`${name} must be a whole number from 0 to ${most}, not “${text}”.`);
  return Number(text);
}

function countsIn(values: Values, ...groups: string[]): Counts | undefined {
  const counts: Counts = {};
  for (const colour of COUNTED) {
    for (const name of groups.map((group) => `${group} ${colour}`)) {
      const count = wholeNumber(values[name], label(name), 500);
      if (count) counts[colour] = (counts[colour] ?? 0) + count;
    }
  }
  return totalOf(counts) ? counts : undefined;
}

function heardAt(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const time = typedTime(text);
  if (time && Date.parse(time) > hospitalNow() - 6 * HOUR) return time;
  throw new Error(`Heard must be minutes ago, or a 24-hour time in the last 6 hours such as 14:02, not “${text}”.`);
}

/** An alert is about one patient: the first who is listed, or else the sickest of those counted. */
function withAlert(values: Values, listed: Said[]): Said[] {
  const alerts = (values.alerts?.split(",").filter(Boolean) ?? []) as NonNullable<Said["alerts"]>;
  if (!alerts.length) return listed;
  const counts = countsIn(values, "adult", "pediatric") ?? {};
  const sickest = given({ triage: PLACE_COLOURS.find((colour) => counts[colour]) });
  const [first = sickest, ...others] = listed;
  return [{ ...first, ...given({ alerts, onset_at: onsetIn(values.onset) }) }, ...others];
}

function callIn(values: Values, listed: Said[]): Draft["body"] {
  const patients = withAlert(values, listed);
  const unit = values.unit ?? "";
  if (!unit) throw new Error(`Which unit is calling? Tap or type it, or tap ${NO_UNIT}.`);
  const counts = countsIn(values, "adult", "pediatric");
  if (!counts && !patients.length) throw new Error("Count at least one patient.");
  return given({
    unit: keyOf(unit) === keyOf(NO_UNIT) ? undefined : unit,
    mode: unit === PRIVATE_CAR ? "private" : undefined,
    counts,
    pediatric: countsIn(values, "pediatric"),
    patients: patients.length ? patients : undefined,
    eta_minutes: wholeNumber(values.eta, "The ETA", 1440),
    at: heardAt(values.heard),
    incident: values.incident,
    drill: drill.value,
  });
}

/** Enter sends only from the ETA, where a slow scanner's keys would be no number of minutes. */
function onEnter(event: KeyboardEvent): void {
  const field = event.target;
  if (event.key !== "Enter" || !(field instanceof HTMLInputElement) || "enterSends" in field.dataset) return;
  event.preventDefault();
  const next = field.form?.elements.namedItem(field.dataset.enterGoesTo ?? "");
  if (next instanceof HTMLInputElement) next.focus();
}

const Listed = ({ number, saved = {} }: { number: number; saved?: Values }): JSX.Element => (
  <form class="stack listed" aria-label={`Patient ${number}`} autocomplete="off">
    <Choices legend={`Patient ${number}, who is one of those counted`} name="triage" options={KNOWN_COLOURS} />
    <Input label="Tag, or its last four digits" name="tag" autocapitalize="characters" spellcheck={false} />
    <Fold title="Details" open={Object.keys(changedDetails(saved)).length > 0}>
      <DetailFields />
    </Fold>
  </form>
);

function IncidentChoice({ initial }: { initial?: string }): JSX.Element | null {
  const current = incidents.value.filter((incident) => isOpen(incident) && !incident.built_in);
  if (current.length < 2) return null;
  return (
    <Choices
      legend="Incident"
      name="incident"
      initial={initial}
      options={current.map(({ id, name }): [string, string] => [id, name])}
    />
  );
}

function Call(): JSX.Element {
  const sheet = useRef<HTMLElement>(null);
  const form = useRef<HTMLFormElement>(null);
  const [draft] = useState(savedDraft);
  const [listed, setListed] = useState(draft.slice(1).map((_, index) => index + 1));
  function close(): void {
    open.value = false;
    dropDraft();
  }
  useLayoutEffect(() => {
    const forms = (): HTMLFormElement[] => [...(sheet.current?.querySelectorAll("form") ?? [])];
    for (const [index, each] of forms().entries()) fillForm(each, draft[index]);
    // A page is hidden before it reloads, and before a tablet puts it away.
    const save = (): unknown => open.value && saveDraft(forms());
    document.addEventListener("visibilitychange", save);
    return () => document.removeEventListener("visibilitychange", save);
  }, []);
  useLayoutEffect(() => {
    const from = document.activeElement;
    sheet.current?.scrollIntoView({ block: "nearest" });
    // On a touch screen the focus would bring up a keyboard over the buttons.
    if (!matchMedia("(pointer: coarse)").matches) form.current?.querySelector("input")?.focus();
    return () => {
      if (from instanceof HTMLElement) from.focus();
      void learnUnits();
    };
  }, []);
  function onKey(event: KeyboardEvent): void {
    const untouched = !listed.length && form.current && !Object.values(valuesOf(form.current)).some(Boolean);
    if (event.key === "Escape" && untouched) close();
    onEnter(event);
  }
  async function send(values: Values): Promise<void> {
    const patients = [...(sheet.current?.querySelectorAll<HTMLFormElement>("form.listed") ?? [])]
      .map(valuesOf)
      .map((each) => given({ triage: each.triage, tag: each.tag, ...changedDetails(each) }) as Said)
      .filter((said) => Object.keys(said).length);
    await sendCall({ path: "/v1/notifications", body: callIn(values, patients) });
    close();
  }
  const sendText = drill.value ? "Send drill call" : "Send call";
  return (
    <section class="radio card stack" aria-label="Radio call" ref={sheet} onKeyDown={onKey} data-typed-fast>
      <Form name="Radio call" formRef={form} save={send}>
        <h2>
          Radio call <small class="soft">Count everyone aboard.</small>
        </h2>
        <UnitField />
        <CountFields group="adult" legend="Adults" />
        <CountFields group="pediatric" legend="Pediatric" />
        <EtaField />
        <AlertField />
        <IncidentChoice initial={draft[0]?.incident} />
        <div class="row">
          <label class="line">
            <span>Heard</span>
            <input name="heard" placeholder="now, 5 (min ago), 14:02" />
          </label>
          <Button act={() => setListed([...listed, listed.length + 1])}>Add tag or details</Button>
          <span class="grow" />
          <Button act={close}>Discard</Button>
          <Submit>{sendText}</Submit>
        </div>
      </Form>
      {listed.map((number) => (
        <Listed key={number} number={number} saved={draft[number]} />
      ))}
      {listed.length > 0 && (
        <Button class="primary" act={() => form.current?.requestSubmit()}>
          {sendText} with these details
        </Button>
      )}
    </section>
  );
}

export const RadioCall = (): JSX.Element | null => (open.value ? <Call /> : null);

function takeCall(): void {
  open.value = true;
  document.querySelector<HTMLElement>(".radio input")?.focus();
}

export function RadioButton(): JSX.Element {
  useEffect(() => {
    void learnUnits();
    const onKey = (event: KeyboardEvent): unknown => event.key === "F2" && takeCall();
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  return (
    <Button
      class={open.value ? "primary" : undefined}
      aria-expanded={open.value}
      aria-keyshortcuts="F2"
      title="F2"
      act={takeCall}
    >
      Radio call
    </Button>
  );
}
