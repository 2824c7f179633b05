import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { particleFilterApp as app } from "../../../src/apps/particle-filter/app.js";
import { parseDesignFile, topsOf } from "../../../src/emit/design-file.js";
import { makeHost, runRtl } from "../../../src/tools/cosimulation.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { csvOf } from "../../support/csv.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context } from "../../support/specs.js";
import { filterOf, tableOf } from "./filters.js";

/** Every particle passes the wall in the fourth step, and in each after it. */
const KEYS = {
  particles: 20,
  lanes: 3,
  state: { x: { range: [0, 4], initial: "uniform(0, 0.2)", next: "x + uniform(1.05, 1.2)" } },
  observations: { z: { range: [1, 5] } },
  log_likelihood: "-abs(z - x)",
  outputs: { z: "x" },
};
const CSV = 'z\r\n1.2\r\n\r\n3.4\r\n""\r\n5\r\n\r\n';

test("the bench, the host and both engines agree, on the digits and on saturation", async () => {
  const spec = filterOf(KEYS);
  const model = app.runModel(spec, tableOf(spec, CSV), context);
  expect(model.rows.slice(3).map(([x]) => x.toNumber())).toEqual([4, 4]);
  expect(model.warnings).toMatchObject([{ message: expect.stringContaining("in row 4 (20), 5 (20)") }]);
  expect(await runRtl(app.prepareRtlRun(spec, tableOf(spec, CSV), context))).toEqual(model);

  const design = app.build(spec, context);
  const folder = join(scratchFolder(), "design");
  writeDesign(folder, design);
  const described = parseDesignFile(JSON.stringify(design.description), "design.json");
  expect(topsOf(described).map(({ top }) => top)).toEqual([described.top]);
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  expect(lint(folder, described.wrapper)).toBe("");

  const program = await makeHost(folder, design.files, [described.wrapper]);
  const run = (input) => spawnSync(program, ["--quiet"], { cwd: folder, input, encoding: "utf8" });
  expect(run(CSV)).toMatchObject({ stdout: csvOf(model), stderr: expect.stringContaining("in row 4 (20), 5 (20)") });
  expect(run("z\n\n6\n")).toMatchObject({ status: 2, stderr: expect.stringContaining("row 2, column `z`") });
});
