import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Menu } from "../shared/account";
import { Button } from "../shared/forms";
import { showPage } from "../shared/page";
import { session, startSession } from "../shared/session";
import { spellingsOf } from "../shared/spelling";
import { joined, keyOf } from "../shared/words";
import { Card } from "./card";
import { NewInquiry } from "./fields";
import {
  drill,
  type Inquiry,
  inquiries,
  keepFresh,
  listTrouble,
  narrowedTo,
  searches,
  showClosed,
  showingClosed,
} from "./state";
import { Withholding } from "./withholding";
import "./family.css";

function mentions(inquiry: Inquiry, words: string): boolean {
  const known = spellingsOf(joined([inquiry.name, inquiry.inquirer, inquiry.callback, inquiry.description])).join(" ");
  const typed = words.split(/[\s,]+/).filter(keyOf);
  return typed.every((word) => spellingsOf(word).some((spelling) => known.includes(spelling)));
}

function Inquiries(): JSX.Element {
  const words = narrowedTo.value;
  const all = inquiries.value;
  const shown = all?.filter((inquiry) => mentions(inquiry, words)) ?? [];
  return (
    <section class="stack" aria-label="Inquiries">
      <div class="row">
        <h2 class="grow">
          Inquiries <span class="soft">{all && (words ? `${shown.length} of ${all.length}` : all.length)}</span>
        </h2>
        <input
          type="search"
          aria-label="Find an inquiry"
          placeholder="Find an inquiry"
          value={words}
          onInput={(event) => {
            narrowedTo.value = event.currentTarget.value;
          }}
        />
        {[false, true].map((closed) => (
          <Button
            key={closed}
            class="choice"
            aria-pressed={showingClosed.value === closed}
            act={() => showClosed(closed)}
          >
            {closed ? "Closed" : "Open"}
          </Button>
        ))}
      </div>
      {listTrouble.value && (
        <p class="notice bad" role="alert">
          NOT LIVE: {listTrouble.value}
        </p>
      )}
      {!all && !listTrouble.value && <p class="soft">Loading…</p>}
      {all?.length === 0 && <p class="card soft">No {showingClosed.value ? "closed" : "open"} inquiries.</p>}
      {shown.map((inquiry) => (
        <Card key={inquiry.id} inquiry={inquiry} search={searches.value[inquiry.id]} />
      ))}
    </section>
  );
}

function Desk(): JSX.Element {
  useEffect(() => {
    void keepFresh();
    document.addEventListener("visibilitychange", () => document.hidden || keepFresh());
  }, []);
  return (
    <>
      <header class="top">
        <h1 class="grow">Family desk, at {session.value?.hospital.name}</h1>
        {drill && <b class="mark drill">DRILL: nobody here is real</b>}
        <Menu>
          <a href={drill ? "/family" : "/family?drill"}>{drill ? "Leave drill mode" : "Switch to drill mode"}</a>
        </Menu>
      </header>
      <main>
        <NewInquiry />
        <Inquiries />
        <Withholding />
      </main>
    </>
  );
}

showPage({ roles: ["staff", "admin"], View: Desk });
// The desk is opened from the board, and shares its sign-in.
void startSession("board");
