// What a poor signal has held up, and what the server has refused.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { timeOfDay, when } from "../shared/time";
import { joined, plural } from "../shared/words";
import { loading } from "./loading";
import { isHeldUp, isListing, isLoad, outbox, type Queued, queued } from "./queue";
import { live, view } from "./state";

function Refused({ action }: { action: Queued }): JSX.Element {
  function reopen(): Promise<void> {
    if (isLoad(action)) {
      const { patients, unit, hospital, destination, eta_minutes } = action.body;
      loading.value = { patients, unit, hospital, destination, eta_minutes };
    }
    return outbox.discard(action.key);
  }
  return (
    <li class="notice bad row">
      <span class="grow">
        <b>{isLoad(action) ? `NOT SENT, and ${action.to} is not told:` : "NOT DONE:"}</b> {action.says}, at{" "}
        {timeOfDay(action.time)}. {action.refusal}
      </span>
      {isLoad(action) && <Button act={reopen}>Correct the load</Button>}
      <Button act={() => outbox.discard(action.key)}>Dismiss</Button>
    </li>
  );
}

const heldUp = (): Queued[] => (isHeldUp.value ? queued.value.filter(({ refusal }) => !refusal) : []);

/** Changes to the list are left to LinkBar, since a notice here would move the buttons in the middle of listing. */
export function Unsent(): JSX.Element {
  const refused = queued.value.filter(({ refusal }) => refusal);
  const loads = heldUp().filter(isLoad);
  const others = heldUp().filter((action) => !isLoad(action) && !isListing(action));
  return (
    <section aria-label="Not sent" aria-live="assertive" hidden={!(refused.length + loads.length + others.length)}>
      <ul class="stack">
        {refused.map((action) => (
          <Refused key={action.key} action={action} />
        ))}
        {loads.map((action) => (
          <li key={action.key} class="notice bad">
            <b>{action.to} may not know. Use the radio.</b> Waiting since {timeOfDay(action.time)}: {action.says}.
          </li>
        ))}
        {others.length > 0 && (
          <li class="notice warn">
            <b>Not sent yet:</b> {others.map(({ says }) => says).join("; ")}.
          </li>
        )}
      </ul>
    </section>
  );
}

function standing(): string {
  const known = view.value;
  if (!known) return "Asking the hospitals…";
  if (known.doubt === "unread") return "NOT LIVE: you see only what this device has listed. Use the radio.";
  return live.value ? "" : `NOT LIVE: this is how things stood at ${when(known.heardAt)}. Use the radio.`;
}

/** It lies over the foot of the screen, so it is always in view, and nothing moves when the signal comes and goes. */
export function LinkBar(): JSX.Element | null {
  const count = heldUp().length;
  const where = outbox.stored ? "saved on this device" : "kept only while this page is open";
  const text = joined([standing(), count && `${plural(count, "unsent change")} ${where}.`], " ");
  if (!text) return null;
  return (
    <p class="notice bad link-bar" role="alert">
      {text}
    </p>
  );
}
