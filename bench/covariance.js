// Error against multipliers for each method, and the time for a thousand assets. `--portfolio FILE` takes an OR-Library set.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../dist/numbers/random.js";
import { scratchFolder, table, timedBuild } from "./harness.js";

const COUNTS = [4, 8, 16, 32, 64];

/** A count, a mean and a deviation for each asset, and then a correlation for each pair. */
function orLibrary(file) {
  const lines = readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => /^\s*[-.\d]/.test(line));
  const [[size], ...rows] = lines.map((line) => line.trim().split(/\s+/).map(Number));
  const matrix = Array.from({ length: size }, () => new Array(size).fill(0));
  for (const [i, j, rho] of rows.slice(size))
    matrix[i - 1][j - 1] = matrix[j - 1][i - 1] = rho * rows[i - 1][1] * rows[j - 1][1];
  return matrix;
}

/** Made up: 40 factors of falling weight, and noise of each asset's own. */
function market(size) {
  const random = seededRandom(size);
  const loadings = Array.from({ length: size }, () =>
    Array.from({ length: 40 }, (_, k) => (random() - (k ? 0.5 : 0)) / (1 + k) / 30),
  );
  return loadings.map((a, i) =>
    loadings.map((b, j) => a.reduce((sum, x, k) => sum + x * b[k], i === j ? (0.2 + random()) / 2000 : 0)),
  );
}

function built(matrix, keys) {
  const covariance = join(scratchFolder(), "covariance.csv");
  writeFileSync(covariance, matrix.join("\n"));
  const result = timedBuild({ kind: "multivariate-gaussian", covariance, ...keys });
  if (result.failure) throw new Error(result.failure);
  return result;
}

export function covarianceBench(portfolio) {
  const matrix = portfolio ? orLibrary(portfolio) : market(85);
  const cell = ({ mse, varianceKept, width }) =>
    `${mse.toExponential(2)}, ${Math.round(100 * varianceKept)}%, ${width} bits`;
  const errors = COUNTS.map((multipliers) => {
    const [svd, factor] = ["svd", "factor"].map((method) => built(matrix, { method, multipliers }).design.covariance);
    return [multipliers, cell(svd), cell(factor), "", (svd.mse / factor.mse).toFixed(0)];
  });
  errors.push([matrix.length, "", "", cell(built(matrix, { method: "cholesky" }).design.covariance), ""]);
  const large = market(1000);
  const times = [{ multipliers: 1 }, { multipliers: 64 }, { multipliers: 64, method: "svd" }, { error: 1e-13 }].map(
    (keys) => {
      const { seconds, megabytes } = built(large, keys);
      return [
        JSON.stringify(keys).replace(/[{}"]/g, "").replace(/[:,]/g, "$& "),
        seconds.toFixed(1),
        megabytes.toFixed(0),
      ];
    },
  );
  return [
    ...table(["Multipliers", "svd", "factor", "cholesky", "svd over factor"], errors),
    "",
    ...table(["1,000 assets", "Build, s", "MB"], times),
  ];
}
