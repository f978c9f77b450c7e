// Writes that must not be lost. Each is stored on the device first, and then sent in order, under one key, until
// the daemon has answered it. Pages and the service worker share the store.

import { get, update } from "idb-keyval";
import { askSession, clock, hospitalNow, MINUTE } from "./clock";
import { attempt, Problem } from "./http";
import type { Answer, Target } from "./routes";
import type { Members, Said, Schemas } from "./types";

/** What may wait in an outbox. */
type Postable =
  | "/v1/arrivals"
  | "/v1/notifications"
  | "/v1/patients/{id}/divert"
  | "/v1/patients/{id}/cancel"
  | "/v1/patients/{id}/depart"
  | "/v1/trips/{id}/empty"
  | "/v1/trips/{id}/cancel"
  | "/v1/incidents/{id}/messages"
  | "/v1/region/notifications"
  | "/v1/region/transports/{id}/divert"
  | "/v1/region/transports/{id}/cancel";

type Patchable = "/v1/patients/{id}" | "/v1/trips/{id}";
type AnyAnswer = Answer<"POST", Postable> | Answer<"PATCH", Patchable>;

/** The answer to a letter that is done with. */
export type Reply = Exclude<AnyAnswer, Schemas["Queued"]>;

export interface Draft {
  /** Here and in the body, the text PATIENT stands for the id of `about`. */
  path: Target<Postable> | Target<Patchable>;
  /** POST, if none is given. */
  method?: "PATCH";
  body: Members & { patients?: Said[]; to?: string };
  /** A patient of an earlier letter, whose id is not known yet. */
  about?: { key: string; index: number };
  /** It is done with once the spool has it, since the board shows what the spool then can't record. */
  step?: boolean;
}

export interface Letter extends Draft {
  key: string;
  /** When it was written, by the device's clock and by the best guess at the hospital's. */
  deviceTime: number;
  time: number;
  timeIsSure: boolean;
  refusal?: string;
  /** The daemon has it, but its database is away. It is asked again, for the outcome. */
  spooled?: boolean;
  /** The ids that the spool has given. */
  standIns?: { patients: string[]; incident?: string };
}

interface Receipt {
  key: string;
  ids: string[];
}

interface Box {
  letters: Letter[];
  lastAt: number;
  /** The patients of the latest answered letters, for a draft that was begun before the answer came. */
  receipts?: Receipt[];
}

const RECEIPTS_KEPT = 200;

/** What comes after these may depend on them. */
const KEEPS_ITS_TURN = /^\/v1\/(notifications|arrivals|region\/scene(\/loads)?)$/;

export const PATIENT = "{patient}";

const isSpooled = (answer: AnyAnswer): answer is Schemas["Queued"] => "queued" in answer && !("patients" in answer);

/** A draft of any kind, once it is stored. */
export type Stored<Own> = Own & Omit<Letter, keyof Draft>;

export interface Listener<Kept = Letter, Answered = Reply> {
  changed?(letters: Kept[], receipts: Receipt[]): void;
  answered?(letter: Kept, answer: Answered): void | Promise<void>;
  spooled?(step: Kept): void;
  /** True if someone has been told, so that the letter need not be kept. */
  refused?(letter: Kept, problem: Problem): boolean;
}

/** A page that writes to other routes than `Draft` has gives its own types for its drafts and their answers. */
export class Outbox<Own extends { path: string; method?: "PATCH"; body: Members } = Draft, Answered = Reply> {
  private readonly listener: Listener;
  /** Also what is left to rely on in a browser that stores nothing. */
  private box: Box = { letters: [], lastAt: 0 };
  stored = true;

  constructor(
    private readonly name: string,
    listener: NoInfer<Listener<Stored<Own>, Answered>> = {},
    /** Where the link is mostly up: a letter is dated as it is stored, which saves a write before it can go. */
    private readonly datesAtOnce = false,
  ) {
    this.listener = listener as Listener<unknown, unknown>;
  }

  private async change(edit: (box: Box) => void): Promise<void> {
    let edited = false;
    const apply = (box: Box = this.box): Box => {
      edit(box);
      box.letters = box.letters.map((letter) => addressed(letter, box));
      edited = true;
      this.box = box;
      return box;
    };
    if (this.stored)
      this.stored = await update<Box>(this.name, apply).then(
        () => true,
        () => false,
      );
    if (!edited) apply();
    this.listener.changed?.([...this.box.letters], this.box.receipts ?? []);
  }

  async load(): Promise<void> {
    if (this.stored) this.box = (await get<Box>(this.name).catch(() => undefined)) ?? this.box;
    this.listener.changed?.([...this.box.letters], this.box.receipts ?? []);
  }

