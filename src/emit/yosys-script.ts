import { invalid } from "../spec/diagnostic.js";

const YOSYS_FAMILIES = ["xc4v", "xc6v", "xc7", "xcup", "ecp5", "ice40"] as const;
export type YosysFamily = (typeof YOSYS_FAMILIES)[number];

export interface SynthesisJob {
  /** Verilog, by relative paths without spaces. */
  readonly files: readonly string[];
  readonly top: string;
  readonly family: string;
  /** Yosys ignores `use_dsp = "no"`, so a design that is meant to have no DSP block must be told. */
  readonly useDsp: boolean;
}

export function yosysFamily(name: string): YosysFamily {
  const family = YOSYS_FAMILIES.find((each) => each === name);
  if (family) return family;
  throw invalid(`there is no synthesis flow for family \`${name}\``, { help: `use ${YOSYS_FAMILIES.join(", ")}` });
}

/** Maps `top` to the family's cells, flat and without pads. */
export function synthesisCommands({ files, top, family, useDsp }: SynthesisJob): string[] {
  return [`read_verilog ${files.join(" ")}`, `${synthCommand(yosysFamily(family), useDsp)} -top ${top}`];
}

function synthCommand(family: YosysFamily, useDsp: boolean): string {
  if (family === "ice40") return `synth_ice40${useDsp ? " -dsp" : ""}`;
  const command = family === "ecp5" ? "synth_ecp5" : `synth_xilinx -family ${family} -noiopad -flatten`;
  // Built from four-input LUTs, a wide function takes up to sixteen, to save one level of logic.
  const narrow = family === "ecp5" || family === "xc4v" ? " -nowidelut" : "";
  return `${command}${narrow}${useDsp ? "" : " -nodsp"}`;
}
