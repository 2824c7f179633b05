import type { Wrapper } from "../emit/axi-wrapper.js";
import { type HostDesign, hostFiles, type Loader } from "../emit/host/host.js";
import { singlePass } from "../emit/host/schedule.js";
import { countName, itemName, type ProblemParameter } from "../kernel/formulas.js";
import { Rational } from "../numbers/rational.js";
import { faultOf } from "../precision/host/conditions.js";
import { type HostTask, itemsBackOf } from "../precision/host/task.js";
import { resultsOf, wordsSent } from "../precision/host/words.js";
import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import type { Context, Files, InputColumn, RtlRun, Table } from "./app.js";
import { hostCsv } from "./host-run.js";

/* Kinds for which a row of data is a whole problem. */

/** A batch takes some megabytes, and is long enough to hide the device's filling and draining. */
const BATCH_ITEMS = 2 ** 20;

export interface ProblemHostOptions {
  /** For how long the device may work while no beat moves, such as the clocks of one problem. */
  readonly quietClocks?: number;
  /** The most problems in one pass. */
  readonly batch?: number;
  readonly loader?: Loader;
}

export function problemColumns(parameters: readonly ProblemParameter[]): InputColumn[] {
  return parameters.map(({ name, low, high, fraction, value, choices, list }) => ({
    name,
    low,
    high,
    fraction,
    default: value,
    choices,
    list,
  }));
}

export const valuesOfRow = ({ columns, rows }: Table, row: number): Map<string, Rational> =>
  new Map(columns.map((name, at) => [name, rows[row][at]]));

/** Points at the row where it was read from a file, and otherwise at the spec. */
function refusal(input: Table, row: number, { message, help, span }: Omit<Diagnostic, "severity">): PipewrightError {
  return new PipewrightError("invalid", [
    { severity: "error", message: `row ${row + 1}: ${message}`, help, span: input.spanOfRow?.(row) ?? span },
  ]);
}

/** Refuses the first row that the proof does not cover. */
export function checkProblems(task: HostTask, input: Table, context: Pick<Context, "progress">): void {
  for (const row of input.rows.keys()) {
    const fault = faultOf(task, valuesOfRow(input, row));
    if (fault) throw refusal(input, row, fault);
    context.progress?.(row + 1, input.rows.length, "rows checked");
  }
}

/** `run --engine model`. `solve` stands for the device: it takes and gives one problem's words, by word and then item. */
export function runProblems(
  task: HostTask,
  input: Table,
  solve: (sent: bigint[][]) => bigint[][],
  context: Pick<Context, "progress">,
): Table {
  checkProblems(task, input, context);
  const rows = input.rows.map((_, row) => {
    const values = valuesOfRow(input, row);
    const received = solve(wordsSent(task, values));
    context.progress?.(row + 1, input.rows.length, "rows solved");
    try {
      return resultsOf(task, values, received);
    } catch (error) {
      throw error instanceof PipewrightError ? refusal(input, row, error.diagnostics[0]) : error;
    }
  });
  return { columns: task.outputs.map(({ name }) => name), rows };
}

/** For `hostFiles`. The wrapper has one lane, and a field for each word's port. */
export function problemHost(task: HostTask, wrapper: Wrapper, options: ProblemHostOptions = {}): HostDesign {
  const { quietClocks = 0, batch = Math.ceil(BATCH_ITEMS / Math.max(task.items, itemsBackOf(task))), loader } = options;
  const sides = [
    ["sent", task.sent, wrapper.layout.inputs],
    ["received", task.received, wrapper.layout.outputs],
  ] as const;
  for (const [side, words, fields] of sides) {
    const stray = words.find(({ port, format }) => fields.find((field) => field.port === port)?.width !== format.width);
    if (stray)
      throw new Error(`the wrapper has no field of ${stray.format.width} bits for the ${side} \`${stray.port}\``);
  }
  const [reads, writes] = sides.map(([side, words]) => words.map(({ port }) => [port, `${side} ${port}`] as const));
  const passes = [{ segment: 0, step: 0, units: [0], reads, writes }];
  return {
    arrays: new Map(sides.flatMap(([side, words]) => words.map(({ port, format }) => [`${side} ${port}`, format]))),
    inputs: [],
    results: [],
    items: {},
    configurations: [{ name: wrapper.name, wrapper, prologues: [], passes }],
    schedule: singlePass(wrapper.name),
    loader,
    problem: { task, batch, quietClocks },
  };
}

/** `run --engine rtl`. It checks the rows first, so that bad data costs no compilation. */
export function problemRun(
  task: HostTask,
  wrapper: Wrapper,
  rtlFiles: Files,
  input: Table,
  context: Context,
  options: ProblemHostOptions & { readonly notes?: readonly string[]; readonly optimise?: boolean } = {},
): RtlRun {
  checkProblems(task, input, context);
  const parse = (output: string): Table => {
    const lines = output.split("\n").slice(1, -1);
    if (lines.length !== input.rows.length)
      throw new Error(`the host gave ${lines.length} rows for ${input.rows.length}`);
    const rows = lines.map((line) => line.split(",").map((cell) => Rational.parse(cell) as Rational));
    return { columns: task.outputs.map(({ name }) => name), rows };
  };
  return {
    files: new Map([...rtlFiles, ...hostFiles(problemHost(task, wrapper, options), context)]),
    models: input.rows.length > 0 ? [{ top: wrapper.name, files: wrapper.files }] : [],
    notes: options.notes ?? [],
    optimise: options.optimise,
    input: problemCsv(task.parameters, input),
    parse,
  };
}

/** The data as the host program reads it, with each list in one cell again. */
export function problemCsv(parameters: readonly ProblemParameter[], input: Table): string {
  const lines = input.rows.map((_, row) => {
    const values = valuesOfRow(input, row);
    return parameters.map((parameter) => cellOf(parameter, (name) => values.get(name) as Rational));
  });
  // An empty line is no row.
  return [parameters.map(({ name }) => name), ...lines].map((cells) => `${cells.join(",") || "-"}\n`).join("");
}

/** A default or a choice, such as 1/3, may have no decimal, so it goes as an empty cell or as its word. */
function cellOf(parameter: ProblemParameter, valueNamed: (name: string) => Rational): string {
  const { name, value, choices = [], list } = parameter;
  const stated = list?.values ?? [value];
  const items = list
    ? Array.from({ length: valueNamed(countName(name)).toNumber() }, (_, item) => valueNamed(itemName(name, item)))
    : [valueNamed(name)];
  if (items.length === stated.length && items.every((item, at) => item.compare(stated[at]) === 0)) return '""';
  const wordOf = (item: Rational) => [...choices].find(([, choice]) => choice.compare(item) === 0)?.[0];
  const column = hostCsv([parameter], { columns: [name], rows: items.map((item) => [item]) }, wordOf);
  return `"${column.split("\n").slice(1, -1).join(" ").replaceAll('"', '""')}"`;
}
