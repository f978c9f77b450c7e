// What opens in the side column, under the door.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Button } from "../shared/forms";
import { nameOf } from "../shared/words";
import { CapacityForm } from "./capacity-form";
import { Duplicates } from "./duplicates";
import { Papers } from "./handover";
import { SameAs } from "./leftovers";
import { PatientPanel } from "./patient";
import { RegistrationDoubts } from "./registration";
import { MovePatient } from "./room-map";
import { Several } from "./several";
import { capacity, type Panel, panel, show, survivor } from "./state";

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
    <section class="sheet card stack" aria-label={title}>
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

const PLAIN_SHEETS: Partial<Record<Panel["kind"], { title: string; View(): JSX.Element }>> = {
  duplicates: { title: "Possible duplicates", View: Duplicates },
  registration: { title: "Registration messages", View: RegistrationDoubts },
  several: { title: "Several patients", View: Several },
  papers: { title: "Handover and forms", View: Papers },
};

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
  if (shown?.kind === "move" && patient) {
    return (
      <Sheet key={`move ${patient.id}`} title={`Move ${nameOf(patient)}`}>
        <MovePatient patient={patient} />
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
  const plain = shown && PLAIN_SHEETS[shown.kind];
  return plain ? (
    <Sheet key={plain.title} title={plain.title}>
      <plain.View />
    </Sheet>
  ) : null;
}
