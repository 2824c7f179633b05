import type { RowStream, Table } from "../apps/app.js";
import type { TableText } from "./table.js";
import { printDiagnostics } from "./terminal.js";

/** So much is read and checked before compiling or solving, so that bad data is refused at once. */
const READ_AHEAD_VALUES = 2 ** 15;
/** Nothing is printed until one of these is passed, or the data has ended well. */
export const HELD_ROWS = 100_000;
const HELD_CHARACTERS = 2 ** 25;

interface StreamedRun {
  readonly batches: AsyncGenerator<Table>;
  start(): RowStream;
  /** Refuses the whole count of rows. */
  checkRows(rows: number): void;
  textOf(columns: readonly string[]): TableText;
}

/** The text of a model's results. Data is read only as the text is taken, so a slow reader slows the run. */
export async function* streamedText({ batches, start, checkRows, textOf }: StreamedRun): AsyncGenerator<string> {
  const ahead: Table[] = [];
  let [rows, isAtEnd] = [0, false];
  const readNext = async () => {
    const next = await batches.next();
    if (next.done) {
      isAtEnd = true;
      checkRows(rows);
    } else {
      ahead.push(next.value);
      rows += next.value.rows.length;
    }
  };
  let text: TableText | undefined;
  let hasBegun = false;
  try {
    while (!isAtEnd && (ahead.length < 2 || rows * ahead[0].columns.length < READ_AHEAD_VALUES)) await readNext();
    const stream = start();
    let before = 0;
    for (const batch of ahead) {
      stream.check?.(batch, before);
      before += batch.rows.length;
    }
    text = textOf(stream.columns);
    let [held, given] = [text.head, 0];
    for (let isFinished = false; !isFinished; ) {
      if (ahead.length === 0 && !isAtEnd) await readNext();
      const batch = ahead.shift();
      isFinished = !batch;
      for (const results of batch ? stream.push(batch) : stream.end()) {
        held += text.rows(results);
        given += results.length;
        if (given <= HELD_ROWS && held.length <= HELD_CHARACTERS && !hasBegun) continue;
        hasBegun = true;
        yield held;
        held = "";
      }
    }
    printDiagnostics(stream.warnings?.() ?? []);
    yield held + text.tail;
  } catch (error) {
    if (text && hasBegun) yield text.brokenTail;
    throw error;
  } finally {
    await batches.return(undefined);
  }
}
