import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { RtlRun, Table } from "../apps/app.js";
import { invalid } from "../spec/diagnostic.js";

export interface Simulation {
  /** The working directory, to which `sources` and the files that they read are relative. Nothing is written there. */
  readonly folder: string;
  readonly sources: readonly string[];
  readonly top: string;
  /** Overrides parameters of `top`. */
  readonly parameters?: Readonly<Record<string, number>>;
  readonly timeoutSeconds?: number;
}

export type ToolResult =
  { readonly ok: true; readonly output: string } | { readonly ok: false; readonly reason: string };

const INSTALL_HELP =
  "install it with `sudo apt-get install iverilog` (Debian, Ubuntu), `sudo dnf install iverilog` (Fedora) " +
  "or `brew install icarus-verilog` (macOS)";

function runTool(tool: string, args: readonly string[], cwd: string, timeoutSeconds = 0): Promise<ToolResult> {
  const options = { cwd, timeout: timeoutSeconds * 1000, killSignal: "SIGKILL", maxBuffer: Infinity } as const;
  return new Promise((resolve, reject) => {
    execFile(tool, args, options, (error, stdout, stderr) => {
      if (!error) resolve({ ok: true, output: stdout });
      else if (error.code === "ENOENT") {
        reject(invalid(`simulation needs Icarus Verilog, and \`${tool}\` is not on the PATH`, { help: INSTALL_HELP }));
      } else if (error.killed) resolve({ ok: false, reason: `${tool} timed out after ${timeoutSeconds} s` });
      else
        resolve({ ok: false, reason: `${tool} failed: ${(stderr || stdout || error.message).trim().split("\n")[0]}` });
    });
  });
}

async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "pipewright-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Compiles and runs a test bench with Icarus Verilog. */
export function simulate({ folder, sources, top, parameters = {}, timeoutSeconds }: Simulation): Promise<ToolResult> {
  return inScratchFolder(async (scratch) => {
    const compiled = join(scratch, "simulation.vvp");
    const overrides = Object.entries(parameters).map(([name, value]) => `-P${top}.${name}=${value}`);
    const args = ["-g2005", "-s", top, "-o", compiled, ...overrides, ...sources];
    const result = await runTool("iverilog", args, folder, timeoutSeconds);
    return result.ok ? runTool("vvp", ["-n", compiled], folder, timeoutSeconds) : result;
  });
}

/** Carries out `run --engine rtl`. */
export function runRtl(run: RtlRun): Promise<Table> {
  return inScratchFolder(async (folder) => {
    for (const [path, text] of run.files) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), text);
    }
    const result = await simulate({ folder, sources: run.sources, top: run.top });
    if (!result.ok) throw new Error(result.reason);
    return run.parse(result.output);
  });
}
