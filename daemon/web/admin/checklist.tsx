import type { JSX } from "preact";
import { Choices, Form, Input, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { write } from "../shared/session";
import { dateAndTime, dateOf, minutesSince } from "../shared/time";
import { tell } from "../shared/toasts";
import type { Schemas } from "../shared/types";
import { joined, plural } from "../shared/words";

type Review = Schemas["Review"];

const wordFor = ({ answer }: Review["questions"][number]): string => (answer === null ? "" : answer ? "yes" : "no");

/** About the whole incident. It is read again whenever `version` changes. */
export function Checklist({ incident, version }: { incident: string; version?: unknown }): JSX.Element {
  const path = url("/v1/region/review", { incident });
  const review = useRead(path, version);

  /** What the log answered stays the log's answer, unless someone changes it. */
  async function save(before: Review, values: Values): Promise<void> {
    const changed = before.questions.filter((question) => (values[`q.${question.id}`] ?? "") !== wordFor(question));
    const answers = Object.fromEntries(changed.map(({ id }) => [id, values[`q.${id}`] === "yes"]));
    await write("PATCH", path, { answers, commander: values.commander || null, deviations: values.deviations || null });
    tell({ text: "The checklist is saved" });
    review.reload();
  }

  return (
    <Section title="Checklist">
      <Await loaded={review}>
        {(data) => (
          <Form name="Checklist" class="stack checklist" save={(values) => save(data, values)}>
            <p class="row">
              {joined([
                dateOf(data.date),
                data.location,
                data.level && `level ${data.level}`,
                `${plural(data.patients, "patient")} in the whole incident`,
              ])}
              <b class={data.due_at && minutesSince(data.due_at) > 0 ? "mark bad" : "mark"}>
                {data.due_at ? `Due ${dateAndTime(data.due_at)}` : "Due once the incident has ended"}
              </b>
            </p>
            {data.notes
              .filter(({ code }) => code === "not_asked")
              .map(({ detail }) => (
                <p key={detail} class="notice warn">
                  {detail}
                </p>
              ))}
            <Input label="Incident commander" name="commander" initial={data.commander} />
            {data.questions.map((question) => (
              <Choices
                key={question.id}
                name={`q.${question.id}`}
                options={["yes", "no"]}
                initial={wordFor(question)}
                legend={joined(
                  [
                    question.text,
                    question.source === "log" && "(by the log)",
                    !question.applies && "(not at this level)",
                  ],
                  " ",
                )}
              />
            ))}
            <label class="input">
              <span>How and why the response departed from the plan, with no patient's name</span>
              <textarea name="deviations" rows={5} maxLength={4000} defaultValue={data.deviations ?? ""} />
            </label>
            <p class="on-paper written">{data.deviations}</p>
            <Submit>Save the checklist</Submit>
          </Form>
        )}
      </Await>
    </Section>
  );
}
