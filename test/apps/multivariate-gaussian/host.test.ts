import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { multivariateGaussianApp as app } from "../../../src/apps/multivariate-gaussian/app.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { makeHost } from "../../../src/tools/cosimulation.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { csvOf } from "../../support/csv.js";
import { context } from "../../support/specs.js";

const common = {
  name: "trial",
  kind: "multivariate-gaussian",
  device: "xc7a200t",
  clock: "200 MHz",
  seed: 3,
  method: "svd",
  multipliers: 4,
  width: 16,
};
const specOf = (keys) => app.read(parseSpecDocument("spec.yaml", JSON.stringify({ ...common, ...keys }), []), context);
const covariance = [
  [4, 1, 0.5],
  [1, 2, 0.3],
  [0.5, 0.3, 1],
];
const first = specOf({ covariance, names: ["=1+1", 'a "b", c', "é\nx"], mean: [1, -2, 300] });
const second = specOf({
  covariance: [
    [1e-6, -2e-6, 0],
    [-2e-6, 9e-4, 1e-6],
    [0, 1e-6, 3e-6],
  ],
  names: ["p", "q,", "r"],
  mean: [0.01, 0, -0.5],
});
const emptyRows = (count) => ({ columns: [], rows: new Array(count).fill([]) });

function modelCsv(spec, count) {
  const { columns, rows } = app.draw(spec, context);
  return csvOf({ columns, rows: [...rows(7), ...rows(count - 7)] });
}

const folder = mkdtempSync(join(tmpdir(), "pipewright-test-"));
let program = "";
beforeAll(async () => {
  const design = app.build(first, context);
  const { wrapper } = parseDesignFile(JSON.stringify(design.description), "design.json");
  writeDesign(folder, design);
  program = await makeHost(folder, design.files, [wrapper]);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const run = (...options) => spawnSync(program, ["--items", "40", ...options], { cwd: folder, encoding: "utf8" });
const preloadOf = (spec) => app.build(spec, context).files.get("host/preload.txt");

function runWith(text, ...options) {
  writeFileSync(join(folder, "other.txt"), text);
  return run("--load", "other.txt", ...options);
}

it("prints the model's digits under the same header, and reads them back", () => {
  const { stdout } = run("--stalls", "2");
  expect(stdout).toBe(modelCsv(first, 40));
  const { columns, rows } = app.runModel(first, emptyRows(40), context);
  expect(app.prepareRtlRun(first, emptyRows(40), context).parse(stdout)).toEqual({ columns, rows });
});

it("draws from another matrix, with its scale, mean and names, on the same hardware", () => {
  for (const options of [["--stalls", "5"], ["--window"]]) {
    expect(runWith(preloadOf(second), ...options).stdout).toBe(modelCsv(second, 40));
  }
});

it("refuses a file that is for other hardware, cut short or damaged", () => {
  const lines = preloadOf(second).split("\n");
  const cases = [
    [preloadOf(specOf({ covariance, mean: [0, 0, 1], width: 12 })), /line 2: it is for other hardware: .*12-bit/],
    [lines.slice(0, 6).join("\n"), /line 7: it must be a word/],
    [lines.with(4, `x${lines[4].slice(1)}`).join("\n"), /line 5: it must be a word/],
  ];
  for (const [text, message] of cases) {
    expect(runWith(text)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  }
});

it("keeps a small variance beside a large mean", () => {
  const spec = specOf({ covariance: [[1e-12]], mean: [1e12], method: "cholesky", multipliers: 1 });
  const { rows } = app.runModel(spec, emptyRows(4000), context);
  const squares = rows.map(
    ([{ numerator, denominator }]) => (Number(numerator - 10n ** 12n * denominator) / Number(denominator)) ** 2,
  );
  expect(squares.reduce((a, b) => a + b) / 4000 / 1e-12).toBeCloseTo(1, 0.7);
});
