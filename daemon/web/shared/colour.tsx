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

interface BadgeProps {
  colour: Colour;
  count?: number;
  /** Only the field has said so. */
  unconfirmed?: boolean;
}

export const Badge = ({ colour, count, unconfirmed }: BadgeProps): JSX.Element => (
  <span
    class={`badge solid ${colour}${unconfirmed ? " unconfirmed" : ""}`}
    title={unconfirmed ? "The field's color, not confirmed" : undefined}
  >
    <ColourWord colour={colour} />
    {count !== undefined && <b>{count}</b>}
  </span>
);

interface ButtonsProps {
  legend: string;
  chosen?: Colour | null;
  /** Offered, and not yet chosen. */
  suggested?: Colour;
  colours?: Colour[];
  choose(colour: Colour): void;
}

function looksOf(colour: Colour, chosen?: Colour | null, suggested?: Colour): string {
  if (suggested) return colour === suggested ? `${colour} suggested` : colour;
  return chosen && chosen !== "unknown" && chosen !== colour ? colour : `solid ${colour}`;
}

export const ColourButtons = ({
  legend,
  chosen,
  suggested,
  colours = KNOWN_COLOURS,
  choose,
}: ButtonsProps): JSX.Element => (
  <fieldset class="colours">
    <legend>{legend}</legend>
    {colours.map((colour) => (
      <button
        key={colour}
        type="button"
        class={looksOf(colour, chosen, suggested)}
        aria-pressed={chosen === undefined ? undefined : chosen === colour}
        onClick={() => choose(colour)}
      >
        <ColourWord colour={colour} />
      </button>
    ))}
  </fieldset>
);
