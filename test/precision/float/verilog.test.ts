import { expect, it } from "vitest";
import { pipeline } from "../../../src/circuit/pipeliner.js";
import { printDatapath } from "../../../src/emit/verilog/datapath.js";
import { delayModel } from "../../../src/estimators/timing.js";
import { Interval } from "../../../src/numbers/interval.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { floatAccumulate, sizeAccumulator } from "../../../src/operators/float/accumulator.js";
import { boundedFloatToFixed, fixedToFloat, floatToFloat } from "../../../src/operators/float/convert.js";
import { encodeFloat } from "../../../src/operators/float/format.js";
import { compileFloatModel } from "../../../src/operators/float/model.js";
import { floatCircuit } from "../../../src/operators/float/program.js";
import { floatFunction } from "../../../src/precision/float/functions.js";
import { technologyOf } from "../../../src/precision/hardware.js";
import { artix } from "../../circuit/trial-circuits.js";
import { awkwardWord, circuitOf, DOUBLE, meaning, SINGLE } from "../../operators/float/reference.js";
import { runOn } from "../../support/scratch.js";

const CLOCK_HERTZ = 200e6;
const technology = technologyOf({ device: artix, clockHertz: CLOCK_HERTZ });
const pipelined = (circuit) => pipeline(circuit, delayModel(artix), CLOCK_HERTZ);

function everyOperator(format, dsp, functions = ["exp", "log", "sin", "cos"]) {
  const steps = [
    ...[0, 1].map((index) => ({ op: "input", index })),
    ...["add", "subtract", "multiply", "divide", "min", "max", "less"].map((op) => ({ op, left: 0, right: 1 })),
    ...["sqrt", "abs", "negate"].map((op) => ({ op, operand: 0 })),
    ...functions.map((f) => ({ op: "call", function: floatFunction(f, format, { technology, dsp }), operand: 1 })),
  ];
  return { format, inputCount: 2, steps, outputs: [...steps.keys()].slice(2) };
}

/** The output words that Icarus gives for rows of input words, one row a clock. */
async function simulate(circuit, rows) {
  const design = pipelined(circuit);
  const { text, portOf } = printDatapath(design, "floats");
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map(({ name }) => portOf(name)));
  const steps = Array.from({ length: rows.length + design.latency - 1 }, (_, step) => [
    ...(rows[step] ?? []).map((word, k) => `${inputs[k]} = 200'd${word};`),
    "#1 clk = 1; #1 clk = 0;",
    step >= design.latency - 1 ? `$display("${outputs.map(() => "%0d").join()}", ${outputs.join()});` : "",
  ]);
  const bench = [
    "module bench; reg clk = 0, enable = 1;",
    ...circuit.inputs.map(({ format }, k) => `reg [${format.width - 1}:0] ${inputs[k]};`),
    ...circuit.outputs.map(({ format }, k) => `wire [${format.width - 1}:0] ${outputs[k]};`),
    `floats under_test(${["clk", "enable", ...inputs, ...outputs].map((port) => `.${port}(${port})`).join()});`,
    "initial begin",
    ...steps.flat(),
    "end endmodule",
  ];
  const printed = await runOn(
    { "floats.v": text, "bench.v": bench.join("\n") },
    ["verilator", "--lint-only", "-Wall", "floats.v"],
    ["iverilog", "-g2005", "-o", "bench", "bench.v", "floats.v"],
    ["vvp", "-n", "bench"],
  );
  return printed
    .trim()
    .split("\n")
    .map((line) => line.split(",").map(BigInt));
}

it.each([
  [{ mantissa: 4, exponent: 3 }, false],
  [SINGLE, true],
  [{ mantissa: 30, exponent: 7 }, false],
  [DOUBLE, true],
])(
  "the Verilog of every operator at %o equals the fast model",
  async (format, dsp) => {
    const [program, random] = [everyOperator(format, dsp), seededRandom(format.mantissa)];
    const rows = Array.from({ length: 100 }, () => [awkwardWord(random, format), awkwardWord(random, format)]);
    const model = compileFloatModel(program);
    const expected = rows.map((row) =>
      model(row.map((word) => meaning(format, word))).map((value) => encodeFloat(format, value)),
    );
    expect(await simulate(floatCircuit(program, { technology, dsp }), rows)).toEqual(expected);
  },
  60_000,
);

it("the Verilog of conversions through a 240-bit word equals the machine's rounding", async () => {
  const words = { min: -(2n ** 239n), max: 2n ** 239n - 1n };
  const circuit = circuitOf(DOUBLE, 1, (builder, a) =>
    floatToFloat(builder, SINGLE, fixedToFloat(builder, DOUBLE, boundedFloatToFixed(builder, a, 120, words), 120)),
  );
  const random = seededRandom(1);
  const drawn = Array.from({ length: 200 }, () => [awkwardWord(random, DOUBLE)]);
  const rows = drawn.filter(([word]) => Math.abs(meaning(DOUBLE, word)) < 2 ** 119);
  const viaWord = (x) => Math.round(x * 2 ** 120) / 2 ** 120 + 0;
  const got = (await simulate(circuit, rows)).map(([word]) => meaning(SINGLE, word));
  expect(got).toEqual(rows.map(([word]) => Math.fround(viaWord(meaning(DOUBLE, word)))));
});

it("the widest formats, and a very wide accumulator, take an item a clock at 200 MHz", () => {
  const accumulator = sizeAccumulator(Interval.within(2 ** 100), 1e9, 200);
  const circuits = [
    circuitOf(DOUBLE, 1, (builder, a) => floatAccumulate(builder, accumulator, a, DOUBLE)),
    ...[false, true].flatMap((dsp) =>
      [4, 18, 35, 47, 52, 53].map((mantissa) =>
        floatCircuit(everyOperator({ mantissa, exponent: 30 }, dsp, []), { technology, dsp }),
      ),
    ),
  ];
  for (const { interval, stageDelaysNs } of circuits.map(pipelined)) {
    expect(interval).toBe(1);
    expect(Math.max(...stageDelaysNs)).toBeLessThanOrEqual(5 + 1e-9);
  }
});
