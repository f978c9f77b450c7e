// Forms keep what was typed in the page itself, until it has been saved.
import type { ComponentChildren, JSX, Ref } from "preact";
import { useRef, useState } from "preact/hooks";
import { messageOf, Problem } from "./http";
import { label as labelFor } from "./words";

export type Values = Record<string, string>;

/** Trimmed. Ticked boxes of one name are joined by commas. */
export function valuesOf(form: HTMLFormElement): Values {
  const values: Values = {};
  for (const [name, value] of new FormData(form)) {
    const text = name.includes("password") ? String(value) : String(value).trim();
    values[name] = values[name] ? `${values[name]},${text}` : text;
  }
  return values;
}

/** What isn't a number is passed on as typed, for the daemon to name. */
export function numberOf(text: string | undefined): number | string | null {
  if (!text) return null;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

type Given<T> = { [Name in keyof T]?: NonNullable<T[Name]> };

/** Without the members that are empty. */
export const given = <T extends object>(values: T): Given<T> =>
  Object.fromEntries(
    Object.entries(values).filter(([, value]) => value !== "" && value !== null && value !== undefined),
  ) as Given<T>;

export function explanation(error: unknown): string {
  const faults = error instanceof Problem ? error.errors.filter((fault) => fault.pointer) : [];
  const said = faults.map((fault) => `${labelFor(fault.pointer.split("/").pop() ?? "")} ${fault.detail}.`);
  return said.join(" ") || messageOf(error);
}

interface FormProps {
  name: string;
  class?: string;
  /** Empties the form once it is saved. */
  resets?: boolean;
  formRef?: Ref<HTMLFormElement>;
  save(values: Values, form: HTMLFormElement): unknown;
  children: ComponentChildren;
}

export function Form({ name, class: kind = "stack", resets, formRef, save, children }: FormProps): JSX.Element {
  const [error, setError] = useState("");
  const busy = useRef(false);
  async function submit(event: JSX.TargetedSubmitEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (busy.current) return;
    const form = event.currentTarget;
    busy.current = true;
    form.ariaBusy = "true";
    try {
      await save(valuesOf(form), form);
      setError("");
      if (resets) form.reset();
    } catch (failure) {
      setError(explanation(failure));
    }
    busy.current = false;
    form.ariaBusy = null;
  }
  return (
    <form aria-label={name} class={kind} ref={formRef} onSubmit={submit} autocomplete="off">
      {children}
      {error && (
        <p class="notice bad" role="alert">
          {error}
        </p>
      )}
    </form>
  );
}

interface InputProps extends Omit<JSX.InputHTMLAttributes<HTMLInputElement>, "value" | "label"> {
  label: string;
  name: string;
  initial?: string | number | null;
  wide?: boolean;
}

export const Input = ({ label, initial, wide, ...input }: InputProps): JSX.Element => (
  <label class={wide ? "input wide" : "input"}>
    <span>{label}</span>
    <input dir="auto" defaultValue={String(initial ?? "")} {...input} />
  </label>
);

/** A program may type into it, so a scanner's listener leaves its keys alone. */
export const SecretInput = (input: InputProps): JSX.Element => (
  <Input type="password" required data-takes-keys {...input} />
);

interface ChoicesProps {
  legend: string;
  name: string;
  /** A value, or a value and its label. */
  options: (string | [string, string])[];
  initial?: string | string[] | null;
  multiple?: boolean;
  required?: boolean;
}

export const Choices = ({ legend, name, options, initial, multiple, required }: ChoicesProps): JSX.Element => (
  <fieldset class="choices wide">
    <legend>{legend}</legend>
    {options.map((option) => {
      const [value, text] = typeof option === "string" ? [option, labelFor(option)] : option;
      return (
        <label key={value}>
          <input
            type={multiple ? "checkbox" : "radio"}
            name={name}
            value={value}
            required={required}
            defaultChecked={[initial].flat().includes(value)}
          />
          {text}
        </label>
      );
    })}
  </fieldset>
);

interface ButtonProps extends Omit<JSX.ButtonHTMLAttributes<HTMLButtonElement>, "onClick"> {
  act(): unknown;
}

export const Button = ({ act, ...button }: ButtonProps): JSX.Element => (
  <button type="button" onClick={() => act()} {...button} />
);

export const Submit = ({ children }: { children: ComponentChildren }): JSX.Element => (
  <button type="submit" class="primary">
    {children}
  </button>
);

interface FoldProps {
  title: ComponentChildren;
  open?: boolean;
  children: ComponentChildren;
}

/** Its content is made when it is first opened, and then kept, with whatever was typed into it. */
export function Fold({ title, open, children }: FoldProps): JSX.Element {
  const [made, setMade] = useState(open);
  const [initially] = useState(open);
  return (
    <details open={initially} onToggle={() => setMade(true)}>
      <summary>{title}</summary>
      {made && <div class="stack">{children}</div>}
    </details>
  );
}
