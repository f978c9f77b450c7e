// A keyboard scanner types a tag very fast, and then Enter or Tab, into whatever has the focus.

const FASTEST_FINGERS = 50; // milliseconds a key, on average
/** A few keys, such as M12, can be rolled off faster than that. */
const FASTEST_ROLL = 20;
const LONGEST_ROLL = 5;
const PAUSE = 200;
/** How long a field that takes a scan waits for one. */
const READY_FOR = 30_000;
/** A password manager goes on from the user name to the password sooner than this. */
const AUTO_TYPE_PAUSE = 700;

type Editable = HTMLInputElement | HTMLTextAreaElement;

const isEditable = (target: unknown): target is Editable =>
  target instanceof HTMLTextAreaElement ||
  (target instanceof HTMLInputElement && !["radio", "checkbox"].includes(target.type));

const isSearch = (target: unknown): boolean => isEditable(target) && target.hasAttribute("data-searches");

interface Burst {
  text: string;
  /** Keys of the number row. A stuck Shift or a French layout makes other signs of them. */
  numberKeys: number;
  began: number;
  last: number;
  field?: Editable;
  /** What each field held before. A dialog that opens can take the focus in the middle of a scan. */
  before: Map<Editable, string>;
}

const isScan = ({ text, numberKeys, began }: Burst, time: number): boolean =>
  text.length >= 3 && (/\d/.test(text) || numberKeys >= 4) && (time - began) / text.length < FASTEST_FINGERS;

const mayBeRolled = ({ text, began, field }: Burst, time: number): boolean =>
  !!field?.closest("[data-typed-fast]") && text.length <= LONGEST_ROLL && (time - began) / text.length >= FASTEST_ROLL;

function put(field: Editable, text: string): void {
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

function swallow(event: KeyboardEvent): void {
  event.preventDefault();
  event.stopPropagation();
}

export interface ScanListener {
  listening(): boolean;
  tagBox(): HTMLInputElement | null;
  /** Whether a patient on the board has this very tag. */
  knows(text: string): boolean;
  scanned(tag: string): void;
  /** Scanned into a field with data-searches. */
  searched(tag: string): void;
  /** Typed on nothing, too slowly to be sure that it is a tag. */
  strayed(text: string): void;
  /** Scanned into a field that asked for it. `takeBack` empties that again. */
  filled(text: string, label: string, takeBack: () => void): void;
}

/**
 * A scan is taken back out of the field that it landed in, and its Enter sends no form. Keys that land on nothing
 * are shown in the tag box. A field with data-takes-scan keeps one scan as its text, if it is empty and was just
 * chosen. One with data-takes-keys holds a secret, which may be typed by a program: only a known tag is a scan there.
 * One with data-searches has every scan searched for, until it has lain unused for as long.
 * Within data-typed-fast, so it is with a few keys that a hurried typist could have rolled off.
 */
class Scanner {
  private burst?: Burst;
  /** Set while the tag box has the focus only because keys landed on nothing. */
  private borrowed?: { from: EventTarget | null };
  private ready?: { field: Editable; since: number };
  private searchedAt = Number.NEGATIVE_INFINITY;
  private userNameTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly listener: ScanListener) {}

  onChoice({ type, target, timeStamp }: Event): void {
    if (type === "pointerdown" ? target === this.listener.tagBox() : target !== this.listener.tagBox())
      this.borrowed = undefined;
    if (isSearch(target)) this.searchedAt = timeStamp;
    const takes = isEditable(target) && target.hasAttribute("data-takes-scan");
    this.ready = takes ? { field: target, since: timeStamp } : undefined;
  }

  onKey(event: KeyboardEvent): void {
    if (!this.listener.listening()) return;
    if (this.burst && event.timeStamp - this.burst.last > PAUSE) {
      if (isSearch(this.burst.field)) this.searchedAt = this.burst.last;
      this.burst = undefined;
    }
    if (event.key === "Enter" || event.key === "Tab") {
      const { burst } = this;
      this.burst = undefined;
      if (burst && this.isTag(burst, event.timeStamp)) this.endScan(event, burst);
      else if (this.borrowed && event.target === this.listener.tagBox()) this.endStray(event);
      if (event.target === this.ready?.field) this.ready = undefined;
    } else if (event.key.length === 1 && !event.repeat && !event.metaKey && event.ctrlKey === event.altKey) {
      this.add(event);
    }
  }

  private add(event: KeyboardEvent): void {
    clearTimeout(this.userNameTimer);
    if (!this.burst && !isEditable(event.target) && event.key !== " " && !document.querySelector("dialog[open]")) {
      this.listener.tagBox()?.focus();
      this.borrowed = { from: event.target };
    }
    const field = isEditable(document.activeElement) ? document.activeElement : undefined;
    this.burst ??= { text: "", numberKeys: 0, began: event.timeStamp, last: event.timeStamp, field, before: new Map() };
    if (field && !this.burst.before.has(field)) this.burst.before.set(field, field.value);
    this.burst.text += event.key;
    if (event.code.startsWith("Digit")) this.burst.numberKeys++;
    this.burst.last = event.timeStamp;
  }

  private isTag(burst: Burst, time: number): boolean {
    const { field, text } = burst;
    // Words with spaces, in a field, are someone's message and no tag.
    if (field !== this.listener.tagBox() && text.includes(" ")) return false;
    const inDoubt = field?.hasAttribute("data-takes-keys") || mayBeRolled(burst, time);
    return isScan(burst, time) && (!inDoubt || this.listener.knows(text));
  }

  private endScan(event: KeyboardEvent, burst: Burst): void {
    const { field, text, before, began } = burst;
    if (event.key === "Tab" && field?.autocomplete === "username" && !this.listener.knows(text)) {
      this.userNameTimer = setTimeout(() => {
        field.focus();
        this.takeOut(burst);
      }, AUTO_TYPE_PAUSE);
      return;
    }
    swallow(event);
    if (isSearch(field) && began - this.searchedAt < READY_FOR) {
      this.searchedAt = began;
      this.listener.searched(text);
    } else if (field && field === this.ready?.field && !before.get(field) && began - this.ready.since < READY_FOR) {
      field.value = text;
      this.listener.filled(text, field.labels?.[0]?.textContent ?? "a field", () => put(field, ""));
    } else {
      this.takeOut(burst);
    }
  }

  private takeOut({ text, before }: Burst): void {
    for (const [field, value] of before) put(field, field === this.listener.tagBox() ? "" : value);
    this.giveFocusBack();
    this.listener.scanned(text);
  }

  private endStray(event: KeyboardEvent): void {
    const box = this.listener.tagBox();
    const text = box?.value.trim();
    if (!box || !text) return;
    swallow(event);
    put(box, "");
    this.giveFocusBack();
    if (this.listener.knows(text)) this.listener.scanned(text);
    else this.listener.strayed(text);
  }

  private giveFocusBack(): void {
    if (!this.borrowed) return;
    const { from } = this.borrowed;
    this.borrowed = undefined;
    this.listener.tagBox()?.blur();
    if (from instanceof HTMLElement) from.focus();
  }
}

export function listenForScans(listener: ScanListener): void {
  const scanner = new Scanner(listener);
  addEventListener("keydown", (event) => scanner.onKey(event), true);
  for (const type of ["focusin", "pointerdown"]) addEventListener(type, (event) => scanner.onChoice(event), true);
}
