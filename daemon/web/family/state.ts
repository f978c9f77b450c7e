// The saved inquiries, and the latest search for each. The open ones are searched again and again, one at a time.

import { signal } from "@preact/signals";
import { hospitalNow } from "../shared/clock";
import { explanation } from "../shared/forms";
import { sleep } from "../shared/http";
import { url } from "../shared/routes";
import { read, write } from "../shared/session";
import { tell } from "../shared/toasts";
import type { Schemas } from "../shared/types";
import { warningsIn } from "../shared/warnings";

export type Inquiry = Schemas["Inquiry"];
export type Searched = Schemas["SearchedInquiry"];
export type Match = Schemas["InquiryMatch"];
export type Verdict = Schemas["InquiryVerdict"];

export interface Search {
  answer?: Searched;
  at?: number;
  /** Why the latest try failed. `answer` is then an earlier one. */
  trouble?: string;
}

const PAUSE = 20_000;
/** Every hospital works for each search, and has patients to record. */
const BETWEEN_REPEATS = 400;

export const drill = new URLSearchParams(location.search).has("drill");
export const showingClosed = signal(false);
/** Undefined until they are known. */
export const inquiries = signal<Inquiry[] | undefined>(undefined);
/** The words typed to find one among them. */
export const narrowedTo = signal("");
export const listTrouble = signal("");
export const searches = signal<Record<string, Search>>({});

/** Counts this desk's writes. What was asked for before one is out of date, and may show someone who is now withheld. */
let writes = 0;
let round = 0;

function note(id: string, search: Search): void {
  searches.value = { ...searches.value, [id]: search };
}

export async function searchAgain(id: string): Promise<void> {
  const before = writes;
  try {
    const answer = await read(url("/v1/family/inquiries/{id}", { id }), 30);
    if (before !== writes) return searchAgain(id);
    note(id, { answer, at: hospitalNow() });
  } catch (error) {
    note(id, { ...searches.value[id], trouble: explanation(error) });
  }
}

async function readList(closed: boolean): Promise<Inquiry[]> {
  const all: Inquiry[] = [];
  let cursor: string | undefined;
  do {
    const page = await read(url("/v1/family/inquiries", { drill, closed, cursor, limit: 1000 }), 30);
    all.push(...page.inquiries);
    cursor = page.next ?? undefined;
  } while (cursor);
  return all;
}

/** Begins at once, and takes over from the round that is under way. */
export async function keepFresh(): Promise<void> {
  const mine = ++round;
  for (; mine === round; await sleep(PAUSE)) {
    if (document.hidden && inquiries.value) continue;
    try {
      const list = await readList(showingClosed.value);
      if (mine !== round) return;
      inquiries.value = list;
      listTrouble.value = "";
      const lastSearched = ({ id }: Inquiry): number => searches.value[id]?.at ?? 0;
      for (const { id, closed_at } of [...list].sort((a, b) => lastSearched(a) - lastSearched(b))) {
        if (searches.value[id]) await sleep(BETWEEN_REPEATS);
        if (mine !== round) return;
        if (!closed_at || searches.value[id]) await searchAgain(id);
      }
    } catch (error) {
      if (mine === round) listTrouble.value = explanation(error);
    }
  }
}

export function showClosed(closed: boolean): void {
  if (closed !== showingClosed.value) inquiries.value = undefined;
  showingClosed.value = closed;
  void keepFresh();
}

/** Shows what a write answered. */
export async function written(request: Promise<Searched>): Promise<Searched> {
  const answer = await request;
  writes++;
  note(answer.id, { answer, at: hospitalNow() });
  const list = inquiries.value ?? [];
  const updated = list.some(({ id }) => id === answer.id)
    ? list.map((q) => (q.id === answer.id ? answer : q))
    : [answer, ...list];
  inquiries.value = updated.filter(({ closed_at }) => !!closed_at === showingClosed.value);
  if (warningsIn(answer)) tell({ text: warningsIn(answer), stays: true });
  void keepFresh();
  return answer;
}

export async function setWithheld(id: string, name: string, do_not_disclose: boolean): Promise<void> {
  const answer = await write("PATCH", url("/v1/patients/{id}", { id }), { do_not_disclose });
  writes++;
  const shows = ({ answer }: Search): boolean => JSON.stringify(answer ?? {}).includes(id);
  searches.value = Object.fromEntries(Object.entries(searches.value).filter(([, search]) => !shows(search)));
  const done = do_not_disclose ? `No inquiry finds ${name} now.` : `Inquiries can find ${name} again.`;
  tell({
    text: "queued" in answer ? `Saved, not yet recorded: ${done}` : done,
    undo: () => setWithheld(id, name, !do_not_disclose),
  });
  void keepFresh();
}
