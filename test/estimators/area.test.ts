import { describe, expect, it } from "vitest";
import { pipeline } from "../../src/circuit/pipeliner.js";
import { printDatapath } from "../../src/emit/verilog/datapath.js";
import { estimate } from "../../src/estimators/area.js";
import { delayModel } from "../../src/estimators/timing.js";
import { synthesise } from "../../src/tools/yosys.js";
import { artix, boothProduct, circuitOf } from "../circuit/trial-circuits.js";
import { buildToFolder } from "../support/designs.js";
import { runOn } from "../support/scratch.js";
import { kernelSpec } from "../support/specs.js";

const scrambled = (count, bits) =>
  Array.from({ length: count }, (_, k) => BigInt.asUintN(bits, BigInt(k + 3) ** 19n % 1000003n));

const IN_LOGIC = {
  booth: circuitOf([-16, -16], (builder, a, b) => boothProduct(builder, a, b, 16)),
  and_rows: circuitOf([12, 6], (builder, a, b) =>
    [0, 1, 2, 3, 4, 5]
      .map((place) => builder.shift(builder.mux(builder.bit(b, place), a, builder.constant(0n)), place))
      .reduce((total, row) => builder.add(total, row)),
  ),
  adder_tree: circuitOf([-16, -16, 16, 16], (builder, a, b, c, d) =>
    builder.subtract(builder.add(a, b), builder.add(c, d)),
  ),
  product: circuitOf([12, 12], (builder, a, b) => builder.multiply(a, b, false)),
  minimum: circuitOf([-24, -24], (builder, a, b) => builder.mux(builder.less(a, b), a, b)),
  table_then_adder: circuitOf([4, 16], (builder, index, b) =>
    builder.add(builder.table(builder.shift(builder.add(index, builder.low(b, 4)), -1), scrambled(16, 16)), b),
  ),
  small_table: circuitOf([8], (builder, index) => builder.table(index, scrambled(256, 16))),
};

const IN_BLOCKS = {
  widest_product: circuitOf([-25, -18], (builder, a, b) => builder.multiply(a, b, true)),
  horner: circuitOf([-16, -16], (builder, x, c) =>
    [1, 2, 3, 4].reduce((total) => builder.add(builder.shift(builder.multiply(total, x, true), -15), c), c),
  ),
  large_table: circuitOf([10], (builder, index) => builder.table(index, scrambled(1024, 18))),
};

/** Fitted weights include the logic that synthesis copies round a comparison or a table in a kernel. Alone, they have none. */
const ALONE = { lut: { lessBit: 0.7, tableMux: 0 } };

/** Synthesises each circuit as its own module, in one run of Yosys. */
async function estimatedAndSynthesised(circuits, flags) {
  const designs = Object.entries(circuits).map(([name, circuit]) => ({
    name,
    pipelined: pipeline(circuit, delayModel(artix), 150e6),
  }));
  const text = [
    ...designs.map(({ name, pipelined }) => printDatapath(pipelined, name).text),
    `module all; ${designs.map(({ name }) => `(* keep *) ${name} the_${name}();`).join(" ")} endmodule`,
  ].join("\n");
  const script = `read_verilog all.v; synth_xilinx -family xc7 -noiopad -noclkbuf ${flags} -top all; tee -q -o cells.txt stat`;
  const report = await runOn({ "all.v": text }, ["yosys", "-q", "-p", script], ["cat", "cells.txt"]);
  return designs.map(({ name, pipelined }) => {
    const section = report.split(`=== ${name} ===`)[1].split("===")[0];
    const count = (kinds) =>
      [...section.matchAll(new RegExp(`^ +(?:${kinds})\\w* +(\\d+)$`, "gm"))].reduce(
        (sum, match) => sum + Number(match[1]),
        0,
      );
    const synthesised = {
      lut: count("LUT|SRL|INV"),
      ff: count("FD"),
      dsp: count("DSP"),
      bram: count("RAMB18") + 2 * count("RAMB36"),
    };
    return { name, estimated: estimate(pipelined, { ...artix, costs: ALONE }), synthesised };
  });
}

function expectClose({ name, estimated, synthesised }) {
  for (const kind of ["lut", "ff"]) {
    expect(Math.abs(estimated[kind] - synthesised[kind]), `${name} ${kind}`).toBeLessThanOrEqual(
      0.15 * synthesised[kind],
    );
  }
  expect([estimated.dsp, estimated.bram], name).toEqual([synthesised.dsp, synthesised.bram]);
}

describe("the area estimate is within 15% of Yosys", () => {
  it("for logic, where a row shares the LUTs of its adder", async () => {
    const results = await estimatedAndSynthesised(IN_LOGIC, "-nodsp");
    results.forEach(expectClose);
    const [rows, rowBits] = [8, 18];
    expect(results[0].synthesised.lut).toBeLessThanOrEqual(rows * rowBits);
  });

  it("with the fitted weights, for a whole kernel with comparisons and a table", async () => {
    const inputs = { x: { range: [-1, 1] }, t: { range: [0, 2] } };
    const spec = kernelSpec({
      inputs,
      outputs: { y: { value: "max(x * exp(-t), 0.3 * t - x^2)", error: 1e-4 } },
      budget: { dsp: 0, bram: 0 },
    });
    const { folder, description } = buildToFolder(spec);
    const { resources } = await synthesise({ folder, ...description, family: "xc7", useDsp: false });
    expectClose({ name: "kernel", estimated: description.estimate, synthesised: resources });
  });

  it("for DSP and RAM blocks, which take in their registers", async () => {
    const results = await estimatedAndSynthesised(IN_BLOCKS, "");
    results.forEach(expectClose);
    expect(results[0].synthesised).toEqual({ lut: 0, ff: 0, dsp: 1, bram: 0 });
  });
});

it("a device's own costs replace the fitted ones", () => {
  const sum = pipeline(
    circuitOf([16, 16], (builder, a, b) => builder.add(a, b)),
    delayModel(artix),
    150e6,
  );
  const costs = { lut: { adderBit: 3, adderWireBit: 0 }, delay: { registerNs: 2 }, delayScale: 2 };
  expect(estimate(sum, { ...artix, costs })).toEqual({ lut: 48, ff: 17, dsp: 0, bram: 0 });
  const [own, fitted] = [delayModel({ ...artix, costs }), delayModel(artix)];
  expect([own.registerNs, own.leastPeriodNs]).toEqual([2, 2 * fitted.leastPeriodNs]);
});
