// "Do not disclose" by tag, which also reaches someone whom no inquiry shows any more.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, Form, Input } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { lastWritten } from "../shared/session";
import { reporting } from "../shared/toasts";
import { joined, nameOf, statusOf, withIds } from "../shared/words";
import { drill, setWithheld } from "./state";

export function Withholding(): JSX.Element {
  const [tag, setTag] = useState<string>();
  const found = useRead(tag ? url("/v1/patients", { tag, drill, limit: 10 }) : undefined, lastWritten.value);
  return (
    <Section title="Do not disclose">
      <p class="soft">No inquiry finds a marked patient, here or from another hospital.</p>
      <Form
        name="Find a patient to mark"
        class="row bottom"
        save={(values) => (values.tag === tag ? found.reload() : setTag(values.tag))}
      >
        <Input label="Tag, or its last four" name="tag" required />
        <button type="submit">Find</button>
      </Form>
      {tag && (
        <Await loaded={found}>
          {({ patients }) => (
            <ul aria-label="Patients with this tag">
              {withIds(patients).map((p) => (
                <li key={p.id} class="line row">
                  <span class="grow">
                    <span class="tag">{p.tag}</span> <bdi>{joined([p.name, statusOf(p)])}</bdi>{" "}
                    {p.do_not_disclose && <b class="mark bad">Do not disclose</b>}
                  </span>
                  <Button act={() => reporting(setWithheld(p.id, nameOf(p), !p.do_not_disclose))}>
                    {p.do_not_disclose ? "Remove the mark" : "Mark"}
                  </Button>
                </li>
              ))}
              {!patients.length && <li>No patient has this tag.</li>}
            </ul>
          )}
        </Await>
      )}
    </Section>
  );
}
