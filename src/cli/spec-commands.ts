import { buffer } from "node:stream/consumers";
import type { InputColumn, RowLimit, Table } from "../apps/app.js";
import { invalid } from "../spec/diagnostic.js";
import { decodeText, diskFailure, readText } from "../tools/disk.js";
import { defaultFolder, writeDesign } from "../tools/output-folder.js";
import { type LoadedSpec, loadSpec } from "../tools/spec-file.js";
import { jsonOfDiagnostic, type OutputOptions, printDiagnostics, printResult, progressLine } from "./terminal.js";

export interface SpecOptions extends OutputOptions {
  readonly set?: readonly string[];
}

async function load(file: string, options: SpecOptions): Promise<LoadedSpec> {
  const loaded = await loadSpec(file, options.set);
  printDiagnostics(loaded.spec.warnings);
  return loaded;
}

export async function check(file: string, options: SpecOptions): Promise<void> {
  const { app, spec } = await load(file, options);
  const { name, kind } = spec;
  const warnings = app.check?.(spec) ?? [];
  printDiagnostics(warnings);
  const value = { valid: true, name, kind, diagnostics: [...spec.warnings, ...warnings].map(jsonOfDiagnostic) };
  printResult(options, value, [`${file} is a valid ${kind} spec`]);
}

export interface BuildOptions extends SpecOptions {
  readonly output?: string;
  readonly stages?: boolean;
}

export async function build(file: string, options: BuildOptions): Promise<void> {
  if (options.output === "") throw invalid("-o needs the name of a folder");
  const { app, spec, context } = await load(file, options);
  const design = app.build(spec, context);
  const folder = options.output ?? defaultFolder(spec.name);
  printDiagnostics([...design.warnings, ...writeDesign(folder, design)]);
  const stages = options.stages ? design.stageReport : [];
  printResult(options, design.description, [...design.summary, ...stages, `Written to ${folder}`]);
}

export interface RunOptions extends SpecOptions {
  readonly input?: string;
  readonly engine: "model" | "rtl";
}

export async function run(file: string, options: RunOptions): Promise<void> {
  const { app, spec, context: disk } = await load(file, options);
  const { csvOf, jsonOf } = await import("./table.js");
  const input = await readInput(options.input, app.inputColumns(spec), app.mostRows?.(spec));
  app.checkRows?.(spec, input.rows.length);
  const { report, clear } = progressLine(process.stderr);
  const context = { ...disk, progress: report };
  let output: Table;
  try {
    const job =
      options.engine === "model" ? app.runModel(spec, input, context) : app.prepareRtlRun(spec, input, context);
    clear();
    printDiagnostics(job.warnings ?? []);
    if ("notes" in job) for (const note of job.notes) process.stderr.write(`note: ${note}\n`);
    output = "rows" in job ? job : await (await import("../tools/cosimulation.js")).runRtl(job, report);
  } finally {
    clear();
  }
  process.stdout.write(options.json ? jsonOf(output) : csvOf(output));
}

async function readInput(path: string | undefined, columns: readonly InputColumn[], limit?: RowLimit): Promise<Table> {
  const { defaultTable, readTable } = await import("./table.js");
  if (path !== undefined && path !== "-") return readTable(path, readText(path), columns, limit);
  const defaults = path === undefined ? defaultTable(columns) : undefined;
  if (defaults && process.stdin.isTTY) return defaults;
  const text = await readStandardInput();
  return defaults && text.trim() === "" ? defaults : readTable("standard input", text, columns, limit);
}

async function readStandardInput(): Promise<string> {
  if (process.stdin.isTTY) throw invalid("`run` needs data", { help: "give --input FILE.csv, or pipe CSV in" });
  try {
    return decodeText(await buffer(process.stdin));
  } catch (error) {
    throw diskFailure("read standard input", error);
  }
}
