import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { inScratchFolder } from "../../src/tools/process.js";

/** A folder with these files, by path, which goes when the test ends. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "pipewright-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Runs commands in a scratch folder that holds `files`, and returns what the last one printed. */
export function runOn(files, ...commands) {
  return inScratchFolder(Object.entries(files), async (cwd) => {
    let printed = "";
    for (const [tool, ...args] of commands) {
      const { stdout, stderr } = await promisify(execFile)(tool, args, { cwd, maxBuffer: Infinity });
      printed = stdout + stderr;
    }
    return printed;
  });
}
