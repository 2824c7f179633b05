import { type DescribedTarget, type DescribedTop, type DesignFile, topsOf } from "./design-file.js";
import { synthesisCommands, yosysFamily } from "./yosys-script.js";

/* Constraints and scripts for each top. The only user's text in them is the part, and names made into identifiers. */

type File = readonly [path: string, lines: readonly string[]];

/** One Tcl word that stands for exactly this text. */
export function tclWord(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text === "" ? "{}" : text.replace(/[^\w./+-]/g, escaped);
}

/** Rounded to the stricter side. */
const periodNs = (hertz: number) => (Math.floor(1e12 / hertz + 1e-6) / 1000).toFixed(3);
const megahertz = (hertz: number) => (Math.ceil(hertz / 1000 - 1e-6) / 1000).toFixed(3);

/** By path in the design's folder. */
export function toolScripts(design: DesignFile, target: DescribedTarget): [string, string][] {
  return topsOf(design)
    .flatMap((top) => [yosysScript(top, target), ...vendorFiles(top, target, design.clockHertz)])
    .map(([path, lines]) => [path, `${lines.join("\n")}\n`]);
}

function yosysScript({ top, files, estimate }: DescribedTop, { family }: DescribedTarget): File {
  const path = `scripts/${top}.ys`;
  const commands = synthesisCommands({ top, files, family, useDsp: estimate.dsp > 0 });
  return [path, [`# From the design's folder: yosys -s ${path}`, ...commands, "stat"]];
}

function vendorFiles(described: DescribedTop, { family, part }: DescribedTarget, hertz: number): File[] {
  const constraints = (extension: string, ...lines: string[]): File => [
    `constraints/${described.top}.${extension}`,
    lines,
  ];
  const createClock = `create_clock -name clk -period ${periodNs(hertz)} [get_ports clk]`;
  switch (yosysFamily(family)) {
    case "xc7":
    case "xcup":
      return [
        constraints(
          "xdc",
          "# For the core alone. In a larger design, constrain the clock at its source, and leave this file out.",
          createClock,
          "# The ports are taken to come from registers, and to go to them.",
          "set_input_delay -clock clk -max 0 [get_ports -filter {DIRECTION == IN && NAME != clk}]",
          "set_output_delay -clock clk -max 0 [all_outputs]",
        ),
        vivadoScript(described, part),
      ];
    case "xc4v":
    case "xc6v":
      return [
        constraints(
          "ucf",
          `# For ISE${part ? `, part ${part}` : ""}. Vivado does not support Virtex-4 or Virtex-6.`,
          'NET "clk" TNM_NET = "clk";',
          `TIMESPEC "TS_clk" = PERIOD "clk" ${periodNs(hertz)} ns HIGH 50%;`,
        ),
      ];
    case "ecp5":
      return [
        constraints(
          "lpf",
          "# For Diamond or nextpnr-ecp5. Add your board's pins.",
          `FREQUENCY PORT "clk" ${megahertz(hertz)} MHz;`,
        ),
      ];
    case "ice40":
      return [
        constraints("pcf", "# For nextpnr-ice40. Add your board's pins.", `set_frequency clk ${megahertz(hertz)}`),
        constraints("sdc", "# For iCEcube2 or Radiant.", createClock),
      ];
  }
}

function vivadoScript({ top, files, estimate }: DescribedTop, part: string | undefined): File {
  const path = `scripts/${top}.tcl`;
  const result = (name: string) => tclWord(`vivado/${top}/${name}`);
  return [
    path,
    [
      `# Synthesises, places and routes the core out of context, and writes reports to vivado/${top}.`,
      `#   vivado -mode batch -source ${path} [-tclargs PART]`,
      `set part ${tclWord(part ?? "")}`,
      "if {[info exists argv] && [llength $argv] > 0} { set part [lindex $argv 0] }",
      ...(part ? [] : ['if {$part eq ""} { error "the device file names no part: add -tclargs PART" }']),
      "cd [file dirname [file dirname [file normalize [info script]]]]",
      "",
      ...files.map((file) => `read_verilog ${tclWord(file)}`),
      `read_xdc -mode out_of_context ${tclWord(`constraints/${top}.xdc`)}`,
      `synth_design -mode out_of_context -top ${tclWord(top)} -part $part${estimate.dsp > 0 ? "" : " -max_dsp 0"}`,
      "opt_design",
      "place_design",
      "route_design",
      "",
      `file mkdir ${tclWord(`vivado/${top}`)}`,
      `report_utilization -file ${result("utilization.txt")}`,
      `report_timing_summary -file ${result("timing.txt")}`,
      `write_checkpoint -force ${result("routed.dcp")}`,
    ],
  ];
}
