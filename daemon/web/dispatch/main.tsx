import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Menu } from "../shared/account";
import { sleep } from "../shared/http";
import { titleOf } from "../shared/incident";
import { install } from "../shared/install";
import { showPage } from "../shared/page";
import { session, startSession, takeLink } from "../shared/session";
import { listenForTags } from "./adding";
import { carryOverLists } from "./carry-over";
import { Find } from "./find";
import { IncidentCard, StartedIncident } from "./incident";
import { LoadCard } from "./load";
import { keepAdvised } from "./loading";
import { Log, Stuck } from "./log";
import { Messages } from "./messages";
import { flush, outbox, queued } from "./queue";
import { site } from "./roster";
import { Scene } from "./scene";
import { NewIncident } from "./size-up";
import { choose, live, recall, refresh, view } from "./state";
import { LinkBar, Unsent } from "./unsent";
import { Worksheet } from "./worksheet";
import "./dispatch.css";
import "./scene.css";

async function repeat(work: () => Promise<unknown>): Promise<never> {
  for (;;) await Promise.all([work(), sleep(2000)]);
}

/** Sending has a round of its own, so that it never waits for a slow read. */
function start(): void {
  void repeat(() => refresh().then(carryOverLists));
  void repeat(flush);
  keepAdvised();
  listenForTags();
}

async function leave(): Promise<void> {
  if (queued.value.length) throw new Error("Something has not been sent. Sign out once it has gone, or is dismissed.");
}

function Dispatch(): JSX.Element {
  useEffect(start, []);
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
        <nav aria-label="Pages">
          <a href={incident ? `/county?incident=${incident.id}` : "/county"}>County report</a>
        </nav>
        <b class={live.value ? "mark good" : "mark bad"}>{live.value ? "Live" : "Not live"}</b>
        <Menu leaving={leave} />
      </header>
      <main>
        <div class="stack across">
          {site.value?.drill && <b class="notice drill">DRILL: nobody here is real</b>}
          <Unsent />
          {known && <Stuck transports={known.stuck} />}
          {incident && <IncidentCard key={incident.id} incident={incident} polled={!!known.sheet.opened_at} />}
          {known && !incident && (site.value ? <StartedIncident incident={site.value} /> : <NewIncident />)}
          {site.value && (
            <div class="console">
              <Scene />
              <LoadCard />
            </div>
          )}
        </div>
        {known && incident && (
          <div class="stack" key={incident.id}>
            <Log incident={incident} hospitals={known.sheet.hospitals} remembered={known.transports} />
            <Messages incident={incident} />
          </div>
        )}
        <div class="stack">
          {known && <Worksheet {...known.sheet} />}
          <div class="finding">
            <Find drill={!!incident?.drill} />
          </div>
        </div>
        <LinkBar />
      </main>
    </>
  );
}

const link = takeLink();
// A sign-in link may be for someone else than the device remembers.
if (!link.has("token")) await recall();
await outbox.load();
const started = startSession("dispatch", link);
showPage({ roles: ["dispatch", "staff", "admin"], View: Dispatch });
await started;
void navigator.storage?.persist?.();
await install("/dispatch");
