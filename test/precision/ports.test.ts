import { describe, expect, it } from "vitest";
import { compileModel } from "../../src/circuit/simulator.js";
import { printDatapath } from "../../src/emit/verilog/datapath.js";
import { evaluateStreams } from "../../src/kernel/evaluate.js";
import { seededRandom } from "../../src/numbers/random.js";
import { Rational } from "../../src/numbers/rational.js";
import { decodeFloat, encodeFloat, fieldsOf, nearestFloat } from "../../src/operators/float/format.js";
import { compileKernel } from "../../src/precision/compile.js";
import { floatBounds } from "../../src/precision/float/kernel.js";
import { sampledInputs } from "../support/datapaths.js";
import { runOn } from "../support/scratch.js";
import { kernelSpec } from "../support/specs.js";

const real = (low, high) => ({ range: [low, high] });
const FLOAT_PORTS = { hasFloatPorts: true };
const ARITHMETICS = [
  ["fixed point", undefined],
  ["floats between fixed-point ports", {}],
  ["floats", FLOAT_PORTS],
];

/** No spec can ask for these ports. `marks` adds to the inputs, by name; `null` takes one away. */
function designOf(inputs, values, float, marks = {}, error = 1e-4) {
  const outputs = Object.fromEntries(values.map((value, k) => [`y${k}`, { value, error }]));
  const { kernel: read, target } = kernelSpec({ clock: "200 MHz", inputs, outputs });
  const marked = read.inputs.flatMap((input) => (marks[input.name] === null ? [] : { ...input, ...marks[input.name] }));
  const kernel = { ...read, float, inputs: marked };
  return { kernel, datapath: compileKernel(kernel, target, { compare: false }) };
}

/** Steady inputs keep their first value, and those that are floats already are made so. */
function rowsFor({ kernel, datapath }, count) {
  return sampledInputs(kernel, seededRandom(3), count).map((row, _, all) =>
    kernel.inputs.map(({ steady, isFloat }, k) => {
      const value = steady ? all.at(-1)[k] : row[k];
      return isFloat ? Rational.fromNumber(nearestFloat(datapath.float, value)) : value;
    }),
  );
}

function wordsOf({ kernel, datapath }, row) {
  return datapath.taps.map(({ input }) => {
    const k = kernel.inputs.findIndex(({ name }) => name === input);
    const isPacked = kernel.float?.hasFloatPorts && kernel.inputs[k].fraction === undefined;
    return isPacked ? encodeFloat(datapath.float, row[k]) : row[k].round(datapath.inputs[k].format.fraction);
  });
}

/** Gives the largest error over its bound. */
function expectBounds(design, rows, results) {
  const { kernel, datapath } = design;
  const exact = evaluateStreams(kernel, rows);
  const shares = results.flatMap((words, item) =>
    datapath.outputs.map(({ format, errorBound }, k) => {
      let value = Rational.fixed(format.signed ? BigInt.asIntN(format.width, words[k]) : words[k], format.fraction);
      if (kernel.float?.hasFloatPorts) {
        const { biased, fraction } = fieldsOf(datapath.float, words[k]);
        expect(biased > 0n || fraction === 0n).toBe(true);
        value = Rational.fromNumber(decodeFloat(datapath.float, words[k]));
      }
      const error = value.subtract(exact[item][k]).abs();
      expect(error.compare(Rational.fromNumber(errorBound))).toBeLessThanOrEqual(0);
      return errorBound && error.toNumber() / errorBound;
    }),
  );
  return Math.max(...shares);
}

