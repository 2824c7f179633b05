import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import type { Files } from "../apps/app.js";
import { PipewrightError } from "../spec/diagnostic.js";
import { diskFailure } from "./disk.js";
import { asOnlyWriter } from "./folder-lock.js";
import { digestOf, staysInside } from "./manifest.js";

/* Files are written to a stage on the same disk first, so that what follows is renames, which can be undone. */

/** Lists the renames while they are under way, so that the next writer can undo those of one that was killed. */
const JOURNAL = "moves.json";

const inside = z.string().refine(staysInside);
const journalSchema = z.array(z.object({ from: inside, to: inside, sha256: z.string().optional() }));
type Move = z.infer<typeof journalSchema>[number];

export interface Changes {
  readonly removed: readonly string[];
  /** A file whose name is needed, and where it goes. */
  readonly setAside: readonly (readonly [string, string])[];
}

const parentsOf = (path: string) => [...path.matchAll(/\//g)].map((slash) => path.slice(0, slash.index));

/** A regular file's digest, or what stands in its way. Links are never followed: they could lead out of the folder. */
export function inspect(folder: string, path: string): { digest?: string; obstacle?: string } {
  for (const part of [...parentsOf(path), path]) {
    const found = fs.lstatSync(join(folder, part), { throwIfNoEntry: false });
    if (!found) return {};
    if (!(part === path ? found.isFile() : found.isDirectory())) return { obstacle: part };
  }
  return { digest: digestOf(fs.readFileSync(join(folder, path))) };
}

/** Writes all of the files, in order, or none. `plan` says what must make way, once no one else is writing there. */
export function replaceFiles(folder: string, files: Files, plan: () => Changes): void {
  const root = resolve(folder);
  const made: string[] = [];
  try {
    for (let path = root; !fs.existsSync(path); path = dirname(path)) made.push(path);
    fs.mkdirSync(root, { recursive: true });
    asOnlyWriter(root, (stage, abandoned) => {
      try {
        for (const each of abandoned) discard(root, each);
        commit(root, basename(stage), files, plan());
      } finally {
        discard(root, stage);
      }
    });
  } catch (error) {
    made.forEach(removeIfEmpty);
    throw error instanceof PipewrightError ? error : diskFailure(`write ${folder}`, error);
  }
}

function commit(root: string, stage: string, files: Files, { removed, setAside }: Changes): void {
  const arrivals = [...files].map(([to, text], index): Move => {
    const from = `${stage}/new-${index}`;
    fs.writeFileSync(join(root, from), text);
    return { from, to, sha256: digestOf(text) };
  });
  const moves = [
    ...removed.map((from, index) => ({ from, to: `${stage}/old-${index}` })),
    ...setAside.map(([from, to]) => ({ from, to })),
    ...arrivals,
  ];
  fs.writeFileSync(join(root, stage, JOURNAL), JSON.stringify(moves));
  for (const { from, to } of moves) move(root, from, to);
  fs.rmSync(join(root, stage, JOURNAL));
  for (const path of removed) removeEmptyParents(root, path);
}

/** Undoes a stage's renames, unless they were finished, and removes it. A new file that was edited since stays. */
function discard(root: string, stage: string): void {
  for (const { from, to, sha256 } of readJournal(stage).reverse()) {
    const [source, { digest }] = [inspect(root, from), inspect(root, to)];
    if (digest && digest === (sha256 ?? digest) && !source.digest && !source.obstacle) move(root, to, from);
    if (sha256) removeEmptyParents(root, to);
  }
  fs.rmSync(join(stage, JOURNAL), { force: true });
  fs.rmSync(stage, { recursive: true, force: true });
}

/** Nothing is renamed until the journal is whole. */
function readJournal(stage: string): Move[] {
  try {
    return journalSchema.parse(JSON.parse(fs.readFileSync(join(stage, JOURNAL), "utf8")));
  } catch {
    return [];
  }
}

function move(root: string, from: string, to: string): void {
  fs.mkdirSync(dirname(join(root, to)), { recursive: true });
  fs.renameSync(join(root, from), join(root, to));
}

function removeEmptyParents(root: string, path: string): void {
  if (inspect(root, path).obstacle !== undefined) return;
  for (const parent of parentsOf(path).reverse()) removeIfEmpty(join(root, parent));
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // It holds something, or has gone.
  }
}
