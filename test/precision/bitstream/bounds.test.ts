import { expect, test } from "vitest";
import { kernelApp } from "../../../src/apps/kernel/app.js";
import { evaluateStreams } from "../../../src/kernel/evaluate.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { streamModel } from "../../../src/operators/bitstream/model.js";
import { periodsOf, sourceValues } from "../../../src/operators/bitstream/schedule.js";
import { deviationOf } from "../../../src/precision/bitstream/discrepancy.js";
import { gridError } from "../../../src/precision/bitstream/input-grid.js";
import { lowerToStreams } from "../../../src/precision/bitstream/lower.js";
import { streamInputs } from "../../../src/precision/bitstream/measure.js";
import { StreamWiring } from "../../../src/precision/bitstream/sources.js";
import { evaluator } from "../../../src/precision/bitstream/terms.js";
import { compileKernel } from "../../../src/precision/compile.js";
import { context, kernelSpec } from "../../support/specs.js";

const UNIT = { range: [0, 1], fraction: 2 };
const specOf = (inputs, y, more = {}) => kernelSpec({ arithmetic: "bitstream", inputs, outputs: { y }, ...more });

function wire(inputs, value) {
  const { kernel } = specOf(inputs, { value, error: 1 });
  const { taps, values } = lowerToStreams(kernel, 8);
  const [[scaled], wiring] = [values, new StreamWiring(taps)];
  const outputs = [{ name: "y", stream: wiring.count(scaled.term), offset: 0, span: 1 }];
  const graph = { inputs: streamInputs(taps), nodes: wiring.nodes, outputs };
  return { kernel, taps, scaled, wiring, graph };
}

const everyRow = (inputs) =>
  inputs.reduce(
    (rows, { low, high, fraction }) => {
      const count = Number(high.floor(fraction) - low.ceil(fraction)) + 1;
      const values = Array.from({ length: count }, (_, at) =>
        Rational.fixed(low.ceil(fraction) + BigInt(at), fraction),
      );
      return rows.flatMap((row) => values.map((value) => [...row, value]));
    },
    [[]],
  );

/** ones / length less the kernel's exact value on the stream's scale, for each row. */
function deviations({ kernel, taps, scaled, graph }, schedule, rows) {
  const [model, exact] = [streamModel({ graph, schedule }), evaluateStreams(kernel, rows)];
  const ports = taps.filter(({ word }) => !word);
  const columns = ports.map(({ tap }) => kernel.inputs.findIndex(({ name }) => name === tap.input));
  return rows.map((row, at) => {
    const [ones] = model.ones(ports.map(({ fraction }, tap) => Number(row[columns[tap]].round(fraction))));
    return ones / schedule.length - exact[at][0].subtract(scaled.low).divide(scaled.scale).toNumber();
  });
}

function sourceRuns(schedule) {
  const periods = periodsOf(schedule);
  return sourceValues(schedule).map((values, at) => ({
    values,
    bits: schedule.bits[at],
    period: periods[at],
  }));
}

const boundsOf = ({ scaled, wiring, taps }, schedule) => deviationOf(scaled.term, wiring, taps, sourceRuns(schedule));
const gridOf = ({ scaled, wiring, taps }, schedule, limit) =>
  gridError(scaled.term, wiring, taps, sourceRuns(schedule), limit);

function randomExpression(random, depth) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const name = () => pick(["a", "b", "c"]);
  const nested = () => pick([name, () => `min(${name()}, ${name()})`, () => `max(${name()}, 0.25)`])();
  if (depth === 0) return pick([name, name, nested, () => `abs(${nested()} - ${nested()})`, () => `max(a - b, 0)`])();
  const [x, y, s] = [depth - 1, depth - 1, 0].map((below) => `(${randomExpression(random, below)})`);
  return pick([`${x}*${y}`, `(${x} + ${y})/2`, `1 - ${x}`, `3*${x} - ${y}`, `${s}*${x} + (1 - ${s})*${y}`, `${x}^2`]);
}

test.each([
  ["a*b", 2],
  ["a*a", 2],
  ["a^3", 3],
  ["min(a, max(b, c))", 1],
  ["abs(a - b)", 1],
  ["if(a < b, b, a)", 1],
  ["a*b + (1 - a)*c", 2],
  ["0.2*a - 0.7*b + 3*c", 2],
  ["(2*a - 1)*(2*b - 1)", 2],
  ["min(a, b)*abs(a - c)", 2],
])("%s takes %i sources", (value, count) => {
  expect(wire({ a: UNIT, b: UNIT, c: UNIT }, value).wiring.neededBits(8)).toHaveLength(count);
});

