import type { Diagnostic } from "../../spec/diagnostic.js";
import { counted, whole } from "../../spec/suggest.js";
import type { Table, Warned } from "../app.js";
import type { Filter } from "./filter.js";

export const SATURATION = {
  cause: "the state saturated: that many particles were clamped to their range",
  help: "the estimates there may be biased, so widen the `range` of the state, or keep it inside with `min` and `max`",
};
const MOST_ROWS_NAMED = 10;

/** Counts the particles that were clamped, over the batches of a track. */
export class SaturationTally {
  private readonly named: string[] = [];
  private rows = 0;
  private saturatedRows = 0;
  private total = 0;

  /** Takes off the last column, which has the counts. */
  take(rows: Table["rows"]): Table["rows"] {
    return rows.map((row) => {
      const count = Number(row[row.length - 1].floor());
      this.rows++;
      this.total += count;
      if (count > 0 && this.saturatedRows++ < MOST_ROWS_NAMED) this.named.push(`${this.rows} (${whole(count)})`);
      return row.slice(0, -1);
    });
  }

  warnings({ states }: Filter): Diagnostic[] {
    const { named, saturatedRows, total } = this;
    if (total === 0) return [];
    const more = saturatedRows > named.length ? ` and ${saturatedRows - named.length} more` : "";
    const message = `the state saturated: a particle was clamped to its range ${counted(total, "time")}, in row ${named.join(", ")}${more}`;
    return [
      { severity: "warning", message, span: states.length === 1 ? states[0].span : undefined, help: SATURATION.help },
    ];
  }
}

/** The same for a whole track. */
export function withSaturation(filter: Filter, { columns, rows }: Table): Table & Warned {
  const tally = new SaturationTally();
  return { columns: columns.slice(0, -1), rows: tally.take(rows), warnings: tally.warnings(filter) };
}
