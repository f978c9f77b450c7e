// Recording that a family was told, and what they have been told so far.

import type { JSX } from "preact";
import { Dialog } from "../shared/dialog";
import { Choices, Form, given, Input, Submit, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { when } from "../shared/time";
import { tell } from "../shared/toasts";
import { joined } from "../shared/words";
import { type Inquiry, type Verdict, written } from "./state";

/** With neither a patient nor a hospital, there is no news. */
export interface Told {
  about?: string;
  patient?: string;
  hospital?: string;
}

export function TellDialog({ id, told, close }: { id: string; told: Told; close(): void }): JSX.Element {
  const { about, patient, hospital } = told;
  async function save({ note, closes }: Values): Promise<void> {
    const body = given({ patient, hospital, note, close: !!closes });
    const answer = await written(write("POST", url("/v1/family/inquiries/{id}/told", { id }), body, 30));
    tell({ text: `Recorded that the family was told.${answer.closed_at ? " The inquiry is closed." : ""}` });
    close();
  }
  return (
    <Dialog title={about ? `Family told of ${about}` : "Family told that there is no news"} close={close}>
      <Form name="Family told" save={save}>
        <Input label="Note (optional)" name="note" />
        <Choices
          legend="Then"
          name="closes"
          multiple
          initial={patient ? "yes" : ""}
          options={[["yes", "Close the inquiry"]]}
        />
        <Submit>Record it</Submit>
      </Form>
    </Dialog>
  );
}

export function ToldSoFar({ inquiry, hospitals }: { inquiry: Inquiry; hospitals?: Verdict[] }): JSX.Element | null {
  function subjectOf({ patient, tag, hospital }: Inquiry["told"][number]): string {
    if (patient) return `of ${tag ?? "a patient here"}`;
    return hospital ? `of ${hospitals?.find(({ id }) => id === hospital)?.name ?? hospital}` : "that there is no news";
  }
  return inquiry.told.length ? (
    <ul aria-label="Told so far" class="notice">
      {inquiry.told.map((told) => (
        <li key={told.at}>{joined([`Told ${subjectOf(told)} at ${when(told.at)} by ${told.by}`, told.note], ": ")}</li>
      ))}
    </ul>
  ) : null;
}
