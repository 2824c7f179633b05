import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/numbers/random.js";
import { runBothEngines } from "../support/designs.js";
import { overGrid } from "../support/grids.js";
import { pipelineSpec } from "../support/specs.js";

/** A shipped spec, made small, with a budget that leaves it few lanes to simulate. */
function shipped(name, constants, lut) {
  const text = readFileSync(new URL(`../../specs/${name}.yaml`, import.meta.url), "utf8");
  const settings = Object.entries(constants).map(([key, value]) => `constants.${key}=${value}`);
  return pipelineSpec(text, ...settings, `budget.lut=${lut}`);
}

const AXES = [0, 1, 2];
const along = (axis, step) => AXES.map((each) => (each === axis ? step : 0));
const largest = (values) => Math.max(...values.map(Math.abs));
const worstError = (rows, expected) => largest(rows.map(([got], item) => got.toNumber() - expected[item]));

describe("the barrier option", () => {
  it("matches a double-precision Black-Scholes scheme", async () => {
    const [points, steps, dt, rate] = [6, 4, 1 / 8, 0.05];
    const [shape, h, vols] = [AXES.map(() => points), 3 / points, [0.2, 0.25, 0.3]];
    const pairs = [
      [0, 1, 0.3],
      [0, 2, 0.2],
      [1, 2, 0.4],
    ];
    /** The 19 neighbours' offsets and weights, from the equation in prices. */
    const stencilAt = (position) => {
      const S = position.map((index) => index * h);
      const spread = AXES.map((a) => (dt * (vols[a] * S[a]) ** 2) / (2 * h * h));
      return [
        [[0, 0, 0], 1 - rate * dt - 2 * (spread[0] + spread[1] + spread[2])],
        ...[1, -1].flatMap((s) => [
          ...AXES.map((a) => [along(a, s), spread[a] + (s * dt * rate * S[a]) / (2 * h)]),
          ...pairs.flatMap(([a, b, rho]) =>
            [1, -1].map((t) => [
              AXES.map((axis) => (axis === a ? s : axis === b ? t : 0)),
              (s * t * dt * rho * vols[a] * vols[b] * S[a] * S[b]) / (4 * h * h),
            ]),
          ),
        ]),
      ];
    };
    const payoff = ([i, j, k]) => Math.max(0, 1 - Math.cbrt(i * h * (j * h) * (k * h)));
    const european = (at, position) => {
      const sum = stencilAt(position).reduce((total, [offsets, weight]) => total + weight * at(...offsets), 0);
      return Math.min(1, Math.max(0, sum));
    };
    const knocked = (at, position) => (position[2] * h <= 0.8 ? payoff(position) : european(at, position));
    const gainAt = (_, position) => stencilAt(position).reduce((total, [, weight]) => total + Math.abs(weight), 0);
    const gain = largest(overGrid(shape, [], gainAt));

    const expiry = overGrid(shape, [], (_, position) => payoff(position));
    let [value, bound] = [expiry, 0];
    for (let step = 0; step < 2 * steps; step++) {
      value = overGrid(shape, value, step < steps ? european : knocked);
      bound = gain * bound + 2 ** -20;
    }

    const spec = shipped("barrier-option", { points, steps, dt }, 9000);
    const { model, rtl } = await runBothEngines(
      spec,
      expiry.map((item) => [item]),
    );
    expect(spec.warnings).toEqual([]);
    expect(rtl).toEqual(model);
    expect(worstError(model, value)).toBeLessThanOrEqual(bound);
    expect(largest(value.map((item, at) => item - expiry[at]))).toBeGreaterThan(1000 * bound);
  });
});

describe("reverse time migration", () => {
  it("matches a double-precision propagation and imaging", async () => {
    const [side, planes, turns] = [6, 7, 1];
    const [shape, plane, steps] = [[planes, side, side], side * side, 2 * turns];
    const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
    // The closed form of the tenth-order central difference.
    const weights = [1, 2, 3, 4, 5].map(
      (m) => (2 * (-1) ** (m + 1) * factorial(5) ** 2) / (m * m * factorial(5 - m) * factorial(5 + m)),
    );
    const random = seededRandom(5);
    const noise = (scale) => overGrid(shape, [], () => scale * (2 * random() - 1));
    const courant = overGrid(shape, [], (_, [depth]) => (depth < 3 ? 0.08 : 0.15));
    const traces = noise(0.25).map((value) => Math.round(value * 2 ** 15) / 2 ** 15);
    const given = { p: noise(0.2), q: noise(0.2), r: noise(0.1), s: noise(0.1), image: noise(0), courant, traces };

    const centre = 6 * weights.reduce((sum, weight) => sum + weight, 0);
    const gain = 2 + 0.15 * (centre + 6 * weights.reduce((sum, weight) => sum + Math.abs(weight), 0));
    /** Each wave carries a bound on its error. No value here reaches a clamp. */
    const advance = (now, other, source = []) => ({
      error: gain * now.error + other.error + 2 ** -16,
      values: overGrid(shape, now.values, (at, _, __, item) => {
        const u = at(0, 0, 0);
        const terms = AXES.flatMap((a) =>
          weights.map((weight, m) => weight * (at(...along(a, m + 1)) - 2 * u + at(...along(a, -m - 1)))),
        );
        const laplacian = terms.reduce((sum, term) => sum + term);
        return 2 * u - other.values[item] + courant[item] * laplacian + (source[item] ?? 0);
      }),
    });
    let [shot, shotBefore, echo, echoBefore, image] = ["p", "q", "r", "s", "image"].map((name) => ({
      values: given[name],
      error: 0,
    }));
    for (let step = 0; step < steps; step++) [shot, shotBefore] = [advance(shot, shotBefore), shot];
    [shot, shotBefore] = [shotBefore, shot];
    for (let step = 0; step < steps; step++) {
      [shot, shotBefore] = [advance(shot, shotBefore), shot];
      [echo, echoBefore] = [advance(echo, echoBefore, traces.slice(step * plane, (step + 1) * plane)), echo];
      const spread = shot.error * largest(echo.values) + echo.error * (largest(shot.values) + shot.error);
      image = {
        error: image.error + spread / steps + 2 ** -24,
        values: image.values.map((sum, item) => sum + (shot.values[item] * echo.values[item]) / steps),
      };
    }

    const spec = shipped("reverse-time-migration", { side, planes, turns }, 14000);
    const rows = courant.map((_, item) => spec.inputs.map((name) => given[name][item]));
    const { model, rtl } = await runBothEngines(spec, rows);
    expect(spec.warnings).toEqual([]);
    expect(rtl).toEqual(model);
    expect(worstError(model, image.values)).toBeLessThanOrEqual(image.error);
    expect(largest(image.values)).toBeGreaterThan(50 * image.error);
  });
});
