import { join } from "node:path";
import { expect, test } from "vitest";
import { randomApp as app } from "../../../src/apps/random/app.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { FAR_POINTS, FIRST_POINTS } from "../../operators/sequences/scipy-points.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context, renderedFailureOf } from "../../support/specs.js";

const textOf = (keys) => JSON.stringify({ kind: "random", device: "xc7a200t", clock: "150 MHz", ...keys }, null, 1);
const specOf = (keys) => app.read(parseSpecDocument("spec.yaml", textOf(keys)), context);
const valuesOf = (keys, count) =>
  app
    .runModel(specOf(keys), { columns: [], rows: new Array(count).fill([]) }, context)
    .rows.map(([value]) => value.toNumber());

/** The bench holds the simulated Verilog to the model, under stalls and past the wrap. */
async function verified(keys) {
  const [design, folder] = [app.build(specOf(keys), context), join(scratchFolder(), "design")];
  writeDesign(folder, design);
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  return { folder, ...parseDesignFile(JSON.stringify(design.description), "design.json") };
}

test("sobol gives SciPy's points in 64 dimensions", () => {
  const values = valuesOf({ generator: "sobol", dimensions: 64, width: 30 }, 64 * 1001);
  for (const { index, point } of FAR_POINTS.slice(0, 2))
    expect(values.slice(64 * index, 64 * (index + 1))).toEqual(point);
});

test.each([1, 2, 4, 8, 16])("%i Sobol lanes interleave to the serial sequence in Verilog", async (parallel) => {
  const keys = { generator: "sobol", dimensions: 8, width: 5, parallel };
  expect(valuesOf(keys, 512)).toEqual([FIRST_POINTS, FIRST_POINTS].flat(2));
  const { folder, wrapper, random } = await verified(keys);
  expect([random.values, random.quality, random.seed]).toEqual([8 * parallel, undefined, undefined]);
  if (parallel === 4) expect(lint(folder, wrapper)).toBe("");
});

test.each([
  [{ generator: "sobol", width: 2, parallel: 4, order: "natural" }, [0, 2, 1, 3, 0]],
  [{ generator: "p2lsg", base: 4, secondBase: 256, parallel: 2 }, [0, 0, 64, 1, 128, 2, 192, 3, 16, 4]],
  [{ generator: "counter", period: 3 }, [0, 1, 2, 0, 1]],
  [{ generator: "lfsr", width: 3, start: 4, zeroState: true }, [4, 0, 1, 2, 5, 3, 7, 6, 4]],
])("%j gives its sequence, in Verilog too", async (keys, values) => {
  expect(valuesOf(keys, values.length)).toEqual(values);
  await verified(keys);
});

test.each([
  [{ generator: "sobol", lanes: 2 }, /would be identical.*`parallel`/s],
  [{ generator: "lfsr", seed: 3 }, /takes no `seed`.*`start`/s],
  [{ generator: "lfsr", start: 0 }, /never has the state 0/],
  [{ generator: "sobol", parallel: 6 }, /spec\.yaml:.*`parallel: 4`/s],
  [{ generator: "p2lsg", base: 512 }, /`base: 256`/],
])("%j is refused", (keys, message) => {
  expect(renderedFailureOf(() => app.build(specOf(keys), context))).toMatch(message);
});
