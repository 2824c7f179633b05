import { describe, expect, test } from "vitest";
import { Instance } from "../../../src/apps/finite-difference/instance.js";
import { readFiniteDifferenceSpec } from "../../../src/apps/finite-difference/schema.js";
import { compileSolver } from "../../../src/apps/finite-difference/solver.js";
import { columnModel } from "../../../src/emit/columns/model.js";
import { Rational } from "../../../src/numbers/rational.js";
import { faultOf } from "../../../src/precision/host/conditions.js";
import { resultsOf, wordsSent } from "../../../src/precision/host/words.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context, renderedFailureOf } from "../../support/specs.js";

const [POINTS, STEPS] = [21, 200];

function solverOf(more) {
  const text = JSON.stringify({
    ...{ name: "trial", kind: "finite-difference", device: "xc7a200t", clock: "150 MHz" },
    grid: { points: POINTS, steps: STEPS },
    parameters: { c: { range: [0.1, 0.45], value: 0.3 } },
    initial: "1 / (1 + (j - 8)^2 / 9)",
    outputs: { y: { at: 9.25, error: 1e-4 } },
    ...more,
  });
  const { scheme, grid, target, float } = readFiniteDifferenceSpec(parseSpecDocument("spec.yaml", text, []), context);
  return compileSolver(new Instance(scheme, { points: grid.points[0], steps: grid.steps[0] }), target, float);
}

const valuesOf = (c) => new Map([["c", Rational.parse(`${c}`)]]);

/** The scheme as a plain loop in doubles. `u(k)` reads the previous column, and is zero beyond its ends. */
function byHand({ next, low, high }, c) {
  let column = Array.from({ length: POINTS }, (_, j) => 1 / (1 + (j - 8) ** 2 / 9));
  let [least, most] = [Math.min(...column), Math.max(...column)];
  for (let i = 0; i < STEPS; i++) {
    const old = column;
    column = old.map((value, j) => {
      const rule = j === 0 ? low : j === POINTS - 1 ? high : next;
      return rule ? rule((k) => old[j + k] ?? 0, c, i, j) : value;
    });
    [least, most] = [Math.min(least, ...column), Math.max(most, ...column)];
  }
  return { y: 0.75 * column[9] + 0.25 * column[10], least, most };
}

const LAPLACIAN = "(u[-1] - 2*u + u[1])";
const laplacian = (u) => u(-1) - 2 * u(0) + u(1);

const SCHEMES = {
  "weights written out": {
    spec: { update: "c*u[-1] + (1 - 2*c)*u + c*u[1]" },
    next: (u, c) => u(0) + c * laplacian(u),
    expected: { schemeClass: "constant", norm: "maximum", scalars: 1, tables: 0 },
  },
  "a coefficient in time, a moving edge and an insulated one": {
    spec: { update: `u + c * exp(-i/steps) * ${LAPLACIAN}`, boundary: { low: "c * i/steps", high: "u[-1]" } },
    next: (u, c, i) => u(0) + c * Math.exp(-i / STEPS) * laplacian(u),
    low: (_, c, i) => (c * i) / STEPS,
    high: (u) => u(-1),
    expected: { schemeClass: "time-variant", norm: "maximum", tables: 0 },
  },
  "a radial term with no value at the edge, and a source": {
    spec: { update: `u + c*${LAPLACIAN} + c/(2*j) * (u[1] - u[-1]) + 1/steps` },
    next: (u, c, _, j) => u(0) + c * laplacian(u) + (c / (2 * j)) * (u(1) - u(-1)) + 1 / STEPS,
    expected: { schemeClass: "space-variant", norm: "maximum" },
  },
  "a coefficient in both, and a barrier": {
    spec: { update: `if(j > 17, 0, u + c * (j/points - i/steps)^2 * ${LAPLACIAN})` },
    next: (u, c, i, j) => (j > 17 ? 0 : u(0) + c * (j / POINTS - i / STEPS) ** 2 * laplacian(u)),
    expected: { schemeClass: "time-space-variant", norm: "maximum" },
  },
  "exercise on one date": {
    spec: { let: { held: `u + c*${LAPLACIAN}` }, update: "if(i == 150, max(held, j/40), held)" },
    next: (u, c, i, j) => Math.max(u(0) + c * laplacian(u), i === 150 ? j / 40 : -Infinity),
    expected: { schemeClass: "time-space-variant", norm: "maximum" },
  },
  "exercise in a window of time, below a barrier that moves": {
    spec: {
      let: { t: "i * c / 60", held: `u + c*${LAPLACIAN}` },
      update: "if(j > 14 * exp((c - 0.3) * t), 0, if(abs(t - 0.9) <= 0.05 or t < 0.01, max(held, j/20), held))",
    },
    next: (u, c, i, j) => {
      // In thousandths of 60 t, so that the ties at the window's ends are exact.
      const time = i * Math.round(1000 * c);
      const floor = Math.abs(time - 54_000) <= 3000 || time < 600 ? j / 20 : -Infinity;
      return j > 14 * Math.exp(((c - 0.3) * i * c) / 60) ? 0 : Math.max(u(0) + c * laplacian(u), floor);
    },
    expected: { schemeClass: "time-space-variant", norm: "maximum" },
  },
  "a zero-gamma edge, and a given one": {
    spec: {
      update: `u + c * j/30 * ${LAPLACIAN} + j/steps/5 * (u[1] - u[-1]) - u/steps`,
      boundary: { low: "c * i/steps", high: "2*u[-1] - u[-2]" },
    },
    next: (u, c, _, j) => u(0) + ((c * j) / 30) * laplacian(u) + ((j / 5) * (u(1) - u(-1)) - u(0)) / STEPS,
    low: (_, c, i) => (c * i) / STEPS,
    high: (u) => 2 * u(-1) - u(-2),
    expected: { norm: "slopes" },
  },
  "a central drift that varies, and outweighs the diffusion": {
    spec: { update: `u + c/100*${LAPLACIAN} + (10 - j)/steps * (u[1] - u[-1])` },
    next: (u, c, _, j) => u(0) + (c / 100) * laplacian(u) + ((10 - j) / STEPS) * (u(1) - u(-1)),
    expected: { norm: "least-squares" },
  },
  "true growth": {
    spec: { update: `u * (1 + 8*c/steps) + c/10*${LAPLACIAN}` },
    next: (u, c) => u(0) * (1 + (8 * c) / STEPS) + (c / 10) * laplacian(u),
    expected: { norm: "maximum" },
  },
  "Lax and Wendroff's, with a negative weight": {
    spec: { update: `u - c/2 * (u[1] - u[-1]) + c^2/2 * ${LAPLACIAN}` },
    next: (u, c) => u(0) - (c / 2) * (u(1) - u(-1)) + (c ** 2 / 2) * laplacian(u),
    expected: { norm: "least-squares" },
  },
  "five points": {
    spec: { update: "u + c/24 * (-u[-2] + 16*u[-1] - 30*u + 16*u[1] - u[2])" },
    next: (u, c) => u(0) + (c / 24) * (-u(-2) + 16 * u(-1) - 30 * u(0) + 16 * u(1) - u(2)),
    expected: { norm: "least-squares" },
  },
  "Fisher's reaction": {
    spec: { update: `u + c*${LAPLACIAN} + 2/steps * u * (1 - u)` },
    next: (u, c) => u(0) + c * laplacian(u) + (2 / STEPS) * u(0) * (1 - u(0)),
    expected: { norm: "maximum" },
  },
  "Burgers's flux": {
    spec: { let: { flux: "u^2/2" }, update: "(u[-1] + u[1])/2 - c/2 * (flux[1] - flux[-1])" },
    next: (u, c) => (u(-1) + u(1)) / 2 - (c / 4) * (u(1) ** 2 - u(-1) ** 2),
    expected: { norm: "sum" },
  },
  "floats of the least width": {
    spec: { arithmetic: "float", update: `max(j/100, u + c * (1 - i/steps/3) * ${LAPLACIAN})` },
    next: (u, c, i, j) => Math.max(j / 100, u(0) + c * (1 - i / STEPS / 3) * laplacian(u)),
    expected: { norm: "maximum" },
  },
};

