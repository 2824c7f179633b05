/** Rows as aligned text. The first `textColumns` are set left, and the rest right. */
export function columns(rows: readonly (readonly string[])[], textColumns: number): string[] {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  const padded = (text: string, at: number) => (at < textColumns ? text.padEnd(widths[at]) : text.padStart(widths[at]));
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}
