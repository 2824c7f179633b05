import { invalid } from "../spec/diagnostic.js";
import { defaultFolder, writeDesign } from "../tools/output-folder.js";
import { type LoadedSpec, loadSpec } from "../tools/spec-file.js";
import { jsonOfDiagnostic, type OutputOptions, printDiagnostics, printResult, withProgress } from "./terminal.js";

export interface SpecOptions extends OutputOptions {
  readonly set?: readonly string[];
}

export async function load(file: string, options: SpecOptions): Promise<LoadedSpec> {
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

interface BuildOptions extends SpecOptions {
  readonly output?: string;
  readonly stages?: boolean;
}

export async function build(file: string, options: BuildOptions): Promise<void> {
  if (options.output === "") throw invalid("-o needs the name of a folder");
  const { app, spec, context } = await load(file, options);
  const design = await withProgress((progress) => app.build(spec, { ...context, progress }));
  const folder = options.output ?? defaultFolder(spec.name);
  printDiagnostics([...design.warnings, ...writeDesign(folder, design)]);
  const stages = options.stages ? design.stageReport : [];
  printResult(options, design.description, [...design.summary, ...stages, `Written to ${folder}`]);
}
