// What a family is asked, for a new inquiry and for correcting one.

import type { JSX } from "preact";
import { Choices, Form, given, Input, Submit, type Values } from "../shared/forms";
import { Section } from "../shared/section";
import { write } from "../shared/session";
import { drill, type Inquiry, narrowedTo, showClosed, written } from "./state";

export const InquiryFields = ({ inquiry: q }: { inquiry?: Inquiry }): JSX.Element => (
  <div class="fields">
    <Input label="Name of the missing person" name="name" initial={q?.name} wide />
    <Input label="Description" name="description" initial={q?.description} placeholder="Clothes, hair, tattoos" wide />
    <Input label="Age" name="age" initial={q?.age} placeholder="8, 30s, 20-30" wide />
    <Choices
      legend="Sex"
      name="sex"
      initial={q?.sex ?? ""}
      options={[
        ["f", "Female"],
        ["m", "Male"],
        ["x", "Other"],
        ["", "Not known"],
      ]}
    />
    <Input label="Who is asking" name="inquirer" initial={q?.inquirer} wide />
    <Input label="Relationship" name="relationship" initial={q?.relationship} />
    <Input label="Callback number" name="callback" initial={q?.callback} />
  </div>
);

export function NewInquiry(): JSX.Element {
  async function save(values: Values): Promise<void> {
    const { id } = await written(write("POST", "/v1/family/inquiries", { ...given(values), drill }, 30));
    narrowedTo.value = "";
    showClosed(false);
    requestAnimationFrame(() => document.getElementById(id)?.focus());
  }
  return (
    <Section title="New inquiry">
      <Form name="New inquiry" resets save={save}>
        <InquiryFields />
        <Submit>Save and search</Submit>
      </Form>
    </Section>
  );
}
