import { expect, test } from "vitest";
import { countCells } from "../../src/tools/cell-counts.js";
import { withHarness, withoutRepeatedPin } from "../../src/tools/ice40-harness.js";
import { placeAndRoute, stallWatch } from "../../src/tools/nextpnr.js";
import { runTool } from "../../src/tools/process.js";
import { synthesise } from "../../src/tools/yosys.js";
import { scratchFolder } from "../support/scratch.js";

const job = (verilog, family, useDsp = true) => {
  return { folder: scratchFolder({ "core.v": verilog }), files: ["core.v"], top: "core", family, useDsp };
};

// One multiplier, one RAM block, and four flip-flops, each behind a gate.
const KNOWN = `module core(input clk, input [11:0] a, b, input [7:0] at, to, output [23:0] p, output reg [15:0] q, output reg [3:0] r);
  (* ram_style = "block", no_rw_check *) reg [15:0] memory [0:255];
  assign p = a * b;
  always @(posedge clk) begin memory[to] <= {a, b[3:0]}; q <= memory[at]; r <= a[3:0] ^ b[3:0]; end
endmodule`;

test.each(["xc4v", "xc7", "xcup", "ecp5", "ice40"])("%s counts a design of known size", async (family) => {
  const { resources, version, engine } = await synthesise(job(KNOWN, family));
  expect([resources, version, engine]).toEqual([
    { lut: 4, ff: 4, dsp: 1, bram: 1 },
    expect.stringMatching(/^Yosys \d/),
    "native",
  ]);
});

test("without DSP blocks, a product is made of LUTs", async () => {
  const { resources } = await synthesise(job(KNOWN, "ice40", false));
  expect([resources.dsp, resources.lut > 144]).toEqual([0, true]);
});

test("wide cells count as several", () => {
  const xilinx = { LUT6: 1, INV: 1, SRLC32E: 1, RAM64M: 1, RAM128X1D: 1, RAMB36E1: 1, RAMB18E1: 1, CARRY4: 9 };
  expect(countCells(xilinx, "xc7")).toEqual({ lut: 11, ff: 0, dsp: 0, bram: 3 });
  expect(countCells({ LUT4: 1, CCU2C: 3, PFUMX: 5 }, "ecp5").lut).toBe(7);
});

test.each(["native", "webassembly"])("%s Yosys gives its reason for refusing", async (engine) => {
  const refused = synthesise({ ...job("module core(; endmodule", "xc7"), engine });
  await expect(refused).rejects.toThrow(/^yosys failed: core.v:1: ERROR: syntax error/);
});

const adder = (width) => `module core(input clk, input [${width - 1}:0] a, b, output [${width - 1}:0] y);
  assign y = a + b;
endmodule`;

test("a core with more ports than pins is routed whole, and its own path sets the clock", async () => {
  const route = async (width) => {
    const { netlist } = await synthesise({ ...job(adder(width), "ice40"), keepNetlist: true });
    const { ports } = JSON.parse(withHarness(netlist, "core")).modules.core;
    expect(Object.values(ports).flatMap(({ bits }) => bits)).toHaveLength(3);
    return placeAndRoute({ netlist, top: "core", part: "hx8k", package: "ct256", clockHertz: 1e8 });
  };
  const [narrow, wide] = [await route(1), await route(96)];
  expect(narrow.achievedHertz).toBeGreaterThan(3e8);
  // A place of the carry chain takes at least 0.1 ns.
  expect(1e9 / wide.achievedHertz).toBeGreaterThan(9.6);
  expect(wide.logicCells).toBeGreaterThan(3 * 96);
});

test("a router is stopped only where its arcs stop falling", async () => {
  const router = (arcs, last) => {
    const report = `console.error("Info:     226000 |   218404       6407 | 1000     0 |         " + ${arcs} + "|  0.08  20.82|")`;
    return runTool(process.execPath, ["-e", `for (let k = 99; k; k--) ${report}; ${last}`], ".", 60, stallWatch());
  };
  expect(await router("k", "")).toMatchObject({ ok: true });
  expect(await router("1", "setInterval(() => {}, 1000)")).toMatchObject({ ok: false, stuck: true });
});

test("a LUT with one net on two pins keeps its function on one", () => {
  const connections = { I0: [2], I1: [3], I2: [3], I3: [4], O: [5] };
  const lut = { type: "SB_LUT4", parameters: { LUT_INIT: "1101001011100100" }, connections };
  const truthTable = ({ parameters, connections }) =>
    Array.from({ length: 8 }, (_, nets) => {
      const pins = ["I3", "I2", "I1", "I0"].map((pin) => connections[pin][0]);
      const entry = Number.parseInt(pins.map((net) => (net === "0" ? 0 : (nets >> (net - 2)) & 1)).join(""), 2);
      return parameters.LUT_INIT[15 - entry];
    });
  expect(withoutRepeatedPin(lut).connections.I1).toEqual(["0"]);
  expect(truthTable(withoutRepeatedPin(lut))).toEqual(truthTable(lut));
});
