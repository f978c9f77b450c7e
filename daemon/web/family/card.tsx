// One inquiry, with its latest search.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Dialog } from "../shared/dialog";
import { Button, Form, Submit, type Values } from "../shared/forms";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { minutesSince, timeOfDay, when } from "../shared/time";
import { reporting, tell } from "../shared/toasts";
import type { Members } from "../shared/types";
import { ageAndSex, joined } from "../shared/words";
import { InquiryFields } from "./fields";
import { Matches } from "./matches";
import { type Inquiry, listTrouble, type Search, searchAgain, written } from "./state";
import { TellDialog, type Told, ToldSoFar } from "./told";

const amend = ({ id }: Inquiry, changes: Members): Promise<unknown> =>
  written(write("PATCH", url("/v1/family/inquiries/{id}", { id }), changes, 30));

async function setClosed(inquiry: Inquiry, closed: boolean): Promise<void> {
  await amend(inquiry, { closed });
  tell({
    text: `The inquiry is ${closed ? "closed" : "open again"}.`,
    undo: () => amend(inquiry, { closed: !closed }),
  });
}

/** Only what was changed is sent, so a colleague's correction of something else stands. */
function Correction({ inquiry, close }: { inquiry: Inquiry; close(): void }): JSX.Element {
  const [opened] = useState(inquiry);
  async function save(values: Values): Promise<void> {
    const before: Members = opened;
    const changed = Object.entries(values).filter(([name, value]) => value !== (before[name] ?? ""));
    await amend(inquiry, Object.fromEntries(changed.map(([name, value]) => [name, value || null])));
    close();
  }
  return (
    <Dialog title="Correct the inquiry" close={close}>
      <Form name="Correct the inquiry" save={save}>
        <InquiryFields inquiry={opened} />
        <Submit>Save and search</Submit>
      </Form>
    </Dialog>
  );
}

function Standing({ search: { answer, at = 0, trouble } }: { search: Search }): JSX.Element {
  if (!answer) return <b class={trouble ? "mark bad" : "mark"}>{trouble ? "Not searched" : "Searching…"}</b>;
  if (trouble || listTrouble.value || minutesSince(at) >= 3) return <b class="mark bad">NOT LIVE: as of {when(at)}</b>;
  const found = answer.hospitals.some((hospital) => hospital.possible_match);
  return (
    <>
      <b class={found ? "mark alert" : "mark"}>{found ? "Possible match" : "No match so far"}</b>
      <span class="soft">as of {timeOfDay(at)}</span>
    </>
  );
}

export function Card({ inquiry: q, search }: { inquiry: Inquiry; search?: Search }): JSX.Element {
  const [told, setTold] = useState<Told>();
  const [correcting, setCorrecting] = useState(false);
  const title = q.name ?? "Name not known";
  const asker = joined([q.inquirer, q.relationship, q.callback], ", ");
  return (
    <article id={q.id} class="card stack" aria-label={title} tabIndex={-1}>
      <div class="row">
        <h3 class="grow">
          <bdi>{title}</bdi> <span class="soft">{ageAndSex(q)}</span>
        </h3>
        {(search || !q.closed_at) && <Standing search={search ?? {}} />}
      </div>
      {q.description && <p dir="auto">{q.description}</p>}
      <p class="soft">
        Asked {when(q.asked_at)}
        {asker && " by "}
        <bdi>{asker}</bdi>
        {q.closed_at && ` · Closed ${when(q.closed_at)}`}
      </p>
      <ToldSoFar inquiry={search?.answer ?? q} hospitals={search?.answer?.hospitals} />
      {search?.trouble && <p class="notice bad">{search.trouble}</p>}
      {search?.answer && <Matches answer={search.answer} tellOf={setTold} />}
      <div class="row">
        <Button act={() => searchAgain(q.id)}>Search again</Button>
        <Button act={() => setCorrecting(true)}>Correct</Button>
        {!q.closed_at && <Button act={() => setTold({})}>Told: no news</Button>}
        <Button act={() => reporting(setClosed(q, !q.closed_at))}>{q.closed_at ? "Reopen" : "Close inquiry"}</Button>
      </div>
      {told && <TellDialog id={q.id} told={told} close={() => setTold(undefined)} />}
      {correcting && <Correction inquiry={q} close={() => setCorrecting(false)} />}
    </article>
  );
}
