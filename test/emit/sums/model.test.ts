import { expect, it } from "vitest";
import { compileSums } from "../../../src/emit/sums/model.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { circuitOf } from "../../circuit/trial-circuits.js";
import { plainSums } from "./plain-sums.js";
import { trialSums } from "./trial-sums.js";

const BELL = "exp(-a * (x0 * x0 + x1 * x1 + x2 * x2)) * b";
const STEP = "later * exp(-a * (x0 - x1) * (x0 - x1)) * b";

it.each([
  [BELL, { axes: 3, bits: 8 }],
  [BELL, { axes: 3, bits: 10, isFloat: true, rule: "trapezoidal" }],
  [STEP, { axes: 2, bits: 30, isFloat: true, isRecursion: true }],
  [STEP, { axes: 2, bits: 10, isRecursion: true }],
])("sums %s as the whole circuit does at every point, with %o", (value, options) => {
  const { sums, problem } = trialSums(value, options);
  const [fast, plain, random] = [compileSums(structuredClone(sums)), plainSums(sums), seededRandom(1)];
  for (const density of [2, 12, 12, 6]) {
    const each = problem(density, random, 3);
    expect(fast(each)).toEqual(plain(each));
  }
});

it("rounds and clamps a recursion's values, and raises the alarm only when it clamps", () => {
  const circuit = circuitOf([-8], (_, later) => later);
  const recursion = { shift: 1, allowed: { min: -20n, max: 20n } };
  const model = compileSums({
    rule: "trapezoidal",
    axes: 2,
    circuit,
    feeds: [{ from: "next" }],
    scalarPorts: [],
    recursion,
  });
  // -1 - 2 × 2 - 4 = -9, whose half rounds up to -4, at each of three indices that weigh 4 in all.
  expect(model({ density: 2, sent: [[-1n, -2n, -4n], [2n]] })).toEqual([-16n, 0n]);
  expect(model({ density: 2, sent: [[20n, 20n, 20n], [2n]] })).toEqual([80n, 1n]);
  expect(model({ density: 2, sent: [[20n, 20n, 20n], [1n]] })).toEqual([80n, 0n]);
});
