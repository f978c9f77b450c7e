// Finding someone by tag, at every hospital.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { hospitalNow } from "../shared/clock";
import { Form, Input, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { Section } from "../shared/section";
import { isStaff, read } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { hospitalName } from "./state";

export function Find({ drill }: { drill: boolean }): JSX.Element {
  const [lines, setLines] = useState<string[]>([]);
  async function byTag({ tag }: Values): Promise<void> {
    setLines([]);
    const found = await read(url("/v1/region/patients", { tag, drill }));
    const matches = [...found.matches, ...found.sent];
    setLines([
      ...matches.map(
        (match) =>
          `${match.tag}, ${match.triage}: ${match.status} ${match.status === "diverted" ? "from" : "at"} ${hospitalName(match.hospital)}${match.from_log ? ", by the transport log" : ""}`,
      ),
      ...(matches.length ? [] : [`No hospital that answered has ${tag}.`]),
      ...[...found.unreachable, ...found.incomplete].map((id) => `${hospitalName(id)} could not be asked.`),
      `As of ${timeOfDay(hospitalNow())}.`,
    ]);
  }
  return (
    <Section title="Find someone">
      <Form name="Find by tag" class="row bottom" save={byTag}>
        <Input label="Tag, or its last four" name="tag" required />
        <button type="submit">Find</button>
      </Form>
      {isStaff() && (
        <p>
          To search by name or description, open the <a href={drill ? "/family?drill" : "/family"}>family desk</a>.
        </p>
      )}
      <ul aria-live="polite" aria-label="Found">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Section>
  );
}
