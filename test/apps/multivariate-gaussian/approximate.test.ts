import { CholeskyDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { approximate } from "../../../src/apps/multivariate-gaussian/approximate.js";
import { readVectorSpec } from "../../../src/apps/multivariate-gaussian/schema.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context, renderedFailureOf } from "../../support/specs.js";

function specOf(keys, files = {}) {
  const text = JSON.stringify(
    { kind: "multivariate-gaussian", device: "xc7a200t", clock: "100 MHz", ...keys },
    null,
    1,
  );
  return readVectorSpec(parseSpecDocument("spec.yaml", text), {
    ...context,
    readRelative: (file) => ({ file, text: files[file] }),
  });
}

const plain = (rows) => rows.map((row) => [...row]);
const fitOf = (keys) => approximate(specOf(keys)).describe().description;

/** A few common factors, and noise of each element's own. */
function market(size, factors, noise = 1) {
  const random = seededRandom(size);
  const loadings = Matrix.from1DArray(
    size,
    factors,
    Array.from({ length: size * factors }, (_, at) => (random() - 0.3) / (1 + (at % factors))),
  );
  return loadings
    .mmul(loadings.transpose())
    .add(Matrix.diag(Array.from({ length: size }, () => noise * (0.2 + random()))))
    .to2DArray();
}

/** The covariance of a mixing, from its whole matrix. */
function covarianceOf(mixing) {
  const real = ({ words, fraction }) => Matrix.columnVector(Array.from(words, (word) => word / 2 ** fraction));
  const outer = (a, b) => real(a).mmul(real(b).transpose());
  const zero = Matrix.zeros(mixing.size, mixing.size);
  if (mixing.method === "svd") {
    const root = mixing.terms.reduce((sum, { u, v }) => sum.add(outer(u, v)), zero);
    return root.mmul(root.transpose());
  }
  const common = mixing.columns.reduce((sum, column) => sum.add(outer(column, column)), zero);
  return mixing.noise ? common.add(Matrix.diag(real(mixing.noise).pow(2).to1DArray())) : common;
}

const mseOf = (found, wanted) => Matrix.sub(found, wanted).pow(2).mean();

describe("methods", () => {
  const covariance = market(24, 5);

  test.each([
    ["svd", 7],
    ["factor", 4],
    ["cholesky", 24],
  ])("%s reports the error of its own coefficients", (method, multipliers) => {
    const { mixing, describe } = approximate(specOf({ covariance, method, multipliers, width: 7 }));
    expect(describe().description.mse / mseOf(covarianceOf(mixing), covariance)).toBeCloseTo(1, 9);
    expect(describe().description.multipliers).toBe(method === "svd" ? 6 : multipliers);
  });

  test.each([
    [24, 5],
    [24, 16],
    [150, 16],
  ])("svd of %i elements at %i bits is the paper's algorithm", (size, width) => {
    const wanted = market(size, 5);
    const root = new CholeskyDecomposition(new Matrix(wanted)).lowerTriangularMatrix;
    const made = Matrix.zeros(size, size);
    const rounded = (vector) => {
      const scale = 2 ** (width - 1 - Math.ceil(Math.log2(Math.max(...vector.map(Math.abs)))));
      return Matrix.columnVector(vector.map((entry) => Math.round(entry * scale) / scale));
    };
    for (let term = 0; term < 3; term++) {
      const { leftSingularVectors, rightSingularVectors, diagonal } = new SingularValueDecomposition(
        Matrix.sub(root, made),
      );
      const [u, v] = [leftSingularVectors, rightSingularVectors].map((side) =>
        rounded(side.getColumn(0).map((x) => x * Math.sqrt(diagonal[0]))),
      );
      made.add(u.mmul(v.transpose()));
    }
    const { mse } = fitOf({ covariance: wanted, method: "svd", multipliers: 6, width });
    expect(mse / mseOf(made.mmul(made.transpose()), wanted)).toBeCloseTo(1, width < 8 ? 1 : 3);
  });

  test("auto recovers a factor model, with the fewest multipliers that reach an error", () => {
    const found = fitOf({ covariance, error: 1e-7 });
    expect([found.method, found.multipliers, found.mse <= 1e-7]).toEqual(["factor", 6, true]);
    expect(found.varianceKept).toBeCloseTo(1, 2);
    expect(fitOf({ covariance, multipliers: 6, width: found.width - 1 }).mse).toBeGreaterThan(1e-7);
  });

  test("a singular matrix takes as many multipliers as its rank", () => {
    const singular = market(12, 3, 0).map((row, i) => row.map((entry, j) => (i === 4 || j === 4 ? 0 : entry)));
    expect(fitOf({ covariance: singular })).toMatchObject({
      method: "cholesky",
      rank: 3,
      multipliers: 3,
      mse: expect.closeTo(0, 9),
    });
  });
});

describe("inputs", () => {
  const covariance = [
    [4, 1.2, -0.6],
    [1.2, 9, 0.3],
    [-0.6, 0.3, 1],
  ];

  test.each([
    ["a labelled file", ",a,b,c\na,4,1.2,-0.6\nb,1.2,9,0.3\nc,-0.6,0.3,1"],
    ["a bare file", "4,1.2,-0.6\n1.2,9,0.3\n-0.6,0.3,1"],
    ["a lower triangle", "a,4\nb,1.2,9\nc,-0.6,0.3,1"],
    ["an upper triangle", "a,b,c\n4,1.2,-0.6\n,9,0.3\n,,1"],
    ["a short upper triangle", "4,1.2,-0.6\n9,0.3\n1"],
  ])("%s gives the matrix", (_, text) => {
    expect(plain(specOf({ covariance: "c.csv" }, { "c.csv": text }).covariance)).toEqual(covariance);
  });

  test("labelled volatilities go to their own elements", () => {
    const keys = { correlation: [[1], [0.2, 1], [-0.3, 0.1, 1]], names: ["a", "b", "c"], volatilities: "v.csv" };
    const found = plain(specOf(keys, { "v.csv": "name,volatility\nc,1\nA,2\nb,3" }).covariance);
    expect(mseOf(found, covariance)).toBeLessThan(1e-30);
  });

  test("prices give the covariance and mean of their logarithmic returns, and dates are no element", () => {
    const prices = [
      [0, 0],
      [1, 2],
      [1, 1],
      [3, 3],
    ].map((row, day) => [20240101 + day, ...row.map(Math.exp)].join());
    const {
      covariance: found,
      mean,
      names,
    } = specOf({ prices: "p.csv", mean: "sample" }, { "p.csv": ["Date,x,y", ...prices].join("\n") });
    expect(
      mseOf(plain(found), [
        [1, 1.5],
        [1.5, 3],
      ]),
    ).toBeLessThan(1e-28);
    expect([names, mean]).toEqual([
      ["x", "y"],
      [expect.closeTo(1), expect.closeTo(1)],
    ]);
  });

  test("the nearest correlation matrix is that of Higham (2002)", () => {
    const correlation = [
      [1, 1, 0],
      [1, 1, 1],
      [0, 1, 1],
    ];
    const { covariance: found, warnings } = specOf({ correlation, volatilities: 1, repair: "nearest" });
    expect([found[0][1], found[0][2], found[1][1]]).toEqual(
      [0.7607, 0.1573, 1].map((entry) => expect.closeTo(entry, 4)),
    );
    expect(warnings[0].message).toMatch(/nearest valid one is used/);
  });

  test.each([
    [
      {
        covariance: [
          [1, 0.5],
          [0.4, 1],
        ],
      },
      /\(2, 1\) is 0.4, but \(1, 2\) is 0.5.*spec\.yaml:\d+.*repair: nearest/s,
    ],
    [
      {
        covariance: [
          [1, 2],
          [2, 1],
        ],
      },
      /eigenvalue -1, mostly from `x\d` and `x\d`/,
    ],
    [
      {
        covariance: [
          [0, 1],
          [1, 1],
        ],
      },
      /eigenvalue -0.618/,
    ],
    [
      {
        covariance: [
          [1, 0, 0],
          [0, 1, 0],
        ],
      },
      /2 rows, but 3 columns/,
    ],
    [
      {
        correlation: [
          [1, 1.5],
          [1.5, 1],
        ],
        volatilities: 1,
      },
      /must lie from -1 to 1, not 1.5/,
    ],
    [{ covariance, method: "cholesky", multipliers: 2 }, /needs 3 multipliers/],
    [{ covariance, multipliers: 1, error: 1e-9 }, /least mean square error is/],
  ])("%j is refused", (keys, message) => {
    expect(renderedFailureOf(() => approximate(specOf(keys)))).toMatch(message);
  });

  test("a long list of numbers is read as a short one is, and stays text inside a string", () => {
    const numbers = `[${Array.from({ length: 150 }, (_, at) => `${at}.5`).join(",\n  ")}]`;
    const read = (text) => parseSpecDocument("a.yaml", text).root.entries;
    const { items } = read(`a: ${numbers}\nb: 1`).get("a").value;
    expect([
      items.length,
      items[149].text.value,
      items[149].span.line,
      read(`a: ${numbers}\nb: 1`).get("b").keySpan.line,
    ]).toEqual([150, "149.5", 150, 151]);
    expect(read(`a: "${numbers}"`).get("a").value.text.value).toContain("149.5]");
  });
});
