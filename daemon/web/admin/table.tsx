import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../shared/forms";

interface TableProps<T> {
  title: string;
  rows: T[];
  /** By heading. One that begins with a space is for screen readers only. */
  columns: Record<string, (row: T) => ComponentChildren>;
  empty?: string;
}

export function Table<T>({ title, rows, columns, empty = "None." }: TableProps<T>): JSX.Element {
  if (!rows.length) return <p class="soft">{empty}</p>;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls must be reachable by keyboard
    <div class="scrolls" tabIndex={0}>
      <table aria-label={title}>
        <thead>
          <tr>
            {Object.keys(columns).map((heading) => (
              <th key={heading} scope="col">
                <span class={heading.startsWith(" ") ? "unseen" : ""}>{heading}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row}>
              {Object.entries(columns).map(([heading, cell]) => (
                <td key={heading}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Newer and older, over a list's cursors. */
export function usePages(): { cursor?: string; Pager(props: { next: string | null }): JSX.Element; reset(): void } {
  const [cursors, setCursors] = useState<string[]>([]);
  const Pager = ({ next }: { next: string | null }): JSX.Element => (
    <div class="row">
      {cursors.length > 0 && <Button act={() => setCursors(cursors.slice(0, -1))}>Newer</Button>}
      {next && <Button act={() => setCursors([...cursors, next])}>Older</Button>}
    </div>
  );
  return { cursor: cursors.at(-1), Pager, reset: () => setCursors([]) };
}
