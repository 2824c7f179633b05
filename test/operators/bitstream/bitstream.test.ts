import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../src/numbers/random.js";
import { byCounting, checkExact } from "../../../src/operators/bitstream/exactness.js";
import { streamModel } from "../../../src/operators/bitstream/model.js";
import { fullLength, periodsOf, scheduleProblem, sourceValues } from "../../../src/operators/bitstream/schedule.js";
import { crossCorrelation } from "./correlation.js";
import { circuitModel, EXACT_METHODS, graphOf, product, randomDesign } from "./designs.js";

const scaledSum = (span) =>
  graphOf(2, 8, span, [
    { op: "input", input: 0, source: 0 },
    { op: "input", input: 1, source: 0 },
    { op: "constant", value: 0.5, source: 1 },
    { op: "mux", select: 2, whenZero: 0, whenOne: 1 },
  ]);
const [times, mean] = [(x, y) => x * y, (x, y) => (x + y) / 2];

/** In per cent, over all pairs of 8 bits. */
function meanError(graphAt, exact, method, length, modelOf = (design) => streamModel(design).words) {
  const run = modelOf({ graph: graphAt(length), schedule: { method, bits: [8, 8], length, lanes: 1 } });
  let total = 0;
  for (let x = 0; x < 256; x++)
    for (let y = 0; y < 256; y++) total += Math.abs(run([x, y])[0] / length - exact(x / 256, y / 256));
  return (100 * total) / 65536;
}

const multiplier = (span) => product(2, 8, span);

describe("the tables of Moghadam and others (2023) and Najafi and others (2019), to more digits", () => {
  test.each([
    ["direct-ld", [0.9213, 0.451, 0.1902, 0.09256, 0.04107, 0.01969, 0.009, 0.003529, 0.001335, 0.0003815]],
    ["p2lsg", [1.759, 0.8785, 0.3906, 0.1709, 0.07324, 0.03052, 0.01221, 0.004578, 0.001526, 0.0003815]],
    ["integrated-ld", [0.9213, 0.451, 0.1902, 0.1121, 0.05942, 0.03124, 0.01494, 0.007584, 0.003368, 0.001368]],
  ])("multiplication by %s, from 2^6 to 2^15 cycles", (method, table) => {
    const errors = table.map((_, at) => meanError(multiplier, times, method, 64 << at));
    expect(errors.map((error) => Number(error.toPrecision(4)))).toEqual(table);
  });

  test.each([
    ["direct-ld", [14.983, 7.431, 3.656, 1.77, 0.83, 0.366, 0.146, 0]],
    ["p2lsg", [13.396, 6.625, 3.241, 1.55, 0.708, 0.293, 0.098, 0]],
  ])("scaled addition by %s, from 4 to 512 cycles", (method, table) => {
    const errors = table.map((_, at) => meanError(scaledSum, mean, method, 4 << at));
    expect(errors.map((error) => Number(error.toFixed(3)))).toEqual(table);
  });

  test("cells from the circuit itself", () => {
    expect(meanError(multiplier, times, "p2lsg", 64, circuitModel)).toBeCloseTo(1.759, 3);
    expect(meanError(scaledSum, mean, "direct-ld", 16, circuitModel)).toBeCloseTo(3.656, 3);
  });
});

describe("exactness", () => {
  const atFullLength = (method, bits) => ({ ...method, bits, length: fullLength({ ...method, bits }), lanes: 1 });

  test.each([...EXACT_METHODS, { method: "p2lsg" }])("%j multiplies all 8-bit pairs", (method) => {
    const schedule = atFullLength(method, [8, 8]);
    expect(checkExact(schedule).exact).toBe(true);
    const design = { graph: multiplier(schedule.length), schedule };
    const { ones } = streamModel(design);
    let wrong = 0;
    for (let x = 0; x < 256; x++) for (let y = 0; y < 256; y++) wrong += Number(ones([x, y])[0] !== x * y);
    expect(wrong).toBe(0);
    expect(circuitModel(design)([201, 173])).toEqual([201 * 173]);
  });

  test.each(EXACT_METHODS)("the circuit of %j multiplies three inputs", (method) => {
    const schedule = atFullLength(method, [3, 3, 3]);
    const run = circuitModel({ graph: product(3, 3, schedule.length), schedule });
    const periods = method.method === "relatively-prime" ? [8, 7, 5] : [8, 8, 8];
    for (let code = 0; code < 512; code++) {
      const words = [code & 7, (code >> 3) & 7, code >> 6];
      expect(run(words)).toEqual([words.reduce((all, word, at) => all * Math.min(word, periods[at]), 1)]);
    }
  });

  test("relatively prime lengths change an input's meaning, and are divided by on reading back", () => {
    expect(periodsOf({ method: "relatively-prime", bits: [8, 8, 8, 8] })).toEqual([256, 255, 253, 251]);
    const schedule = atFullLength({ method: "relatively-prime" }, [8, 8]);
    expect(circuitModel({ graph: multiplier(65536), schedule })([200, 100])).toEqual([Math.round((20000 * 256) / 255)]);
    expect(checkExact({ ...schedule, length: 65536 }).exact).toBe(false);
  });

  test.each([
    [[1, 4], 2],
    [[1, 4], 8],
    [[1, 2, 3, 4], 2],
    [[1, 2, 3, 4], 4],
  ])("Sobol dimensions %j are refused at %i bits, and others are found", (dimensions, width) => {
    const schedule = atFullLength({ method: "direct-ld" }, new Array(dimensions.length).fill(width));
    for (const check of [checkExact, byCounting]) {
      expect(check({ ...schedule, dimensions }).exact).toBe(false);
      expect(check(schedule).exact).toBe(true);
    }
  });

  test("the check agrees with counting every combination", () => {
    const verdicts = new Set();
    for (const method of [...EXACT_METHODS, { method: "p2lsg" }, { method: "p2lsg", digitBits: [2, 4] }])
      for (const bits of [[4], [4, 4], [3, 5], [5, 3], [3, 4, 3], [4, 3, 3, 4]])
        for (const rounds of [0.5, 1, 2]) {
          const schedule = { ...method, bits, length: rounds * fullLength({ ...method, bits }), lanes: 1 };
          if (scheduleProblem(schedule)) continue;
          expect(checkExact(schedule).exact, JSON.stringify(schedule)).toBe(byCounting(schedule).exact);
          verdicts.add(`${rounds} ${checkExact(schedule).exact}`);
        }
    expect([...verdicts]).toEqual(expect.arrayContaining(["1 true", "1 false"]));
  });

  test("schedules that cannot be built say why", () => {
    const schedule = { method: "lfsr", bits: [8, 1], length: 256, lanes: 1 };
    expect(checkExact({ ...schedule, length: 512 }).exact).toBe(false);
    expect(scheduleProblem({ ...schedule, lanes: 2 })).toMatch(/lanes/);
    expect(scheduleProblem({ ...schedule, warmUp: 256 })).toMatch(/warm-up/);
    expect(scheduleProblem({ ...schedule, method: "relatively-prime" })).toMatch(/too narrow/);
  });
});

