import { expect, test } from "vitest";
import { compileModel } from "../../../src/circuit/simulator.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { encodeFloat, nearestFloat } from "../../../src/operators/float/format.js";
import { compileKernel } from "../../../src/precision/compile.js";
import { kernelSpec } from "../../support/specs.js";

const FRACTION = 30;
const real = (low, high) => ({ range: [low, high] });
const grid = (low, high) => ({ range: [low, high], fraction: 6 });
const BELL = {
  inputs: {
    p0: real(0, 4),
    next: real(0, 100),
    p1: real(-1, 1),
    p2: real(0, 500),
    p3: real(0, 500),
    s: grid(-1, 1),
    t: grid(-1, 1),
  },
  value: "p0*next*exp(-(p1 + p2*s - p3*t)^2)",
  exact: ({ p0, next, p1, p2, p3, s, t }) => p0 * next * Math.exp(-((p1 + p2 * s - p3 * t) ** 2)),
};
const HALVED = {
  inputs: { p2: real(0, 1400), s: grid(-1, 1) },
  value: "exp(-(p2*s)^2/2)",
  exact: ({ p2, s }) => Math.exp(-((p2 * s) ** 2) / 2),
};
const STEP = {
  inputs: { w0: real(0, 1), w1: real(0, 1), c0: real(0, 3), c1: real(0, 3), s: real(0, 1), t: grid(0, 1) },
  value: "if(s > w0 or t > w1, 0, exp(c0*s + c1*t))",
  exact: ({ w0, w1, c0, c1, s, t }) => (s > w0 || t > w1 ? 0 : Math.exp(c0 * s + c1 * t)),
};

function compiled({ inputs, value }, float, fraction = FRACTION) {
  const { kernel, target } = kernelSpec({ inputs, outputs: { y: { value, error: 1 } } });
  const outputs = kernel.outputs.map(({ name, node }) => ({ name, node }));
  const formats = new Map([["y", { fraction }]]);
  return compileKernel({ ...kernel, outputs, formats, float: { hasFloatPorts: true, ...float } }, target, {
    compare: false,
  });
}

/** Every other row has small multiples of 1/4, on which the sums and products are exact and the bell is not flat. */
function errorsOf({ inputs, exact }, datapath) {
  const random = seededRandom(1);
  const model = compileModel(datapath.pipeline.circuit, { checked: true });
  return Array.from({ length: 200 }, (_, row) => {
    const isSmall = row % 2 === 0;
    const values = Object.fromEntries(
      Object.entries(inputs).map(
        ([
          name,
          {
            range: [low, high],
          },
        ]) => {
          const scale = isSmall ? 4 : 64;
          const value = Math.round((low + random() * ((isSmall ? 1 : high) - low)) * scale) / scale;
          return [name, nearestFloat(datapath.float, Rational.fromNumber(value))];
        },
      ),
    );
    const words = datapath.taps.map(({ input }) =>
      inputs[input].fraction ? BigInt(values[input] * 64) : encodeFloat(datapath.float, values[input]),
    );
    const { format } = datapath.outputs[0];
    const result = Rational.fixed(model(words)[0], format.fraction).toNumber();
    return { isSmall, expected: exact(values), error: Math.abs(result - exact(values)) };
  });
}

const CASES = [
  ...[BELL, STEP].flatMap((each) =>
    [
      [8, 5],
      [13, 6],
      [24, 8],
      [53, 11],
    ].map((format) => [each.value, ...format, each]),
  ),
  [BELL.value, 8, 11, BELL],
  [HALVED.value, 12, 5, HALVED],
];

test.each(CASES)("%s is built with a mantissa of %i and an exponent of %i", (_, mantissa, exponent, formula) => {
  const datapath = compiled(formula, { mantissa, exponent, isSampled: true });
  expect(datapath.outputs[0].format.fraction).toBe(FRACTION);
  expect(datapath.inputs.find(({ name }) => formula.inputs[name].fraction).format.fraction).toBe(6);
  const flushed = 400 * 2 ** (2 - 2 ** (exponent - 1));
  for (const { isSmall, expected, error } of errorsOf(formula, datapath)) {
    expect(error).toBeLessThanOrEqual(datapath.outputs[0].errorBound);
    if (isSmall || expected === 0)
      expect(error).toBeLessThan(expected * 2 ** (5 - mantissa) + flushed + 2 ** -FRACTION);
  }
});

test("a pinned output's rounding counts in its bound", () => {
  const square = { inputs: { s: real(0, 3) }, value: "s*s", exact: ({ s }) => s * s };
  const datapath = compiled(square, { mantissa: 24, exponent: 8 }, 3);
  const [{ format, errorBound }] = datapath.outputs;
  expect(format).toEqual({ width: 7, signed: false, fraction: 3 });
  expect(errorBound).toBeCloseTo(1 / 16, 4);
  expect(Math.max(...errorsOf(square, datapath).map(({ error }) => error))).toBeLessThanOrEqual(1 / 16);
});

test.each(["exp(s*s/4000)", "exp(-s*s/60000)", "s*s*exp(-(s*s))"])(
  "an overflow that matters is refused: %s",
  (value) => {
    const float = { mantissa: 12, exponent: 5, isSampled: true };
    expect(() => compiled({ inputs: { s: real(0, 400) }, value }, float)).toThrow(/needs an exponent/);
  },
);
