// The incident's messages: to one unit and its hospital, or to every hospital and unit.

import type { JSX } from "preact";
import { Form, given, Input, type Values } from "../shared/forms";
import { useFresh } from "../shared/load";
import { routeOf, Sayings } from "../shared/messages";
import { url } from "../shared/routes";
import { write } from "../shared/session";
import { tell } from "../shared/toasts";
import type { Incident } from "../shared/types";

export function Messages({ incident }: { incident: Incident }): JSX.Element {
  const path = url("/v1/incidents/{id}/messages", { id: incident.id });
  const messages = useFresh(path).data?.messages ?? [];
  async function send(values: Values): Promise<void> {
    if ("queued" in (await write("POST", path, given(values))))
      tell({ text: "Saved, but nobody gets it until the database is back. Use the radio.", stays: true });
  }
  return (
    <section class="card stack" aria-label="Messages">
      <h2>Messages: {messages.length}</h2>
      <Form name="New message" class="row bottom" resets save={send}>
        <Input label="Message" name="text" required maxLength={500} />
        <Input label="To unit (empty: everyone)" name="unit" />
        <button type="submit">Send message</button>
      </Form>
      <div aria-live="polite">
        <Sayings list={messages} who={routeOf} />
      </div>
    </section>
  );
}