async function expectBoundsInVerilog(design) {
  const { circuit, latency } = design.datapath.pipeline;
  const rows = rowsFor(design, 30);
  const given = rows.map((row) => wordsOf(design, row));
  const { text, portOf } = printDatapath(design.datapath.pipeline, "lane");
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((ports) => ports.map(({ name }) => portOf(name)));
  const bench = [
    "module bench; reg clk = 0, enable = 1;",
    ...circuit.inputs.map(({ format }, k) => `reg [${format.width - 1}:0] ${inputs[k]};`),
    ...circuit.outputs.map(({ format }, k) => `wire [${format.width - 1}:0] ${outputs[k]};`),
    `lane under_test(${["clk", "enable", ...inputs, ...outputs].map((port) => `.${port}(${port})`).join()});`,
    "initial begin",
    ...Array.from({ length: rows.length + latency - 1 }, (_, step) => [
      ...(given[step] ?? []).map((word, k) => `${inputs[k]} = 200'd${BigInt.asUintN(200, word)};`),
      "#1 clk = 1; #1 clk = 0;",
      step >= latency - 1 ? `$display("${outputs.map(() => "%0d").join()}", ${outputs.join()});` : "",
    ]).flat(),
    "end endmodule",
  ];
  const printed = await runOn(
    { "lane.v": text, "bench.v": bench.join("\n") },
    ["verilator", "--lint-only", "-Wall", "lane.v"],
    ["iverilog", "-g2005", "-o", "bench", "bench.v", "lane.v"],
    ["vvp", "-n", "bench"],
  );
  const results = printed
    .trim()
    .split("\n")
    .map((line) => line.split(",").map(BigInt));
  const model = compileModel(circuit, { checked: true });
  expect(results).toEqual(
    given.map((words) => model(words).map((word, k) => BigInt.asUintN(circuit.outputs[k].format.width, word))),
  );
  expectBounds(design, rows, results);
}

describe.each(ARITHMETICS)("in %s", (_, float) => {
  const inputs = { x: real(-2, 2), gain: real(0.25, 0.5), n: { range: [-8, 7], fraction: 1 } };
  const steady = { gain: { steady: true } };

  it("a steady input stays a tap, and saves the registers that would carry it", async () => {
    const values = ["max(x * x * x, n) * gain + (1 - gain)"];
    const [held, carried] = [steady, {}].map((marks) => designOf(inputs, values, float, marks));
    expect(held.datapath.prologue).toBeUndefined();
    expect(held.datapath.taps).toEqual(carried.datapath.taps);
    const size = ({ datapath: { estimate } }) => estimate.lut + estimate.ff;
    expect(size(held)).toBeLessThan(size(carried));
    await expectBoundsInVerilog(held);
  });

  it("an output may be a constant or an input", () =>
    expectBoundsInVerilog(designOf(inputs, ["0", "-0.3", "x", "gain", "n"], float, steady)));

  it("a kernel may have no inputs", () =>
    expectBoundsInVerilog(designOf({ x: real(0, 1) }, ["exp(-0.3)", "0"], float, { x: null })));
});

describe("float ports", () => {
  const SHORT = { ...FLOAT_PORTS, mantissa: 8, exponent: 4 };
  const inputs = { x: real(-3, 3), w: real(0, 0.5) };
  const bounds = ({ datapath }) => datapath.outputs.map(({ errorBound }) => errorBound);

  it("count the rounding and the underflow of a real input, and none for a float", () => {
    const small = { x: real(1, 3), w: real(0, 0.125) };
    expect(bounds(designOf(small, ["x", "w"], SHORT, {}, 1)).map(Math.fround)).toEqual([2 ** -7, 2 ** -6]);
    expect(bounds(designOf(small, ["x"], SHORT, { x: { isFloat: true } }, 1))).toEqual([0]);
  });

  it.each([{}, { isFloat: true }])("keep bounds that are not idle, with inputs marked %o", (mark) => {
    const values = ["max(w, 0.3 * x + w * x)", "x - w", "w * w * w"];
    const design = designOf(inputs, values, SHORT, { x: mark, w: mark }, 1);
    const [rows, model] = [rowsFor(design, 1000), compileModel(design.datapath.pipeline.circuit, { checked: true })];
    const results = rows.map((row) => model(wordsOf(design, row)));
    expect(expectBounds(design, rows, results)).toBeGreaterThan(0.5);
  });

  it("have their bounds without hardware, even where a limit is missed or the format overflows", () => {
    const design = designOf({ ...inputs, n: { range: [0, 999], fraction: 0 } }, ["x * w + n", "x"], FLOAT_PORTS);
    const { mantissa, exponent } = design.datapath.float;
    const at = (format) => floatBounds({ ...design.kernel, float: { ...FLOAT_PORTS, ...format } });
    expect(at({ mantissa, exponent })).toEqual(bounds(design));
    expect(at({ mantissa: mantissa - 1, exponent })[0]).toBeGreaterThan(1e-4);
    expect(at({ mantissa, exponent: 4 })).toEqual([Infinity, Infinity]);
  });
});
