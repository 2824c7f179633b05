import { expect, test } from "vitest";
import { DiscretisationEstimator, estimateDiscretisation } from "../../../src/apps/finite-difference/discretisation.js";
import { searchGrid } from "../../../src/apps/finite-difference/grid-search.js";
import { parameterSets } from "../../../src/apps/finite-difference/parameter-sets.js";
import { solveInDoubles } from "../../../src/apps/finite-difference/reference.js";
import { failureOf } from "../../support/specs.js";
import { CLOSED_FORMS, gridOf, shipped } from "./closed-forms.js";
import { specWith } from "./schemes.js";

const isStable = ({ points, steps }, { diffusivity = 0, time = 0 }) =>
  (diffusivity * time * (points - 1) ** 2) / steps <= 0.5;

/** For each output, the largest over the stable sets. */
function trueErrors(name, scheme, grid, sets) {
  const solve = solveInDoubles(scheme);
  const errors = sets
    .filter((set) => isStable(grid, Object.fromEntries(set)))
    .map((set) => {
      const exact = CLOSED_FORMS[name](Object.fromEntries(set));
      return solve(grid, set).outputs.map((value, k) => Math.abs(value - exact[k]));
    });
  return scheme.outputs.map((_, k) => Math.max(...errors.map((each) => each[k])));
}

function expectNear(estimate, truth) {
  expect(estimate).toMatchObject({ covers: "all" });
  expect(estimate.error / truth).toBeGreaterThan(0.85);
  expect(estimate.error / truth).toBeLessThan(1.6);
}

test.each([
  ["heat", "refined", 17, 128, 20e6],
  ["heat", "coarsened", 129, 8192, 1e6],
  ["european", "refined", 64, 128, 20e6],
  ["european", "too narrow", 40, 512, 20e6],
  ["digital", "refined", 64, 96, 20e6],
])("the estimate for %s, %s, is near the true error", (name, _, points, steps, work) => {
  const [{ scheme }, grid] = [shipped(name), { points, steps }];
  const sets = parameterSets(scheme.parameters, 1);
  const { outputs } = new DiscretisationEstimator(scheme).estimate(grid, sets, work);
  for (const [k, truth] of trueErrors(name, scheme, grid, sets).entries()) expectNear(outputs[k], truth);
});

test.each([
  ["upwind", "u - c * (u - u[-1])"],
  ["Lax-Friedrichs", "(u[-1] + u[1]) / 2 - c * (u[1] - u[-1]) / 2"],
])("a first-order wave by %s is refined at its own Courant number", (_, update) => {
  const spec = specWith({
    grid: { points: 201, steps: 100 },
    let: { dx: "1 / (points - 1)", c: "0.25 / steps / dx" },
    initial: "exp(-50 * (j * dx - 0.3)^2)",
    update,
    outputs: { y: { at: "0.55 / dx", error: 1 } },
  });
  const [peak] = solveInDoubles(spec.scheme)(gridOf(spec), new Map()).outputs;
  expectNear(estimateDiscretisation(spec.scheme, gridOf(spec)).outputs[0], 1 - peak);
});

test("no whole figure is given where refinement cannot show one", () => {
  const estimate = ({ scheme }, points, steps) => estimateDiscretisation(scheme, { points, steps }).outputs[0];
  const nothing = (words) => ({ covers: "nothing", caveat: expect.stringContaining(words) });
  expect(estimate(shipped("asian"), 128, 1024)).toMatchObject({ covers: "time step" });
  expect(estimate(specWith({}), 6, 3)).toMatchObject(nothing("later time"));
  expect(estimate(shipped("heat", "outputs.temperature.at=8"), 17, 128)).toMatchObject(nothing("another place"));
  expect(estimate(shipped("heat", "let.dt=100 * time / steps"), 17, 64)).toMatchObject(nothing("unstable"));
  expect(estimate(shipped("heat", "outputs.temperature.value=u * j"), 17, 128)).toMatchObject(nothing("settle"));
});

const heatWithin = (tolerance, points) =>
  shipped("heat", `outputs.temperature.tolerance=${tolerance}`, `grid={ points: ${points}, steps: [1, 4096] }`);
const holdsWholeBox = (grid) => isStable(grid, { diffusivity: 0.5, time: 1 });

test("the search finds a grid that meets the tolerance, and not a much larger one", () => {
  const { scheme, grid: ranges } = heatWithin(3e-3, "[5, 257]");
  const { grid, estimates, roundingLimits } = searchGrid(scheme, ranges, holdsWholeBox);
  const sweep = [0.05, 0.1, 0.2, 0.5].flatMap((diffusivity) =>
    [0.1, 0.5, 1].flatMap((time) =>
      Array.from({ length: 91 }, (_, k) => new Map(Object.entries({ diffusivity, time, position: 0.05 + k / 100 }))),
    ),
  );
  const worstOn = (size) => trueErrors("heat", scheme, size, sweep)[0];
  expect(holdsWholeBox(grid)).toBe(true);
  expect(worstOn(grid)).toBeLessThan(3e-3);
  expectNear(estimates.outputs[0], worstOn(grid));
  const points = Math.round(grid.points * 0.7);
  expect(worstOn({ points, steps: (points - 1) ** 2 })).toBeGreaterThan(3e-3);
  expect(roundingLimits[0]?.toNumber()).toBeCloseTo(1e-6, 12);
});

test("the search says why it fails", () => {
  const messageOf = ({ scheme, grid }, isUsable) => {
    const failure = failureOf(() => searchGrid(scheme, grid, isUsable));
    return `${failure.kind}: ${failure.message}`;
  };
  expect(messageOf(heatWithin(1e-5, "[5, 17]"), holdsWholeBox)).toMatch(/^infeasible: .*the best, of 17 points/);
  expect(messageOf(heatWithin(1e-5, "[5, 17]"), () => false)).toMatch(/^infeasible: .*stable on no grid/);
  const asian = shipped("asian", "outputs.price.tolerance=0.01", "grid.steps=1024");
  expect(messageOf(asian, () => true)).toMatch(/cannot be checked: the spacing follows neither/);
});
