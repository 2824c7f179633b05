import fs from "node:fs";
import { join } from "node:path";
import { type ImportedSpec, type ImportOptions, importFpcore } from "../apps/fpcore/import.js";
import { type Diagnostic, invalid, PipewrightError } from "../spec/diagnostic.js";
import { counted, listWords } from "../spec/suggest.js";
import { diskContext, readText } from "../tools/disk.js";
import { inspect, replaceFiles } from "../tools/replace-files.js";
import { jsonOfDiagnostic, type OutputOptions, printDiagnostics, printResult } from "./terminal.js";

const fileOf = (name: string) => `${name}.yaml`;

export async function importFile(
  file: string,
  options: ImportOptions & OutputOptions & { readonly output?: string; readonly force?: boolean },
): Promise<void> {
  const { output } = options;
  if (output === "") throw invalid("-o needs the name of a folder");
  // The path of a device file is relative to the spec that names it.
  const context = diskContext(join(output ?? ".", "spec.yaml"));
  const { specs, skipped } = importFpcore(file, readText(file), context, options);
  const reasons = skipped.flatMap(({ name, diagnostics }) =>
    diagnostics.map((each): Diagnostic => ({ ...each, message: `\`${name}\` is not imported: ${each.message}` })),
  );
  if (specs.length === 0) throw new PipewrightError("invalid", reasons);
  printDiagnostics(reasons.map((reason) => ({ ...reason, severity: "warning" })));
  if (output === undefined && specs.length > 1 && !options.json) {
    const names = specs.map(({ name }) => name);
    throw invalid(`${file} gives ${specs.length} specs, and standard output takes one`, {
      help: `write them all with -o DIR, or choose with --name among ${listWords(names, "and")}`,
    });
  }

  const pathOf = (name: string) => output && join(output, fileOf(name));
  if (output !== undefined) writeSpecs(output, specs, options.force === true);
  const value = {
    specs: specs.map((spec) => ({ ...spec, file: pathOf(spec.name) })),
    skipped: skipped.map((core) => ({ ...core, diagnostics: core.diagnostics.map(jsonOfDiagnostic) })),
  };
  const summary = [
    ...specs.map(({ name }) => `${pathOf(name)}`),
    `Imported ${specs.length} of ${counted(specs.length + skipped.length, "FPCore")}`,
  ];
  printResult(options, value, output === undefined ? [specs[0].text.trimEnd()] : summary);
}

/** Specs become the user's own files, so unlike a build's they are on no manifest, and nothing later deletes them. */
function writeSpecs(folder: string, specs: readonly ImportedSpec[], force: boolean): void {
  for (const { name, text } of specs) {
    const path = join(folder, fileOf(name));
    if (!fs.existsSync(path) || readText(path) === text || force) continue;
    throw invalid(`${path} exists, and differs from what this import gives`, {
      help: "choose another folder with -o, or replace it with --force",
    });
  }
  const files = new Map(specs.map(({ name, text }) => [fileOf(name), text]));
  replaceFiles(folder, files, () => ({
    removed: [...files.keys()].filter((path) => inspect(folder, path).digest),
    setAside: [],
  }));
}