test("random expressions are right on independent sources, and within their bounds on short streams", () => {
  const random = seededRandom(5);
  let independent = 0;
  for (let trial = 0; trial < 60; trial++) {
    const value = randomExpression(random, 1 + (trial % 2));
    const input = [UNIT, { range: [-1, 1], fraction: 1 }, { range: [0, 3], fraction: 0 }][trial % 3];
    const wired = wire({ a: input, b: input, c: input }, value);
    if (wired.scaled.scale.sign === 0) continue;
    const [rows, bits] = [everyRow(wired.kernel.inputs), wired.wiring.neededBits(7)];
    const total = bits.reduce((sum, width) => sum + width);
    if (total <= 14) {
      const found = deviations(wired, { method: "clock-division", bits, length: 2 ** total, lanes: 1 }, rows);
      // Only weights that 7 bits cannot hold may move it; a shared source would move it by 1/16 or more.
      expect(Math.max(...found.map(Math.abs)), value).toBeLessThanOrEqual(bits.includes(7) ? 0.02 : 1e-12);
      independent++;
    }
    const method = ["direct-ld", "p2lsg", "lfsr", "rotation"][trial % 4];
    const schedule = { method, bits: bits.map((width) => Math.min(width, 1 + (trial % 5))), length: 64, lanes: 1 };
    const [[low, high], found] = [boundsOf(wired, schedule), deviations(wired, schedule, rows)];
    expect(Math.min(...found), value).toBeGreaterThanOrEqual(low - 1e-12);
    expect(Math.max(...found), value).toBeLessThanOrEqual(high + 1e-12);
    const grid = gridOf(wired, schedule, 1);
    if (grid) expect([grid.seen, grid.slack], value).toEqual([expect.closeTo(Math.max(...found.map(Math.abs)), 10), 0]);
  }
  expect(independent).toBeGreaterThan(30);
});

test.each([
  "if(a < b, c, 1 - c)",
  "if(a + b >= 0.7 and c != 0.5, a*b, c)",
  "max(a - 0.3*b, if(a == c, b, 0.1))",
  "abs(a*b - c)",
  "if(a < c, min(a*b, 0.25), b)",
  "c - 2*min(a*b, b*c)",
  "max(a*a, min(b*c, 0.25))",
])("%s is exact on independent sources, and within its bound on a short stream", (value) => {
  const wired = wire({ a: UNIT, b: UNIT, c: UNIT }, value);
  const [rows, bits] = [everyRow(wired.kernel.inputs), wired.wiring.neededBits(7)];
  const length = 2 ** bits.reduce((sum, width) => sum + width);
  const whole = deviations(wired, { method: "clock-division", bits, length, lanes: 1 }, rows);
  expect(Math.max(...whole.map(Math.abs))).toBeLessThanOrEqual(bits.includes(7) ? 0.01 : 1e-12);
  const schedule = { method: "lfsr", bits, length: 32, lanes: 1 };
  const [[low, high], found] = [boundsOf(wired, schedule), deviations(wired, schedule, rows)];
  expect(Math.min(...found)).toBeGreaterThanOrEqual(low - 1e-12);
  expect(Math.max(...found)).toBeLessThanOrEqual(high + 1e-12);
});

test("the bound of a product is its true worst case", () => {
  const input = { range: [0, 31], fraction: 0 };
  const [wired, schedule] = [
    wire({ a: input, b: input }, "a*b"),
    { method: "direct-ld", bits: [5, 5], length: 64, lanes: 1 },
  ];
  const found = deviations(wired, schedule, everyRow(wired.kernel.inputs));
  expect(boundsOf(wired, schedule)).toEqual([Math.min(...found), Math.max(...found)]);
});

test.each(["a*b", "a*(1 - b)", "(2*a - 1)*(2*b - 1)", "a*a*b", "abs(a - b)*a"])(
  "a coarse grid bounds %s between its points",
  (value) => {
    const input = { range: [0, 1], fraction: 7 };
    const wired = wire({ a: input, b: input }, value);
    const schedule = { method: "lfsr", bits: wired.wiring.neededBits(7), length: 64, lanes: 1 };
    const [model, exact] = [streamModel({ graph: wired.graph, schedule }), evaluator(wired.scaled.term)];
    let worst = 0;
    for (let a = 0; a <= 128; a++)
      for (let b = 0; b <= 128; b++)
        worst = Math.max(worst, Math.abs(model.ones([a, b])[0] / 64 - exact([a / 128, b / 128])));
    const { seen, slack } = gridOf(wired, schedule, 0);
    expect(slack).toBeGreaterThan(0);
    expect(seen).toBeLessThanOrEqual(worst + 1e-12);
    expect(seen + slack).toBeGreaterThanOrEqual(worst);
  },
);

