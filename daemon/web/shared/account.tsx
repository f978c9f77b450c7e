// Signing in and out, and the menu of every page.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Dialog } from "./dialog";
import { Button, Fold, Form, Input, SecretInput, Submit } from "./forms";
import { attempt, sleep } from "./http";
import { isStaff, resumeSignedIn, session, signIn, signInNeeded, signOut, write } from "./session";
import { goToProvider, signOnFailure, watchSignOn } from "./sign-on";
import { ThemeChoice } from "./theme";
import { reporting, tell } from "./toasts";

const tokenIn = (text: string): string => /token=([^&]+)/.exec(text)?.[1] ?? text;

/** What the provider of single sign-on is called, if there is one. */
function useProvider(): string | null | undefined {
  const [provider, setProvider] = useState<string | null>();
  useEffect(() => {
    let wanted = true;
    const ask = (): unknown =>
      attempt("GET", "/v1/sign-on").then(
        (answer) => setProvider(answer.provider),
        () => sleep(2000).then(() => wanted && ask()),
      );
    ask();
    return () => {
      wanted = false;
    };
  }, []);
  return provider;
}

function SignOn({ provider }: { provider: string }): JSX.Element {
  const [going, setGoing] = useState(false);
  useEffect(() => watchSignOn(resumeSignedIn), []);
  async function go(): Promise<void> {
    setGoing(true);
    await goToProvider(session.value !== undefined);
    setGoing(false);
  }
  return (
    <>
      <Button class="primary" aria-busy={going} act={() => going || go()}>
        {going ? "Connecting…" : `Sign in with ${provider}`}
      </Button>
      {signOnFailure.value && (
        <p class="notice bad" role="alert">
          {signOnFailure.value}
        </p>
      )}
      <p class="soft">Or use a local account:</p>
    </>
  );
}

export function SignIn({ children, links }: { children?: ComponentChildren; links?: ComponentChildren }): JSX.Element {
  const provider = useProvider();
  return (
    <Dialog title="Sign in">
      {signInNeeded.value && <p class="notice">{signInNeeded.value}</p>}
      {children}
      {provider && <SignOn provider={provider} />}
      <Form name="Sign in" save={({ user = "", password = "" }) => signIn({ user, password })}>
        <Input label="User name" name="user" autocomplete="username" autocapitalize="none" required />
        <SecretInput label="Password" name="password" autocomplete="current-password" />
        <button type="submit" class={provider ? "" : "primary"}>
          Sign in
        </button>
      </Form>
      <Fold title="Use a token or a link">
        <Form name="Sign in with a token" save={({ token = "" }) => signIn({ token: tokenIn(token) })}>
          <SecretInput label="Token or link" name="token" />
          <Submit>Use it</Submit>
        </Form>
      </Fold>
      {links && <nav aria-label="Pages">{links}</nav>}
    </Dialog>
  );
}

function PasswordChange({ done }: { done(): void }): JSX.Element {
  async function save(values: Record<string, string>): Promise<void> {
    await write("POST", "/v1/password", values);
    tell({ text: "Your password is changed." });
    done();
  }
  return (
    <Form name="Change password" save={save}>
      <SecretInput label="Present password" name="old_password" autocomplete="current-password" />
      <SecretInput label="New password" name="password" autocomplete="new-password" minLength={8} />
      <Submit>Change it</Submit>
    </Form>
  );
}

interface MenuProps {
  leaving?(): Promise<void>;
  children?: ComponentChildren;
}

export function Menu({ leaving, children }: MenuProps): JSX.Element {
  const [open, setOpen] = useState(false);
  const who = session.value;
  const leave = async (): Promise<void> => {
    setOpen(false);
    await leaving?.();
    await signOut();
  };
  return (
    <>
      <Button act={() => setOpen(true)}>Menu</Button>
      {open && who && (
        <Dialog title={`${who.name} (${who.role})`} close={() => setOpen(false)}>
          {children}
          {isStaff() && (
            <nav class="row" aria-label="Pages">
              <a href="/board">Board</a>
              <a href="/board?wall">Wall</a>
              <a href="/field">Field</a>
              <a href={location.search.includes("drill") ? "/family?drill" : "/family"}>Family desk</a>
              {who.role === "admin" && <a href="/admin">Administration</a>}
            </nav>
          )}
          <ThemeChoice />
          {who.with_password && (
            <Fold title="Change password">
              <PasswordChange done={() => setOpen(false)} />
            </Fold>
          )}
          <Button act={() => reporting(leave())}>Sign out</Button>
        </Dialog>
      )}
    </>
  );
}
