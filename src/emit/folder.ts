import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import { printDatapath } from "./verilog/datapath.js";
import { IdentifierScope } from "./verilog/identifiers.js";

/** A file of rtl/ or rtl/tb/, without `pipewright_` and `.v`. */
export type Shell = string;

const SHELL_PREFIX = "pipewright_";
const SHELL_INSTANCE = /^\s*pipewright_(\w+)\s+[#\w]/gm;
/** Verilator refuses a top that is named like one of its ports. Those named by the user step aside; these cannot. */
const FIXED_PORTS = `clk rst in_valid in_ready in_last in_start in_word load_valid load_beat
  out_valid out_ready out_last out_data out_sum out_squares`.split(/\s+/);

/** A module, and every file that it needs, its own first. */
export interface Module {
  readonly name: string;
  readonly files: readonly string[];
}

export interface CircuitModule extends Module {
  portOf(name: string): string;
}

const shellName = (shell: Shell): string => `${SHELL_PREFIX}${shell}`;

/** A design may be named like one of its own signals, such as `shift`. That is legal, but lint takes it for a slip. */
function allowingNamesake(name: string, text: string): string {
  const words: string[] = text.replace(/\/\/.*/g, "").match(/(?<![\w.'$])\w+/g) ?? [];
  if (words.indexOf(name) === words.lastIndexOf(name)) return text;
  return `/* verilator lint_off VARHIDDEN */\n${text}/* verilator lint_on VARHIDDEN */\n`;
}

/** The files of a design as they are gathered: one module a file, under a name that no other has in any case. */
export class DesignFolder {
  readonly files = new Map<string, string>();
  private readonly scope = new IdentifierScope(FIXED_PORTS);
  private readonly lowerCaseNames = new Set<string>();

  constructor(private readonly readAsset: (path: string) => string) {}

  claimName(text: string): string {
    let name = this.scope.claim(text);
    while (this.lowerCaseNames.has(name.toLowerCase()) || this.findShell(name.toLowerCase()))
      name = this.scope.claim(text);
    this.lowerCaseNames.add(name.toLowerCase());
    return name;
  }

  add(directory: "rtl" | "tb", name: string, text: string, uses: readonly Module[] = []): Module {
    const path = `${directory}/${name}.v`;
    this.files.set(path, directory === "rtl" ? allowingNamesake(name, text) : text);
    return { name, files: [...new Set([path, ...uses.flatMap(({ files }) => files)])] };
  }

  addCircuit(text: string, circuit: PipelinedCircuit): CircuitModule {
    const name = this.claimName(text);
    const units = circuit.units.map(({ pipeline }, unit) => this.addCircuit(`${name}_multiplier${unit}`, pipeline));
    const printed = printDatapath(circuit, name, units);
    return { ...this.add("rtl", name, printed.text, units), portOf: printed.portOf };
  }

  /** Copies a shell in, so that the folder stands alone. */
  addShell(shell: Shell): Module {
    const name = shellName(shell);
    const found = this.findShell(name);
    if (!found) throw new RangeError(`there is no shell ${name}`);
    const uses = [...found.text.matchAll(SHELL_INSTANCE)].filter(([, inner]) => inner !== shell);
    return this.add(
      found.directory,
      name,
      found.text,
      uses.map(([, inner]) => this.addShell(inner)),
    );
  }

  private findShell(name: string): { directory: "rtl" | "tb"; text: string } | undefined {
    if (!name.startsWith(SHELL_PREFIX)) return undefined;
    for (const [directory, path] of [
      ["rtl", "rtl"],
      ["tb", "rtl/tb"],
    ] as const) {
      try {
        return { directory, text: this.readAsset(`${path}/${name}.v`) };
      } catch (failure) {
        if ((failure as { code?: string }).code !== "ENOENT") throw failure;
      }
    }
    return undefined;
  }
}