test("selects too wide to try whole are still bounded", () => {
  const input = { range: [0, 1], fraction: 10 };
  const wired = wire({ a: input, b: input, c: input, d: input }, "a*b*c*d");
  const [schedule, random] = [{ method: "direct-ld", bits: [8, 8, 8, 8], length: 256, lanes: 1 }, seededRandom(2)];
  const word = () => Rational.fixed(BigInt(Math.round(1024 * Math.sqrt(random()))), 10);
  const found = deviations(
    wired,
    schedule,
    Array.from({ length: 1000 }, () => [word(), word(), word(), word()]),
  );
  const [low, high] = boundsOf(wired, schedule);
  expect(Math.min(...found)).toBeGreaterThanOrEqual(low);
  expect(Math.max(...found)).toBeLessThanOrEqual(high);
  expect(high).toBeLessThan(0.3);
});

const FLAG = { range: [0, 1], fraction: 0 };
test.each([
  ["x*z", { x: { range: [-3, 5] }, z: { range: [10, 12] } }, 2],
  ["1 - x^2/2 + x^3/6", { x: { range: [0, 1] } }, 0.03],
  ["4*x*(1 - x)", { x: { range: [0, 1] } }, 0.05],
  ["max(x, z) - 0.3*abs(x - 1)", { x: { range: [-1, 2] }, z: { range: [0, 3], fraction: 1 } }, 0.2],
  ["x + 0.5*x[-1] - x[1]", { x: { range: [2, 3] } }, 0.2],
  ["if(s > 0.5, x, 2 - z)", { s: FLAG, x: { range: [0, 1] }, z: { range: [0, 1] } }, 0.05],
  ["if(x > 0, x, 0.1*x)", { x: { range: [-1, 2] } }, 0.1],
  ["z*min(x + 0.3*z, 1)", { x: { range: [0, 1] }, z: { range: [0, 1] } }, 0.1],
  ["abs(abs(x - z) - x[-1])", { x: { range: [0.3, 1] }, z: { range: [-1, 1] } }, 0.1],
  ["max(0, min(1, 2*x*z - 0.3))", { x: { range: [0, 1] }, z: { range: [0, 1] } }, 0.1],
  ["1 - z*abs(x*z - 0.25)", { x: { range: [-1, 1] }, z: { range: [0, 1] } }, 0.2],
  ["(x - 3)/z", { x: { range: [0, 7], fraction: 0 }, z: { range: [4, 7], fraction: 0 } }, 0.2],
  ["x/z", { x: { range: [0, 15], fraction: 0 }, z: { range: [8, 15], fraction: 0 } }, 0.1],
])("%s stays within its proved bound", (value, inputs, error) => {
  const spec = specOf(inputs, { value, error }, { clock: "50 MHz" });
  const [{ errorBound }] = compileKernel(spec.kernel, spec.target).outputs;
  const random = seededRandom(3);
  const rows = Array.from({ length: 120 }, () =>
    spec.kernel.inputs.map(({ low, high, fraction = 20 }) => {
      const share = Rational.fromNumber(Math.max(0, Math.min(1, 1.2 * random() - 0.1)));
      return Rational.fixed(low.add(high.subtract(low).multiply(share)).round(fraction), fraction);
    }),
  );
  const exact = evaluateStreams(spec.kernel, rows);
  const found = kernelApp.runModel(spec, { columns: Object.keys(inputs), rows }, context).rows;
  expect(errorBound).toBeLessThanOrEqual(error);
  expect(Math.max(...found.map(([y], at) => y.subtract(exact[at][0]).abs().toNumber()))).toBeLessThanOrEqual(
    errorBound,
  );
});

test.each(["(a + 2*b)*(c + d)", "(a + b)^2*(c - d)"])("a sum as the select of %s is bounded", (value) => {
  const wired = wire({ a: UNIT, b: UNIT, c: UNIT, d: UNIT }, value);
  const schedule = { method: "direct-ld", bits: wired.wiring.neededBits(6), length: 128, lanes: 1 };
  const [[low, high], found] = [boundsOf(wired, schedule), deviations(wired, schedule, everyRow(wired.kernel.inputs))];
  expect(Math.min(...found)).toBeGreaterThanOrEqual(low - 1e-12);
  expect(Math.max(...found)).toBeLessThanOrEqual(high + 1e-12);
  expect(high - low).toBeLessThan(0.5);
});
