import { createReadStream } from "node:fs";
import type { InputColumn, RowLimit, Table } from "../apps/app.js";
import { defaultTable, TableReader } from "../apps/read-table.js";
import { invalid, type Span } from "../spec/diagnostic.js";
import { FileDecoder } from "../spec/encoding.js";
import { whole } from "../spec/suggest.js";
import { diskFailure } from "../tools/disk.js";
import { printDiagnostics } from "./terminal.js";

const PIECE_BYTES = 2 ** 16;
export const MOST_LINE_CHARACTERS = 1_000_000;
/** A simulation's data and results are all held in memory. */
export const MOST_SIMULATED_DATA_ROWS = 2 ** 20;
export const MOST_SIMULATED_VALUES = 2 ** 21;

/** The data of `run`, a batch at a time. Nothing more is read until the next is asked for. */
export async function* inputBatches(
  path: string | undefined,
  columns: readonly InputColumn[],
  limit?: RowLimit,
): AsyncGenerator<Table> {
  const isFile = path !== undefined && path !== "-";
  const defaults = path === undefined ? defaultTable(columns) : undefined;
  if (!isFile && process.stdin.isTTY) {
    if (!defaults) throw invalid("`run` needs data", { help: "give --input FILE.csv, or pipe CSV in" });
    return yield defaults;
  }
  const name = isFile ? path : "standard input";
  const [decoder, reader] = [new FileDecoder(name), new TableReader(name, columns, limit)];
  let [isBlank, lineCharacters] = [true, 0];
  for await (const { bytes, isLast } of evenPieces(isFile ? createReadStream(path) : process.stdin, name)) {
    const text = decoder.decode(bytes, isLast);
    isBlank &&= text.trim() === "";
    if (isLast && isBlank && defaults) return yield defaults;
    const lastBreak = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"));
    lineCharacters = lastBreak < 0 ? lineCharacters + text.length : text.length - lastBreak;
    if (lineCharacters > MOST_LINE_CHARACTERS)
      throw invalid(`${name} has a line of more than ${whole(MOST_LINE_CHARACTERS)} characters`, {
        help: "give each item a line of its own",
      });
    const batch = reader.read(text, isLast);
    printDiagnostics(batch.warnings ?? []);
    yield batch;
  }
}

/** Of one size, so that how a file is read does not depend on how a pipe happened to deliver it. */
async function* evenPieces(source: AsyncIterable<Buffer>, name: string) {
  let held = Buffer.alloc(0);
  try {
    for await (const chunk of source) {
      held = Buffer.concat([held, chunk]);
      for (; held.length > PIECE_BYTES; held = held.subarray(PIECE_BYTES))
        yield { bytes: held.subarray(0, PIECE_BYTES), isLast: false };
    }
  } catch (error) {
    throw diskFailure(`read ${name}`, error);
  }
  yield { bytes: held, isLast: true };
}

/** All the data at once, for `--engine rtl`. */
export async function wholeInput(batches: AsyncIterable<Table>): Promise<Table> {
  const held: { readonly batch: Table; readonly before: number }[] = [];
  let rows = 0;
  for await (const batch of batches) {
    const most = Math.min(MOST_SIMULATED_DATA_ROWS, Math.floor(MOST_SIMULATED_VALUES / batch.columns.length));
    if (rows + batch.rows.length > most)
      throw invalid(`--engine rtl takes at most ${whole(most)} rows of this data`, {
        span: batch.spanOfRow?.(most - rows),
        label: "the first row too many",
        help: "the model gives the same results",
      });
    held.push({ batch, before: rows });
    rows += batch.rows.length;
  }
  const [{ batch: first }] = held;
  if (held.length === 1) return first;
  return {
    columns: first.columns,
    rows: held.flatMap(({ batch }) => batch.rows),
    spanOfRow(row) {
      const { batch, before } = held.findLast((each) => each.before <= row) ?? held[0];
      return batch.spanOfRow?.(row - before) as Span;
    },
  };
}
