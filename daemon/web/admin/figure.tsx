// One headline number.

import type { ComponentChildren, JSX } from "preact";

export const minutes = (value: number): string => `${Math.round(value * 10) / 10} min`;

export const Figure = ({
  name,
  value,
  children,
}: {
  name: string;
  value: ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element => (
  <li>
    <span class="soft">{name}</span>
    {value === null || value === undefined ? <b class="soft">No data</b> : <b>{value}</b>}
    {value !== null && value !== undefined && <span>{children}</span>}
  </li>
);
