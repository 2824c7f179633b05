import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Design, Files } from "../apps/app.js";
import { type Diagnostic, invalid, PipewrightError } from "../spec/diagnostic.js";
import { diskFailure } from "./disk.js";
import { digestOf, MANIFEST_FILE, manifestText, readManifest, staysInside } from "./manifest.js";

const MOST_NAME_CHARACTERS = 60;

/** `out/<name>`, whatever the name holds. */
export function defaultFolder(name: string): string {
  const characters = [...name.replace(/[^\p{L}\p{M}\p{N}_.-]|^\./gu, "_")];
  return join("out", characters.slice(0, MOST_NAME_CHARACTERS).join(""));
}

/** Gives the warnings of `writeFolder`. */
export function writeDesign(folder: string, design: Design): Diagnostic[] {
  return writeFolder(
    folder,
    new Map([...design.files, ["design.json", `${JSON.stringify(design.description, null, 2)}\n`]]),
  );
}

/**
 * Replaces the last build's files with these: all of them or, on a failure, none. Only a file that is
 * just as a build wrote it is ever deleted. Gives a warning for each that the user has edited since.
 */
export function writeFolder(folder: string, files: Files): Diagnostic[] {
  const stray = [...files.keys()].find((path) => !staysInside(path));
  if (stray !== undefined) throw new Error(`the design has a file outside its folder: ${stray}`);
  try {
    const plan = planChanges(folder, files);
    commit(folder, new Map([...files, [MANIFEST_FILE, manifestText(files)]]), plan);
    return plan.warnings;
  } catch (error) {
    throw error instanceof PipewrightError ? error : diskFailure(`write ${folder}`, error);
  }
}

interface Changes {
  readonly removed: string[];
  /** An edited file that the build needs the name of, and where it goes. */
  readonly setAside: [string, string][];
  readonly warnings: Diagnostic[];
}

const parentsOf = (path: string) => [...path.matchAll(/\//g)].map((slash) => path.slice(0, slash.index));

/** A regular file's digest, or what stands in its way. Links are never followed: they could lead out of the folder. */
function inspect(folder: string, path: string): { digest?: string; obstacle?: string } {
  for (const part of [...parentsOf(path), path]) {
    const found = fs.lstatSync(join(folder, part), { throwIfNoEntry: false });
    if (!found) return {};
    if (!(part === path ? found.isFile() : found.isDirectory())) return { obstacle: part };
  }
  return { digest: digestOf(fs.readFileSync(join(folder, path))) };
}

function planChanges(folder: string, files: Files): Changes {
  const written = readManifest(folder);
  const changes: Changes = { removed: [], setAside: [], warnings: [] };
  const warn = (path: string, fate: string) =>
    changes.warnings.push({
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
    if (isOurs) changes.removed.push(path);
    else if (!isNeeded) warn(path, "it is no longer part of the design, and stays");
    else {
      let copy = `${path}.edited`;
      for (let n = 2; fs.lstatSync(join(folder, copy), { throwIfNoEntry: false }); n++) copy = `${path}.edited${n}`;
      changes.setAside.push([path, copy]);
      warn(path, `your version is now ${join(folder, copy)}`);
    }
  }
  return changes;
}

/** Writes everything to a stage on the same disk first, so that what follows is renames, which can be undone. */
function commit(folder: string, files: Files, { removed, setAside }: Changes): void {
  const undo: (() => void)[] = [];
  const makeFolder = (path: string) => {
    if (fs.existsSync(path)) return;
    makeFolder(dirname(path));
    fs.mkdirSync(path);
    undo.push(() => removeIfEmpty(path));
  };
  const move = (from: string, to: string) => {
    makeFolder(dirname(to));
    fs.renameSync(from, to);
    undo.push(() => fs.renameSync(to, from));
  };
  const root = resolve(folder);
  // With a listener, a signal cannot cut into synchronous code.
  const hold = () => {};
  process.on("SIGINT", hold).on("SIGTERM", hold);
  try {
    makeFolder(root);
    const stage = fs.mkdtempSync(join(root, ".pipewright-stage-"));
    const clear = () => fs.rmSync(stage, { recursive: true, force: true });
    undo.push(clear);
    for (const [index, text] of [...files.values()].entries()) fs.writeFileSync(join(stage, `new-${index}`), text);
    for (const [index, path] of removed.entries()) move(join(root, path), join(stage, `old-${index}`));
    for (const [path, copy] of setAside) move(join(root, path), join(root, copy));
    for (const [index, path] of [...files.keys()].entries()) move(join(stage, `new-${index}`), join(root, path));
    undo.length = 0;
    clear();
    for (const path of removed) for (const parent of parentsOf(path).reverse()) removeIfEmpty(join(root, parent));
  } finally {
    for (const step of undo.reverse()) step();
    process.off("SIGINT", hold).off("SIGTERM", hold);
  }
}

function removeIfEmpty(folder: string): void {
  if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
}
