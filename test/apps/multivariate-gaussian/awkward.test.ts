import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { multivariateGaussianApp as app } from "../../../src/apps/multivariate-gaussian/app.js";
import { orderOfDates } from "../../../src/apps/multivariate-gaussian/dates.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { nearestCorrelation } from "../../../src/precision/covariance/nearest.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context, renderedFailureOf } from "../../support/specs.js";

function specOf(keys, table = "") {
  const text = JSON.stringify({ kind: "multivariate-gaussian", device: "xc7a200t", clock: "100 MHz", ...keys });
  return app.read(parseSpecDocument("spec.yaml", text), {
    ...context,
    readRelative: (file) => ({ file, text: table }),
  });
}

const correlation = [[1], [0.5, 1]];

test("an element a millionth the size of another keeps its variance and correlation", () => {
  const drawing = app.draw(specOf({ correlation, volatilities: [100, 1e-4] }), context);
  const rows = drawing.rows(5000).map(([large, small]) => [large.toNumber() / 100, small.toNumber() / 1e-4]);
  const moment = (i, j) => rows.reduce((sum, row) => sum + row[i] * row[j], 0) / rows.length;
  expect([moment(0, 1), moment(1, 1)]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(1, 1)]);
  expect(drawing.warnings).toEqual([]);
});

test("a run warns where a stated width loses the small element's correlation", () => {
  const { warnings } = app.draw(specOf({ correlation, volatilities: [100, 1e-4], width: 12 }), context);
  expect(warnings[0].message).toMatch(/`x0` and `x1` is off by 50%/);
});

test("logic takes the place of the DSP blocks that the budget lacks", () => {
  const { estimate } = app.build(specOf({ correlation, volatilities: 1, budget: { dsp: 8 } }), context).description;
  expect(estimate.dsp).toBe(2);
});

const prices = [0, 1, 3, 4, 8, 12].map((power, day) => `2024-01-0${day + 1},${Math.exp(power)},1`);
const history = (rows, keys = {}) =>
  specOf({ prices: "p.csv", mean: "sample", ...keys }, `date,a,b\n${rows.join("\n")}`);

test("prices with the newest first have the same mean return", () => {
  expect(history(prices.toReversed()).mean[0]).toBeCloseTo(12 / 5, 12);
});

test.each([
  [["12/30/2023", "01/02/2024", "01/15/2024"], "oldest-first"],
  [["02.01.2024", "30.12.2023", "01.12.2023"], "newest-first"],
  [["Feb 01, 2024", "Jan 31, 2024"], "newest-first"],
  [["20240103", "20240101", "20240102"], "mixed"],
  [["3", "2", "1"], "oldest-first"],
])("the dates %j are %s", (labels, order) => {
  expect(orderOfDates(labels)).toBe(order);
});

test.each(["", "NA", "null"])("the gap `%s` is refused, or skipped with both its returns", (gap) => {
  const rows = prices.with(2, `2024-01-03,${gap},1`);
  expect(renderedFailureOf(() => history(rows))).toMatch(/row 3, column `a`.*gaps: skip/s);
  const { mean, covariance, warnings } = history(rows, { gaps: "skip" });
  // The returns 1, 4 and 4 are left.
  expect([mean[0], covariance[0][0]]).toEqual([expect.closeTo(3, 12), expect.closeTo(3, 12)]);
  expect(warnings[0].message).toMatch(/2 of 5 periods/);
});

const random = seededRandom(1);
const invalid = Matrix.zeros(40, 40);
for (let i = 0; i < 40; i++) for (let j = 0; j <= i; j++) invalid.set(i, j, i === j ? 0.5 : 2 * random() - 1);
invalid.add(invalid.transpose());
const invalidRows = invalid.to2DArray().map((row) => Float64Array.from(row));
const leastEigenvalue = (matrix) => Math.min(...new EigenvalueDecomposition(matrix).realEigenvalues);

test("a repaired correlation meets the conditions for the nearest", () => {
  const { matrix, distanceRatio } = nearestCorrelation(invalidRows);
  const found = new Matrix(matrix);
  // With the right diagonal, the change is positive semi-definite and at right angles to the result.
  const change = Matrix.sub(found, invalid);
  change.sub(Matrix.diag(change.mmul(found).diag()));
  expect(distanceRatio).toBeUndefined();
  expect(change.mmul(found).norm()).toBeLessThan(1e-4);
  expect(Math.min(leastEigenvalue(change), leastEigenvalue(found))).toBeGreaterThan(-1e-5);
});

test("a repair that is cut short bounds how far it is from the nearest", () => {
  const distance = ({ matrix }) => Matrix.sub(new Matrix(matrix), invalid).norm();
  const short = nearestCorrelation(invalidRows, 2 * 40 ** 3);
  const ratio = distance(short) / distance(nearestCorrelation(invalidRows));
  expect(ratio).toBeGreaterThan(1);
  expect(short.distanceRatio).toBeGreaterThan(ratio);
  expect(short.distanceRatio).toBeLessThan(1.5);
});
