import { expect, test } from "vitest";
import { Instance } from "../../../src/apps/finite-difference/instance.js";
import { proveWithRoom } from "../../../src/apps/finite-difference/solver.js";
import { specWith } from "./schemes.js";

const GRID = { points: 12, steps: 40 };
const HEAT = "u + 0.25 * (u[-1] - 2*u + u[1])";
const proofOf = (keys) =>
  proveWithRoom(new Instance(specWith({ grid: GRID, initial: "1 + j/11", ...keys }).scheme, GRID));

/** The least and the largest value of a diffusion with this reaction, as a plain loop. */
function extremesWith(reaction) {
  let column = Array.from({ length: GRID.points }, (_, j) => 1 + j / 11);
  const seen = [...column];
  for (let i = 0; i < GRID.steps; i++) {
    column = column.map((u, j, old) =>
      j === 0 || j === GRID.points - 1 ? u : u + 0.25 * (old[j - 1] - 2 * u + old[j + 1]) + reaction(u),
    );
    seen.push(...column);
  }
  return [Math.min(...seen), Math.max(...seen)];
}

test("a parameter named `wave` is not taken for the wave of the stability analysis", () => {
  // Diffusion is unstable above 1/2, so the host must be left something to check.
  const { conditions } = proofOf({
    parameters: { wave: { range: [0.1, 0.7], value: 0.3 } },
    update: "u + wave * (u[-1] - 2*u + u[1]) - 0.35 * (u[1] - u[-1])",
  });
  expect(conditions.length).toBe(1);
});

test("an output may take the logarithm of a linear scheme that stays positive", () => {
  const outputs = { y: { at: 4, value: "-log(u)", error: 1e-4 } };
  const { column, outputGains } = proofOf({ update: `${HEAT} - 0.01*u`, outputs });
  const [least, most] = extremesWith((u) => -0.01 * u);
  expect(column.lo).toBeGreaterThan(0);
  expect(column.has(least) && column.has(most)).toBe(true);
  expect(outputGains[0]).toBeGreaterThanOrEqual(1 / least);
  expect(() => proofOf({ update: "(u[-1] - u[1]) / 2", outputs })).toThrow(/zero/);
});

test("a clamp bounds a reaction that would blow up, as the refusal advises", () => {
  expect(() => proofOf({ update: `${HEAT} + 0.02 * u^2` })).toThrow(/stay bounded/);
  const { column } = proofOf({ update: `${HEAT} + 0.02 * min(u, 2)^2` });
  expect(extremesWith((u) => 0.02 * Math.min(u, 2) ** 2).every((value) => column.has(value))).toBe(true);
});
