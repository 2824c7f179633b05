import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** Runs commands in a scratch folder that holds `files`, and returns what the last one printed. */
export async function runOn(files, ...commands) {
  const cwd = await mkdtemp(join(tmpdir(), "pipewright-"));
  try {
    for (const [name, text] of Object.entries(files)) await writeFile(join(cwd, name), text);
    let printed = "";
    for (const [tool, ...args] of commands) {
      const { stdout, stderr } = await promisify(execFile)(tool, args, { cwd, maxBuffer: Infinity });
      printed = stdout + stderr;
    }
    return printed;
  } finally {
    await rm(cwd, { recursive: true });
  }
}
