// What every page is set in.

import { type ComponentChildren, type JSX, render } from "preact";
import { SignIn } from "./account";
import { Button } from "./forms";
import { homeOf, session, signInNeeded, signOut } from "./session";
import { applyTheme } from "./theme";
import { reporting, Toasts } from "./toasts";
import type { Role } from "./types";
import "./base.css";
import "./parts.css";
import "./colour.css";
import "./toasts.css";

interface Page {
  roles: Role[];
  View(): JSX.Element | null;
  /** More ways to sign in. */
  signIn?: ComponentChildren;
  /** To other pages, below the ways to sign in. */
  links?: ComponentChildren;
}

function Frame({ roles, View }: Page): JSX.Element {
  const who = session.value;
  if (who && roles.includes(who.role)) return <View />;
  return (
    <main class="alone stack">
      <h1>intaked</h1>
      {!who && signInNeeded.value === undefined && <p>Connecting to the hospital…</p>}
      {who && (
        <>
          <p>This page is not for the role {who.role}.</p>
          <a href={homeOf(who.role)}>Go to your page</a>
          <Button act={() => reporting(signOut())}>Sign out</Button>
        </>
      )}
    </main>
  );
}

const Root = (page: Page): JSX.Element => (
  <>
    <Frame {...page} />
    {signInNeeded.value !== undefined && <SignIn links={page.links}>{page.signIn}</SignIn>}
    <Toasts />
  </>
);

/** The first click of a double click may move another patient's button under the second. */
function ignoreDoubleClicks(event: MouseEvent): void {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest("button:not([data-repeats])")) {
    event.preventDefault();
    event.stopPropagation();
  }
}

export function showPage(page: Page): void {
  applyTheme();
  addEventListener("click", ignoreDoubleClicks, true);
  render(<Root {...page} />, document.body.appendChild(document.createElement("div")));
}
