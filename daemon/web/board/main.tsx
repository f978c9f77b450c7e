import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Menu } from "../shared/account";
import { Button } from "../shared/forms";
import { isOpen } from "../shared/incident";
import { showPage } from "../shared/page";
import { session, startSession } from "../shared/session";
import { now, timeOfDay } from "../shared/time";
import { joined, label, plural } from "../shared/words";
import { soundAlarms } from "./alarms";
import { Banners, UrgentBanner } from "./banners";
import { Counters } from "./counters";
import { Door, takeScans } from "./door";
import { duplicateQuestions } from "./duplicates";
import { Find } from "./find";
import { Inbound } from "./inbound";
import { Incidents } from "./incident";
import { retryLetters, sendLetters } from "./letters";
import { Present } from "./lists";
import { ProposedMerge } from "./merging";
import { RadioCall } from "./radio";
import { OpenSheet } from "./sheet";
import { allowSound, soundBlocked } from "./sound";
import { announceSpool } from "./spool";
import { Refused, Spooled } from "./spooled";
import { allIncidents, capacity, drill, enterDrill, incidents, mayAct, show, wall, wallAddress } from "./state";
import { databaseAway, keepCurrent, live, loaded } from "./sync";
import { MessageAlert } from "./talk";
import { Unsent } from "./unsent";
import "./board.css";
import "./banners.css";
import "./counters.css";
import "./door.css";
import "./lists.css";
import "./trips.css";
import "./radio.css";
import "./panel.css";
import "./label.css";

const Clock = (): JSX.Element => <b class="clock">{timeOfDay(now.value)}</b>;

function Header(): JSX.Element {
  const running = allIncidents.value.some((incident) => incident.drill && isOpen(incident) && !incident.built_in);
  const open = incidents.value.filter((incident) => isOpen(incident) && !incident.built_in);
  return (
    <header class="top">
      <h1>{session.value?.hospital.name}</h1>
      <p class="grow soft">
        {wall.value &&
          joined(open.map((each) => joined([each.name, each.status === "all_clear" && label(each.status)], ": ")))}
      </p>
      {soundBlocked.value && (
        <Button class="mute" act={allowSound}>
          Sound is blocked: tap to allow it
        </Button>
      )}
      {running && !drill.value && (
        <Button class="drill" act={() => enterDrill(true)}>
          A drill is running: join it
        </Button>
      )}
      {!wall.value && duplicateQuestions.value.length > 0 && (
        <Button class="check" act={() => show({ kind: "duplicates" })}>
          {plural(duplicateQuestions.value.length, "possible duplicate")}
        </Button>
      )}
      {!wall.value && <Find />}
      <span class={live.value ? "mark good" : "mark bad"}>{live.value ? "Live" : "Not live"}</span>
      <Clock />
      <Menu>{!drill.value && <Button act={() => enterDrill(true)}>Switch to the drill board</Button>}</Menu>
    </header>
  );
}

const Numbers = (): JSX.Element | null => (capacity.value ? <Counters capacity={capacity.value} /> : null);

const Alerts = (): JSX.Element => (
  <>
    {allIncidents.value
      .filter(isOpen)
      .map((incident) => (!incident.drill || drill.value) && <MessageAlert key={incident.id} incident={incident} />)}
  </>
);

function Board(): JSX.Element {
  useEffect(() => {
    wall.value ||= session.value?.role === "board";
    document.documentElement.classList.toggle("wall", wall.value);
    void keepCurrent();
    soundAlarms();
    if (!wall.value) announceSpool();
    if (mayAct.value) void sendLetters();
    setInterval(() => mayAct.value && retryLetters(), 2000);
    // A board is there to be seen. The lock lapses whenever the page is hidden.
    const stayAwake = (): unknown => navigator.wakeLock?.request().catch(() => {});
    document.addEventListener("visibilitychange", stayAwake);
    stayAwake();
  }, []);
  // The door and a radio call work before the lists have loaded, and keep what was typed when they do.
  const ready = loaded.value;
  const hasLists = ready || databaseAway.value;
  return (
    <div class={joined(["board", drill.value && "in-drill", !live.value && "not-live"], " ")}>
      {ready ? (
        <Header />
      ) : (
        <header class="top">
          <h1>{databaseAway.value ? "Not live: the database is unavailable" : "Loading the board…"}</h1>
        </header>
      )}
      <main>
        {ready ? <Banners /> : <UrgentBanner />}
        {ready && <Numbers />}
        {!wall.value && <Refused />}
        {mayAct.value && <Door />}
        <div class="columns">
          {hasLists && <Inbound />}
          {hasLists && <Present />}
          {mayAct.value && <RadioCall />}
          {hasLists && !wall.value && <OpenSheet />}
          {hasLists && !wall.value && (
            <section class="side incidents card stack" aria-label="Incidents">
              <Spooled />
              {ready && <Incidents />}
            </section>
          )}
        </div>
      </main>
      <ProposedMerge />
      {ready && !wall.value && session.value?.role !== "board" && <Alerts />}
    </div>
  );
}

const ScansMeanwhile = (): JSX.Element | null =>
  wall.value || (session.value && !mayAct.value) ? null : (
    <>
      <p class="soft">Keep scanning, with the cursor in User name. Arrivals are recorded once staff sign in.</p>
      <Unsent />
    </>
  );

takeScans();
showPage({ roles: ["board", "dispatch", "staff", "admin"], View: Board, signIn: <ScansMeanwhile /> });
void startSession(wallAddress ? "wall" : "board");
