import { describe, expect, it } from "vitest";
import { pipeline } from "../../../src/circuit/pipeliner.js";
import { printDatapath } from "../../../src/emit/verilog/datapath.js";
import { delayModel } from "../../../src/estimators/timing.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { artix, circuitOf, pipelineNear, randomCircuit } from "../../circuit/trial-circuits.js";
import { runOn } from "../../support/scratch.js";

const delays = delayModel(artix);

/** Feeds the rows with random stalls, during which the inputs are unknown, and prints each result after its stall. */
function benchOf({ circuit, latency }, portOf, name, rows) {
  const random = seededRandom(latency);
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map((port) => portOf(port.name)));
  const declare =
    (kind) =>
    ({ name, format }) =>
      `${kind} ${format.signed ? "signed" : ""} [${format.width - 1}:0] ${portOf(name)};`;
  const drive = (values) => inputs.map((port, k) => `${port} = ${values[k]};`).join(" ");
  const [unknown, tick] = [drive(inputs.map(() => "'bx")), "#1 clk = 1; #1 clk = 0;"];
  const steps = Array.from({ length: rows.length + latency - 1 }, (_, step) => [
    `enable = 1; ${step < rows.length ? drive(rows[step].map((value) => `${value < 0n ? "-" : ""}200'd${value < 0n ? -value : value}`)) : unknown} ${tick}`,
    random() < 0.3 ? `enable = 0; ${unknown} ${tick} ${tick}` : "",
    step >= latency - 1 ? `$display("${name}${" %0d".repeat(outputs.length)}", ${outputs.join()});` : "",
  ]);
  return [
    `module ${name}_bench; reg clk = 0, enable = 0;`,
    ...circuit.inputs.map(declare("reg")),
    ...circuit.outputs.map(declare("wire")),
    `${name} under_test(${["clk", "enable", ...inputs, ...outputs].map((port) => `.${port}(${port})`).join()});`,
    "initial begin",
    ...steps.flat(),
    "end endmodule",
  ].join("\n");
}

async function expectAgreement(trials, megahertz) {
  const [designs, benches] = [{}, []];
  for (const [k, { circuit, inputs }] of trials.entries()) {
    const pipelined = pipelineNear(circuit, megahertz);
    const { text, portOf } = printDatapath(pipelined, `trial${k}`);
    designs[`trial${k}.v`] = text;
    benches.push(benchOf(pipelined, portOf, `trial${k}`, inputs));
  }
  const names = Object.keys(designs);
  // The modules are linted together for speed, so each is a top.
  expect(await runOn(designs, ["verilator", "--lint-only", "-Wall", "-Wno-MULTITOP", ...names])).toBe("");
  const files = { ...designs, "bench.v": benches.join("\n") };
  const printed = await runOn(
    files,
    ["iverilog", "-g2005", "-o", "bench", "bench.v", ...names],
    ["vvp", "-n", "bench"],
  );
  for (const [k, { expected }] of trials.entries()) {
    const lines = printed.split("\n").filter((line) => line.startsWith(`trial${k} `));
    expect(lines).toEqual(expected.map((row) => `trial${k} ${row.join(" ")}`));
  }
}

describe("a printed datapath", () => {
  it.each([
    [4, 450],
    [12, 300],
    [30, 150],
    [70, 200],
    [70, 20],
  ])("lints clean and gives the defined words: random circuits of about %i bits near %i MHz", (widest, megahertz) => {
    const count = Number(process.env.RANDOM_CIRCUITS ?? 20);
    const trials = Array.from({ length: count }, (_, k) =>
      randomCircuit(1000 * megahertz + k, { widest, steps: 5 + 6 * (k % 20) }),
    );
    return expectAgreement(trials, megahertz);
  });

  it("works where it has no registers, or logic that reads only constants", () => {
    const constant = circuitOf([4], (builder) => builder.constant(-3n));
    const hiddenConstant = circuitOf([4], (builder, x) =>
      builder.low(builder.add(builder.concat(x, builder.constant(5n), 4), builder.constant(7n)), 4),
    );
    const inputs = [[1n], [9n]];
    return expectAgreement(
      [
        { circuit: constant, inputs, expected: [[-3n], [-3n]] },
        { circuit: hiddenConstant, inputs, expected: [[12n], [12n]] },
      ],
      150,
    );
  });

  it("keeps a signal's name and format, and marks the stages", () => {
    const circuit = circuitOf([-15, -15], (builder, a, b) =>
      builder.multiply(builder.signal(builder.add(a, b), "gain", 14), a, true),
    );
    const { text } = printDatapath(pipeline(circuit, delays, 150e6), "named");
    expect(text).toContain("localparam GAIN_FRACTION = 14, GAIN_WIDTH = 2 + GAIN_FRACTION;");
    expect(text).toContain("reg signed [GAIN_WIDTH-1:0] gain; // s2.14: gain");
    expect(text.match(/---- Stage \d/g)).toEqual(["---- Stage 0", "---- Stage 1"]);
  });
});
