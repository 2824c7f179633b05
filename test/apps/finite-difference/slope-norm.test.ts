import { expect, test } from "vitest";
import { Instance } from "../../../src/apps/finite-difference/instance.js";
import { solveInDoubles } from "../../../src/apps/finite-difference/reference.js";
import { SlopeRows } from "../../../src/apps/finite-difference/slope-rows.js";
import { proveWithRoom } from "../../../src/apps/finite-difference/solver.js";
import { hostTask, isAccepted } from "../../../src/apps/finite-difference/task.js";
import { evaluateInDoubles } from "../../../src/kernel/doubles.js";
import { Rational } from "../../../src/numbers/rational.js";
import { renderedFailureOf } from "../../support/specs.js";
import { specWith } from "./schemes.js";

const ZERO_GAMMA = { low: "2*u[1] - u[2]", high: "2*u[-1] - u[-2]" };
const DIFFUSION = "u + 200*c/steps * (u[-1] - 2*u + u[1])";

test("the rows of values and slopes are the scheme's own step", () => {
  const grid = { points: 12, steps: 1 };
  const { scheme } = specWith({
    grid,
    initial: "sin(j^2)",
    update: "u[-1] / (j + 2) + cos(j) * u + j/7 * u[1]",
    boundary: { low: "0.3*u + 2*u[1] - u[3]", high: ZERO_GAMMA.high },
  });
  const instance = new Instance(scheme, grid);
  const after = [...solveInDoubles(scheme)(grid, new Map()).column];
  const before = after.map((_, j) => Math.sin(j * j));
  const coefficientAt = (node, j) => {
    const { nodes, idOf } = instance.algebra.extract([instance.fixed(node)]);
    return evaluateInDoubles(nodes, [idOf(instance.fixed(node))])(() => j)[0];
  };
  const expectRows = (rows, quantityIn, j) => {
    for (const row of rows) {
      const parts = row.terms.map((term) => coefficientAt(term.coefficient, j) * quantityIn(before, term));
      expect(parts.reduce((a, b) => a + b)).toBeCloseTo(quantityIn(after, row), 12);
    }
  };
  const at = (column, place, isSlope) => (isSlope ? column[place + 0.5] - column[place - 0.5] : column[place]);
  const rows = new SlopeRows(instance);
  expectRows(rows.inside(), (column, { place, isSlope }) => at(column, 5 + place, isSlope), 5);
  for (const side of ["low", "high"]) {
    for (const span of [1, 2]) {
      expectRows(rows.atEdge(side, span), (whole, { place, isSlope }) => {
        const column = side === "low" ? whole : whole.toReversed();
        return place === 0.5 ? (column[span] - column[0]) / span : at(column, place, isSlope);
      });
    }
  }
});

const GRID = { points: 16, steps: 200 };
const instanceOf = (keys) =>
  new Instance(specWith({ grid: GRID, initial: "j/15", boundary: ZERO_GAMMA, ...keys }).scheme, GRID);

/** The worst that errors of size 1, in the first column and in every step, can do: from the response to each. */
function worstAmplification(step) {
  const responses = Array.from({ length: GRID.points }, (_, k) =>
    Array.from({ length: GRID.points }, (_, j) => +(j === k)),
  );
  const totals = responses.map(() => 0);
  for (let i = 0; i <= GRID.steps; i++) {
    for (const [k, column] of responses.entries()) {
      for (const [j, value] of column.entries()) totals[j] += Math.abs(value);
      responses[k] = column.map((_, j) => {
        const u = (offset) => column[j + offset];
        return j === 0 ? 2 * u(1) - u(2) : j === GRID.points - 1 ? 2 * u(-1) - u(-2) : step(u);
      });
    }
  }
  return Math.max(...totals);
}

test("the host accepts a zero-gamma edge only where the bound holds", () => {
  const instance = instanceOf({
    parameters: { c: { range: [0.1, 0.5], value: 0.25 } },
    update: `${DIFFUSION} + 4/steps * (u[1] - u[-1])`,
  });
  const { conditions, amplification } = proveWithRoom(instance);
  const task = hostTask(instance, { sent: [], received: [], outputs: [], conditions });
  const verdicts = ["0.1", "0.25", "0.3", "0.45", "0.5"].map((c) => {
    const worst = worstAmplification((u) => u(0) + c * (u(-1) - 2 * u(0) + u(1)) + 0.02 * (u(1) - u(-1)));
    return [isAccepted(task, new Map([["c", Rational.parse(c)]])), worst <= amplification];
  });
  // With fixed edges all five are stable. An edge that lags a step is not, above √2 - 1.
  expect(verdicts).toEqual([...Array(3).fill([true, true]), ...Array(2).fill([false, false])]);
});

test("an edge that makes the stated problem unstable gets a count of steps that builds", () => {
  const keys = { parameters: { c: { range: [0.4, 0.5], value: 0.48 } }, update: DIFFUSION };
  const [, steps] = /grid\.steps` to (\d+)/.exec(renderedFailureOf(() => proveWithRoom(instanceOf(keys))));
  const { scheme } = specWith({ grid: GRID, boundary: ZERO_GAMMA, ...keys });
  expect(proveWithRoom(new Instance(scheme, { ...GRID, steps: Number(steps) })).stability.norm.name).toBe("slopes");
});
