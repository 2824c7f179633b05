import { join } from "node:path";
import { type Diagnostic, PipewrightError } from "../spec/diagnostic.js";
import { inScratchFolder, isInstalled, runTool, type ToolResult } from "./process.js";

interface Simulation {
  /** The working directory, to which `sources` and the files that they read are relative. Nothing is written there. */
  readonly folder: string;
  readonly sources: readonly string[];
  readonly top: string;
  /** Overrides parameters of `top`. */
  readonly parameters?: Readonly<Record<string, number>>;
  readonly timeoutSeconds?: number;
}

const INSTALL_HELP =
  "install it with `sudo apt-get install iverilog` (Debian, Ubuntu), `sudo dnf install iverilog` (Fedora) " +
  "or `brew install icarus-verilog` (macOS)";

/** Why nothing can be simulated here, if that is so. */
export function missingIcarus(): Diagnostic | undefined {
  const tool = ["iverilog", "vvp"].find((each) => !isInstalled(each));
  if (!tool) return undefined;
  const message = `simulation needs Icarus Verilog, and \`${tool}\` is not on the PATH`;
  return { severity: "error", message, help: INSTALL_HELP };
}

/** Compiles and runs a test bench with Icarus Verilog. */
export function simulate({ folder, sources, top, parameters = {}, timeoutSeconds }: Simulation): Promise<ToolResult> {
  return inScratchFolder([], async (scratch) => {
    const missing = missingIcarus();
    if (missing) throw new PipewrightError("invalid", [missing]);
    const compiled = join(scratch, "simulation.vvp");
    const overrides = Object.entries(parameters).map(([name, value]) => `-P${top}.${name}=${value}`);
    const args = ["-g2005", "-s", top, "-o", compiled, ...overrides, ...sources];
    const result = await runTool("iverilog", args, folder, timeoutSeconds);
    return result.ok ? runTool("vvp", ["-n", compiled], folder, timeoutSeconds) : result;
  });
}
