import JsBarcode from "jsbarcode";
import type { JSX } from "preact";
import { Code } from "../shared/code";
import { ColourWord } from "../shared/colour";
import { session } from "../shared/session";
import { dateAndTime } from "../shared/time";
import type { Patient } from "../shared/types";
import { colourOf, joined } from "../shared/words";
import { printOnly } from "./paper";

/** Code 128, which has no letters beyond ASCII. */
function barsOf(tag: string): string | undefined {
  const drawn: { encodings?: { data: string }[] } = {};
  if (/^[ -~]+$/.test(tag)) JsBarcode(drawn, tag, { format: "CODE128" });
  return drawn.encodings?.[0]?.data;
}

function Label({ patient }: { patient: Patient }): JSX.Element {
  const bars = barsOf(patient.tag ?? "");
  return (
    <div class="label">
      <b>{joined([patient.drill && "DRILL", patient.tag], " ")}</b>
      {bars && <Code rows={[bars]} title={`Barcode of ${patient.tag}`} />}
      <p>
        <ColourWord colour={colourOf(patient)} /> ·{" "}
        {joined([patient.arrived_at && dateAndTime(patient.arrived_at), session.value?.hospital.name])}
      </p>
    </div>
  );
}

export const printLabel = (patient: Patient): void => printOnly(<Label patient={patient} />);
