import type { Target } from "../estimators/device.js";
import type { Rational } from "../numbers/rational.js";
import type { Diagnostic, Span } from "../spec/diagnostic.js";
import type { SpecDocument } from "../spec/document.js";

/** All that a kind may know of the world outside. */
export interface Context {
  /** A file that ships with Pipewright, by its path in the package, such as `rtl/window_buffer.v`. */
  readAsset(path: string): string;
  /** The names of the files in a folder of the package. */
  listAssets(folder: string): string[];
  /** A user's file, by a path relative to the spec. Throws a `PipewrightError` where it cannot be read. */
  readRelative(path: string): { readonly file: string; readonly text: string };
  /** Hears how far a long job has come. `what` is a plural, such as "rows solved". */
  progress?(done: number, total: number, what: string): void;
  /** For `runJobs`. */
  readonly workers?: Workers;
  readonly cache?: ResultCache;
}

/** Items of one of the kinds in `JOBS`. */
export interface Batch<Item, Result> {
  readonly kind: string;
  readonly shared: object;
  readonly items: readonly Item[];
  /** Does an item on this thread. */
  work(item: Item): Result;
  /** Is given the results in order, until it returns false. */
  take(result: Result): boolean;
}

export interface Workers {
  run<Item, Result>(batch: Batch<Item, Result>): void;
}

/** Results kept between runs of the same Pipewright. A key spells out all that its value depends on. Any may be lost. */
export interface ResultCache {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
}

/** What every kind of spec has. */
export interface Spec {
  readonly kind: string;
  /** The user's text: neither an identifier nor a safe file name. */
  readonly name: string;
  readonly target: Target;
  /** Found while reading. The command line prints them, so a design need not repeat them. */
  readonly warnings: readonly Diagnostic[];
}

/** Text by path. Paths are relative and use `/`. */
export type Files = ReadonlyMap<string, string>;

export interface Design {
  /** The value of `design.json`. */
  readonly description: object;
  /** The rest of the output folder. */
  readonly files: Files;
  /** One screen for the terminal. */
  readonly summary: readonly string[];
  /** For the terminal: every pipeline stage, with its operations and delay. */
  readonly stageReport: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** A column that `run` needs, and the values that it accepts. */
export interface InputColumn {
  readonly name: string;
  readonly low: Rational;
  readonly high: Rational;
  readonly fraction?: number;
  /** With it, the column may be left out, and a cell may be empty. */
  readonly default?: Rational;
  /** With it, a cell may be empty, and stands for this value. A `Table` has a second scalar: 1 if given, 0 if empty. */
  readonly whenEmpty?: Rational;
  /** The only values that it takes, each by its word in any case, or by its number. */
  readonly choices?: ReadonlyMap<string, Rational>;
  /** A cell holds this many items with spaces between, and `values` is its default. A `Table` has its `scalarParameters`. */
  readonly list?: { readonly least: number; readonly most: number; readonly values: readonly Rational[] };
}

export interface RowLimit {
  readonly count: number;
  readonly key: string;
}

/** One row an item. Each row has a value for each column, in the same order. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Rational[])[];
  /** Where a row, from 0, was read. */
  spanOfRow?(row: number): Span;
}

/** Found only by compiling, so not among the spec's. */
export interface Warned {
  readonly warnings?: readonly Diagnostic[];
}

export interface SimulatedTop {
  readonly top: string;
  readonly files: readonly string[];
  /** Overrides LANES. */
  readonly lanes?: number;
}

/** A co-simulation as data: the tools write `files` to a scratch folder, and make and run the host program there. */
export interface RtlRun extends Warned {
  /** rtl/ and host/. */
  readonly files: Files;
  /** The wrappers that this run loads. */
  readonly models: readonly SimulatedTop[];
  /** For the terminal: how the simulation differs from the design. */
  readonly notes: readonly string[];
  /** The run is long beside its compilation, so the models are worth optimising. */
  readonly optimise?: boolean;
  /** CSV for the host program. */
  readonly input: string;
  /** Reads what it printed. */
  parse(output: string): Table & Warned;
}

/** The endless output of a kind that draws its rows from a seed. Each call goes on where the last one stopped. */
export interface Drawing extends Warned {
  readonly columns: readonly string[];
  rows(count: number): Table["rows"];
  /** For `run --raw`: the words of the next rows, end to end from the lowest bit. `count` is a multiple of 8, but for the last. */
  bytes?(count: number): Uint8Array;
}

/** A run of the model that takes its data in batches. The results do not depend on where the batches end. */
export interface RowStream {
  readonly columns: readonly string[];
  /** Refuses rows that the proof does not cover, without computing. `before` is how many rows came before these. */
  check?(batch: Table, before: number): void;
  /** Takes the next rows, and gives batches of the results that they settle. Use them up before the next call. */
  push(batch: Table): Iterable<Table["rows"]>;
  /** The results that waited for the end of the data. */
  end(): Iterable<Table["rows"]>;
  /** To be asked after the end. */
  warnings?(): readonly Diagnostic[];
}

/** One kind of spec. Every method is pure, and reports what the user can mend as a `PipewrightError`. */
export interface App<KindSpec extends Spec = Spec> {
  read(document: SpecDocument, context: Context): KindSpec;
  /** The checks that go beyond reading, short of optimising. Gives their warnings. */
  check?(spec: KindSpec): readonly Diagnostic[];
  build(spec: KindSpec, context: Context): Design;
  inputColumns(spec: KindSpec): readonly InputColumn[];
  /** The longest stream that the design is proved for, and the key of the spec that says so. */
  mostRows?(spec: KindSpec): RowLimit | undefined;
  /** Refuses a count of rows that does not fill the spec's grid. */
  checkRows?(spec: KindSpec, rows: number): void;
  /** `input` has the columns of `inputColumns`, in that order, each list as its scalars. Every value is one that its column accepts. */
  runModel(spec: KindSpec, input: Table, context: Context): Table & Warned;
  /** `runModel` for data that comes in batches. Present for every kind that reads data. */
  startModel?(spec: KindSpec, context: Context): RowStream;
  prepareRtlRun(spec: KindSpec, input: Table, context: Context): RtlRun;
  /** Present for a kind that reads no data and is run for a count of rows. Its `input` is that many empty rows. */
  draw?(spec: KindSpec, context: Context): Drawing;
  /** The spec holds all the data, and `input` is one empty row. */
  readonly readsNoData?: true;
}
