import { readdirSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Context } from "../apps/app.js";
import { invalid, type PipewrightError } from "../spec/diagnostic.js";

const PACKAGE_FOLDER = fileURLToPath(new URL("../..", import.meta.url));

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
};

export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Such as "cannot read a.yaml: it is a folder". */
export function diskFailure(action: string, error: unknown): PipewrightError {
  const cause = CAUSES[systemCodeOf(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
  return invalid(`cannot ${action}: ${cause}`);
}

/** UTF-8, or UTF-16 with its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const mark = bytes[0] * 256 + bytes[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
}

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw diskFailure(`read ${path}`, error);
  }
}

/** The package's own files, and the user's beside `specFile`. */
export function diskContext(specFile: string): Context {
  return {
    readAsset: (path) => readFileSync(join(PACKAGE_FOLDER, path), "utf8"),
    listAssets: (folder) => readdirSync(join(PACKAGE_FOLDER, folder)).sort(),
    readRelative(path) {
      const file = isAbsolute(path) ? path : join(dirname(specFile), path);
      return { file, text: readText(file) };
    },
  };
}
