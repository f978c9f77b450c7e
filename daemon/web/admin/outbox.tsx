// What waits for other systems, and what they have rejected.

import type { JSX } from "preact";
import { Confirm } from "../shared/confirm";
import { Button } from "../shared/forms";
import type { Loaded } from "../shared/load";
import { type Answer, url } from "../shared/routes";
import { Await, Section } from "../shared/section";
import { write } from "../shared/session";
import { minutesSince, when } from "../shared/time";
import { reporting } from "../shared/toasts";
import { joined, plural } from "../shared/words";
import { Table } from "./table";

type OutboxState = Answer<"GET", "/v1/outbox">;

export const outboxTroubles = ({ channels, rejected }: OutboxState): string[] => [
  ...channels
    .filter(({ oldest_at }) => oldest_at && minutesSince(oldest_at) >= 1)
    .map(({ name, queued }) => `${plural(queued, "message")} for ${name} can't be delivered. See System.`),
  ...(rejected.length ? [`Other systems rejected ${plural(rejected.length, "message")}. See System.`] : []),
];

export function Outbox({ state }: { state: Loaded<OutboxState> }): JSX.Element {
  const change = (id: string, to: string): Promise<void> =>
    write("PATCH", url("/v1/outbox/{id}", { id }), { state: to }).then(state.reload);
  return (
    <Section title="Other systems">
      <Await loaded={state}>
        {({ channels, rejected }) => (
          <>
            <Table
              title="Channels"
              rows={channels}
              empty="None is configured."
              columns={{
                To: (row) => row.name,
                Waiting: (row) => joined([String(row.queued), row.oldest_at && `since ${when(row.oldest_at)}`], ", "),
                Trouble: (row) => (row.configured ? row.trouble : "It is no longer in the settings."),
              }}
            />
            <h3>Rejected messages</h3>
            <Table
              title="Rejected messages"
              rows={rejected}
              columns={{
                Written: (row) => when(row.created_at),
                To: (row) => row.channel,
                About: (row) => joined([row.kind, row.tag]),
                Why: (row) => row.trouble,
                " Actions": (row) => (
                  <span class="row actions">
                    <Button act={() => reporting(change(row.id, "queued"))}>Send again</Button>
                    <Confirm
                      verb="Drop"
                      what={joined([row.kind, row.tag], " ")}
                      act={() => change(row.id, "dropped")}
                    />
                  </span>
                ),
              }}
            />
          </>
        )}
      </Await>
    </Section>
  );
}
