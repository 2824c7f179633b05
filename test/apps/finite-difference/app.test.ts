import { join } from "node:path";
import { expect, test } from "vitest";
import { finiteDifferenceApp as app } from "../../../src/apps/finite-difference/app.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { Rational } from "../../../src/numbers/rational.js";
import { runRtl } from "../../../src/tools/cosimulation.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context, failureOf } from "../../support/specs.js";
import { CLOSED_FORMS, shipped } from "./closed-forms.js";

/** A row for each set of values, with the defaults for the rest. */
function tableOf(spec, sets) {
  const columns = app.inputColumns(spec);
  const rows = sets.map((set) =>
    columns.map((each) => (each.name in set ? Rational.parse(`${set[each.name]}`) : each.default)),
  );
  return { columns: columns.map(({ name }) => name), rows };
}

const numbersOf = ({ rows }) => rows.map((row) => row.map((value) => value.toNumber()));
const SMALL = ["grid.points=32", "grid.steps=24", "cores=2", "lanes=1"];

test.each([
  ["heat", [{}, { diffusivity: 0.4, time: 0.5, position: 0.3 }], [2e-4]],
  ["digital", [{}, { type: -1, spot: 93, volatility: 0.35 }], [2e-4, 1e-4, 1e-5]],
])("%s agrees with its closed form", (name, sets, limits) => {
  const spec = shipped(name);
  const input = tableOf(spec, sets);
  const results = numbersOf(app.runModel(spec, input, context));
  for (const [row, values] of numbersOf(input).entries()) {
    const exact = CLOSED_FORMS[name](Object.fromEntries(input.columns.map((column, at) => [column, values[at]])));
    for (const [at, limit] of limits.entries()) expect(Math.abs(results[row][at] - exact[at])).toBeLessThan(limit);
  }
});

test.each([
  ["american", [...SMALL, "boundary.low=u[1]", "boundary.high=spot * i / steps", "reconfiguration.regions=4"]],
  ["european", [...SMALL, "arithmetic=single", "outputs.price.error=0.1"]],
])("%s passes its bench and lints clean", async (name, overrides) => {
  const design = app.build(shipped(name, ...overrides), context);
  const folder = join(scratchFolder(), "design");
  writeDesign(folder, design);
  const description = parseDesignFile(JSON.stringify(design.description), "design.json");
  expect(description.reconfiguration !== undefined).toBe(name === "american");
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  expect(lint(folder, description.wrapper)).toBe("");
});

test("the host and the Verilog give the model's digits", async () => {
  const spec = shipped("asian", "grid.steps=40", "parameters.volatility={range: [0.01, 0.04], value: 0.02}", "lanes=3");
  const input = tableOf(spec, [{}, { spot: 2.2, rate: 0.15 }, { maturity: 0.3 }]);
  const simulated = await runRtl(app.prepareRtlRun(spec, input, context));
  expect(simulated.rows).toEqual(app.runModel(spec, input, context).rows);
});

test("a specialised core agrees with the general one, and takes only its own coefficients", () => {
  const [general, specialised] = [shipped("american", ...SMALL), shipped("american", ...SMALL, "specialise=true")];
  const sets = [{}, { spot: 60, strike: 70 }, { type: 1 }];
  const [expected, found] = [general, specialised].map((spec) =>
    numbersOf(app.runModel(spec, tableOf(spec, sets), context)),
  );
  for (const [row, [price]] of found.entries()) expect(Math.abs(price - expected[row][0])).toBeLessThanOrEqual(2e-4);
  const fixed = app.inputColumns(specialised).filter(({ low, high }) => low.compare(high) === 0);
  expect(fixed.map(({ name }) => name)).toEqual(["rate", "dividend", "volatility", "maturity"]);
});

test("an unstable row is refused before any is solved", () => {
  const spec = shipped("heat");
  const { kind, diagnostics } = failureOf(() => app.runModel(spec, tableOf(spec, [{}, { diffusivity: 0.5 }]), context));
  // The ratio is 0.5 * 64^2 / steps.
  expect([kind, diagnostics[0].message, diagnostics[0].help]).toEqual([
    "invalid",
    expect.stringMatching(/^row 2: .*unstable/),
    expect.stringMatching(/ 4,?096 /),
  ]);
});

test("a searched grid meets the tolerance, and is stable across the parameters", () => {
  const spec = shipped("heat", "grid={points: [9, 129], steps: [16, 16384]}", "outputs.temperature.tolerance=5e-3");
  const values = { diffusivity: 0.5, time: 1, position: 0.4 };
  const [[found]] = numbersOf(app.runModel(spec, tableOf(spec, [values]), context));
  expect(Math.abs(found - CLOSED_FORMS.heat(values)[0])).toBeLessThan(5e-3);
});
