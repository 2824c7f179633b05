import { readFileSync } from "node:fs";
import { particleFilterApp as app } from "../../../src/apps/particle-filter/app.js";
import { readTable } from "../../../src/apps/read-table.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

const read = (text, overrides) => app.read(parseSpecDocument("spec.yaml", text, overrides), context);

export const shipped = (name, ...overrides) => read(readFileSync(`specs/${name}.yaml`, "utf8"), overrides);

export const filterOf = (keys) =>
  read(JSON.stringify({ kind: "particle-filter", device: "xc7a200t", clock: "100 MHz", ...keys }, null, 1), []);

export const tableOf = (spec, csv) => readTable("data.csv", csv, app.inputColumns(spec));

/** The model's estimates, as numbers. */
export function estimates(spec, csv) {
  const { rows, warnings } = app.runModel(spec, tableOf(spec, csv), context);
  return { rows: rows.map((row) => row.map((value) => value.toNumber())), warnings };
}

export function normals(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

/** The exact means for x = 0.9 x + normal(0, 0.5), from normal(0, 1). A row lists its readings and their variances. */
export function kalman(rows) {
  let [mean, variance] = [0, 1];
  return rows.map((readings) => {
    [mean, variance] = [0.9 * mean, 0.81 * variance + 0.25];
    for (const [z, noise] of readings) {
      const gain = variance / (variance + noise);
      [mean, variance] = [mean + gain * (z - mean), (1 - gain) * variance];
    }
    return mean;
  });
}
