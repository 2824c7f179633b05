import { join } from "node:path";
import { expect, test } from "vitest";
import { cdoApp as app } from "../../../src/apps/cdo/app.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { runRtl } from "../../../src/tools/cosimulation.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { csvOf } from "../../support/csv.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context } from "../../support/specs.js";
import { asset, NO_DATA, specOf } from "./pools.js";

const poolOf = (assets, steps, factors) => ({
  paths: 7,
  times: Array.from({ length: steps }, (_, step) => step + 1),
  curves: { risky: { hazard: 1.5 / steps }, safe: { hazard: 0.5 / steps } },
  assets: Array.from({ length: assets }, (_, at) =>
    asset({
      ...{ notional: 1234567.89 * (at + 1), curve: at % 3 ? "safe" : "risky" },
      loadings: Array.from({ length: factors }, (_, factor) => ((at + factor) % 5) / 10 - 0.15),
    }),
  ),
  tranches: [
    [0, 0.1],
    [0.1, 0.35],
    [0.2, 1],
  ],
});

test.each([
  ["two rows of factors and of steps", { ...poolOf(7, 11, 5), clock: "200 MHz" }],
  ["one of everything", { ...poolOf(1, 1, 1), tranches: [[0, 1]], cores: 1 }],
  ["single, with several assets in a partial sum", { ...poolOf(11, 9, 1), money: "single" }],
  ["single-double", { ...poolOf(3, 2, 2), money: "single-double" }],
  ["double", { ...poolOf(2, 1, 1), money: "double", tranches: [[0.1, 0.5]] }],
])("the Verilog equals the model: %s", async (_, keys) => {
  const design = app.build(specOf(keys), context);
  const folder = join(scratchFolder(), "design");
  writeDesign(folder, design);
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  if (!keys.money)
    expect(lint(folder, parseDesignFile(JSON.stringify(design.description), "design.json").wrapper)).toBe("");
});

test("the host prints the model's digits", async () => {
  const spec = specOf({ ...poolOf(3, 2, 1), paths: 301, rate: 0.03, spreads: [0.05, 1e-14, 0] });
  const job = app.prepareRtlRun(spec, NO_DATA, context);
  const printed = await runRtl({ ...job, parse: (text) => text });
  expect(printed).toBe(csvOf(app.runModel(spec, NO_DATA, context)));
});
