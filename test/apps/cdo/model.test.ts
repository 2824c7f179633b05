import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cdoApp as app } from "../../../src/apps/cdo/app.js";
import { describeCdo } from "../../../src/apps/cdo/describe.js";
import { planCdo } from "../../../src/apps/cdo/plan.js";
import { renderedFailureOf } from "../../support/specs.js";
import { asset, priced, specOf } from "./pools.js";

const { cases } = JSON.parse(readFileSync("test/apps/cdo/semi-analytic.json", "utf8"));

test.each(cases)("$id has the semi-analytic losses and standard errors", ({ spec, losses, deviations }) => {
  const paths = 20_000;
  const notional = spec.assets.reduce((sum, each) => sum + each.notional, 0);
  const rows = priced({ ...spec, paths });
  expect(rows).toHaveLength(losses.flat().length);
  for (const { tranche, step, loss, error } of rows) {
    const size = (spec.tranches[tranche][1] - spec.tranches[tranche][0]) * notional;
    const expectedError = deviations[tranche][step] / Math.sqrt(paths);
    expect(Math.abs(loss - losses[tranche][step])).toBeLessThan(4.5 * expectedError + 1e-4 * size);
    if (loss > 0.02 * size && loss < 0.98 * size) expect(Math.abs(error / expectedError - 1)).toBeLessThan(0.1);
  }
});

test("integer money agrees with double, also where no unit is exact", () => {
  for (const recovery of [0.371, "1/pi"]) {
    const keys = { assets: [asset({ recovery, notional: 6600000000.01 }), asset({ notional: 612345678.9 })] };
    const [integer, double] = ["integer", "double"].map((money) => priced({ ...keys, money }));
    const { roundingBound } = planCdo(specOf(keys)).money;
    expect(roundingBound === 0).toBe(recovery !== "1/pi");
    for (const [at, { loss, error }] of integer.entries()) {
      expect(Math.abs(loss - double[at].loss)).toBeLessThanOrEqual(roundingBound + 2e-11 * loss);
      expect(error / double[at].error).toBeCloseTo(1, 9);
    }
  }
});

test("certain defaults give the legs in closed form", () => {
  const rows = priced({
    ...{ times: [0.5, 2], curves: { risky: [0, 1], safe: { hazard: 0 } }, rate: 0.05, spreads: 0.02 },
    ...{ assets: [asset({ loadings: ["sqrt(0.5)", "-sqrt(0.5)"] }), asset({ curve: "safe" })], tranches: [[0.1, 0.5]] },
  });
  expect(rows.map(({ loss, error }) => [loss, error])).toEqual([
    [0, 0],
    [4e5, 0],
  ]);
  expect(rows[1].defaultLeg).toBeCloseTo(4e5 * Math.exp(-0.1), 5);
  expect(rows[1].premiumLeg).toBeCloseTo(0.02 * (0.5 * 8e5 * Math.exp(-0.025) + 1.5 * 4e5 * Math.exp(-0.1)), 5);
});

test("opposite loadings of 1 never default together", () => {
  const assets = [asset({ loadings: 1, recovery: 0 }), asset({ loadings: -1, recovery: 0 })];
  const [, first, , second] = priced({
    assets,
    curves: { risky: [0.1, 0.4] },
    tranches: [
      [0, 0.5],
      [0.5, 1],
    ],
  });
  expect(Math.abs(first.loss - 8e5)).toBeLessThan(4 * first.error);
  expect(second.loss).toBe(0);
});

test("the stated errors of a fair spread cover its scatter between seeds", () => {
  const fairSpreadOf = (spec) => describeCdo(spec, planCdo(spec)).tranches[0].fairSpread;
  const figures = Array.from({ length: 12 }, (_, seed) => fairSpreadOf(specOf({ seed, rate: 0.05 })));
  const mean = figures.reduce((sum, { value }) => sum + value, 0) / figures.length;
  const scatter = Math.sqrt(figures.reduce((sum, { value }) => sum + (value - mean) ** 2, 0) / (figures.length - 1));
  expect(scatter / figures[0].standardError).toBeGreaterThan(0.3);
  expect(scatter / figures[0].standardError).toBeLessThan(1.5);
});

test("tables give what inline values give", () => {
  const files = {
    "pool.csv": "name,notional,recovery,curve,loading1\nA,1e6,0.4,risky,0.5\nB,2500000,0.4,risky,0.5\n",
    "curves.csv": "time,risky\n1,0.2\n2,0.5\n",
  };
  expect(priced({ assets: "pool.csv", curves: "curves.csv" }, files)).toEqual(priced({}));
  const saved = {
    "pool.csv":
      "Pool\n;Curve;Notional;Recovery;Loading 1\n0;risky;1.000.000;40 %;0,5\n;;;;\n1;risky;2.500.000;40%;0,5\n",
    "curves.csv": "Risky\tTime\tRemarks\n20%\t1\tchecked\n0.5\t2\t\n",
  };
  expect(priced({ assets: "pool.csv", curves: "curves.csv" }, saved)).toEqual(priced({}));
});

test.each([
  [{ curves: { risky: [0.3, 0.2] } }, /falls from 0.3 to 0.2/],
  [{ curves: { risky: [0.3] } }, /1 value for 2 times/],
  [{ curves: { risky: [2, 5] } }, /write 2% as 0.02/],
  [{ curves: { risky: { hazzard: 1 } } }, /hazard/],
  [{ times: [2, 2] }, /must come after 2/],
  [{ assets: [asset({ loadings: [0.8, -0.8] })] }, /sum to 1.28/],
  [{ assets: [asset({ curve: "riksy" })] }, /no curve `riksy`[\s\S]*`risky`/],
  [{ assets: [{ notional: 1, curve: "risky", loadings: [0] }] }, /no `recovery`/],
  [{ assets: "pool.csv" }, /pool.csv:2:5[\s\S]*write 40% as 0.4/],
  [{ tranches: [[0.3, 0.3]] }, /detach above/],
  [{ spreads: [0.1, 0.2] }, /2 spreads cannot serve 1 tranche/],
  [{ cores: 200 }, /set `cores` to \d+ or fewer/],
])("refuses %j", (keys, message) => {
  const files = { "pool.csv": "notional,recovery,curve,loadings\n1e6,40,risky,0.5 0.1\n" };
  expect(renderedFailureOf(() => app.check(specOf(keys, files)))).toMatch(message);
});

test.each(["integer", "double"])("a pool that recovers in full loses nothing, in %s money", (money) => {
  const keys = { assets: [asset({ recovery: 1 })], money };
  expect(specOf(keys).warnings[0].message).toMatch(/can lose nothing/);
  expect(priced(keys).at(-1)).toMatchObject({ loss: 0, error: 0, defaultLeg: 0, premiumLeg: 6e5 });
});

test("a loss that is small beside the unit of money is warned of", () => {
  const warningsFor = (notional) => app.check(specOf({ assets: [asset({ notional: 1e15 }), asset({ notional })] }));
  expect(warningsFor("pi")[0].message).toMatch(/units of 256, which is coarse for a loss or tranche of 1.88/);
  expect(warningsFor("1e9 * pi")).toEqual([]);
});

test("another count of cores moves a loss, within its standard error", () => {
  const [two, three] = [2, 3].map((cores) => priced({ cores }).at(-1));
  expect(three.loss).not.toBe(two.loss);
  expect(Math.abs(three.loss - two.loss)).toBeLessThan(4 * Math.hypot(two.error, three.error));
});
