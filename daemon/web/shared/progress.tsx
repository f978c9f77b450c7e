// How far a patient who was sent to a hospital has come, as the log, the crew's phone and the board all show it.

import type { JSX } from "preact";
import { deliveryOf } from "./region";
import { timeOfDay, when } from "./time";
import type { Aboard, Transport } from "./types";
import { joined, label } from "./words";

/** A crew sees less of those whom dispatch sent in its ambulance. */
export type Followed = Aboard & Partial<Transport>;

export const isOnTheWay = ({ status = "sent", progress }: Followed): boolean =>
  status === "sent" && progress !== "arrived" && progress !== "not_aboard";

function newsOf(transport: Followed): { text: string; tone: string } | undefined {
  const { progress, turned_away, arrived_at, hospital_name } = transport;
  if (progress === "seen") return { text: "✓ Seen by the ED", tone: "good" };
  if (progress === "arrived")
    return { text: joined(["✓ Arrived", arrived_at && timeOfDay(arrived_at)], " "), tone: "good" };
  if (progress !== "not_aboard") return undefined;
  return { text: turned_away ? `${label(turned_away)} at ${hospital_name}` : "Not aboard", tone: "bad" };
}

/** `live` is whether this page is hearing from its own daemon. */
export function ProgressMarks({ transport, live }: { transport: Followed; live: boolean }): JSX.Element {
  const { status = "sent", news } = transport;
  const [there, word] = [newsOf(transport), deliveryOf(transport)];
  const behind = status === "sent" && transport.progress !== "arrived" && !!news && (news.behind || !live);
  return (
    <>
      {(!there || word.tone !== "good") && <b class={`mark ${word.tone}`}>{word.text}</b>}
      {there && <b class={behind ? "mark" : `mark ${there.tone}`}>{there.text}</b>}
      {behind && (
        <b class="mark warn">{news.heard_at ? `Not live: as of ${when(news.heard_at)}` : "No news: ask by radio"}</b>
      )}
    </>
  );
}

export const placeOf = ({ location, progress }: Followed): string =>
  location ? `${progress === "arrived" ? "In" : "Bring to"} ${location}` : "";

/** One line for each hospital whose news is behind, or for each patient whom it doesn't know as we do. */
export function whatIsBehind(transports: Followed[]): string[] {
  const lines = transports
    .filter((each) => each.news?.behind && isOnTheWay(each))
    .map(({ hospital_name, news, tag }) =>
      news?.heard_at
        ? `No news from ${hospital_name} since ${when(news.heard_at)}. ${news.trouble}`
        : `${joined([hospital_name, tag && `tag ${tag}`], ", ")}: ${news?.trouble}`,
    );
  return [...new Set(lines)];
}
