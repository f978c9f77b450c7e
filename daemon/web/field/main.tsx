import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Menu } from "../shared/account";
import { CameraButton } from "../shared/camera";
import { AilingServices, ageOf, isDoubtful, StatusMarks } from "../shared/capacity";
import { ColourWord } from "../shared/colour";
import { Button, Fold, Form, given, Input } from "../shared/forms";
import { titleOf } from "../shared/incident";
import { install } from "../shared/install";
import { Deliveries, unreachedBy } from "../shared/messages";
import { showPage } from "../shared/page";
import { isOnTheWay } from "../shared/progress";
import { footingOf, isCurrent } from "../shared/region";
import { url } from "../shared/routes";
import { session, signIn, startSession, takeLink, write } from "../shared/session";
import { when } from "../shared/time";
import { reporting } from "../shared/toasts";
import { joined, PLACE_COLOURS } from "../shared/words";
import { Compose } from "./compose";
import { Mine } from "./mine";
import { Elsewhere, hospitals } from "./region";
import {
  chooseIncident,
  chosen,
  destination,
  exchange,
  followed,
  forget,
  incident,
  keepFollowing,
  known,
  letters,
  online,
  openIncidents,
  post,
  recall,
  relaying,
  unit,
} from "./state";
import "./field.css";

/** Of the hospital that Send will send to. */
function Places(): JSX.Element | null {
  const { heardAt } = known.value;
  const other = hospitals().find(({ id }) => id === destination.value);
  const capacity = destination.value ? other?.capacity : known.value.capacity;
  if (!capacity || capacity.drill !== !!chosen.value?.drill) return null;
  const degraded = known.value.capacity?.degraded;
  const live = online.value && !degraded;
  const current = !other || isCurrent(other);
  return (
    <section class={live && current ? "places" : "places not-live"} aria-label="Places left">
      {PLACE_COLOURS.map((colour) => (
        <p key={colour} class={`place ${colour}`}>
          <b>{capacity[colour].available}</b>
          <span>
            <ColourWord colour={colour} />
          </span>
        </p>
      ))}
      <p class="row">
        {!live && (
          <b class="mark bad">{degraded ? "Not live: use the radio" : `Not live: as of ${when(heardAt ?? 0)}`}</b>
        )}
        <StatusMarks capacity={capacity} />
        <b>{joined(["Places left", other?.name], " at ")}</b>
        <span class={isDoubtful(capacity) || !current ? "mark warn" : "soft"}>
          {other ? footingOf(other) : ageOf(capacity)}
        </span>
        <AilingServices capacity={capacity} />
        {capacity.note}
      </p>
    </section>
  );
}

const UnitForm = (): JSX.Element => (
  <Form name="Unit" class="row bottom" save={({ name = "" }) => unit.set(name)}>
    <Input label="Your unit" name="name" initial={unit.value} placeholder="Its call sign" />
    <button type="submit">Save</button>
  </Form>
);

function IncidentChoice(): JSX.Element {
  async function declare(values: Record<string, string>): Promise<void> {
    chooseIncident((await write("POST", "/v1/incidents", values)).id);
  }
  return (
    <Fold key={chosen.value?.id} title={`Incident: ${incident.value?.name ?? "not named"}`}>
      <div class="row">
        <Button class="choice" aria-pressed={!chosen.value} act={() => chooseIncident("")}>
          Let the hospital decide
        </Button>
        {openIncidents.value.map((each) => (
          <Button key={each.id} class="choice" aria-pressed={each === chosen.value} act={() => chooseIncident(each.id)}>
            {titleOf(each)}
          </Button>
        ))}
      </div>
      <Form name="Declare an incident" class="row bottom" resets save={declare}>
        <Input label="Or name a new one" name="name" required />
        <button type="submit">Declare</button>
      </Form>
    </Fold>
  );
}

