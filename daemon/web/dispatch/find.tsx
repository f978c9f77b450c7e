// Finding someone: by tag, or for a family by name.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { hospitalNow } from "../shared/clock";
import { Fold, Form, given, Input, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { Section } from "../shared/section";
import { isStaff, read, write } from "../shared/session";
import { timeOfDay } from "../shared/time";
import { joined } from "../shared/words";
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
  async function forFamily(values: Values): Promise<void> {
    setLines([]);
    const { hospitals } = await write("POST", "/v1/region/inquiries", {
      ...given(values),
      drill,
    });
    setLines(
      hospitals.map(
        ({ name, possible_match, family_phone }) =>
          `${name}: ${possible_match ? joined(["a possible match", family_phone && `call ${family_phone}`], "; ") : possible_match === null ? "could not be asked" : "no match"}`,
      ),
    );
  }
  return (
    <Section title="Find someone">
      <Form name="Find by tag" class="row bottom" save={byTag}>
        <Input label="Tag, or its last four" name="tag" required />
        <button type="submit">Find</button>
      </Form>
      {isStaff() && (
        <Fold title="For a family, by name">
          <Form name="Ask for a family" class="row bottom" save={forFamily}>
            <Input label="Name" name="name" />
            <Input label="Or a description" name="description" />
            <button type="submit">Ask</button>
          </Form>
        </Fold>
      )}
      <ul aria-live="polite" aria-label="Found">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </Section>
  );
}
