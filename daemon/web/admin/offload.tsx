// How long crews waited in any period, by day and by unit.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { HOUR, hospitalNow } from "../shared/clock";
import { Form, Input, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { dateOf } from "../shared/time";
import type { Schemas } from "../shared/types";
import { unitOf } from "../shared/words";
import { DayChart } from "./charts";
import { Figure, minutes } from "./figure";
import { Table } from "./table";

type Figures = Schemas["Offload"];
type Line = Omit<Figures["by_day"][number], "day">;

const tenths = (value: number | null): string => (value === null ? "–" : String(Math.round(value * 10) / 10));
const percent = (share: number | null): string => (share === null ? "–" : `${tenths(100 * share)}%`);

const COLUMNS = {
  "Handed over": (line: Line) => line.count,
  "Median, min": (line: Line) => tenths(line.median_minutes),
  "90th percentile, min": (line: Line) => tenths(line.p90_minutes),
  "Within the standard": (line: Line) => percent(line.share_within),
  "Never handed over": (line: Line) => line.not_handed_over,
};

const Headlines = ({ all }: { all: Figures }): JSX.Element => (
  <ul class="figures">
    <Figure name="90th percentile" value={all.p90_minutes === null ? null : minutes(all.p90_minutes)}>
      the median is {minutes(all.median_minutes ?? 0)}
    </Figure>
    <Figure name={`Within ${all.standard_minutes} min`} value={all.count ? percent(all.share_within) : null}>
      {all.within} of {all.count} handovers
    </Figure>
    <Figure name="Never handed over" value={all.not_handed_over}>
      came with a crew, and are in no figure
    </Figure>
  </ul>
);

function Charts({ all }: { all: Figures }): JSX.Element | null {
  const days = all.by_day.filter((day) => day.count > 0);
  if (!days.length) return null;
  return (
    <div class="charts daily">
      <DayChart
        caption={`90th percentile in minutes. The line is the standard, ${all.standard_minutes}`}
        values={days.map(({ day, p90_minutes }) => [day, p90_minutes ?? 0])}
        line={all.standard_minutes}
      />
      <DayChart
        caption="Percent within the standard. The line is 90"
        values={days.map(({ day, share_within }) => [day, 100 * (share_within ?? 0)])}
        line={90}
        most={100}
      />
    </div>
  );
}

export function Offload(): JSX.Element {
  const [period, setPeriod] = useState<Values>(() => ({
    from: dateOf(hospitalNow() - 29 * 24 * HOUR),
    to: dateOf(hospitalNow()),
  }));
  const offload = useRead(url("/v1/history/offload", period), period);
  return (
    <>
      <Section title="Offload: from arrival to handover">
        <Form name="Period" class="row bottom" save={setPeriod}>
          <Input label="From" name="from" type="date" initial={period.from} />
          <Input label="To" name="to" type="date" initial={period.to} />
          <button type="submit">Show</button>
        </Form>
        <Await loaded={offload}>
          {(all) => (
            <>
              <Headlines all={all} />
              <Charts all={all} />
              <nav class="row" aria-label="Spreadsheet">
                <a href={url("/v1/history/offload", { ...period, format: "xlsx" })}>Export xlsx</a>
                <a href={url("/v1/history/offload", { ...period, format: "csv" })}>Export CSV</a>
              </nav>
            </>
          )}
        </Await>
      </Section>
      {offload.data && (
        <>
          <Section title="By unit">
            <Table title="By unit" rows={offload.data.by_unit} columns={{ Unit: unitOf, ...COLUMNS }} />
          </Section>
          <Section title="By day">
            <Table title="By day" rows={offload.data.by_day} columns={{ Day: (line) => line.day, ...COLUMNS }} />
          </Section>
        </>
      )}
    </>
  );
}
