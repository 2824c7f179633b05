import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import { printDatapath } from "./verilog/datapath.js";
import { IdentifierScope } from "./verilog/identifiers.js";

const AXI_SHELLS = ["axi", "axi_count", "axi_queue", "axi_stall", "axi_window"] as const;
const COLUMN_PARTS = ["core", "lane", "merge", "port", "steps", "sweep", "tap", "walk"] as const;
const COLUMN_SHELLS = COLUMN_PARTS.map((part) => `column_${part}` as const);
const SUM_PARTS = ["accumulator", "axis", "box", "coordinate", "port", "recursion", "station", "walk"] as const;
const SUM_SHELLS = SUM_PARTS.map((part) => `sum_${part}` as const);
const STREAM_SHELLS = ["delay", "flush", "line", "mask", "pace", "position", "turns", "window"] as const;
const RTL_SHELLS = [...AXI_SHELLS, ...COLUMN_SHELLS, ...SUM_SHELLS, ...STREAM_SHELLS, "store"] as const;
const BENCH_SHELLS = ["batch_driver", "kernel_driver", "sequencer", "sink", "source", "tracker", "vectors"] as const;
export type Shell = (typeof RTL_SHELLS)[number] | (typeof BENCH_SHELLS)[number];

/** The shells that a shell instantiates. */
const INNER_SHELLS: Partial<Record<Shell, readonly Shell[]>> = {
  line: ["delay", "mask"],
  column_core: ["column_steps", "column_sweep", "column_lane", "column_merge", "delay"],
  column_lane: ["store", "column_tap"],
  column_port: ["column_walk", "column_merge", "store"],
  column_sweep: ["delay"],
  sum_accumulator: ["delay"],
  sum_port: ["store"],
  sum_recursion: ["store"],
  sum_walk: ["sum_axis", "delay"],
};

/** A module, and every file that it needs, its own first. */
export interface Module {
  readonly name: string;
  readonly files: readonly string[];
}

export interface CircuitModule extends Module {
  portOf(name: string): string;
}

export const shellName = (shell: Shell): string => `pipewright_${shell}`;

/** The files of a design as they are gathered: one module a file, under a name that no other has in any case. */
export class DesignFolder {
  readonly files = new Map<string, string>();
  private readonly scope = new IdentifierScope();
  private readonly lowerCaseNames = new Set([...RTL_SHELLS, ...BENCH_SHELLS].map(shellName));

  constructor(private readonly readAsset: (path: string) => string) {}

  claimName(text: string): string {
    let name = this.scope.claim(text);
    while (this.lowerCaseNames.has(name.toLowerCase())) name = this.scope.claim(text);
    this.lowerCaseNames.add(name.toLowerCase());
    return name;
  }

  add(directory: "rtl" | "tb", name: string, text: string, uses: readonly Module[] = []): Module {
    const path = `${directory}/${name}.v`;
    this.files.set(path, text);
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
    const isRtl = RTL_SHELLS.some((each) => each === shell);
    const uses = (INNER_SHELLS[shell] ?? []).map((inner) => this.addShell(inner));
    return this.add(isRtl ? "rtl" : "tb", name, this.readAsset(`rtl/${isRtl ? "" : "tb/"}${name}.v`), uses);
  }
}
