// Who is signed in, and requests that outlast a lapsed session.

import { signal } from "@preact/signals";
import { clear, createStore, delMany } from "idb-keyval";
import { askSession, MINUTE } from "./clock";
import { attempt, Problem, pageHeaders, sleep } from "./http";
import type { Answer, Body, Method, Path, Target } from "./routes";
import { askAgainNextTime } from "./sign-on";
import type { Role, Session } from "./types";
import { LEDGERS } from "./words";

export const session = signal<Session | undefined>(undefined);

/** While set, the sign-in dialog is up, with this as its reason. */
export const signInNeeded = signal<string | undefined>(undefined);
let waiting: (() => void)[] = [];

export const homeOf = (role: Role): string =>
  ({ board: "/board?wall", field: "/field", peer: "/field", dispatch: "/dispatch", staff: "/board", admin: "/admin" })[
    role
  ];

export const isStaff = (): boolean => session.value?.role === "staff" || session.value?.role === "admin";

/** Where consoles keep what they last knew. Pages share cookies, so any page's change of session ends it. */
export const MEMORIES = { dispatch: "dispatch-memory" };
/** The same for boards: a database of their own, so that a scan's way into the outbox never waits for it. */
export const memories = createStore("memories", "keyval");
let signedOut = false;

export const mayRemember = (): boolean => !signedOut && signInNeeded.value === undefined;

export async function forgetBoards(): Promise<void> {
  try {
    await Promise.all([clear(memories), delMany(Object.values(MEMORIES))]);
  } catch {
    // A browser that stores nothing has nothing to forget.
  }
}

export function untilSignedIn(reason?: string): Promise<void> {
  void forgetBoards();
  signInNeeded.value ??=
    reason ?? (session.value ? "Your session has ended. Sign in again: nothing you typed is lost." : "");
  return new Promise((resume) => waiting.push(resume));
}

export async function signIn(credential: { token?: string; user?: string; password?: string }): Promise<void> {
  await attempt("POST", "/v1/login", { body: credential });
  await resumeSignedIn();
}

/** Goes on with whatever waited for a session, now that the browser has its cookie. */
export async function resumeSignedIn(): Promise<void> {
  await forgetBoards();
  const fresh = await askSession();
  // What is on the screen was fetched with the old role's rights.
  if (session.value && session.value.role !== fresh.role) location.reload();
  session.value = fresh;
  signInNeeded.value = undefined;
  for (const resume of waiting) resume();
  waiting = [];
}

export async function signOut(): Promise<void> {
  signedOut = true;
  await forgetBoards();
  await attempt("POST", "/v1/logout").catch((error) => {
    signedOut = false;
    throw error;
  });
  askAgainNextTime();
  location.reload();
}

async function signedIn<T>(request: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof Problem) || error.status !== 401) throw error;
      await untilSignedIn();
    }
  }
}

export const read = <P extends Path<"GET">>(path: Target<P>, seconds?: number): Promise<Answer<"GET", P>> =>
  signedIn(() => attempt<"GET", P>("GET", path, { seconds }));

export const readBothLedgers = <P extends Path<"GET">>(
  pathFor: (drill: boolean) => Target<P>,
): Promise<Answer<"GET", P>[]> => Promise.all(LEDGERS.map((drill) => read<P>(pathFor(drill))));

/** The keys of writes whose outcome is not known. Pressing the button again must be the same request. */
const unsettled = new Map<string, { key: string; record?: string; since: number }>();

/** A subject is what a write is about, whatever value it gives. */
const latestBySubject = new Map<string, symbol>();
export const subjectOfFailure = new WeakMap<object, string>();
export const lastWritten = signal<{ subject: string } | undefined>(undefined);

/**
 * An old key gets the old answer, and changes nothing. So a PATCH or a PUT, which is safe to repeat, never reuses one,
 * and a step on a record does so only for a few minutes, and until another write to that record.
 */
function keyFor(method: string, path: string, request: string): string {
  const record = /^\/v1\/[^/?]+\/[^/?]+/.exec(path)?.[0];
  for (const [other, each] of unsettled) {
    const overtaken = other !== request && each.record === record;
    if (each.record && (overtaken || performance.now() - each.since > 5 * MINUTE)) unsettled.delete(other);
  }
  const key = unsettled.get(request)?.key ?? crypto.randomUUID();
  if (method !== "PATCH" && method !== "PUT") unsettled.set(request, { key, record, since: performance.now() });
  return key;
}

export async function write<M extends Method, P extends Path<M>, Sent = undefined>(
  method: M,
  path: Target<P>,
  body?: Sent & Body<M, P, Sent>,
  seconds?: number,
): Promise<Answer<M, P>> {
  const request = JSON.stringify([method, path, body, body instanceof Blob && body.size]);
  const key = keyFor(method, path, request);
  const subject = method === "PATCH" ? JSON.stringify([path, Object.keys(body ?? {})]) : request;
  const turn = Symbol();
  latestBySubject.set(subject, turn);
  // A retry must not land on top of a later change.
  const isLatest = (): boolean => method !== "PATCH" || latestBySubject.get(subject) === turn;
  const began = Date.now();
  function send(): Promise<Answer<M, P>> {
    // A report of capacity has no `at`. After a long sign-in, or a device's sleep, it would pass for new.
    if (path === "/v1/capacity" && Date.now() - began > MINUTE)
      throw new Error("These numbers have waited too long. Enter them again if they still hold.");
    return attempt<M, P, Sent>(method, path, { body, key, seconds });
  }
  try {
    for (let tries = 1; ; tries++) {
      try {
        const answer = await signedIn(send);
        unsettled.delete(request);
        lastWritten.value = { subject };
        return answer;
      } catch (error) {
        const passing = error instanceof Problem && error.passing;
        if (error instanceof Problem) subjectOfFailure.set(error, subject);
        if (!passing) unsettled.delete(request);
        if (!passing || tries === 3) throw error;
        await sleep(500);
        if (!isLatest()) throw error;
      }
    }
  } finally {
    if (latestBySubject.get(subject) === turn) latestBySubject.delete(subject);
  }
}

/** The members of a sign-in link. Its secret leaves the address bar and the history before anything else happens. */
export function takeLink(): URLSearchParams {
  const link = new URLSearchParams(location.hash.slice(1));
  if (link.has("token")) history.replaceState(null, "", location.pathname + location.search);
  return link;
}

/** Settles once the daemon has said who we are. It keeps trying while it can't be reached. */
export async function startSession(page: string | undefined, link = takeLink()): Promise<void> {
  if (page) pageHeaders["Intaked-Page"] = page;
  addEventListener("hashchange", () => location.hash.includes("token=") && location.reload());
  for (let token = link.get("token"); ; await sleep(2000)) {
    try {
      if (token) await signIn({ token });
      else session.value = await signedIn(askSession);
      break;
    } catch (error) {
      if (!(error instanceof Problem) || error.passing) continue;
      token = null;
      await untilSignedIn("That link no longer works. Sign in, or ask an administrator for a new one.");
      break;
    }
  }
  setInterval(() => askSession().catch(() => {}), MINUTE);
}
