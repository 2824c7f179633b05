import type { Diagnostic } from "../../spec/diagnostic.js";
import { counted, whole } from "../../spec/suggest.js";
import type { Table, Warned } from "../app.js";
import type { Filter } from "./filter.js";

export const SATURATION = {
  cause: "the state saturated: that many particles were clamped to their range",
  help: "the estimates there may be biased, so widen the `range` of the state, or keep it inside with `min` and `max`",
};
const MOST_ROWS_NAMED = 10;

/** Takes off the last column, which counts the particles that were clamped, and warns of any. */
export function withSaturation({ states }: Filter, { columns, rows }: Table): Table & Warned {
  const found = rows.flatMap((row, at) => {
    const count = row[columns.length - 1].toNumber();
    return count > 0 ? { row: at + 1, count } : [];
  });
  const named = found.slice(0, MOST_ROWS_NAMED).map(({ row, count }) => `${row} (${whole(count)})`);
  const more = found.length > named.length ? ` and ${found.length - named.length} more` : "";
  const total = found.reduce((sum, { count }) => sum + count, 0);
  const warning: Diagnostic = {
    severity: "warning",
    message: `the state saturated: a particle was clamped to its range ${counted(total, "time")}, in row ${named.join(", ")}${more}`,
    span: states.length === 1 ? states[0].span : undefined,
    help: SATURATION.help,
  };
  return {
    columns: columns.slice(0, -1),
    rows: rows.map((row) => row.slice(0, -1)),
    warnings: found.length > 0 ? [warning] : [],
  };
}
