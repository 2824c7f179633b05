import { join } from "node:path";
import { expect, test } from "vitest";
import { quadratureApp as app } from "../../../src/apps/quadrature/app.js";
import { ruleInDoubles } from "../../../src/apps/quadrature/doubles.js";
import { doublesProgram } from "../../../src/apps/quadrature/doubles-program.js";
import { parseDesignFile } from "../../../src/emit/design-file.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { lint } from "../../support/designs.js";
import { scratchFolder } from "../../support/scratch.js";
import { context, renderedFailureOf } from "../../support/specs.js";
import { integrating, specWith } from "./specs.js";

/** Its integral is a + 2/3. */
const box = (keys) =>
  specWith({
    parameters: { a: { range: [1, 3], value: 2 } },
    variables: { x: [0, 1], y: [0, 2], z: [0, 1] },
    ...integrating("a * x * y + z^2", { rms: 1e-2 }),
    ...{ rule: "sobol", samples: 4, arithmetic: "fixed", cores: 2 },
    ...keys,
  });

test("in one dimension, a power of two of Sobol points is the midpoint rule", () => {
  const rule = ruleInDoubles(doublesProgram(specWith({ rule: "sobol", ...integrating("x^2") }).integral));
  for (const count of [2, 64]) expect(rule(new Map(), count)[0]).toBeCloseTo(1 / 3 - 1 / (12 * count ** 2), 14);
});

test.each([
  [{}, (density) => Number.isInteger(Math.log2(density))],
  [{ density: 1000, arithmetic: "float", mantissa: 12, exponent: 6 }, (density) => density === 1000],
])("with %j it meets the closed form, passes its bench and lints clean", async (keys, isExpected) => {
  const [spec, folder] = [box(keys), join(scratchFolder(), "design")];
  const design = app.build(spec, context);
  writeDesign(folder, design);
  const { quadrature, wrapper } = parseDesignFile(JSON.stringify(design.description), "design.json");
  expect([quadrature.points, isExpected(quadrature.density)]).toEqual([quadrature.density, true]);
  const [row] = app.runModel(spec, { columns: [], rows: [[]] }, context).rows;
  expect(Math.abs(row.at(-1).toNumber() - 8 / 3)).toBeLessThan(2e-2);
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  expect(lint(folder, wrapper)).toBe("");
});

test.each([
  [{ density: [2, 8] }, /counts all the points.*`density: \[2, 1048576\]`/s],
  [{ density: 1 }, /`density`/],
  [
    {
      variables: { y: [0, 1] },
      recursion: { dates: 2, from: "x", start: 0, terminal: "y" },
      ...integrating("a * next"),
    },
    /serve a box, and not a `recursion`/,
  ],
])("%j is refused", (keys, message) => {
  expect(renderedFailureOf(() => app.build(box(keys), context))).toMatch(message);
});