test("the model equals the circuit on random graphs and schedules", () => {
  const random = seededRandom(11);
  for (let trial = 0; trial < 300; trial++) {
    const design = randomDesign(random);
    const [{ words }, circuit] = [streamModel(design), circuitModel(design)];
    for (let item = 0; item < 4; item++) {
      const inputs = design.graph.inputs.map(({ offset, bits }) => offset + Math.round(random() * 2 ** bits));
      expect(words(inputs), JSON.stringify(design)).toEqual(circuit(inputs));
    }
  }
});

test("a Bernstein polynomial is exact at full length", () => {
  const graph = graphOf(1, 2, 256, [
    ...[0, 1, 2].map((source) => ({ op: "input", input: 0, source })),
    ...[0.25, 1, 0, 0.75].map((value) => ({ op: "constant", value, source: 3 })),
    { op: "bernstein", terms: [0, 1, 2], choices: [3, 4, 5, 6] },
  ]);
  const { ones } = streamModel({ graph, schedule: { method: "rotation", bits: [2, 2, 2, 2], length: 256, lanes: 1 } });
  for (const x of [0, 1, 2, 3, 4]) expect(ones([x])).toEqual([(4 - x) ** 3 + 12 * x * (4 - x) ** 2 + 3 * x ** 3]);
});

test.each([1, 8])("the divider with %i lanes has settled by its estimate, and saturates", (lanes) => {
  const graph = graphOf(2, 8, 1024, [
    { op: "input", input: 0, source: 0 },
    { op: "input", input: 1, source: 1 },
    { op: "divide", dividend: 0, divisor: 1, source: 2, bits: 8 },
  ]);
  const warmUp = lanes * convergenceClocks(205 / 256, 230 / 256, 8, lanes);
  // A separate simulation of this counter settles at cycle 1,309.
  expect(Math.abs(warmUp - 1309)).toBeLessThan(12);
  const schedule = { method: "direct-ld", bits: [8, 8, 8], length: warmUp + 1024, lanes, warmUp };
  const { words } = streamModel({ graph, schedule });
  expect(Math.abs(words([205, 230])[0] / 1024 - 205 / 230)).toBeLessThan(0.01);
  expect(words([255, 128])[0]).toBeGreaterThan(1010);
  expect(words([0, 255])[0]).toBeLessThan(10);
});

test("cross-correlation is 1 on one source, −1 against a complement, and 0 on exact sources", () => {
  const [first, second] = sourceValues({ method: "direct-ld", bits: [4, 4], length: 256, lanes: 1 });
  const below = (source, level) => source.map((value) => Number(value < level));
  const stream = below(first, 5);
  expect(crossCorrelation(stream, below(first, 11))).toBe(1);
  expect(
    crossCorrelation(
      stream,
      below(first, 9).map((bit) => 1 - bit),
    ),
  ).toBe(-1);
  expect(crossCorrelation(stream, below(second, 11))).toBe(0);
  expect(crossCorrelation(stream, below(first, 0))).toBe(0);
});

/**
 * An estimate, and no bound, of the clocks until the counter is within its last bit of the quotient (Eq. 20 of the paper that divider.ts cites).
 * The operands are fractions of ones; the divisor is positive.
 */
function convergenceClocks(dividend, divisor, bits, lanes = 1) {
  const distance = Math.abs(dividend / divisor - 0.5) * 2 ** bits;
  return distance <= 1 ? 0 : Math.ceil(((Math.log(distance) / divisor) * 2 ** bits) / lanes);
}
