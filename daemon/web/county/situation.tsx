// The situation report, on screen and on paper.

import type { ComponentChildren, JSX } from "preact";
import { Figure } from "../admin/figure";
import { Table } from "../admin/table";
import { Button } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Section } from "../shared/section";
import { session } from "../shared/session";
import { ago, dateAndTime } from "../shared/time";
import type { Colour, PlaceColour, Schemas } from "../shared/types";
import { countsInWords, joined, KNOWN_COLOURS, label, PLACE_COLOURS } from "../shared/words";

type Report = Schemas["CountyReport"];
type Hospital = Schemas["CountyHospital"];
type Counted = Pick<Schemas["CountyTally"], "patients" | "by_triage">;
type Destination = Schemas["CountyTally"] & Pick<Hospital, "name"> & Partial<Hospital>;

const OFFERS = {
  staff: "Its answer",
  radio: "Its answer, by radio",
  precommitment: "No answer: its pre-commitment",
  standing: "No answer: its standing numbers",
  plan: "No answer known: the plan's numbers",
};

/** Red, yellow and green always have a column, and the others if anyone has them. */
function colourColumns(r: Report): Record<string, (row: Counted) => ComponentChildren> {
  const always: Colour[] = PLACE_COLOURS;
  const used = [...KNOWN_COLOURS, "unknown" as const].filter((each) => always.includes(each) || r.by_triage[each]);
  const column = (colour: Colour) => [
    colour === "unknown" ? "No color" : label(colour),
    (row: Counted) => row.by_triage[colour],
  ];
  return { ...Object.fromEntries(used.map(column)), All: (row) => <b>{row.patients}</b> };
}

function nameOf({ name, known_from, radio }: Destination): JSX.Element {
  return (
    <>
      {name}{" "}
      {known_from === "log" && (
        <b class={radio ? "mark" : "mark bad"}>{radio ? "By radio: log only" : "Unreachable: log only"}</b>
      )}
      {known_from === "older_version" && <b class="mark warn">Version 0.1.0</b>}
    </>
  );
}

function Facts({ incident }: Pick<Report, "incident">): JSX.Element {
  const requests = useRead(url("/v1/incidents/{id}/requests", { id: incident.id }), incident).data?.requests ?? [];
  const estimate = Object.entries(incident.estimate ?? {}).filter(([, count]) => count !== null);
  const facts = {
    Status: label(incident.status),
    Level: incident.plan_level,
    Declared: dateAndTime(incident.declared_at),
    "All clear": incident.all_clear_at && dateAndTime(incident.all_clear_at),
    Nature: incident.kind,
    Location: incident.location,
    Hazards: joined([incident.hazards].flat(), ", "),
    "Size-up": joined(
      [...PLACE_COLOURS, "total"].flatMap((name) =>
        estimate.filter(([each]) => each === name).map(([, count]) => `${count} ${name}`),
      ),
      ", ",
    ),
    Requested: joined(
      requests.map(
        (each) =>
          each.status !== "cancelled" && `${each.quantity} ${each.item ?? label(each.type)} (${each.filled} filled)`,
      ),
      ", ",
    ),
  };
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

const Headlines = ({ r }: { r: Report }): JSX.Element => (
  <Section title="In figures">
    <ul class="figures">
      <Figure name="Patients" value={r.unreachable.length ? `${r.patients} known` : r.patients}>
        {countsInWords(r.by_triage)}
      </Figure>
      <Figure name="Sent from the scene" value={r.by_origin.sent}>
        in the transport log
      </Figure>
      <Figure name="Announced directly" value={r.by_origin.announced}>
        by a crew, to a hospital
      </Figure>
      <Figure name="Unannounced" value={r.by_origin.unannounced}>
        such as walk-ins
      </Figure>
      <Figure name="Transferred" value={r.by_origin.transfer}>
        counted once, at the last hospital
      </Figure>
      {r.by_origin.unknown > 0 && (
        <Figure name="Came another way" value={r.by_origin.unknown}>
          to a hospital that can't say how
        </Figure>
      )}
      <Figure name="Not transported" value={r.scene.patients} />
    </ul>
  </Section>
);

function arrivalsAt({ arrived, reachable }: Hospital): string {
  if (reachable) return `${arrived}`;
  return arrived ? `At least ${arrived}` : "Not known";
}

function Load({ hospitals }: Pick<Report, "hospitals">): JSX.Element {
  const cell = ({ load, offered, over }: Hospital, colour: PlaceColour): JSX.Element => (
    <>
      <span class="unbroken">{joined([`${load[colour]}`, offered && `${offered[colour]}`], " of ")}</span>{" "}
      {!!over?.[colour] && <b class="mark bad unbroken">{over[colour]} over</b>}
    </>
  );
  return (
    <Section title="Load against what was offered">
      <Table
        title="Load against what was offered"
        rows={hospitals}
        columns={{
          Hospital: nameOf,
          Sent: (h) => h.sent,
          Arrived: (h) => joined([arrivalsAt(h), h.moved_on && `(${h.moved_on} moved on)`], " "),
          ...Object.fromEntries(PLACE_COLOURS.map((colour) => [label(colour), (h: Hospital) => cell(h, colour)])),
          Offer: (h) => (h.offered_source ? OFFERS[h.offered_source] : "Not known"),
        }}
      />
      <p class="soft">Load is everyone who reached the hospital, also if they moved on, and those it still expects.</p>
    </Section>
  );
}

export function Situation({ r, refresh }: { r: Report; refresh(): void }): JSX.Element {
  const destinations: Destination[] = [
    ...r.hospitals,
    ...r.other_destinations,
    { ...r.scene, name: "Not transported" },
    { ...r, name: "Whole county", outcomes: [] },
  ];
  return (
    <>
      <div class="row">
        <div class="grow">
          <h2 class="title">
            {r.incident.drill && <span class="mark drill">Drill</span>} Situation report: {r.incident.name}
          </h2>
          <p>
            As of {dateAndTime(r.as_of)} <span class="on-screen">({ago(r.as_of)})</span> · prepared at{" "}
            {session.value?.hospital.name}
          </p>
        </div>
        <Button act={refresh}>Refresh</Button>
        <Button act={() => print()}>Print</Button>
      </div>
      {r.notes.length > 0 && (
        <ul class="stack" aria-label="What the figures lack">
          {r.notes.map(({ code, detail }) => (
            <li key={detail} class={code === "not_asked" ? "notice bad" : "notice warn"}>
              {detail}
            </li>
          ))}
        </ul>
      )}
      <Section title="Incident">
        <Facts incident={r.incident} />
      </Section>
      <Headlines r={r} />
      <Section title="By destination">
        <Table
          title="By destination"
          rows={destinations}
          columns={{
            Destination: nameOf,
            ...colourColumns(r),
            Outcomes: (row) => joined(row.outcomes.map(({ text, patients }) => `${text}: ${patients}`)),
          }}
        />
      </Section>
      <Section title="By outcome">
        <Table
          title="By outcome"
          rows={r.outcomes}
          empty="Nobody yet."
          columns={{ Outcome: (row) => row.text, ...colourColumns(r) }}
        />
      </Section>
      <Load hospitals={r.hospitals} />
    </>
  );
}
