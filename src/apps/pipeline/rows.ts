import { Rational } from "../../numbers/rational.js";
import { invalid } from "../../spec/diagnostic.js";
import { whole } from "../../spec/suggest.js";
import type { RowStream, Table } from "../app.js";
import { EXACT_DOUBLE_BITS, WordQueue } from "../kernel/word-queue.js";
import { batchRows } from "../row-stream.js";
import { writtenResults } from "./host.js";
import { runProgram } from "./model.js";
import type { PlannedPipeline } from "./planning.js";
import type { PipelineSpec } from "./schema.js";
import { type ArrayFormat, storedWord } from "./storage.js";

/** The model needs a few times as much, for the copies that a call makes. */
export const MOST_HELD_BYTES = 128 * 2 ** 20;
/** For one value. */
const BYTES = { double: 8, wide: 48, exact: 128 };

/** A call needs its whole arrays, so they are gathered as words, and the results come at the end. */
export function pipelineRows(spec: PipelineSpec, { engines, storage, warnings }: PlannedPipeline): RowStream {
  const written = writtenResults(spec);
  const stored = new Map<string, WordQueue>();
  // A result that no call writes is an input, and comes back as it was given.
  const echoed = new Map(
    spec.results.filter((array) => !written.includes(array)).map((array) => [array, [] as Rational[]]),
  );
  const rowBytes = [...storage.arrays.values()].reduce(
    (sum, { width }) => sum + (width <= EXACT_DOUBLE_BITS ? BYTES.double : BYTES.wide),
    echoed.size * BYTES.exact,
  );
  const mostRows = Math.floor(MOST_HELD_BYTES / rowBytes);
  const check = (batch: Table, before: number) => {
    if (before + batch.rows.length <= mostRows) return;
    throw invalid(`\`run\` holds a pipeline's arrays whole, and has room for ${whole(mostRows)} rows of this one`, {
      span: batch.spanOfRow?.(mostRows - before),
      help: "split the data, or use the host program that `build` writes",
    });
  };
  let size = 0;
  return {
    columns: spec.results,
    check,
    push(batch) {
      check(batch, size);
      const { columns, rows } = batch;
      for (const [column, array] of columns.entries()) {
        const [format, given] = [storage.arrays.get(array), echoed.get(array)];
        if (given) for (const row of rows) given.push(row[column]);
        if (!format) continue;
        const queue = stored.get(array) ?? new WordQueue(format);
        stored.set(array, queue);
        for (const row of rows) queue.push(storedWord(row[column], format));
      }
      size += rows.length;
      return [];
    },
    *end() {
      if (size === 0) return;
      const inputs = new Map([...stored].map(([array, { held }]) => [array, held]));
      const arrays = runProgram(spec.program, engines, inputs, size);
      const readers = spec.results.map((array): ((item: number) => Rational) => {
        const [given, words = []] = [echoed.get(array), arrays.get(array)];
        if (given) return (item) => given[item];
        const { fraction } = storage.arrays.get(array) as ArrayFormat;
        return (item) => Rational.fixed(BigInt(words[item]), fraction);
      });
      const batch = batchRows(readers.length);
      for (let done = 0; done < size; done += batch) {
        yield Array.from({ length: Math.min(batch, size - done) }, (_, at) => readers.map((read) => read(done + at)));
      }
    },
    warnings: () => warnings,
  };
}