test.each(Object.entries(SCHEMES))("%s stays within its proved bound and range", (_, scheme) => {
  const { task, engine, outputs, proof, placement } = solverOf(scheme.spec);
  const { schemeClass } = placement;
  const [scalars, tables] = [engine.scalars.length, engine.tables.length];
  expect({ schemeClass, norm: proof.stability.norm.name, scalars, tables }).toMatchObject(scheme.expected);
  expect(outputs[0].errorBound).toBeLessThanOrEqual(1e-4);
  for (const c of [0.1, 0.3, 0.45]) {
    const values = valuesOf(c);
    expect(faultOf(task, values)).toBeUndefined();
    const [result] = resultsOf(task, values, [columnModel(engine)(wordsSent(task, values))]);
    const { y, least, most } = byHand(scheme, c);
    expect(Math.abs(result.toNumber() - y)).toBeLessThanOrEqual(outputs[0].errorBound);
    expect([proof.column.has(least), proof.column.has(most)]).toEqual([true, true]);
  }
});

describe("stability", () => {
  const update = `u + 200*c/steps * ${LAPLACIAN}`;

  test("is left to the host where part of the range is unstable, which names the steps that would do", () => {
    const { task } = solverOf({ update, parameters: { c: { range: [0.1, 0.9], value: 0.3 } } });
    expect(faultOf(task, valuesOf(0.5))).toBeUndefined();
    // The ratio 200 * 0.8 / steps reaches 1/2 at 320 steps.
    expect(faultOf(task, valuesOf(0.8)).help).toMatch(/grid\.steps.* 320 /);
  });

  test("is refused for the stated values, with the same advice", () => {
    const parameters = { c: { range: [0.1, 0.9], value: 0.8 } };
    expect(renderedFailureOf(() => solverOf({ update, parameters }))).toMatch(/unstable.*spec\.yaml:.* 320 /s);
  });
});

test.each([
  ["a jump in the column", { update: "if(u > c, u[1], u[-1])" }, /least error could flip it/],
  ["a blow-up", { update: `u + c*${LAPLACIAN} + u^2` }, /cannot be shown to stay bounded/],
  ["a comparison that swings with the step", { update: "if(sin(c*i) > 0, u[1], u[-1])" }, /go the wrong way/],
  [
    "a negative weight beside an insulated edge",
    { update: "u - c/2*(u[1] - u[-1]) + c^2/2*(u[-1] - 2*u + u[1])", boundary: { high: "u[-1]" } },
    /give the edges' values/,
  ],
  [
    "an extrapolated edge under an obstacle",
    { update: `max(c, u + c*${LAPLACIAN})`, boundary: { low: "2*u[1] - u[2]" } },
    /boundary enlarges/,
  ],
  ["a pole on the grid", { update: `u + c/(j - 4)*${LAPLACIAN}` }, /divisor can be zero/],
  [
    "single precision under a tight limit",
    { update: `u + c*${LAPLACIAN}`, arithmetic: "single", outputs: { y: { at: 9, error: 1e-8 } } },
    /mantissa: 3\d/,
  ],
])("%s is refused", (_, spec, message) => {
  expect(renderedFailureOf(() => solverOf(spec))).toMatch(message);
});
