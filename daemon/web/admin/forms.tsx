// Links to the HICS and ICS forms, an incident's or blank.

import type { JSX } from "preact";
import { type Query, url } from "../shared/routes";
import { Section } from "../shared/section";
import type { Incident } from "../shared/types";

const FORMS = {
  hics254: "HICS 254, patient tracking",
  hics259: "HICS 259, casualty report",
  ics214: "ICS 214, activity log",
  "transport-log": "Transport log",
};

const FORMATS = [
  ["html", "Print"],
  ["xlsx", "xlsx"],
  ["csv", "CSV"],
] as const;

/** Blank, with no incident. */
export function Forms({ incident }: { incident?: Incident }): JSX.Element {
  const linkTo = (form: string, options: Query<"/v1/forms/{form}">): string =>
    incident
      ? url("/v1/incidents/{id}/forms/{form}", { id: incident.id, form, ...options })
      : url("/v1/forms/{form}", { form, ...options });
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
            {FORMATS.map(([format, text]) => (
              <a
                key={format}
                href={linkTo(form, { format, position })}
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
