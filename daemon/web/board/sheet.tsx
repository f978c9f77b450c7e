// What opens in the incidents' place: a patient, who a leftover may be, the duplicates or the capacity form.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button } from "../shared/forms";
import { nameOf } from "../shared/words";
import { CapacityForm } from "./capacity-form";
import { Duplicates } from "./duplicates";
import { SameAs } from "./leftovers";
import { PatientPanel } from "./patient";
import { capacity, panel, show, survivor } from "./state";

/** Takes the focus, and gives it back on closing. */
function Sheet({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    const from = document.activeElement;
    const onKey = (event: KeyboardEvent): unknown =>
      event.key === "Escape" && !document.querySelector("dialog[open]") && show(undefined);
    heading.current?.focus();
    addEventListener("keydown", onKey);
    return () => {
      removeEventListener("keydown", onKey);
      if (from instanceof HTMLElement) requestAnimationFrame(() => !panel.value && from.focus());
    };
  }, []);
  return (
    <section class="side sheet card stack" aria-label={title}>
      <div class="row title">
        <h2 class="grow" ref={heading} tabIndex={-1}>
          {title}
        </h2>
        <Button act={() => show(undefined)}>Close</Button>
      </div>
      {children}
    </section>
  );
}

export function OpenSheet(): JSX.Element | null {
  const shown = panel.value;
  const patient = shown && "id" in shown ? survivor(shown.id) : undefined;
  if (shown?.kind === "leftover" && patient?.not_aboard) {
    return (
      <Sheet key={`same as ${patient.id}`} title={`Who is ${nameOf(patient)}?`}>
        <SameAs patient={patient} />
      </Sheet>
    );
  }
  if (patient) {
    return (
      <Sheet key={patient.id} title={patient.tag ? `Patient ${patient.tag}` : "Patient with no tag"}>
        <PatientPanel patient={patient} />
      </Sheet>
    );
  }
  if (shown?.kind === "capacity" && capacity.value) {
    return (
      <Sheet key="capacity" title="Status and beds">
        <CapacityForm capacity={capacity.value} />
      </Sheet>
    );
  }
  return shown?.kind === "duplicates" ? (
    <Sheet key="duplicates" title="Possible duplicates">
      <Duplicates />
    </Sheet>
  ) : null;
}
