import { spawnSync } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { topsOf } from "../../src/emit/design-file.js";
import { tclWord } from "../../src/emit/tool-scripts.js";
import { build, buildToFolder } from "../support/designs.js";
import { runOn, scratchFolder } from "../support/scratch.js";
import { kernelSpec, pipelineSpec } from "../support/specs.js";

const AWKWARD = 'a [exit 3] $b {c "d\\\n; é';
const HALF = { inputs: { x: { range: [-1, 1] } }, outputs: { y: { value: "x * 0.3", error: "2^-6" } } };

/** Stand-ins that print their arguments, and open the files that they are given. */
const VENDOR = `
foreach command {synth_design opt_design place_design route_design report_utilization report_timing_summary
    write_checkpoint create_clock set_input_delay set_output_delay} {
  proc $command args "puts \\[list $command {*}\\$args\\]"
}
proc get_ports args { return [lindex $args end] }
proc all_outputs {} { return outputs }
proc read_verilog file { close [open $file]; puts "read_verilog $file" }
proc read_xdc {flag mode file} { source $file }
set argv [lassign $argv script]
source $script
`;

function tclsh(script, ...args) {
  const cwd = scratchFolder({ "vendor.tcl": VENDOR });
  const result = spawnSync("tclsh", ["vendor.tcl", script, ...args], { cwd, encoding: "utf8" });
  if (result.error) throw result.error;
  return result;
}

test("text stays text in Tcl", async () => {
  for (const text of [AWKWARD, "", "-x", "a$b"]) {
    const script = `puts [binary encode hex [encoding convertto utf-8 ${tclWord(text)}]]`;
    expect(await runOn({ "a.tcl": script }, ["tclsh", "a.tcl"])).toBe(`${Buffer.from(text).toString("hex")}\n`);
  }
});

test("the Vivado script runs from anywhere, whatever the design and its folder are called", () => {
  const { folder, description } = buildToFolder(kernelSpec({ ...HALF, name: AWKWARD, budget: { dsp: 0 } }));
  const moved = `${folder} [exit 3] $x {`;
  renameSync(folder, moved);
  const script = join(moved, `scripts/${description.top}.tcl`);
  const { stdout, stderr } = tclsh(script);
  expect(stderr).toBe("");
  expect(stdout.match(/(?<=^read_verilog ).*/gm)).toEqual(description.files);
  expect(stdout).toContain("create_clock -name clk -period 6.666 clk\n");
  expect(stdout).toContain(`-mode out_of_context -top ${description.top} -part xc7a200tfbg484-2 -max_dsp 0\n`);
  expect(stdout).toMatch(/route_design\n.*write_checkpoint/s);
  expect(tclsh(script, "other").stdout).toContain("-part other ");
});

test("each top of a pipeline has its scripts", () => {
  const program = { program: ["v = f(u)", "w = g(v)"], results: ["w"], size: 1000 };
  const { files, description } = build(pipelineSpec({ ...program, functions: { f: HALF, g: HALF } }));
  const wanted = topsOf(description).flatMap(({ top }) => [`scripts/${top}.ys`, `scripts/${top}.tcl`]);
  expect([...files.keys()].filter((path) => path.startsWith("scripts/"))).toEqual(wanted);
  expect(wanted).toContain(`scripts/${description.top}.ys`);
});

test.each([
  ["xc4vsx55", "ucf", /Vivado does not support.*PERIOD "clk" 20.000 ns/s],
  ["xc6vlx760", "ucf", /Vivado does not support.*PERIOD "clk" 20.000 ns/s],
  ["ecp5-85f", "lpf", /FREQUENCY PORT "clk" 50.000 MHz;/],
])("%s gets a .%s and no Vivado script", (device, extension, content) => {
  const { files } = build(kernelSpec({ ...HALF, device, clock: "50 MHz" }));
  expect(files.get(`constraints/trial.${extension}`)).toMatch(content);
  expect(files.has("scripts/trial.tcl")).toBe(false);
});

test("on iCE40, the Yosys script runs as it stands, and nextpnr takes its clock from the PCF", () => {
  const { folder: cwd, files } = buildToFolder(kernelSpec({ ...HALF, device: "hx8k", clock: "50 MHz" }));
  const yosys = spawnSync("yosys", ["-s", "scripts/trial.ys", "-o", "trial.json"], { cwd, encoding: "utf8" });
  expect([yosys.status, yosys.stdout]).toEqual([0, expect.stringContaining("SB_DFF")]);
  writeFileSync(join(cwd, "board.pcf"), `set_io clk J3\n${files.get("constraints/trial.pcf")}`);
  const args = ["--hx8k", "--package", "ct256", "--json", "trial.json", "--pcf", "board.pcf"];
  const nextpnr = spawnSync("nextpnr-ice40", [...args, "--pcf-allow-unconstrained"], { cwd, encoding: "utf8" });
  expect(nextpnr.stderr.slice(0, 500)).toMatch(/constraining clock net .clk. to 50.00 MHz/);
  expect(tclsh(join(cwd, "constraints/trial.sdc")).stdout).toBe("create_clock -name clk -period 20.000 clk\n");
});
