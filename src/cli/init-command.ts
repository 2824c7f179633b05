import fs from "node:fs";
import { dirname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { invalid } from "../spec/diagnostic.js";
import { printable } from "../spec/render.js";
import { suggest } from "../spec/suggest.js";
import { diskFailure, systemCodeOf } from "../tools/disk.js";
import { readStarter, starterNames } from "../tools/starters.js";
import { type OutputOptions, printResult } from "./terminal.js";

const SCHEMA = new URL("../../dist/schema.json", import.meta.url);

export function init(kind: string, file: string | undefined, options: OutputOptions): void {
  const names = starterNames();
  if (!names.includes(kind)) throw invalid(`there is no starter for \`${kind}\``, { help: suggest(kind, names) });
  if (file === "") throw invalid("the name of the file is empty", { help: "give a name, or none to print the spec" });
  if (file !== undefined && /\.json$/i.test(file)) {
    throw invalid("a starter is YAML, not JSON", { help: "end the file's name with `.yaml`" });
  }
  const text = `# yaml-language-server: $schema=${schemaAddress(dirname(file ?? "."))}\n${readStarter(kind)}`;
  if (file === undefined) {
    printResult(options, { kind, text }, [text.trimEnd()]);
    if (!options.json) process.stderr.write("Save this as spec.yaml. Next: pipewright build spec.yaml\n");
    return;
  }
  writeNew(file, text);
  const next = `pipewright build ${shellWord(file)}`;
  printResult(options, { kind, text, file, next }, [`Wrote ${printable(file)}`, `Next: ${next}`]);
}

/** Relative where Pipewright lies within the working folder, so that the line holds on a colleague's machine too. */
function schemaAddress(specFolder: string): string {
  const from = (folder: string) => relative(folder, fileURLToPath(SCHEMA)).replaceAll(sep, "/");
  const isPlainAndInside = [from("."), relative(".", specFolder) || "."].every((path) =>
    /^(?!\.\.)[\w./@+-]+$/.test(path),
  );
  return isPlainAndInside ? from(specFolder) : SCHEMA.href;
}

function shellWord(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function writeNew(file: string, text: string): void {
  let descriptor: number | undefined;
  try {
    fs.mkdirSync(dirname(file), { recursive: true });
    descriptor = fs.openSync(file, "wx");
    fs.writeFileSync(descriptor, text);
  } catch (error) {
    if (descriptor !== undefined) fs.rmSync(file, { force: true });
    if (systemCodeOf(error) !== "EEXIST" || !fs.existsSync(file)) throw diskFailure(`write ${file}`, error);
    throw invalid(`${file} exists, and \`init\` replaces nothing`, { help: "choose another name" });
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
