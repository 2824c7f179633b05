import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Files } from "../apps/app.js";

/** Lists what a build wrote, so that the next one can tell its own files from the user's. */
export const MANIFEST_FILE = ".pipewright-manifest.json";

const manifestSchema = z.object({
  format: z.literal(1),
  files: z.array(z.object({ path: z.string(), sha256: z.string() })),
});

export const digestOf = (content: string | Uint8Array) => createHash("sha256").update(content).digest("hex");

/** Whether the path, by its spelling, names something inside the folder. */
export const staysInside = (path: string) => path.split("/").every((part) => !/^\.{0,2}$|[\\:\0]/.test(part));

export function manifestText(files: Files): string {
  const listed = [...files.keys()].sort().map((path) => ({ path, sha256: digestOf(files.get(path) ?? "") }));
  return `${JSON.stringify({ format: 1, files: listed }, null, 2)}\n`;
}

/** The digest of each file of the last build. Without a readable manifest, every file counts as the user's. */
export function readManifest(folder: string): Map<string, string> {
  try {
    const { files } = manifestSchema.parse(JSON.parse(readFileSync(join(folder, MANIFEST_FILE), "utf8")));
    const inside = files.filter(({ path }) => staysInside(path) && path !== MANIFEST_FILE);
    return new Map(inside.map(({ path, sha256 }) => [path, sha256]));
  } catch {
    return new Map();
  }
}
