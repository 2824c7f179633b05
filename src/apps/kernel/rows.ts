import { lookAhead, windowLength } from "../../emit/taps.js";
import { Rational } from "../../numbers/rational.js";
import type { Datapath } from "../../precision/datapath.js";
import type { RowStream, Table } from "../app.js";
import { batchRows } from "../row-stream.js";
import { stretchModel } from "./model.js";
import { WordQueue } from "./word-queue.js";

/** Holds only the window, however long the stream is. A result comes once the items that it looks ahead to have. */
export function kernelRows(datapath: Datapath): RowStream {
  const { inputs, outputs, taps } = datapath;
  const { run } = stretchModel(datapath);
  const queues = inputs.map(({ format }) => new WordQueue(format));
  const ahead = lookAhead(datapath);
  const behind = windowLength(datapath) - 1 - ahead;
  const size = batchRows(Math.max(outputs.length, taps.length / 8));
  let [taken, done] = [0, 0];

  function* resultsUpTo(end: number): Generator<Table["rows"]> {
    while (done < end) {
      const count = Math.min(size, end - done);
      const columns = run((input, from) => queues[input].read(from, count), done, count, taken);
      done += count;
      for (const queue of queues) queue.dropBefore(done - behind);
      yield Array.from({ length: count }, (_, item) =>
        columns.map((words, at) => Rational.fixed(BigInt(words[item]), outputs[at].format.fraction)),
      );
    }
  }

  return {
    columns: outputs.map(({ name }) => name),
    push({ rows }) {
      for (const [column, { format }] of inputs.entries()) {
        for (const row of rows) queues[column].push(row[column].round(format.fraction));
      }
      taken += rows.length;
      return resultsUpTo(taken - ahead);
    },
    end: () => resultsUpTo(taken),
  };
}
