// Links to the HICS and ICS forms, an incident's or blank.

import type { JSX } from "preact";
import { query } from "../shared/http";
import { Section } from "../shared/section";
import type { Incident } from "../shared/types";

const FORMS = {
  hics254: "HICS 254, patient tracking",
  hics259: "HICS 259, casualty report",
  ics214: "ICS 214, activity log",
  "transport-log": "Transport log",
};

/** Blank, with no incident. */
export function Forms({ incident }: { incident?: Incident }): JSX.Element {
  const base = incident ? `/v1/incidents/${incident.id}/forms` : "/v1/forms";
  const forms = [
    ...Object.entries(FORMS).map(([form, title]) => ({ form, title, position: "" })),
    ...(incident?.positions ?? []).map(({ id, title }) => ({
      form: "ics214",
      title: `ICS 214, ${title}`,
      position: id,
    })),
  ];
  return (
    <Section title={incident ? "Forms" : "Blank forms, to print before the power fails"}>
      <nav aria-label="Forms">
        {forms.map(({ form, title, position }) => (
          <p key={title} class="row">
            <span class="grow">{title}</span>
            {Object.entries({ html: "Print", xlsx: "xlsx", csv: "CSV" }).map(([format, text]) => (
              <a
                key={format}
                href={`${base}/${form}${query({ format, position })}`}
                aria-label={`${text}: ${title}`}
                target={format === "html" ? "_blank" : undefined}
                rel="noreferrer"
              >
                {text}
              </a>
            ))}
          </p>
        ))}
      </nav>
    </Section>
  );
}
