// A radio call that is half typed when the page reloads. It stays in this tab only.

import { type Values, valuesOf } from "../shared/forms";

const NAME = "radio-call";

/** The values of the call's form, and then of each listed patient's. Empty if no call was open. */
export const savedDraft = (): Values[] => JSON.parse(sessionStorage.getItem(NAME) ?? "[]");

export const saveDraft = (forms: HTMLFormElement[]): void =>
  sessionStorage.setItem(NAME, JSON.stringify(forms.map(valuesOf)));

export const dropDraft = (): void => sessionStorage.removeItem(NAME);

/** As if typed again, so that the buttons beside a field follow. */
export function fillForm(form: HTMLFormElement, values: Values = {}): void {
  for (const input of form.querySelectorAll("input")) {
    const value = values[input.name];
    if (!value) continue;
    if (input.type === "radio" || input.type === "checkbox") input.checked = value.split(",").includes(input.value);
    else input.value = value;
    input.dispatchEvent(new Event("input"));
  }
}
