import type { Wrapper } from "../emit/axi-wrapper.js";
import { type HostDesign, hostFiles, type Loader } from "../emit/host/host.js";
import { singlePass } from "../emit/host/schedule.js";
import { countName, itemName, type ProblemParameter } from "../kernel/formulas.js";
import { Rational } from "../numbers/rational.js";
import { faultOf } from "../precision/host/conditions.js";
import { type HostTask, itemsBackOf } from "../precision/host/task.js";
import { resultsOf, wordsSent } from "../precision/host/words.js";
import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import type { Context, Files, InputColumn, RowStream, RtlRun, Table } from "./app.js";
import { hostCsv } from "./host-run.js";

/* Kinds for which a row of data is a whole problem. */

/** A batch takes some megabytes, and is long enough to hide the device's filling and draining. */
const BATCH_ITEMS = 2 ** 20;

interface ProblemHostOptions {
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
function refusal(
  input: Table,
  row: number,
  before: number,
  { message, help, span }: Omit<Diagnostic, "severity">,
): PipewrightError {
  return new PipewrightError("invalid", [
    { severity: "error", message: `row ${before + row + 1}: ${message}`, help, span: input.spanOfRow?.(row) ?? span },
  ]);
}

/** Refuses the first row that the proof does not cover. `before` rows came before these. */
export function checkProblems(task: HostTask, input: Table, context: Pick<Context, "progress">, before = 0): void {
  for (const row of input.rows.keys()) {
    const fault = faultOf(task, valuesOfRow(input, row));
    if (fault) throw refusal(input, row, before, fault);
    context.progress?.(before + row + 1, before + input.rows.length, "rows checked");
  }
}

/** Stands for the device: it takes and gives one problem's words, by word and then item. */
type Solve = (sent: bigint[][]) => bigint[][];

/** `run --engine model`. */
export function problemRows(task: HostTask, solve: Solve, context: Pick<Context, "progress">): RowStream {
  let [checked, solved] = [0, 0];
  const check = (batch: Table, before: number) => {
    if (before + batch.rows.length <= checked) return;
    checkProblems(task, batch, context, before);
    checked = before + batch.rows.length;
  };
  return {
    columns: task.outputs.map(({ name }) => name),
    check,
    push(batch) {
      const before = solved;
      check(batch, before);
      const rows = batch.rows.map((_, row) => {
        const values = valuesOfRow(batch, row);
        const received = solve(wordsSent(task, values));
        solved++;
        context.progress?.(solved, checked, "rows solved");
        try {
          return resultsOf(task, values, received);
        } catch (error) {
          throw error instanceof PipewrightError ? refusal(batch, row, before, error.diagnostics[0]) : error;
        }
      });
      return [rows];
    },
    end: () => [],
  };
}

/** For `hostFiles`. The wrapper has one lane, and a field for each word's port. */
export function problemHost(task: HostTask, wrapper: Wrapper, options: ProblemHostOptions = {}): HostDesign {
  const { quietClocks = 0, batch = Math.ceil(BATCH_ITEMS / Math.max(task.items, itemsBackOf(task))), loader } = options;
  const sides = [
    ["sent", task.sent, wrapper.layout.inputs],
    ["received", task.received, wrapper.layout.outputs],
  ] as const;
  const [reads, writes] = sides.map(([side, words, fields]) =>
    words.map(({ port, format }) => {
      const field = fields.find((each) => (each.name ?? each.port) === port);
      if (field?.width !== format.width)
        throw new Error(`the wrapper has no field of ${format.width} bits for the ${side} \`${port}\``);
      return [field.port, `${side} ${port}`] as const;
    }),
  );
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
