import fs from "node:fs";
import { join } from "node:path";
import type { Design, Files } from "../apps/app.js";
import { type Diagnostic, invalid } from "../spec/diagnostic.js";
import { digestOf, MANIFEST_FILE, manifestText, readManifest, staysInside } from "./manifest.js";
import { type Changes, inspect, replaceFiles } from "./replace-files.js";

const MOST_NAME_CHARACTERS = 60;
const DESIGN_FILE = "design.json";

/** `out/<name>`, whatever the name holds. */
export function defaultFolder(name: string): string {
  const characters = [...name.replace(/[^\p{L}\p{M}\p{N}_.-]|^\./gu, "_")];
  return join("out", characters.slice(0, MOST_NAME_CHARACTERS).join(""));
}

/** Gives the warnings of `writeFolder`. */
export function writeDesign(folder: string, design: Design): Diagnostic[] {
  return writeFolder(
    folder,
    new Map([...design.files, [DESIGN_FILE, `${JSON.stringify(design.description, null, 2)}\n`]]),
  );
}

/**
 * Replaces the last build's files with these: all of them or, on a failure, none. Only a file that is
 * just as a build wrote it is ever deleted. Gives a warning for each that the user has edited since.
 */
export function writeFolder(folder: string, files: Files): Diagnostic[] {
  const stray = [...files.keys()].find((path) => !staysInside(path));
  if (stray !== undefined) throw new Error(`the design has a file outside its folder: ${stray}`);
  const warnings: Diagnostic[] = [];
  replaceFiles(folder, new Map([...files, [MANIFEST_FILE, manifestText(files)]]), () =>
    planChanges(folder, files, warnings),
  );
  return warnings;
}

function planChanges(folder: string, files: Files, warnings: Diagnostic[]): Changes {
  const written = readManifest(folder);
  const removed: string[] = [];
  const setAside: [string, string][] = [];
  const warn = (path: string, fate: string) =>
    warnings.push({
      severity: "warning",
      message: `${join(folder, path)} was edited after it was built; ${fate}`,
    });
  for (const path of new Set([...written.keys(), ...files.keys(), MANIFEST_FILE])) {
    const { digest, obstacle } = inspect(folder, path);
    const [text, isNeeded] = [files.get(path), files.has(path) || path === MANIFEST_FILE];
    const isOurs =
      digest === written.get(path) || path === MANIFEST_FILE || (text !== undefined && digest === digestOf(text));
    if (isNeeded && (obstacle !== undefined || (digest && !isOurs && !written.has(path)))) {
      throw invalid(`${join(folder, obstacle ?? path)} is in the way, and no build wrote it`, {
        help: "move it, or choose another folder with -o",
      });
    }
    if (!digest) continue;
    if (isOurs) removed.push(path);
    else if (!isNeeded) warn(path, "it is no longer part of the design, and stays");
    else {
      let copy = `${path}.edited`;
      for (let n = 2; fs.lstatSync(join(folder, copy), { throwIfNoEntry: false }); n++) copy = `${path}.edited${n}`;
      setAside.push([path, copy]);
      warn(path, `your version is now ${join(folder, copy)}`);
    }
  }
  // The description goes first and arrives last, so that a half-replaced folder never passes for a design.
  removed.sort((a, b) => Number(b === DESIGN_FILE) - Number(a === DESIGN_FILE));
  return { removed, setAside };
}
