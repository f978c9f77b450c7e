// A notification in three taps: colour, ETA, send.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { numberAboard } from "../shared/calls";
import { hospitalNow } from "../shared/clock";
import { Badge, ColourButtons } from "../shared/colour";
import { alertName, changedDetails, DetailFields } from "../shared/details";
import { Button, Fold, Form, given, Input, type Values, valuesOf } from "../shared/forms";
import { when } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Alert, Colour, Places, Said } from "../shared/types";
import { joined, PLACE_COLOURS, plural } from "../shared/words";
import { TriageGuide } from "./guide";
import { AlertButtons, alertsSaid, EtaButtons, holdEnter, TagField } from "./inputs";
import { LastPatient } from "./mine";
import { Destination, hospitalName } from "./region";
import { chosen, composed, destination, editComposed, known, NOTHING, online, post, relaying, unit } from "./state";

const Counts = ({ counts, set }: { counts: Places; set(counts: Places): void }): JSX.Element => (
  <fieldset class="stack">
    <legend>Everyone aboard, also those already sent</legend>
    {PLACE_COLOURS.map((colour) => (
      <div key={colour} class="count">
        <Badge colour={colour} />
        <Button
          data-repeats
          aria-label={`One fewer ${colour}`}
          disabled={!counts[colour]}
          act={() => set({ ...counts, [colour]: counts[colour] - 1 })}
        >
          −
        </Button>
        <output aria-label={`${colour} aboard`}>{counts[colour]}</output>
        <Button
          data-repeats
          aria-label={`One more ${colour}`}
          act={() => set({ ...counts, [colour]: counts[colour] + 1 })}
        >
          +
        </Button>
      </div>
    ))}
  </fieldset>
);

/** All that Send will send and that the open tab doesn't show. */
function Listed({ counting }: { counting: boolean }): JSX.Element | null {
  const { listed, counts } = composed.value;
  const counted = joined(
    PLACE_COLOURS.map((colour) => !counting && counts[colour] && `${counts[colour]} ${colour}`),
    ", ",
  );
  if (!listed.length && !counted) return null;
  return (
    <ul class="stack" aria-label="Patients in this notification">
      {listed.map((entry) => (
        <li key={entry} class="row">
          <Badge colour={entry.said.triage ?? "unknown"} />
          <span class="grow">
            {joined([entry.said.tag ?? "No tag", ...(entry.said.alerts ?? []).map(alertName), entry.said.complaint])}
          </span>
          <Button act={() => editComposed({ listed: listed.filter((each) => each !== entry) })}>Remove</Button>
          <b class="mark warn">Listed {when(entry.time)}, not sent</b>
          {entry.drill && <b class="mark drill">Listed in a drill</b>}
        </li>
      ))}
      {counted && (
        <li class="row">
          <span class="grow">Counted aboard: {counted}</span>
          <Button act={() => editComposed({ counts: NOTHING.counts })}>Remove</Button>
        </li>
      )}
    </ul>
  );
}

export function Compose(): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [counting, setCounting] = useState(false);
  const { listed, counts } = composed.value;
  const [colour, setColour] = useState<Colour | null>(null);
  const [alerts, setAlerts] = useState<Alert[]>([]);
  const [minutes, setMinutes] = useState<number>();
  const to = destination.value;
  const [guiding, setGuiding] = useState(false);
  const [round, setRound] = useState(0);
  const [calls, setCalls] = useState(0);
  const guide = known.value.guide;

  function entered(values: Values): Said[] {
    const said = given({ triage: colour, tag: values.tag, ...alertsSaid(alerts, values), ...changedDetails(values) });
    return Object.keys(said).length ? [said] : [];
  }

  function clearEntry(): void {
    setColour(null);
    setAlerts([]);
    setRound(round + 1);
  }

  function listEntry(): void {
    const added = form.current ? entered(valuesOf(form.current)) : [];
    editComposed({
      listed: [...listed, ...added.map((said) => ({ said, time: hospitalNow(), drill: !!chosen.value?.drill }))],
    });
    clearEntry();
  }

  /** Its button is a screen below the colours, where nothing would seem to have happened. */
  function addAnother(): void {
    listEntry();
    requestAnimationFrame(() => form.current?.querySelector(".colours")?.scrollIntoView({ block: "center" }));
  }

  function startCounting(): void {
    listEntry();
    setCounting(true);
  }

  const counted = counts.red + counts.yellow + counts.green;
  async function send(values: Values): Promise<void> {
    const patients = [...listed.map((entry) => entry.said), ...entered(values)];
    if (!counted && !patients.length)
      return tell({ text: counting ? "Count at least one patient." : "Tap a color or an alert first." });
    if (relaying.value) unit.set(values.unit ?? "");
    const body = given({
      hospital: to,
      unit: unit.value,
      incident: chosen.value?.id,
      drill: chosen.value?.drill,
      eta_minutes: minutes,
      patients: patients.length ? patients : undefined,
      counts: counted ? counts : undefined,
    });
    await post({ path: to ? "/v1/region/notifications" : "/v1/notifications", body });
    editComposed(NOTHING);
    clearEntry();
    setMinutes(undefined);
    setCalls(calls + 1);
    tell({ text: online.value ? "Sending…" : "No signal. It is kept here, and sent when the signal is back." });
  }

  const number = numberAboard(
    [...listed.map((entry) => entry.said.triage), ...(colour || alerts.length ? [colour] : [])],
    counts,
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps Enter from sending
    <div onKeyDown={holdEnter}>
      <Form name="Notify the hospital" class="card stack" formRef={form} save={send}>
        {relaying.value && (
          <Input key={calls} label="Unit that is calling" name="unit" placeholder="Medic 12, or POV" required />
        )}
        <div class="row tabs">
          <Button class="choice" aria-pressed={!counting} act={() => setCounting(false)}>
            By patient
          </Button>
          <Button class="choice" aria-pressed={counting} act={startCounting}>
            Counts
          </Button>
          {guide && !counting && <Button act={() => setGuiding(true)}>Guide</Button>}
        </div>
        <Listed counting={counting} />
        {counting && <Counts counts={counts} set={(changed) => editComposed({ counts: changed })} />}
        {!counting && (
          <ColourButtons
            legend={listed.length ? `Color of patient ${listed.length + 1}` : "Color"}
            chosen={colour}
            choose={(tapped) => setColour(tapped)}
          />
        )}
        {!counting && <AlertButtons chosen={alerts} choose={setAlerts} />}
        <EtaButtons minutes={minutes} choose={setMinutes} />
        <Destination />
        <div class="stack" key={round} hidden={counting}>
          <TagField />
          <Fold title="Details (optional)">
            <DetailFields />
          </Fold>
          <Button act={addAnother}>Add another patient</Button>
        </div>
        <div class="dock">
          <LastPatient />
          <button type="submit" class={chosen.value?.drill ? "large drill" : "large primary"}>
            {joined(
              [
                "Send",
                number > 1 && plural(number, "patient"),
                to && `to ${hospitalName(to)}`,
                chosen.value?.drill && "(drill)",
              ],
              " ",
            )}
          </button>
        </div>
      </Form>
      {guiding && guide && (
        <TriageGuide
          guide={guide}
          close={() => setGuiding(false)}
          use={(advised) => {
            setColour(advised);
            setGuiding(false);
          }}
        />
      )}
    </div>
  );
}
