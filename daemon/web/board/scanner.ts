// A keyboard scanner types a tag very fast, and then Enter or Tab, into whatever has the focus.

const FASTEST_FINGERS = 50; // milliseconds a key, on average
const PAUSE = 200;

type Editable = HTMLInputElement | HTMLTextAreaElement;

const isEditable = (target: unknown): target is Editable =>
  target instanceof HTMLTextAreaElement ||
  (target instanceof HTMLInputElement && !["radio", "checkbox"].includes(target.type));

interface Burst {
  text: string;
  began: number;
  last: number;
  field?: Editable;
  before: string;
  /** Where the focus was, if it was taken to the tag box. */
  from?: HTMLElement;
}

const isScan = ({ text, began }: Burst, time: number): boolean =>
  text.length >= 3 && /\d/.test(text) && (time - began) / text.length < FASTEST_FINGERS;

/**
 * A scan is taken back out of the field that it landed in, and its Enter sends no form. Keys that land on nothing
 * go to the tag box, which also serves slow scanners. A field with data-takes-scan keeps a scan as its text, and
 * one with data-takes-keys is left alone altogether.
 */
export function listenForScans(tagBox: () => HTMLInputElement | null, scanned: (tag: string) => void): () => void {
  let burst: Burst | undefined;

  function begin(event: KeyboardEvent): Burst {
    const moves = !isEditable(event.target) && event.key !== " " && !document.querySelector("dialog[open]");
    if (moves) tagBox()?.focus();
    const field = isEditable(document.activeElement) ? document.activeElement : undefined;
    const from = moves && event.target instanceof HTMLElement ? event.target : undefined;
    return { text: "", began: event.timeStamp, last: event.timeStamp, field, before: field?.value ?? "", from };
  }

  function end(event: KeyboardEvent, { text, field, before, from }: Burst): void {
    event.preventDefault();
    event.stopPropagation();
    if (field?.hasAttribute("data-takes-scan")) {
      field.value = text;
      return;
    }
    if (field) {
      field.value = field === tagBox() ? "" : before;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    from?.focus();
    scanned(text);
  }

  function onKey(event: KeyboardEvent): void {
    if (event.target instanceof Element && event.target.hasAttribute("data-takes-keys")) return;
    if (burst && event.timeStamp - burst.last > PAUSE) burst = undefined;
    if (event.key === "Enter" || event.key === "Tab") {
      // Words with spaces, in a field, are someone's message and no tag.
      const prose = burst?.field !== tagBox() && burst?.text.includes(" ");
      if (burst && !prose && isScan(burst, event.timeStamp)) end(event, burst);
      burst = undefined;
    } else if (event.key.length === 1 && !event.repeat && !event.metaKey && event.ctrlKey === event.altKey) {
      burst ??= begin(event);
      burst.text += event.key;
      burst.last = event.timeStamp;
    }
  }

  addEventListener("keydown", onKey, true);
  return () => removeEventListener("keydown", onKey, true);
}