  /** Answers with the letter's key, once it is stored. */
  async post(draft: Own, key: string = crypto.randomUUID()): Promise<string> {
    const times = { time: hospitalNow(), deviceTime: Date.now(), timeIsSure: clock.sure };
    await this.change((box) => {
      const letter: Letter = { ...(draft as Draft), ...times, key };
      if (this.datesAtOnce && letter.timeIsSure && !letter.body.at && box.letters.every(({ body }) => body.at))
        letter.body = { ...letter.body, at: nextTime(box, letter.time) };
      box.letters.push(letter);
    });
    return key;
  }

  discard(key: string): Promise<void> {
    return this.change((box) => {
      box.letters = box.letters.filter((letter) => letter.key !== key && letter.about?.key !== key);
    });
  }

  /** Sends what it can. Throws the Problem that stopped it, if the rest must wait. */
  async flush(): Promise<void> {
    await navigator.locks.request(this.name, async () => {
      await this.load();
      if (this.box.letters.some((letter) => addressed(letter, this.box) !== letter)) await this.change(() => {});
      const tried = new Set<string>();
      const isNext = (letter: Letter): boolean => !letter.refusal && !letter.about && !tried.has(letter.key);
      for (let letter = this.box.letters.find(isNext); letter; letter = this.box.letters.find(isNext)) {
        tried.add(letter.key);
        await this.deliver(letter);
      }
    });
  }

  /** A retry must be the very same request, so the time is settled and stored before the first try. */
  private async dated(letter: Letter): Promise<Members> {
    if (letter.body.at) return letter.body;
    if (!letter.timeIsSure) await askSession();
    const corrected = letter.deviceTime + clock.offset;
    const time = letter.timeIsSure || corrected > hospitalNow() ? letter.time : corrected;
    let body = letter.body;
    await this.change((box) => {
      body = { ...body, at: nextTime(box, time) };
      for (const each of box.letters) if (each.key === letter.key) each.body = body;
    });
    return body;
  }

  private async deliver(letter: Letter): Promise<void> {
    const body = await this.dated(letter);
    const options = { body, key: letter.key, seconds: 20 };
    let answer: AnyAnswer;
    try {
      answer = await (letter.method
        ? attempt(letter.method, letter.path as Target<Patchable>, options)
        : attempt("POST", letter.path as Target<Postable>, options));
    } catch (error) {
      // A patient must not wait behind what a daemon without its database can't take.
      if (error instanceof Problem && error.status === 503 && !KEEPS_ITS_TURN.test(letter.path)) return;
      if (!(error instanceof Problem) || error.passing || error.status === 401) throw error;
      // An internal error is tried again later, but doesn't hold up the others.
      if (error.status !== 500) await this.refuse(letter, error);
      return;
    }
    if (isSpooled(answer)) {
      if (letter.step) {
        this.listener.spooled?.(letter);
        return this.discard(letter.key);
      }
      const { entry } = answer;
      const standIns = entry && { patients: entry.patients.map(({ id }) => id), incident: entry.incident_id };
      return this.change((box) => {
        for (const each of box.letters) if (each.key === letter.key) Object.assign(each, { spooled: true, standIns });
      });
    }
    await this.listener.answered?.({ ...letter, body }, answer);
    await this.change((box) => {
      box.letters = box.letters.filter((each) => each.key !== letter.key);
      const ids = !letter.step && idsIn(answer);
      if (ids) box.receipts = [...(box.receipts ?? []), { key: letter.key, ids }].slice(-RECEIPTS_KEPT);
    });
  }

  private refuse(letter: Letter, problem: Problem): Promise<void> {
    if (this.listener.refused?.(letter, problem)) return this.discard(letter.key);
    return this.change((box) => {
      for (const each of box.letters) if (each.key === letter.key) each.refusal = problem.message;
    });
  }
}

/** A wobble in the offset must not put a later word before an earlier one. */
function nextTime(box: Box, time: number): string {
  box.lastAt = time <= box.lastAt && time > box.lastAt - MINUTE ? box.lastAt + 1 : time;
  return new Date(box.lastAt).toISOString();
}

function idsIn(answer: Reply): string[] | undefined {
  if ("patients" in answer) return answer.patients.map((each) => (typeof each === "string" ? each : each.id));
  return "patient" in answer && answer.patient && typeof answer.patient === "object" ? [answer.patient.id] : undefined;
}

/** A letter about an earlier one waits only until the daemon has that one. Then it gets its patient's id, or is refused. */
function addressed(letter: Letter, { letters, receipts }: Box): Letter {
  const { about } = letter;
  if (!about || letter.refusal) return letter;
  const earlier = letters.find((each) => each.key === about.key);
  if (earlier && !earlier.refusal && !earlier.standIns) return letter;
  const id = (receipts?.find((receipt) => receipt.key === about.key)?.ids ?? earlier?.standIns?.patients)?.[
    about.index
  ];
  if (!id) return { ...letter, refusal: earlier?.refusal ?? "It is not known which patient this is about." };
  const body = JSON.parse(JSON.stringify(letter.body), (name, value) =>
    name === "patient" && value === PATIENT ? id : value,
  );
  return { ...letter, about: undefined, path: letter.path.replace(PATIENT, id) as Draft["path"], body };
}
