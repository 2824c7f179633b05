import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";

export type ToolResult =
  | { readonly ok: true; readonly output: string; readonly errorOutput: string }
  | { readonly ok: false; readonly reason: string; readonly stuck?: boolean };

export function isInstalled(tool: string): boolean {
  const name = process.platform === "win32" ? `${tool}.exe` : tool;
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, name), constants.X_OK);
      return statSync(join(folder, name)).isFile();
    } catch {
      return false;
    }
  });
}

/** Runs a program without a shell. A time-out of 0 is none. `isStuck` sees each line of standard error. */
export function runTool(
  tool: string,
  args: readonly string[],
  cwd: string,
  timeoutSeconds = 0,
  isStuck?: (line: string) => boolean,
): Promise<ToolResult> {
  const options = { cwd, timeout: timeoutSeconds * 1000, killSignal: "SIGKILL", maxBuffer: Infinity } as const;
  return new Promise((resolve) => {
    let stuck = false;
    const child = execFile(tool, args, options, (error, output, errorOutput) => {
      if (!error) return resolve({ ok: true, output, errorOutput });
      if (stuck) return resolve({ ok: false, reason: `${tool} made no progress`, stuck });
      if (error.killed) return resolve({ ok: false, reason: `${tool} timed out after ${timeoutSeconds} s` });
      const lines = (errorOutput || output || error.message).trim().split("\n");
      resolve({ ok: false, reason: `${tool} failed: ${lines.find((line) => line.includes("ERROR")) ?? lines[0]}` });
    });
    if (!isStuck || !child.stderr) return;
    createInterface(child.stderr).on("line", (line) => {
      stuck ||= isStuck(line) && child.kill("SIGKILL");
    });
  });
}

/** Gives `work` a new folder that holds `files`, and removes it afterwards. */
export async function inScratchFolder<Result>(
  files: Iterable<readonly [string, string]>,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "pipewright-"));
  try {
    for (const [path, text] of files) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), text);
    }
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** An outside program ran, and could not finish. */
export class ToolFailure extends Error {}
