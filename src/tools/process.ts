import { execFile } from "node:child_process";
import { accessSync, constants, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { diskFailure } from "./disk.js";
import { ifInterrupted } from "./interrupts.js";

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

/** Compilers and make start programs of their own. Only Linux lists them; elsewhere the tool must pass the signal on. */
function stopWithChildren(pid: number): void {
  let children: string[] = [];
  try {
    children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
  } catch {
    // There is no such list.
  }
  try {
    process.kill(pid, "SIGTERM");
  } catch {
    // It has just ended.
  }
  for (const child of children) stopWithChildren(Number(child));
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
      release();
      if (!error) return resolve({ ok: true, output, errorOutput });
      if (stuck) return resolve({ ok: false, reason: `${tool} made no progress`, stuck });
      if (error.killed) return resolve({ ok: false, reason: `${tool} timed out after ${timeoutSeconds} s` });
      const lines = (errorOutput || output || error.message).trim().split("\n");
      resolve({ ok: false, reason: `${tool} failed: ${lines.find((line) => line.includes("ERROR")) ?? lines[0]}` });
    });
    const release = ifInterrupted(() => child.pid && stopWithChildren(child.pid));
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
  let folder: string | undefined;
  const removal = { recursive: true, force: true, maxRetries: 3 };
  const release = ifInterrupted(() => folder && rmSync(folder, removal));
  try {
    try {
      folder = mkdtempSync(join(tmpdir(), "pipewright-"));
      for (const [path, text] of files) {
        await mkdir(dirname(join(folder, path)), { recursive: true });
        await writeFile(join(folder, path), text);
      }
    } catch (error) {
      throw diskFailure(`write scratch files in ${tmpdir()}`, error);
    }
    return await work(folder);
  } finally {
    if (folder) await rm(folder, removal);
    release();
  }
}

/** An outside program ran, and could not finish. */
export class ToolFailure extends Error {}
