// A titled card, and what stands in it until its data has come.

import type { ComponentChildren, JSX } from "preact";
import { Button } from "./forms";
import type { Loaded } from "./load";

/** Its children once the data is there, and until then why not. */
export function Await<T>({
  loaded,
  children,
}: {
  loaded: Loaded<T>;
  children(data: T): ComponentChildren;
}): JSX.Element {
  if (loaded.data) return <>{children(loaded.data)}</>;
  if (!loaded.error) return <p class="soft">Loading…</p>;
  return (
    <p class="notice bad row" role="alert">
      {loaded.error} <Button act={loaded.reload}>Try again</Button>
    </p>
  );
}

export const Section = ({ title, children }: { title: string; children: ComponentChildren }): JSX.Element => (
  <section class="card stack" aria-label={title}>
    <h2>{title}</h2>
    {children}
  </section>
);
