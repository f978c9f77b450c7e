// Walk-ins: once started, each is one tap on a color.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { ColourWord } from "../shared/colour";
import type { Colour } from "../shared/types";
import { KNOWN_COLOURS } from "../shared/words";
import { arrive } from "./arrivals";
import { startWalkIns } from "./door-mode";

/** In milliseconds. The browser calls a whole run of quick taps one multiple click, however long it goes on. */
const DOUBLE_CLICK = 400;

export function WalkInColours(): JSX.Element {
  const [added, setAdded] = useState(0);
  const lastTap = useRef(Number.NEGATIVE_INFINITY);
  function add(triage: Colour, { detail, timeStamp }: MouseEvent): void {
    if (detail > 1 && timeStamp - lastTap.current < DOUBLE_CLICK) return;
    lastTap.current = timeStamp;
    setAdded((count) => count + 1);
    startWalkIns();
    void arrive({ triage, mode: "foot" });
  }
  return (
    <fieldset class="colours walk-ins" aria-label="Add a walk-in">
      <p>
        <b>Walk-ins: scan, or tap to add</b> <output class="soft">{added > 0 && `${added} tapped`}</output>
      </p>
      {[...KNOWN_COLOURS, "unknown" as const].map((colour) => (
        <button
          key={colour}
          type="button"
          class={`solid ${colour}`}
          data-repeats
          onKeyDown={(event) => event.repeat && event.key === "Enter" && event.preventDefault()}
          onClick={(event) => add(colour, event)}
        >
          <ColourWord colour={colour} />
        </button>
      ))}
    </fieldset>
  );
}
