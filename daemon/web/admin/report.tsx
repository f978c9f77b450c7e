// The after-action report, on screen and on paper.

import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { session } from "../shared/session";
import { dateAndTime, dateOf, timeOfDay } from "../shared/time";
import type { Places, Schemas } from "../shared/types";
import { colourOf, inWords, joined, label, PLACE_COLOURS, plural } from "../shared/words";
import { ArrivalCharts, PlaceCharts } from "./charts";
import { Checklist } from "./checklist";
import { Figure, minutes } from "./figure";
import { Findings } from "./findings";
import { Forms } from "./forms";
import { Import } from "./import";
import { Table } from "./table";

type Figures = Schemas["Report"];
type Spread = Figures["notice_minutes"];
type Share = Figures["over_triage"];

const Timing = ({ name, spread }: { name: string; spread: Spread }): JSX.Element => (
  <Figure name={name} value={spread && minutes(spread.median)}>
    median of {spread?.of}; 9 in 10 within {minutes(spread?.p90 ?? 0)}
  </Figure>
);

const Portion = ({ name, share, of }: { name: string; share: Share; of: string }): JSX.Element => (
  <Figure name={name} value={share && `${share.count} of ${share.of}`}>
    {of}
  </Figure>
);

const Headlines = ({ r }: { r: Figures }): JSX.Element => (
  <Section title="In figures">
    <ul class="figures">
      <Figure name="Arrived" value={r.arrived}>
        of {plural(r.patients, "patient")}
        {r.first_arrival_at &&
          r.last_arrival_at &&
          `, ${timeOfDay(r.first_arrival_at)} to ${timeOfDay(r.last_arrival_at)}`}
      </Figure>
      <Figure name="Unannounced" value={r.unannounced}>
        of {r.arrived} who arrived
      </Figure>
      <Figure name="Never came" value={r.never_arrived - r.on_the_way}>
        and {r.on_the_way > 0 && `${r.on_the_way} still on the way, `}
        {r.diverted} diverted, of {r.patients}
      </Figure>
      <Figure name="Busiest 15 minutes" value={r.peak_15_min}>
        arrivals; {r.peak_60_min} in the busiest hour
      </Figure>
      <Timing name="Notice" spread={r.notice_minutes} />
      <Timing name="Past the ETA" spread={r.eta_error_minutes} />
      <Timing name="Offload" spread={r.offload_minutes} />
      <Portion name="Over-triage" share={r.over_triage} of="field reds were yellow or green here" />
      <Portion name="Under-triage" share={r.under_triage} of="reds here were yellow or green in the field" />
      <Portion name="Critical mortality" share={r.critical_mortality} of="who were red here died" />
    </ul>
    <p>
      Outcomes:{" "}
      {joined(
        Object.entries(r.outcomes).map(([outcome, count]) => count && `${count} ${outcome}`),
        ", ",
      ) || "none recorded"}
      .
    </p>
    <p class="soft">Field against hospital colour shows agreement, not clinical error: patients change on the way.</p>
  </Section>
);

function PlacesUsed({ r, over }: { r: Figures; over: Places }): JSX.Element {
  const used = r.places_over_time.some((state) => PLACE_COLOURS.some((colour) => state[colour].committed > 0));
  // An empty chart would say that there was always room.
  return r.arrived > 0 && !used ? (
    <Section title="Places offered and used">
      <p>No data: none of these patients took a place at the time, as when they are entered afterwards.</p>
    </Section>
  ) : (
    <Section title="Places offered (line) and used (filled), since each report">
      <PlaceCharts states={r.places_over_time} end={r.to} over={over} />
    </Section>
  );
}

function Tables({ r }: { r: Figures }): JSX.Element {
  const at = (time: string): string => (dateOf(time) === dateOf(r.from) ? timeOfDay(time) : dateAndTime(time));
  const median = (spread: Spread): string => (spread ? minutes(spread.median) : "–");
  const expected = (title: string, onTheWay: boolean): JSX.Element => (
    <Section title={title}>
      <Table
        title={title}
        rows={r.still_expected.filter((p) => p.on_the_way === onTheWay)}
        empty="Nobody."
        columns={{
          Tag: (p) => p.tag ?? "No tag",
          Colour: (p) => <Badge colour={colourOf(p)} />,
          Unit: (p) => p.unit,
          Called: (p) => p.notified_at && at(p.notified_at),
          Note: (p) => !!p.possible_duplicates?.length && "May be a duplicate",
        }}
      />
    </Section>
  );
  return (
    <>
      {r.on_the_way > 0 && expected("Still on the way", true)}
      {expected("Announced, but never came", false)}
      <Section title="Polls">
        <Table
          title="Polls"
          rows={r.polls}
          columns={{
            Opened: (poll) => at(poll.opened_at),
            Result: (poll) => joined([label(poll.state), poll.late && "late"], ", "),
            "Answered after": (poll) =>
              poll.seconds_to_answer === null ? "–" : `${Math.round(poll.seconds_to_answer)} s`,
            Answer: ({ answer }) => answer && inWords((colour) => answer[colour]),
          }}
        />
      </Section>
      <Section title="Units">
        <Table
          title="Units"
          rows={r.by_unit}
          columns={{
            Unit: (u) => u.unit,
            Patients: (u) => u.patients,
            Arrived: (u) => u.arrived,
            Diverted: (u) => u.diverted,
            "Median notice": (u) => median(u.notice_minutes),
            "Median offload": (u) => median(u.offload_minutes),
          }}
        />
      </Section>
      <Section title="Timeline">
        <Table
          title="Timeline"
          rows={r.timeline}
          columns={{ At: (event) => at(event.at), What: (event) => event.text, By: (event) => event.actor }}
        />
      </Section>
    </>
  );
}

export function Report({ id }: { id: string }): JSX.Element {
  const report = useRead(url("/v1/incidents/{id}/report", { id }));
  return (
    <Await loaded={report}>
      {(r) => (
        <>
          <div class="row">
            <div class="grow">
              <h2 class="title">
                {r.incident.drill && <span class="mark drill">Drill</span>} After action: {r.incident.name}
              </h2>
              <p>
                {joined([
                  session.value?.hospital.name,
                  r.incident.kind,
                  r.incident.location,
                  r.incident.plan_level && `level ${r.incident.plan_level}`,
                  `${dateAndTime(r.from)} to ${dateAndTime(r.to)}`,
                  label(r.incident.status),
                ])}
              </p>
            </div>
            <nav class="on-screen" aria-label="Other reports">
              <a href={`/county?incident=${r.incident.id}`}>County report</a>
            </nav>
            <Button act={() => print()}>Print</Button>
          </div>
          <Headlines r={r} />
          {r.arrived > 0 && (
            <Section title={`Arrivals in each ${r.arrivals_over_time.step_minutes} min`}>
              <ArrivalCharts {...r.arrivals_over_time} />
            </Section>
          )}
          {r.minutes_over_capacity && <PlacesUsed r={r} over={r.minutes_over_capacity} />}
          <Tables r={r} />
          <Checklist key={r.patients} incident={r.incident.id} />
          <Findings incident={r.incident.id} />
          <p class="soft">
            To prove later that the log behind this report is unchanged:{" "}
            <code>
              intakectl verify {r.log.seq}:{r.log.hash}
            </code>
          </p>
          <div class="stack on-screen">
            <Forms incident={r.incident} />
            <Import incident={r.incident.id} done={report.reload} />
          </div>
        </>
      )}
    </Await>
  );
}
