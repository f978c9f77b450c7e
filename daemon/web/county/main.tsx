// One incident across the county: its situation report, the checklist and the findings.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Checklist } from "../admin/checklist";
import { Findings } from "../admin/findings";
import { Menu } from "../shared/account";
import { titleOf } from "../shared/incident";
import { useRead } from "../shared/load";
import { showPage } from "../shared/page";
import { url } from "../shared/routes";
import { Await } from "../shared/section";
import { homeOf, session, startSession } from "../shared/session";
import { dateOf } from "../shared/time";
import { Sheets } from "./sheets";
import { Situation } from "./situation";
import "../admin/admin.css";
import "../admin/report.css";
import "./county.css";

function CountyReport({ incident }: { incident: string }): JSX.Element {
  const [refreshes, setRefreshes] = useState(0);
  const report = useRead(url("/v1/region/report", { incident }), refreshes);
  return (
    <>
      <Await loaded={report}>{(r) => <Situation r={r} refresh={() => setRefreshes(refreshes + 1)} />}</Await>
      <Checklist incident={incident} version={refreshes} />
      <Findings incident={incident} />
      <Sheets incident={incident} polls={report.data?.polls ?? []} />
    </>
  );
}

function County(): JSX.Element {
  const [chosen, choose] = useState(new URLSearchParams(location.search).get("incident"));
  const real = useRead(url("/v1/incidents", { limit: 50 }));
  const drills = useRead(url("/v1/incidents", { limit: 20, drill: true }));
  const incidents = [...(real.data?.incidents ?? []), ...(drills.data?.incidents ?? [])];
  const incident = chosen ?? real.data?.incidents.find((each) => !each.built_in)?.id;
  useEffect(() => history.replaceState(null, "", incident ? `/county?incident=${incident}` : "/county"), [incident]);
  return (
    <>
      <header class="top">
        <h1 class="grow">County report, at {session.value?.hospital.name}</h1>
        <select aria-label="Incident" value={incident ?? ""} onChange={(event) => choose(event.currentTarget.value)}>
          {!incidents.some((each) => each.id === incident) && (
            <option value={incident ?? ""}>Choose an incident</option>
          )}
          {incidents.map((each) => (
            <option key={each.id} value={each.id}>
              {titleOf(each)}, {dateOf(each.declared_at)}
            </option>
          ))}
        </select>
        <nav aria-label="Pages">
          <a href={homeOf(session.value?.role ?? "dispatch")}>Back</a>
        </nav>
        <Menu />
      </header>
      <main class="stack county">
        {incident ? (
          <CountyReport key={incident} incident={incident} />
        ) : (
          <Await loaded={real}>
            {() => <p>No real incident has been declared. Any drills are in the list above.</p>}
          </Await>
        )}
      </main>
    </>
  );
}

showPage({ roles: ["dispatch", "staff", "admin"], View: County });
void startSession("dispatch");
