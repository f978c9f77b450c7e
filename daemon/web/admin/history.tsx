// Searching any period, its totals, and the capacity of any past moment.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { statusInWords } from "../shared/capacity";
import { Badge } from "../shared/colour";
import { ALERTS, alertName } from "../shared/details";
import { Dialog } from "../shared/dialog";
import { describe } from "../shared/events";
import { Button, Choices, Form, given, Input, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { type Answer, type Query, url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { dateAndTime } from "../shared/time";
import type { Colour, Patient } from "../shared/types";
import {
  ageAndSex,
  colourOf,
  inWords,
  joined,
  KNOWN_COLOURS,
  label,
  nameOf,
  PLACE_COLOURS,
  withIds,
} from "../shared/words";
import { Table, usePages } from "./table";

const COLOURS: Colour[] = [...KNOWN_COLOURS, "unknown"];

type Filters = Partial<Values>;

function Story({ patient, close }: { patient: Patient; close(): void }): JSX.Element {
  const story = useRead(url("/v1/patients/{id}/events", { id: patient.id, texts: true }));
  return (
    <Dialog title={`The story of ${nameOf(patient)}`} close={close}>
      <Await loaded={story}>
        {({ events, texts }) =>
          events.map((event) => (
            <p key={event.seq}>
              <span class="soft">{joined([dateAndTime(event.at), event.actor])}</span>
              <br />
              {describe(event, texts?.[event.seq])}
            </p>
          ))
        }
      </Await>
    </Dialog>
  );
}

function Found({ filters }: { filters: Filters }): JSX.Element {
  const { cursor, Pager } = usePages();
  const page = useRead(url("/v1/patients", { ...filters, limit: 50, cursor }));
  const [opened, open] = useState<Patient>();
  const columns = {
    Tag: (p: Patient) => (
      <Button class="tag link" act={() => open(p)}>
        {p.tag ?? "No tag"}
      </Button>
    ),
    Colour: (p: Patient) => <Badge colour={colourOf(p)} />,
    When: ({ arrived_at, notified_at }: Patient) => {
      const time = arrived_at ?? notified_at;
      return <span class="unbroken">{time ? dateAndTime(time) : "No time"}</span>;
    },
    Status: (p: Patient) => label(p.outcome ?? p.status),
    Unit: (p: Patient) => <span class="unbroken">{p.unit}</span>,
    Name: (p: Patient) => <bdi>{p.name}</bdi>,
    About: (p: Patient) => (
      <div class="prose">
        {joined([...(p.alerts ?? []).map((alert) => `${alertName(alert)} alert`), ageAndSex(p), p.complaint])}
      </div>
    ),
  };
  return (
    <Await loaded={page}>
      {(data) => (
        <>
          <Table title="Patients found" rows={withIds(data.patients)} columns={columns} empty="Nobody fits." />
          <Pager next={data.next} />
          {opened && <Story patient={opened} close={() => open(undefined)} />}
        </>
      )}
    </Await>
  );
}

type Total = Answer<"GET", "/v1/history/totals">["totals"][number];
type Grouping = Query<"/v1/history/totals">["by"];

function Totals({ filters, by }: { filters: Filters; by: Grouping }): JSX.Element {
  const totals = useRead(url("/v1/history/totals", { ...filters, by }));
  const colours = Object.fromEntries(
    COLOURS.map((colour) => [label(colour), (total: Total) => total.by_triage[colour]]),
  );
  const alerts = Object.fromEntries(ALERTS.map((alert) => [alertName(alert), (total: Total) => total.by_alert[alert]]));
  return (
    <Await loaded={totals}>
      {(data) => (
        <Table
          title={`Totals by ${by}`}
          rows={data.totals}
          empty="Nobody fits."
          columns={{
            [label(by)]: (total) => total.name ?? "None",
            Patients: (total) => total.patients,
            Arrived: (total) => total.arrived,
            ...colours,
            ...alerts,
          }}
        />
      )}
    </Await>
  );
}

function Moment(): JSX.Element {
  const [asked, ask] = useState<Values>();
  const moment = useRead(asked && url("/v1/history/moment", { at: asked.at ?? "", drill: !!asked.drill }));
  return (
    <Section title="Capacity at a past moment">
      <Form name="A past moment" class="row bottom" save={ask}>
        <Input label="The hospital's date and time" name="at" type="datetime-local" step={1} required />
        <Choices legend="Ledger" name="drill" multiple options={[["true", "Drills"]]} />
        <button type="submit">Show</button>
      </Form>
      {asked && (
        <Await loaded={moment}>
          {({ capacity, polls }) => (
            <>
              <p>
                {capacity
                  ? joined([
                      statusInWords(capacity),
                      capacity.source === "preset" ? "on the preset" : capacity.stale && "stale",
                      capacity.note,
                    ])
                  : "Nothing had been recorded yet."}
              </p>
              {capacity && (
                <Table
                  title="Places then"
                  rows={PLACE_COLOURS}
                  columns={{
                    Colour: (c) => <Badge colour={c} />,
                    Left: (c) => capacity[c].available,
                    Offered: (c) => capacity[c].offered,
                    Over: (c) => capacity[c].over,
                    "On the way": (c) => capacity[c].inbound,
                  }}
                />
              )}
              <Table
                title="Polls then"
                rows={polls}
                empty="No poll in the 12 hours before."
                columns={{
                  Poll: (poll) => poll.incident_name,
                  Opened: (poll) => dateAndTime(poll.opened_at),
                  State: (poll) => label(poll.state),
                  Answer: ({ answer }) => answer && inWords((colour) => answer[colour]),
                }}
              />
            </>
          )}
        </Await>
      )}
    </Section>
  );
}

const VIEWS: [Grouping | "patients", string][] = [
  ["patients", "Patients"],
  ["day", "By day"],
  ["incident", "By incident"],
  ["unit", "By unit"],
];

export function History(): JSX.Element {
  const [filters, setFilters] = useState<Filters>();
  const [view, setView] = useState<Grouping | "patients">("patients");
  return (
    <>
      <Section title="Search">
        <Form name="Search" save={(values) => setFilters(given(values))}>
          <div class="fields roomy">
            <Input label="Tag, or its last four" name="tag" />
            <Input label="Name, MRN or complaint" name="q" />
            <Input label="Incident" name="incident" />
            <Input label="Unit" name="unit" />
            <Input label="From" name="from" type="date" />
            <Input label="To" name="to" type="date" />
            <Choices legend="Color" name="triage" multiple options={COLOURS} />
            <Choices
              legend="Alert"
              name="alerts"
              multiple
              options={ALERTS.map((alert): [string, string] => [alert, alertName(alert)])}
            />
            <Choices
              legend="Status"
              name="status"
              multiple
              options={["inbound", "arrived", "departed", "diverted", "cancelled"]}
            />
            <Choices
              legend="Ledger"
              name="drill"
              initial=""
              options={[
                ["", "Real"],
                ["true", "Drills"],
              ]}
            />
          </div>
          <Submit>Search</Submit>
        </Form>
      </Section>
      {filters && (
        <Section title={filters.drill ? "Found in drills" : "Found"}>
          <nav class="row" aria-label="Results">
            {VIEWS.map(([each, title]) => (
              <Button key={each} class="choice" aria-pressed={each === view} act={() => setView(each)}>
                {title}
              </Button>
            ))}
            <span class="grow" />
            <a href={url("/v1/patients", { ...filters, format: "xlsx" })}>Export xlsx</a>
            <a href={url("/v1/patients", { ...filters, format: "csv" })}>Export CSV</a>
          </nav>
          {view === "patients" ? <Found key={filters} filters={filters} /> : <Totals filters={filters} by={view} />}
        </Section>
      )}
      <Moment />
    </>
  );
}
