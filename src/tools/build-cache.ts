import { createHash } from "node:crypto";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { copyFile, mkdir, utimes } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { ResultCache } from "../apps/app.js";
import { writeWhole } from "./whole-file.js";

/* Files and results by a digest of all that went into them. A cache that cannot be used only makes a run slower. */

const MOST_BYTES = 512 * 2 ** 20;
/** The least that a file takes on most disks. */
const BLOCK_BYTES = 4096;
/** Results are many and small, so the folder is measured only after this much has been written. */
const BYTES_BETWEEN_SWEEPS = 4 * 2 ** 20;
const OWN_NAME = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;
const DIGEST_LENGTH = 64;

function cacheFolder(): string {
  const { PIPEWRIGHT_CACHE, XDG_CACHE_HOME } = process.env;
  return PIPEWRIGHT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "pipewright");
}

/** Copies an entry to `path`, and says whether there was one. */
export async function fetchCached(key: string, path: string): Promise<boolean> {
  try {
    await copyFile(join(cacheFolder(), key), path);
    await utimes(join(cacheFolder(), key), new Date(), new Date()).catch(() => {});
    return true;
  } catch {
    return false;
  }
}

export async function storeCached(key: string, path: string): Promise<void> {
  try {
    const folder = cacheFolder();
    await mkdir(folder, { recursive: true, mode: 0o700 });
    writeWhole(join(folder, key), (draft) => copyFileSync(path, draft));
    dropOldest(folder);
  } catch {
    // The next run compiles it again.
  }
}

/** An entry starts with a digest of its name and value, so that a damaged one is taken for none. */
export function resultCache(codeFolder = fileURLToPath(new URL("..", import.meta.url))): ResultCache {
  let code: string | undefined;
  let unsweptBytes = BYTES_BETWEEN_SWEEPS;
  const nameOf = (key: string) => {
    code ??= digestOfCode(codeFolder);
    return digestOf(code + key);
  };
  return {
    get(key) {
      try {
        const name = nameOf(key);
        const path = join(cacheFolder(), name);
        const entry = readFileSync(path, "utf8");
        const value = entry.slice(DIGEST_LENGTH);
        if (!entry.startsWith(digestOf(name + value))) return undefined;
        markUsed(path);
        return value;
      } catch {
        return undefined;
      }
    },
    set(key, value) {
      try {
        const [folder, name] = [cacheFolder(), nameOf(key)];
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        writeWhole(join(folder, name), (draft) => writeFileSync(draft, digestOf(name + value) + value));
        unsweptBytes += BLOCK_BYTES + value.length;
        if (unsweptBytes < BYTES_BETWEEN_SWEEPS) return;
        unsweptBytes = 0;
        dropOldest(folder);
      } catch {
        // The next run works it out again.
      }
    },
  };
}

const digestOf = (data: string | Buffer): string => createHash("sha256").update(data).digest("hex");

/** Covers the package's version, and that of Node.js, on which the last bits of `Math` may depend. */
function digestOfCode(folder: string): string {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) =>
    /(?<!\.d)\.[jt]s$/.test(path),
  );
  const digests = [...paths.sort(), "../package.json"].map((path) => path + digestOf(readFileSync(join(folder, path))));
  return digestOf([process.version, process.arch, ...digests].join("\n"));
}

function markUsed(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A folder that cannot be written can still be read.
  }
}

function dropOldest(folder: string): void {
  const paths = readdirSync(folder).flatMap((name) => (OWN_NAME.test(name) ? join(folder, name) : []));
  const entries = paths.flatMap((path) => {
    const status = statSync(path, { throwIfNoEntry: false });
    return status ? { path, status } : [];
  });
  let bytes = BYTES_BETWEEN_SWEEPS;
  for (const { path, status } of entries.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)) {
    bytes += Math.max(status.size, BLOCK_BYTES);
    if (bytes > MOST_BYTES) rmSync(path, { force: true });
  }
}
