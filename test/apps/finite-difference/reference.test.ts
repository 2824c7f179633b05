import { expect, test } from "vitest";
import { parameterSets } from "../../../src/apps/finite-difference/parameter-sets.js";
import { solveInDoubles } from "../../../src/apps/finite-difference/reference.js";
import { normcdf } from "../../../src/numbers/distributions.js";
import { CLOSED_FORMS, gridOf, shipped } from "./closed-forms.js";
import { specWith } from "./schemes.js";

test.each([
  [0, 0.5],
  [1, 0.8413447460685429],
  [-2, 0.022750131948179195],
  [-3, 0.0013498980316300933],
  [-10, 7.619853024160527e-24],
])("normcdf(%d) agrees with the tables", (x, expected) => {
  expect(normcdf(x) / expected).toBeCloseTo(1, 12);
});

test("normcdf ends on any argument", () => {
  expect([-Infinity, Infinity, Number.NaN].map(normcdf)).toEqual([0, 1, Number.NaN]);
});

test.each([
  ["european", [2e-2]],
  ["heat", [3e-4]],
  ["digital", [3e-4, 1e-4, 1e-5]],
])("%s agrees with its closed form", (name, limits) => {
  const spec = shipped(name);
  const solve = solveInDoubles(spec.scheme);
  for (const set of parameterSets(spec.scheme.parameters, 5)) {
    const values = Object.fromEntries(set);
    if (values.diffusivity * values.time > 0.25) continue;
    const { outputs } = solve(gridOf(spec), set);
    for (const [k, exact] of CLOSED_FORMS[name](values).entries())
      expect(Math.abs(outputs[k] - exact)).toBeLessThan(limits[k]);
  }
});

// American: QuantLib 1.29's QdFpAmericanEngine. Asian: Vecer's equation by Crank-Nicolson on an 8000 x 1500 grid.
test.each([
  ["american", { spot: 36, strike: 40, rate: 0.06 }, 4.4866744, 1e-3],
  ["american", { type: 1, strike: 95, rate: 0.03, dividend: 0.07, volatility: 0.25, maturity: 0.5 }, 8.6254647, 2e-3],
  ["asian", { rate: 0.18 }, 0.218387, 5e-4],
  ["asian", { spot: 1.9, volatility: 0.5 }, 0.193174, 5e-4],
])("%s at %j agrees with another method", (name, values, price, limit) => {
  const spec = shipped(name);
  const { outputs } = solveInDoubles(spec.scheme)(gridOf(spec), new Map(Object.entries(values)));
  expect(Math.abs(outputs[0] - price)).toBeLessThan(limit);
});

test("offsets, boundaries and indices mean what plain loops make of them", () => {
  const [points, steps] = [7, 4];
  const { scheme } = specWith({
    grid: { points, steps },
    let: { index: "j", weight: "1 / (j + 1)", flux: "weight * (u[1] - u) + i" },
    initial: "index[1] + weight[-1] + i",
    update: "u + flux[-2] - flux[2] + flux[-1] / steps + index[3] + i[-2]",
    boundary: { high: "flux[-1] + flux[1] + j" },
    outputs: { y: { at: "points - 1.25", value: "flux[1] + u[-1] * j", error: 1 } },
  });
  const stream = (at) => (j) => (j >= 0 && j < points ? at(j) : 0);
  const [index, weight] = [stream((j) => j), stream((j) => 1 / (j + 1))];
  let column = Array.from({ length: points }, (_, j) => index(j + 1) + weight(j - 1));
  let i = 0;
  const [u, step] = [stream((j) => column[j]), stream(() => i)];
  const flux = stream((j) => weight(j) * (u(j + 1) - u(j)) + i);
  for (; i < steps; i++) {
    column = column.map((old, j) => {
      if (j === 0) return old;
      if (j === points - 1) return flux(j - 1) + flux(j + 1) + j;
      return old + flux(j - 2) - flux(j + 2) + flux(j - 1) / steps + index(j + 3) + step(j - 2);
    });
  }
  const value = (j) => flux(j + 1) + u(j - 1) * j;
  const solution = solveInDoubles(scheme)({ points, steps }, new Map());
  expect([...solution.column]).toEqual(column.map((each) => expect.closeTo(each, 10)));
  expect(solution.outputs[0]).toBeCloseTo(0.25 * value(5) + 0.75 * value(6), 10);
});

test("a parameter may have any name, and may put an output off the grid", () => {
  const outputs = { y: { at: "Math", error: 1 } };
  const { scheme } = specWith({ parameters: { Math: { range: [0, 9], value: 3 } }, update: "abs(u)", outputs });
  const solve = (...entries) => solveInDoubles(scheme)({ points: 6, steps: 1 }, new Map(entries)).outputs;
  expect([solve(), solve(["Math", 5]), solve(["Math", 5.5])]).toEqual([[9], [25], [Number.NaN]]);
});
