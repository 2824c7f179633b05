import { readdirSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Context } from "../apps/app.js";
import { invalid, PipewrightError } from "../spec/diagnostic.js";
import { FileDecoder } from "../spec/encoding.js";
import { readBounded } from "./bounded-read.js";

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
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file would pass the limit on file size",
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

/** See `FileDecoder`. */
export function decodeText(bytes: Uint8Array, file = "the input"): string {
  return new FileDecoder(file).decode(bytes, true);
}

export function readText(path: string): string {
  try {
    return decodeText(readBounded(path), path);
  } catch (error) {
    throw error instanceof PipewrightError ? error : diskFailure(`read ${path}`, error);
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
