// Small charts. A report has one for each colour, so that each carries its word and reads on a black-and-white printer.
import type { ComponentChildren, JSX } from "preact";
import { HOUR, MINUTE } from "../shared/clock";
import { Badge } from "../shared/colour";
import { timeOfDay } from "../shared/time";
import type { Colour, PlaceColour, Schemas } from "../shared/types";
import { BY_URGENCY, joined, PLACE_COLOURS } from "../shared/words";

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [300, 120, 26, 8, 18];

interface Scale {
  from: number;
  to: number;
  most: number;
}

const xOf = ({ from, to }: Scale, time: number): number =>
  LEFT + ((time - from) / (to - from || 1)) * (WIDTH - LEFT - 4);
const yOf = ({ most }: Scale, value: number): number => HEIGHT - BOTTOM - (value / most) * (HEIGHT - BOTTOM - TOP);

interface ChartProps {
  colour?: Colour;
  caption: string;
  scale: Scale;
  tick?(time: number): string;
  children: ComponentChildren;
}

const Chart = ({ colour, caption, scale, tick = timeOfDay, children }: ChartProps): JSX.Element => (
  <figure class={`chart ${colour ?? ""}`}>
    <figcaption>
      {colour && <Badge colour={colour} />} {caption}
    </figcaption>
    <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={joined([colour, caption], ": ")}>
      {[0, scale.most].map((value) => (
        <g key={value}>
          <path class="rule" d={`M${LEFT} ${yOf(scale, value)}H${WIDTH}`} />
          <text x={LEFT - 4} y={yOf(scale, value) + 4} text-anchor="end">
            {value}
          </text>
        </g>
      ))}
      {children}
      {(["start", "middle", "end"] as const).map((anchor, half) => {
        const time = scale.from + ((scale.to - scale.from) * half) / 2;
        return (
          <text key={anchor} x={xOf(scale, time)} y={HEIGHT - 3} text-anchor={anchor}>
            {tick(time)}
          </text>
        );
      })}
    </svg>
  </figure>
);

export function ArrivalCharts({ step_minutes, steps }: Schemas["Report"]["arrivals_over_time"]): JSX.Element {
  const step = step_minutes * MINUTE;
  const times = steps.map((each) => Date.parse(each.at));
  const from = Math.min(...times);
  const most = Math.max(1, ...steps.flatMap((each) => BY_URGENCY.map((colour) => each[colour])));
  const scale = { from, to: Math.max(...times, from + 9 * step) + step, most };
  const total = (colour: Colour): number => steps.reduce((sum, each) => sum + each[colour], 0);
  return (
    <div class="charts">
      {BY_URGENCY.filter(total).map((colour) => (
        <Chart key={colour} colour={colour} scale={scale} caption={`${total(colour)} arrived`}>
          {steps.map((each) => (
            <rect
              key={each.at}
              class="area"
              x={xOf(scale, Date.parse(each.at))}
              y={yOf(scale, each[colour])}
              width={Math.max(1, xOf(scale, from + step) - LEFT - 1)}
              height={yOf(scale, 0) - yOf(scale, each[colour])}
            />
          ))}
        </Chart>
      ))}
    </div>
  );
}

interface PlacesProps {
  states: Schemas["Report"]["places_over_time"];
  end: string;
  over: Record<PlaceColour, number>;
}

export function PlaceCharts({ states, end, over }: PlacesProps): JSX.Element {
  const chart = (colour: PlaceColour): JSX.Element => {
    const most = Math.max(1, ...states.flatMap((state) => [state[colour].offered, state[colour].committed]));
    const scale = { from: Date.parse(states[0]?.at ?? end), to: Date.parse(end), most };
    const steps = (member: "offered" | "committed"): string =>
      `${states.map((state) => `H${xOf(scale, Date.parse(state.at))}V${yOf(scale, state[colour][member])}`).join("")}H${xOf(scale, scale.to)}`;
    return (
      <Chart
        key={colour}
        colour={colour}
        scale={scale}
        caption={over[colour] ? `${Math.ceil(over[colour])} min over capacity` : "never over capacity"}
      >
        <path class="area" d={`M${LEFT} ${yOf(scale, 0)}${steps("committed")}V${yOf(scale, 0)}z`} />
        <path class="line" d={`M${LEFT} ${yOf(scale, states[0]?.[colour].offered ?? 0)}${steps("offered")}`} />
      </Chart>
    );
  };
  return <div class="charts">{PLACE_COLOURS.map(chart)}</div>;
}

interface DayProps {
  caption: string;
  /** Dates with their values, oldest first. */
  values: [string, number][];
  line: number;
  most?: number;
}

const DAY = 24 * HOUR;

/** A day with no value has no bar, and one whose value is 0 has a thin one. */
export function DayChart({ caption, values, line, most }: DayProps): JSX.Element {
  const times = values.map(([day]) => Date.parse(day));
  const last = Math.max(...times);
  const from = Math.min(...times, last - 6 * DAY);
  const highest = Math.max(line, ...values.map(([, value]) => value));
  const scale = { from, to: last + DAY - 1, most: most ?? Math.ceil(highest / 10) * 10 };
  const width = xOf(scale, from + DAY) - LEFT;
  return (
    <Chart caption={caption} scale={scale} tick={(time) => new Date(time).toISOString().slice(0, 10)}>
      {values.map(([day, value]) => {
        const height = Math.max(1, yOf(scale, 0) - yOf(scale, value));
        return (
          <rect
            key={day}
            class="area"
            x={xOf(scale, Date.parse(day))}
            y={yOf(scale, 0) - height}
            width={0.85 * width}
            height={height}
          >
            <title>{`${day}: ${Math.round(value)}`}</title>
          </rect>
        );
      })}
      <path class="line" d={`M${LEFT} ${yOf(scale, line)}H${WIDTH}`} />
    </Chart>
  );
}