function Messages(): JSX.Element {
  const spooled = letters.value.find((letter) => letter.standIns?.incident)?.standIns?.incident;
  const onTheWay = followed.value.filter(isOnTheWay).at(-1);
  const to =
    onTheWay?.incident ??
    incident.value?.id ??
    known.value.patients[0]?.incident ??
    followed.value.at(-1)?.incident ??
    spooled;
  return (
    <Fold title={`Messages: ${known.value.messages.length}`}>
      {to && (
        <Form
          name="Message to the hospital"
          class="row bottom"
          resets
          save={({ text }) =>
            post({ path: url("/v1/incidents/{id}/messages", { id: to }), body: given({ text, unit: unit.value }) })
          }
        >
          <Input label="To the hospital" name="text" required maxLength={500} />
          <button type="submit">Send message</button>
        </Form>
      )}
      <ul>
        {known.value.messages.map((message) => (
          <li key={message.seq}>
            <span class="soft">{when(message.at)}</span>{" "}
            <b>{message.from === "hospital" ? (message.hospital_name ?? "Hospital") : "You"}:</b>{" "}
            <bdi>{message.text}</bdi> <Deliveries message={message} />
          </li>
        ))}
      </ul>
    </Fold>
  );
}

function Field(): JSX.Element {
  useEffect(() => {
    void exchange();
    void keepFollowing();
    setInterval(() => (!document.hidden || letters.value.length) && exchange(), 4000);
    for (const event of ["online", "offline", "visibilitychange"]) addEventListener(event, () => exchange());
  }, []);
  const message = known.value.messages.find((each) => each.from === "hospital");
  const lastSent = known.value.messages.find((each) => each.from === "unit");
  const waiting = letters.value.length;
  return (
    <>
      <header class="top">
        <div class="grow">
          <h1>{session.value?.hospital.name}</h1>
          <p class="soft">{unit.value}</p>
        </div>
        <b class={online.value && !waiting ? "mark good" : "mark warn"} role="status">
          {joined([online.value ? !waiting && "Live" : "No signal", waiting && `${waiting} waiting`], ", ")}
        </b>
        <Menu leaving={forget}>
          <UnitForm />
        </Menu>
      </header>
      <main>
        <div class="stack">
          {chosen.value?.drill && (
            <div class="notice drill row">
              <b class="grow">DRILL: nobody sent from here is real</b>
              <Button act={() => chooseIncident("")}>Leave the drill</Button>
            </div>
          )}
          {message && (
            <p class="notice warn" role="status">
              <b>
                {message.hospital_name ?? "Hospital"}, {when(message.at)}:
              </b>{" "}
              <bdi>{message.text}</bdi>
            </p>
          )}
          {lastSent && unreachedBy(lastSent) && (
            <p class="notice bad" role="alert">
              <b>Use the radio.</b> {unreachedBy(lastSent)} doesn't have your message: <bdi>{lastSent.text}</bdi>
            </p>
          )}
          {!unit.value && !relaying.value && <UnitForm />}
          <Places />
          <Compose />
        </div>
        <div class="stack">
          <Mine />
          <Elsewhere />
          <div class="card more">
            <IncidentChoice />
            <Messages />
          </div>
        </div>
      </main>
    </>
  );
}

async function enrol(link: URLSearchParams): Promise<void> {
  if (link.get("unit")) unit.set(link.get("unit") ?? "");
  await signIn({ token: link.get("token") ?? "" });
}

const link = takeLink();
if (link.get("unit")) unit.set(link.get("unit") ?? "");
if (link.has("token")) await forget().catch(() => {});
await recall();
const started = startSession("field", link);
showPage({
  roles: ["field", "peer", "dispatch", "staff", "admin"],
  View: Field,
  signIn: (
    <CameraButton
      text="Scan an enrolment code"
      found={(code) => reporting(enrol(new URLSearchParams(code.split("#")[1])))}
    />
  ),
});
await started;
void navigator.storage?.persist?.();
await install("/field");
