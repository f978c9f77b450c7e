// Tokens: for phones and screens, which are enrolled by a QR code, and for programs.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Code } from "../shared/code";
import { Confirm } from "../shared/confirm";
import { Dialog } from "../shared/dialog";
import { Button, Choices, Form, given, Input, Submit, type Values } from "../shared/forms";
import { useRead } from "../shared/load";
import { url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { homeOf, session, write } from "../shared/session";
import { dateAndTime, minutesSince } from "../shared/time";
import { reporting } from "../shared/toasts";
import type { Role, Schemas } from "../shared/types";
import { joined, label } from "../shared/words";
import { Table } from "./table";

type Token = Schemas["Token"];

interface Made {
  token: Token;
  link: string;
  rows: string[];
}

const KINDS: [Role, string][] = [
  ["field", "A unit's phone"],
  ["board", "A wall display"],
  ["staff", "A shared ED desk"],
  ["dispatch", "Dispatch"],
  ["peer", "Another hospital"],
  ["admin", "An admin's program"],
];

const OWNING: [string, string][] = [
  ["unit", "Only that unit's patients"],
  ["any", "Those of any unit that it reports for"],
];

function Secret({ made, close }: { made: Made; close(): void }): JSX.Element {
  const copy = (text: string) => (): Promise<void> => reporting(navigator.clipboard.writeText(text));
  return (
    <Dialog title={`Enrol ${made.token.name}`} close={close}>
      <p>
        Scan this with the device's camera. It is shown only once, and whoever has it is signed in as {made.token.role}.
      </p>
      <Code rows={made.rows} title="Enrolment code" />
      {/^(localhost|127\.)/.test(location.hostname) && (
        <p class="notice warn">
          This link names {location.hostname}, which only this machine can open. Open this page by its network address
          to enrol a phone.
        </p>
      )}
      <div class="row bottom">
        <Input label="Link" name="link" readOnly initial={made.link} />
        <Button act={copy(made.link)}>Copy link</Button>
      </div>
      <div class="row bottom">
        <Input label="Token, for a program" name="token" readOnly initial={made.token.token} />
        <Button act={copy(made.token.token ?? "")}>Copy token</Button>
      </div>
    </Dialog>
  );
}

export function Devices(): JSX.Element {
  const tokens = useRead("/v1/tokens");
  const [made, setMade] = useState<Made>();
  async function enrol({ last_day, owns, ...values }: Values): Promise<void> {
    const unit = values.role === "field" && owns !== "any" ? values.name : undefined;
    const token = await write(
      "POST",
      "/v1/tokens",
      given({ ...values, unit, expires_at: last_day && `${last_day}T23:59:59` }),
    );
    tokens.reload();
    if (!token.token)
      throw new Error("The token was made, but its secret was lost on the way. Revoke it, and make another.");
    const members = new URLSearchParams(given({ token: token.token, unit: token.role === "field" ? token.name : "" }));
    const link = `${location.origin}${homeOf(token.role)}#${members}`;
    const { rows } = await write("POST", "/v1/qr", { text: link });
    setMade({ token, link, rows });
  }
  const expiry = ({ expires_at }: Token): JSX.Element | string =>
    expires_at ? (
      <span class={minutesSince(expires_at) >= 0 ? "mark bad" : ""}>{dateAndTime(expires_at)}</span>
    ) : (
      "Never"
    );
  const revoke = (token: Token): JSX.Element => (
    <div class="row actions">
      {token.id === session.value?.id ? (
        <span class="soft">In use here</span>
      ) : (
        <Confirm
          verb="Revoke"
          what={token.name}
          act={() => write("DELETE", url("/v1/tokens/{id}", { id: token.id })).then(tokens.reload)}
        />
      )}
    </div>
  );
  return (
    <>
      <Section title="Enrol a device">
        <Form name="Enrol a device" resets save={enrol}>
          <Choices legend="It is" name="role" options={KINDS} initial="field" />
          <div class="row bottom">
            <Input label="Its unit or name" name="name" required maxLength={60} placeholder="Such as Medic 31" />
            <Input label="Last day (optional)" name="last_day" type="date" />
          </div>
          <Choices legend="A unit's phone may see" name="owns" options={OWNING} initial="unit" />
          <Submit>Make its code</Submit>
        </Form>
      </Section>
      <Section title="Devices and tokens">
        <Await loaded={tokens}>
          {(data) => (
            <Table
              title="Devices and tokens"
              rows={data.tokens}
              columns={{
                Name: (token) => token.name,
                Role: (token) => joined([label(token.role), token.unit && `only ${token.unit}`], ", "),
                Made: (token) => dateAndTime(token.created_at),
                Expires: expiry,
                " Actions": revoke,
              }}
            />
          )}
        </Await>
      </Section>
      {made && <Secret made={made} close={() => setMade(undefined)} />}
    </>
  );
}
