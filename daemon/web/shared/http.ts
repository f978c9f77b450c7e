// One attempt at one request. The service worker uses this too, so nothing here knows of a page.
import type { Answer, Body, Method, Path, Target } from "./routes";
import type { Remark, Schemas } from "./types";

export class Problem extends Error {
  constructor(
    /** 0 if no answer came. */
    readonly status: number,
    detail: string,
    readonly errors: Remark[] = [],
  ) {
    super(detail);
  }

  /** The same request may well succeed later. */
  get passing(): boolean {
    return this.status === 0 || this.status === 429 || this.status > 500;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Sent with every request: the page's name chooses its cookie. */
export const pageHeaders: Record<string, string> = {};

interface Options<Sent> {
  body?: Sent;
  key?: string;
  seconds?: number;
}

export async function attempt<M extends Method, P extends Path<M>, Sent = undefined>(
  method: M,
  path: Target<P>,
  { body, key, seconds = 10 }: Options<Sent & Body<M, P, Sent>> = {},
): Promise<Answer<M, P>> {
  const headers: Record<string, string> = { ...pageHeaders };
  if (body !== undefined)
    headers["Content-Type"] = body instanceof Blob ? "application/octet-stream" : "application/json";
  if (key) headers["Idempotency-Key"] = key;
  let response: Response;
  let answer: unknown;
  try {
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    response = await fetch(path, { method, headers, body: sent, signal: AbortSignal.timeout(seconds * 1000) });
    // Anything but JSON is not the daemon's answer: a proxy's, or a captive portal's.
    answer = response.status === 204 ? undefined : await response.json();
  } catch {
    throw new Problem(0, "The hospital can't be reached.");
  }
  // Here the pages take the daemon at its word. The tests hold its answers to the same document.
  if (response.ok) return answer as Answer<M, P>;
  const problem = answer as Partial<Schemas["Problem"]> | null;
  throw new Problem(response.status, problem?.detail ?? `Error ${response.status}.`, problem?.errors);
}

export const sleep = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));
