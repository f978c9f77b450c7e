// One attempt at one request. The service worker uses this too, so nothing here knows of a page.
import type { Remark } from "./types";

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

export interface Options {
  body?: unknown;
  key?: string;
  seconds?: number;
}

export async function attempt<T>(method: string, path: string, { body, key, seconds = 10 }: Options = {}): Promise<T> {
  const headers: Record<string, string> = { ...pageHeaders };
  if (body !== undefined)
    headers["Content-Type"] = body instanceof Blob ? "application/octet-stream" : "application/json";
  if (key) headers["Idempotency-Key"] = key;
  let response: Response;
  let answer: { detail?: string; errors?: Remark[] } | undefined;
  try {
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    response = await fetch(path, { method, headers, body: sent, signal: AbortSignal.timeout(seconds * 1000) });
    // Anything but JSON is not the daemon's answer: a proxy's, or a captive portal's.
    answer = response.status === 204 ? undefined : await response.json();
  } catch {
    throw new Problem(0, "The hospital can't be reached.");
  }
  if (!response.ok) throw new Problem(response.status, answer?.detail ?? `Error ${response.status}.`, answer?.errors);
  return answer as T;
}

/** "?a=1&b=2" of the members that have a value. */
export function query(members: Record<string, string | number | boolean | null | undefined>): string {
  const given = Object.entries(members).filter(([, value]) => value !== undefined && value !== null && value !== "");
  return `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

export const sleep = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));
