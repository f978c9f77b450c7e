// An incident's HICS forms. They are fetched, since a plain link would not be sent with this page's sign-in.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { pageHeaders } from "../shared/http";
import { url } from "../shared/routes";
import { reporting } from "../shared/toasts";
import type { Incident } from "../shared/types";

const FORMS = { hics254: "HICS 254, patient tracking", hics259: "HICS 259, casualty report" };

async function fetchForm({ id }: Incident, form: string, format: "html" | "xlsx"): Promise<Blob> {
  const path = url("/v1/incidents/{id}/forms/{form}", { id, form, format });
  const response = await fetch(path, { headers: pageHeaders }).catch(() => {
    throw new Error("The hospital can't be reached.");
  });
  if (response.ok) return response.blob();
  throw new Error((await response.json().catch(() => ({}))).detail ?? `Error ${response.status}.`);
}

/** The tab opens before the form has come, while the browser still puts it down to the tap. */
async function openForm(incident: Incident, form: string): Promise<void> {
  const tab = open() as (Window & typeof globalThis) | null;
  if (!tab) throw new Error("The browser blocked a new tab. Allow pop-ups for this page.");
  try {
    const html = await (await fetchForm(incident, form, "html")).text();
    // The tab shares this page's security policy, under which only a script may set styles.
    const [element = "", rules = ""] = /<style>(.*?)<\/style>/s.exec(html) ?? [];
    const bare = html.replace(element, "").replaceAll("<col style=", "<col data-style=");
    const page = new DOMParser().parseFromString(bare, "text/html");
    for (const column of page.querySelectorAll("col")) column.style.cssText = column.dataset.style ?? "";
    const styles = new tab.CSSStyleSheet();
    styles.replaceSync(rules);
    tab.document.adoptedStyleSheets = [styles];
    tab.document.documentElement.replaceWith(page.documentElement);
  } catch (error) {
    tab.close();
    throw error;
  }
}

async function saveForm(incident: Incident, form: string): Promise<void> {
  const href = URL.createObjectURL(await fetchForm(incident, form, "xlsx"));
  Object.assign(document.createElement("a"), { href, download: `${form}.xlsx` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const HicsForms = ({ incident }: { incident: Incident }): JSX.Element => (
  <fieldset class="stack">
    <legend>Forms of {incident.name}</legend>
    {Object.entries(FORMS).map(([form, title]) => (
      <p key={form} class="row">
        <Button class="grow" act={() => reporting(openForm(incident, form))}>
          {title}
        </Button>
        <Button aria-label={`xlsx: ${title}`} act={() => reporting(saveForm(incident, form))}>
          xlsx
        </Button>
      </p>
    ))}
  </fieldset>
);
