// A colour never stands alone: it has its word and its shape.
import type { JSX } from "preact";
import type { Colour } from "./types";
import { KNOWN_COLOURS, label } from "./words";

export const ColourWord = ({ colour }: { colour: Colour }): JSX.Element => (
  <>
    <span class={`shape ${colour}`} aria-hidden="true" />
    {label(colour)}
  </>
);

export const Badge = ({ colour, count }: { colour: Colour; count?: number }): JSX.Element => (
  <span class={`badge solid ${colour}`}>
    <ColourWord colour={colour} />
    {count !== undefined && <b>{count}</b>}
  </span>
);

interface ButtonsProps {
  legend: string;
  chosen?: Colour | null;
  colours?: Colour[];
  choose(colour: Colour): void;
}

export const ColourButtons = ({ legend, chosen, colours = KNOWN_COLOURS, choose }: ButtonsProps): JSX.Element => (
  <fieldset class="colours">
    <legend>{legend}</legend>
    {colours.map((colour) => (
      <button
        key={colour}
        type="button"
        class={chosen && chosen !== "unknown" && chosen !== colour ? colour : `solid ${colour}`}
        aria-pressed={chosen === undefined ? undefined : chosen === colour}
        onClick={() => choose(colour)}
      >
        <ColourWord colour={colour} />
      </button>
    ))}
  </fieldset>
);
