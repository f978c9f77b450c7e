// A button that asks again, for what can't be undone.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "./forms";
import { reporting } from "./toasts";

export function Confirm({ verb, what, act }: { verb: string; what: string; act(): Promise<unknown> }): JSX.Element {
  const [asking, setAsking] = useState(false);
  return (
    <Button
      class={asking ? "solid red" : ""}
      aria-label={`${asking ? `Really ${verb.toLowerCase()}` : verb} ${what}`}
      onBlur={() => setAsking(false)}
      act={() => (asking ? reporting(act()) : setAsking(true))}
    >
      {asking ? `Really ${verb.toLowerCase()}` : verb}
    </Button>
  );
}
