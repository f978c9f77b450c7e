import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Menu } from "../shared/account";
import { titleOf } from "../shared/incident";
import { showPage } from "../shared/page";
import { session, startSession } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { Find } from "./find";
import { IncidentCard } from "./incident";
import { Log, Stuck } from "./log";
import { Scene } from "./scene";
import { choose, keepFresh, live, view } from "./state";
import { Worksheet } from "./worksheet";
import "./dispatch.css";

function Dispatch(): JSX.Element {
  useEffect(() => void keepFresh(), []);
  const known = view.value;
  const incident = known?.incident;
  return (
    <>
      <header class="top">
        <h1 class="grow">Dispatch, at {session.value?.hospital.name}</h1>
        <select
          aria-label="Incident"
          value={incident?.id ?? "new"}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {known?.incidents.map((each) => (
            <option key={each.id} value={each.id}>
              {titleOf(each)}
            </option>
          ))}
          <option value="new">New incident…</option>
        </select>
        <b class={live.value ? "mark good" : "mark bad"}>{live.value ? "Live" : "Not live"}</b>
        <Menu />
      </header>
      <main>
        <div class="stack across">
          {!live.value && (
            <p class="notice bad" role="alert">
              {known
                ? `NOT LIVE: this is how things stood at ${timeOfDay(known.heardAt)}. Use the radio.`
                : "Asking the hospitals…"}
            </p>
          )}
          {incident?.drill && <b class="notice drill">DRILL: nobody here is real</b>}
          {known && <Stuck transports={known.stuck} />}
          {known && <IncidentCard key={incident?.id} incident={incident} polled={!!known.sheet.opened_at} />}
        </div>
        <div class="stack">
          {known && <Worksheet {...known.sheet} />}
          <Find drill={!!incident?.drill} />
        </div>
        {known && incident && (
          <div class="stack" key={incident.id}>
            <Scene incident={incident} hospitals={known.sheet.hospitals} transports={known.transports} />
            <Log {...known} incident={incident} hospitals={known.sheet.hospitals} />
          </div>
        )}
      </main>
    </>
  );
}

showPage({ roles: ["dispatch", "staff", "admin"], View: Dispatch });
void startSession("dispatch");
