import type { JSX } from "preact";

interface Props {
  /** Of 0 and 1. A barcode is one row. */
  rows: string[];
  title: string;
}

/** A barcode or QR code, always black on white, with its quiet zone. */
export function Code({ rows, title }: Props): JSX.Element {
  const linear = rows.length === 1;
  const [margin, height] = linear ? [10, 40] : [4, 1];
  const path = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map((run) => `M${run.index} ${y}h${run[0].length}v${height}h-${run[0].length}z`),
  );
  const box = [
    -margin,
    linear ? 0 : -margin,
    (rows[0]?.length ?? 0) + 2 * margin,
    linear ? height : rows.length + 2 * margin,
  ];
  return (
    <svg class="code" viewBox={box.join(" ")} role="img" aria-label={title} shape-rendering="crispEdges">
      <path d={path.join("")} />
    </svg>
  );
}
