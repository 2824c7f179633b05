import { randomUUID } from "node:crypto";
import { copyFile, mkdir, readdir, rename, rm, stat, utimes } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

/* Compiled files by a digest of all that went into them. A cache that cannot be used only makes a run slower. */

const MOST_BYTES = 512 * 2 ** 20;
const OWN_NAME = /^[0-9a-f]{64}(\.[0-9a-f-]{36})?$/;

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

/** The entry takes its name only once it is whole, so that another run never sees half of it. */
export async function storeCached(key: string, path: string): Promise<void> {
  try {
    const folder = cacheFolder();
    const draft = join(folder, `${key}.${randomUUID()}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await copyFile(path, draft);
    await rename(draft, join(folder, key));
    await dropOldest(folder);
  } catch {
    // The next run compiles it again.
  }
}

async function dropOldest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).filter((name) => OWN_NAME.test(name)).map((name) => join(folder, name));
  const entries = await Promise.all(paths.map(async (path) => ({ path, status: await stat(path) })));
  let bytes = 0;
  for (const { path, status } of entries.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs)) {
    bytes += status.size;
    if (bytes > MOST_BYTES) await rm(path, { force: true });
  }
}
