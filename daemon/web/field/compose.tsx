// A notification in three taps: colour, ETA, send.
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { CameraButton } from "../shared/camera";
import { Badge, ColourButtons } from "../shared/colour";
import { changedDetails, DetailFields } from "../shared/details";
import { Button, Fold, Form, given, Input, Submit, type Values, valuesOf } from "../shared/forms";
import { tell } from "../shared/toasts";
import type { Colour, Members, Places } from "../shared/types";
import { joined, PLACE_COLOURS, plural } from "../shared/words";
import { TriageGuide } from "./guide";
import { chosen, known, online, post, unit } from "./state";

const MINUTES = [2, 5, 10, 15, 20, 30, 45, 60];
const NOBODY: Places = { red: 0, yellow: 0, green: 0 };

export const EtaButtons = ({ minutes, choose }: { minutes?: number; choose(minutes?: number): void }): JSX.Element => (
  <fieldset class="etas">
    <legend>ETA in minutes</legend>
    {MINUTES.map((each) => (
      <Button
        key={each}
        class="choice"
        aria-label={`${each} minutes`}
        aria-pressed={each === minutes}
        act={() => choose(each === minutes ? undefined : each)}
      >
        {each}
      </Button>
    ))}
  </fieldset>
);

export function TagField({ label = "Tag (optional)" }: { label?: string }): JSX.Element {
  const row = useRef<HTMLDivElement>(null);
  function scanned(tag: string): void {
    const input = row.current?.querySelector("input");
    if (input) input.value = tag;
  }
  return (
    <div class="row bottom" ref={row}>
      <Input label={label} name="tag" autocapitalize="characters" spellcheck={false} enterkeyhint="done" />
      <CameraButton found={scanned} />
    </div>
  );
}

/** A scanner's Enter, or the keyboard's Go, must not send a half-filled form. */
export function holdEnter(event: KeyboardEvent): void {
  if (event.key === "Enter" && event.target instanceof HTMLInputElement) event.preventDefault();
}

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

export function Compose(): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [counting, setCounting] = useState(false);
  const [counts, setCounts] = useState(NOBODY);
  const [listed, setListed] = useState<Members[]>([]);
  const [colour, setColour] = useState<Colour | null>(null);
  const [minutes, setMinutes] = useState<number>();
  const [guiding, setGuiding] = useState(false);
  const [round, setRound] = useState(0);
  const guide = known.value.guide;

  function entriesWith(values: Values): Members[] {
    const entry = given({ triage: colour, tag: values.tag, ...changedDetails(values) });
    return Object.keys(entry).length ? [...listed, entry] : listed;
  }

  function nextPatient(entries: Members[]): void {
    setListed(entries);
    setColour(null);
    setRound(round + 1);
  }

  const counted = counts.red + counts.yellow + counts.green;
  async function send(values: Values): Promise<void> {
    const patients = counting ? [] : entriesWith(values);
    if (counting ? !counted : !patients.length)
      throw new Error(counting ? "Count at least one patient." : "Tap a colour first.");
    const body = given({
      unit: unit.value,
      incident: chosen.value?.id,
      drill: chosen.value?.drill,
      eta_minutes: minutes,
    });
    await post({ path: "/v1/notifications", body: counting ? { ...body, counts } : { ...body, patients } });
    if (counting) setCounts(NOBODY);
    else nextPatient([]);
    setMinutes(undefined);
    tell({ text: online.value ? "Sending…" : "No signal. It is kept here, and sent when the signal is back." });
  }

  const number = counting ? counted : listed.length + Number(!!colour);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps Enter from sending
    <div onKeyDown={holdEnter}>
      <Form name="Notify the hospital" class="compose card stack" formRef={form} save={send}>
        <div class="row tabs">
          <Button class="choice" aria-pressed={!counting} act={() => setCounting(false)}>
            By patient
          </Button>
          <Button class="choice" aria-pressed={counting} act={() => setCounting(true)}>
            Counts
          </Button>
          {guide && !counting && <Button act={() => setGuiding(true)}>Guide</Button>}
        </div>
        {counting && <Counts counts={counts} set={setCounts} />}
        {!counting && listed.length > 0 && (
          <ul class="stack" aria-label="Patients in this notification">
            {listed.map((entry, index) => (
              <li key={entry} class="row">
                <Badge colour={(entry.triage as Colour) ?? "unknown"} />
                <span class="grow">{joined([entry.tag ?? "No tag", entry.complaint])}</span>
                <Button act={() => setListed(listed.filter((_, each) => each !== index))}>Remove</Button>
              </li>
            ))}
          </ul>
        )}
        {!counting && (
          <ColourButtons
            legend={listed.length ? `Colour of patient ${listed.length + 1}` : "Colour"}
            chosen={colour}
            choose={(tapped) => setColour(tapped)}
          />
        )}
        <EtaButtons minutes={minutes} choose={setMinutes} />
        <button type="submit" class={chosen.value?.drill ? "large drill" : "large primary"}>
          {joined(["Send", number > 1 && plural(number, "patient"), chosen.value?.drill && "(drill)"], " ")}
        </button>
        <div class="stack" key={round} hidden={counting}>
          <TagField />
          <Fold title="Details (optional)">
            <DetailFields />
            <Submit>Send with these details</Submit>
          </Fold>
          <Button act={() => form.current && nextPatient(entriesWith(valuesOf(form.current)))}>
            Add another patient
          </Button>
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
