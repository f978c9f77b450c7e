import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { Menu } from "../shared/account";
import { useRead } from "../shared/load";
import { showPage } from "../shared/page";
import { session, startSession, takeLink } from "../shared/session";
import { roughNow } from "../shared/time";
import { Audit } from "./audit";
import { Devices } from "./devices";
import { History } from "./history";
import { Incidents } from "./incidents";
import { Offload } from "./offload";
import { Outbox, outboxTroubles } from "./outbox";
import { Report } from "./report";
import { Rooms } from "./rooms";
import { System, troublesOf } from "./system";
import { Users } from "./users";
import "./admin.css";
import "./report.css";

const link = takeLink();
// A sign-in link has its secret after the #, so it names a report before it.
const report = new URLSearchParams(location.search).get("report");
if (report) history.replaceState(null, "", `/admin#reports/${report}`);

const route = signal(location.hash.slice(1));
addEventListener("hashchange", () => {
  route.value = location.hash.slice(1);
});

const TABS = {
  reports: "Reports",
  history: "History",
  offload: "Offload",
  rooms: "Rooms",
  users: "Users",
  devices: "Devices",
  audit: "Audit",
  system: "System",
};

function Admin(): JSX.Element {
  const state = useRead("/v1/system", roughNow.value);
  const outbox = useRead("/v1/outbox", roughNow.value);
  const signOn = useRead(state.data?.single_sign_on ? "/v1/sign-on/check" : undefined, roughNow.value).data?.trouble;
  const troubles = [
    ...(state.data ? troublesOf(state.data) : []),
    ...(signOn ? [`Single sign-on is not working. ${signOn} Local users and devices still work.`] : []),
    ...(outbox.data ? outboxTroubles(outbox.data) : []),
  ];
  const [name = "", id] = route.value.split("/");
  const tab = name in TABS ? name : "reports";
  return (
    <>
      <header class="top">
        <h1 class="grow">{session.value?.hospital.name}</h1>
        <nav class="row tabs" aria-label="Administration">
          {Object.entries(TABS).map(([each, title]) => (
            <a key={each} href={`#${each}`} aria-current={each === tab ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <Menu />
      </header>
      <main class="stack">
        {troubles.map((trouble) => (
          <p key={trouble} class="notice bad" role="alert">
            {trouble}
          </p>
        ))}
        {tab === "reports" && (id ? <Report key={id} id={id} /> : <Incidents />)}
        {tab === "history" && <History />}
        {tab === "offload" && <Offload />}
        {tab === "rooms" && <Rooms />}
        {tab === "users" && <Users />}
        {tab === "devices" && <Devices />}
        {tab === "audit" && <Audit />}
        {tab === "system" && <System state={state} />}
        {tab === "system" && <Outbox state={outbox} />}
      </main>
    </>
  );
}

showPage({ roles: ["admin"], View: Admin });
void startSession(undefined, link);
