import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Menu } from "../shared/account";
import { Button } from "../shared/forms";
import { isOpen } from "../shared/incident";
import { install } from "../shared/install";
import { showPage } from "../shared/page";
import { session, startSession, takeLink } from "../shared/session";
import { now, timeOfDay } from "../shared/time";
import { tell } from "../shared/toasts";
import { joined, label } from "../shared/words";
import { soundAlarms } from "./alarms";
import { Counters } from "./counters";
import { Crews } from "./crews";
import { takeScans } from "./door";
import { Inbound } from "./inbound";
import { RETRY, retryLetters } from "./letters";
import { startMemory } from "./memory";
import { ProposedMerge } from "./merging";
import { AllowSound, Band } from "./notices";
import { Present } from "./present";
import { RadioCall } from "./radio";
import { followRegistration } from "./registration";
import { guardTaps } from "./settling";
import { Side } from "./side";
import { announceSpool } from "./spool";
import { allIncidents, capacity, drill, enterDrill, incidents, mayAct, wall, wallAddress } from "./state";
import { databaseAway, keepCurrent, live, loaded } from "./sync";
import { MessageAlert } from "./talk";
import { Tools } from "./tools";
import { Unsent } from "./unsent";
import "./board.css";
import "./banners.css";
import "./counters.css";
import "./door.css";
import "./lists.css";
import "./trips.css";
import "./rooms.css";
import "./upright.css";
import "./radio.css";
import "./panel.css";
import "./wall.css";
import "./paper.css";

const Clock = (): JSX.Element => <b>{timeOfDay(now.value)}</b>;

function Header(): JSX.Element {
  const open = incidents.value.filter((incident) => isOpen(incident) && !incident.built_in);
  return (
    <header class="top">
      <div class="name">
        <h1>{session.value?.hospital.name}</h1>
        {wall.value && (
          <p class="soft">
            {joined(open.map((each) => joined([each.name, each.status === "all_clear" && label(each.status)], ": ")))}
          </p>
        )}
      </div>
      {capacity.value && <Counters capacity={capacity.value} />}
      {wall.value && <AllowSound />}
      <p class="clock">
        <Clock /> <span class={live.value ? "mark good" : "mark bad"}>{live.value ? "Live" : "Not live"}</span>
      </p>
      <Menu>{!drill.value && <Button act={() => enterDrill(true)}>Switch to the drill board</Button>}</Menu>
    </header>
  );
}

const Alerts = (): JSX.Element => (
  <>
    {allIncidents.value
      .filter(isOpen)
      .map((incident) => (!incident.drill || drill.value) && <MessageAlert key={incident.id} incident={incident} />)}
  </>
);

function Board(): JSX.Element {
  const board = useRef<HTMLDivElement>(null);
  useEffect(() => {
    wall.value ||= session.value?.role === "board";
    document.documentElement.classList.toggle("wall", wall.value);
    void keepCurrent();
    soundAlarms();
    followRegistration();
    if (!wall.value) announceSpool();
    if (!wall.value && board.current) guardTaps(board.current);
    if (mayAct.value) void retryLetters();
    setInterval(() => mayAct.value && retryLetters(), RETRY);
    // A board is there to be seen. The lock lapses whenever the page is hidden.
    const stayAwake = (): unknown => navigator.wakeLock?.request().catch(() => {});
    document.addEventListener("visibilitychange", stayAwake);
    stayAwake();
  }, []);
  // The door and a radio call work before the lists have loaded, and keep what was typed when they do.
  const ready = loaded.value;
  const hasLists = ready || databaseAway.value;
  return (
    <div class={joined(["board", drill.value && "in-drill", !live.value && "not-live"], " ")} ref={board}>
      {ready ? (
        <Header />
      ) : (
        <header class="top unready">
          <h1>{databaseAway.value ? "Not live: the database is unavailable" : "Loading the board…"}</h1>
        </header>
      )}
      <main>
        <Band />
        {!wall.value && <Side />}
        {mayAct.value && <RadioCall />}
        {hasLists && !wall.value && <Tools />}
        {hasLists && <Inbound />}
        {hasLists && <Present />}
        {wall.value && <Crews />}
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

/** The page was opened from the device's files, and newer ones have come since. */
function offerUpgrade(): void {
  const reload = async (): Promise<void> => location.reload();
  if (wall.value) void reload();
  else tell({ text: "There is a new version of the board.", stays: true, offer: { text: "Reload", act: reload } });
}

const link = takeLink();
takeScans();
startMemory(link);
showPage({ roles: ["board", "dispatch", "staff", "admin"], View: Board, signIn: <ScansMeanwhile /> });
if (navigator.serviceWorker?.controller) navigator.serviceWorker.addEventListener("controllerchange", offerUpgrade);
void startSession(wallAddress ? "wall" : "board", link).then(() => install("/board"));
