// Single sign-on: going to the provider, and hearing how it went.

import { signal } from "@preact/signals";
import { attempt, messageOf } from "./http";

const WAY_BACK = "sign-on way back";
const FAILURE = "sign-on failure";
const ASK_AGAIN = "sign-on asks again";

/** Tells the other windows. A message is what went wrong, or empty. */
const news = new BroadcastChannel("sign-on");

function take(name: string): string | null {
  const value = sessionStorage.getItem(name);
  sessionStorage.removeItem(name);
  return value;
}

export const signOnFailure = signal(take(FAILURE) ?? "");

/** The provider has a session of its own, and would let the next person at this desk in as the last one. */
export const askAgainNextTime = (): void => localStorage.setItem(ASK_AGAIN, "yes");

/**
 * A page that is at work stays, with what was typed into it and its leave to make a sound, and the provider gets a
 * window of its own. Any other page goes there itself.
 */
export async function goToProvider(atWork: boolean): Promise<void> {
  take(WAY_BACK);
  signOnFailure.value = "";
  const popup = atWork ? open("", "_blank", "popup,width=520,height=680") : null;
  try {
    const body = { ask_again: atWork || localStorage.getItem(ASK_AGAIN) !== null };
    const { url } = await attempt("POST", "/v1/sign-on", { body, seconds: 15 });
    if (popup) popup.opener = null;
    else sessionStorage.setItem(WAY_BACK, location.href);
    (popup ?? window).location.assign(url);
  } catch (error) {
    popup?.close();
    signOnFailure.value = messageOf(error);
  }
}

/** Until the result is called, runs `signedIn` when another window has signed this browser in. */
export function watchSignOn(signedIn: () => Promise<void>): () => void {
  news.onmessage = async ({ data }: MessageEvent<string>) => {
    signOnFailure.value = data || ((await signedIn().catch(messageOf)) ?? "");
  };
  return () => {
    news.onmessage = null;
    signOnFailure.value = "";
  };
}

async function failureOf(brought: URLSearchParams): Promise<string> {
  const [state, code, error, iss] = ["state", "code", "error", "iss"].map((name) => brought.get(name) || undefined);
  try {
    await attempt("POST", "/v1/sign-on/finish", { body: { state, code, error, iss }, seconds: 40 });
    localStorage.removeItem(ASK_AGAIN);
    return "";
  } catch (failure) {
    askAgainNextTime(); // or a wrong account could never be changed for the right one
    return messageOf(failure);
  }
}

/** For the page that the provider sends the browser to. The way back never leaves this tab, so no link can set it. */
export async function comeBack(): Promise<void> {
  const brought = new URLSearchParams(location.search);
  history.replaceState(null, "", location.pathname);
  const back = take(WAY_BACK);
  if (brought.has("state")) {
    const failure = await failureOf(brought);
    news.postMessage(failure);
    sessionStorage.setItem(FAILURE, failure);
    if (!back) close();
  }
  location.replace(back?.startsWith(`${location.origin}/`) ? back : "/");
}
