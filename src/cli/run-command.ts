import { once } from "node:events";
import type { Drawing, Table } from "../apps/app.js";
import { invalid } from "../spec/diagnostic.js";
import { whole } from "../spec/suggest.js";
import type { LoadedSpec } from "../tools/spec-file.js";
import { inputBatches, wholeInput } from "./run-input.js";
import { streamedText } from "./run-stream.js";
import { load, type SpecOptions } from "./spec-commands.js";
import { csvTable, jsonTable, tableText } from "./table.js";
import { printDiagnostics, withProgress } from "./terminal.js";

interface RunOptions extends SpecOptions {
  readonly input?: string;
  readonly engine: "model" | "rtl";
  readonly count?: string;
  readonly raw?: boolean;
}

const USUAL_COUNT = 1000;
/** A simulation's results are all held in memory. */
const MOST_SIMULATED_ROWS = 2 ** 21;
const BATCH_VALUES = 2 ** 14;

export async function run(file: string, options: RunOptions): Promise<void> {
  const loaded = await load(file, options);
  const { app, spec, context } = loaded;
  const count = countOf(loaded, options);
  const textOf = options.json ? jsonTable : csvTable;
  if (app.draw && options.engine === "model") {
    const drawing = app.draw(spec, context);
    printDiagnostics(drawing.warnings ?? []);
    if (options.raw) return print(rawBytes(drawing, count));
    const batchRows = Math.ceil(BATCH_VALUES / drawing.columns.length);
    return print(tableText(textOf(drawing.columns), inBatches(count, batchRows, drawing.rows)));
  }
  const batches =
    app.draw || app.readsNoData ? undefined : inputBatches(options.input, app.inputColumns(spec), app.mostRows?.(spec));
  const { startModel } = app;
  if (batches && startModel && options.engine === "model") {
    const checkRows = (rows: number) => app.checkRows?.(spec, rows);
    return withProgress((progress, clear) => {
      const start = () => startModel(spec, { ...context, progress });
      return print(streamedText({ batches, start, checkRows, textOf }), clear);
    });
  }
  const input = batches ? await wholeInput(batches) : emptyRows(count);
  app.checkRows?.(spec, input.rows.length);
  const job = await withProgress((progress) =>
    app[options.engine === "model" ? "runModel" : "prepareRtlRun"](spec, input, { ...context, progress }),
  );
  printDiagnostics(job.warnings ?? []);
  if ("notes" in job) for (const note of job.notes) process.stderr.write(`note: ${note}\n`);
  const output =
    "rows" in job
      ? job
      : await withProgress(async (progress) => (await import("../tools/cosimulation.js")).runRtl(job, progress));
  if (output !== job) printDiagnostics(output.warnings ?? []);
  await print(tableText(textOf(output.columns), [output.rows]));
}

/** The rows to make, for a kind that reads none. */
function countOf({ app, spec }: LoadedSpec, { count, raw, input, engine, json }: RunOptions): number {
  if (input !== undefined && (app.draw || app.readsNoData))
    throw invalid(`a ${spec.kind} spec reads no data`, { help: "remove --input" });
  if (!app.draw) {
    if (count === undefined && !raw) return 1;
    throw invalid(`${raw ? "--raw" : "--count"} is for random sources, and this is a ${spec.kind} spec`);
  }
  if (raw && (json || engine === "rtl"))
    throw invalid(`--raw does not go with ${json ? "--json" : "--engine rtl"}`, { help: "remove one of them" });
  if (count === undefined) return raw ? Infinity : USUAL_COUNT;
  const rows = count.trim() === "" ? Number.NaN : Number(count);
  if (!Number.isSafeInteger(rows) || rows < 0) throw invalid(`--count needs a whole number, not \`${count}\``);
  if (engine === "model" || rows <= MOST_SIMULATED_ROWS) return rows;
  throw invalid(`--engine rtl makes at most ${whole(MOST_SIMULATED_ROWS)} rows`, {
    help: "the model gives the same rows, without limit",
  });
}

const emptyRows = (count: number): Table => ({ columns: [], rows: new Array(count).fill([]) });

function* inBatches<Batch>(count: number, size: number, next: (count: number) => Batch): Generator<Batch> {
  for (let done = 0; done < count; done += size) yield next(Math.min(size, count - done));
}

function rawBytes({ bytes }: Drawing, count: number): Iterable<Uint8Array> {
  if (!bytes) throw invalid("--raw is for specs of the kind `random`");
  return inBatches(count, BATCH_VALUES, bytes);
}

/** Waits for a slow reader. One that has gone ends the process, quietly. */
async function print(
  pieces: Iterable<string | Uint8Array> | AsyncIterable<string>,
  clearProgress?: () => void,
): Promise<void> {
  for await (const piece of pieces) {
    clearProgress?.();
    if (typeof piece !== "string" && process.stdout.isTTY)
      throw invalid("--raw writes bytes, which a terminal cannot show", {
        help: "pipe them into a program, or a file",
      });
    if (process.stdout.write(piece)) await new Promise(setImmediate);
    else await once(process.stdout, "drain");
  }
}
