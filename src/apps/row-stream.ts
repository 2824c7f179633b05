import type { RowStream, Table, Warned } from "./app.js";

/** Few enough that a batch of exact numbers dies young, which keeps the heap small. */
const BATCH_VALUES = 2 ** 12;

export const batchRows = (columns: number): number => Math.ceil(BATCH_VALUES / Math.max(1, columns));

/** All of a stream's results for a table that is at hand. */
export function runWhole(stream: RowStream, input: Table): Table & Warned {
  const rows = [...stream.push(input), ...stream.end()].flat();
  return { columns: stream.columns, rows, ...(stream.warnings && { warnings: stream.warnings() }) };
}
