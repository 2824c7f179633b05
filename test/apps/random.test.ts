import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { randomApp as app } from "../../src/apps/random/app.js";
import { packed } from "../../src/apps/random/drawing.js";
import { parseDesignFile } from "../../src/emit/design-file.js";
import { GENERATORS } from "../../src/random/catalogue.js";
import { parseSpecDocument } from "../../src/spec/document.js";
import { runRtl } from "../../src/tools/cosimulation.js";
import { writeDesign } from "../../src/tools/output-folder.js";
import { verifyDesign } from "../../src/tools/verify.js";
import { lint } from "../support/designs.js";
import { scratchFolder } from "../support/scratch.js";
import { context, renderedFailureOf } from "../support/specs.js";
import { MAIN, workspace } from "../support/workspace.js";

const textOf = (keys) => JSON.stringify({ kind: "random", device: "xc7a200t", clock: "150 MHz", ...keys }, null, 1);
const specOf = (keys) => app.read(parseSpecDocument("spec.yaml", textOf(keys)), context);
const emptyRows = (count) => ({ columns: [], rows: new Array(count).fill([]) });

test("lanes of a generator that rejects pass their bench and lint clean", async () => {
  const design = app.build(specOf({ generator: "ciprng-mc", lanes: 2 }), context);
  const folder = join(scratchFolder(), "design");
  writeDesign(folder, design);
  const { wrapper, random } = parseDesignFile(JSON.stringify(design.description), "design.json");
  expect([random.streams, random.quality.passed]).toEqual([2, true]);
  expect((await verifyDesign(folder)).benches).toMatchObject([{ passed: true }]);
  expect(lint(folder, wrapper)).toBe("");
});

test("the host prints floats from a part-full last beat as the model does", async () => {
  const spec = specOf({ generator: "hermite-inversion", lanes: 2 });
  const { rows } = await runRtl(app.prepareRtlRun(spec, emptyRows(101), context));
  expect(rows).toEqual(app.runModel(spec, emptyRows(101), context).rows);
});

test("auto takes the least area that meets the needs, and says why not the others", () => {
  const { random } = app.build(
    specOf({ generator: "auto", needs: { bitsPerClock: 48, streams: 2, nonLinear: true } }),
    context,
  ).description;
  const area = ({ estimate: { lut, ff, dsp, bram } }) => lut + ff / 4 + 50 * dsp + 100 * bram;
  expect(area(random)).toBe(Math.min(...random.comparison.filter(({ fault }) => !fault).map(area)));
  expect([random.isLinear, random.streams >= 2, random.values * random.width * random.beatsPerClock >= 96]).toEqual([
    false,
    true,
    true,
  ]);
  expect(random.comparison.find(({ generator }) => generator === "mt19937").fault).toBeDefined();
});

test.each([
  [{ generator: "mt1993" }, /did you mean `mt19937`/],
  [{ generator: "taus88", layers: 128 }, /unknown key `layers`/],
  [{ generator: "taus88", seed: -1 }, /`seed` must be a whole number/],
  [{ generator: "auto", needs: { tailReach: 8, nonLinear: true } }, /`nonLinear` is no need of a gaussian source/],
  [{ generator: "mt19937", budget: { lut: 5 } }, /spec\.yaml:.*set budget\.lut/s],
])("%j is refused", (keys, message) => {
  expect(renderedFailureOf(() => app.build(specOf(keys), context))).toMatch(message);
});

test.each([5, 16, 32, 47, 64, 100])("words of %i bits are packed end to end", (width) => {
  const words = Array.from({ length: 11 }, (_, k) =>
    BigInt.asUintN(width, 0x9e3779b97f4a7c15f39cc0605cedc835n * BigInt(k + 1)),
  );
  const limbs = words.flatMap((word) =>
    Array.from({ length: Math.ceil(width / 32) }, (_, at) => Number(BigInt.asUintN(32, word >> BigInt(32 * at)))),
  );
  const whole = words.reduceRight((high, word) => (high << BigInt(width)) | word);
  const expected = Array.from({ length: Math.floor((11 * width) / 8) }, (_, at) =>
    Number((whole >> BigInt(8 * at)) & 255n),
  );
  expect([...packed(Uint32Array.from(limbs), width)]).toEqual(expected);
});

test("--raw gives the standard Twister's bytes, and ends quietly when the pipe closes", async () => {
  const { cwd, pipewright } = workspace({ "mt.yaml": textOf({ generator: "mt19937", seed: 5489 }) });
  expect(pipewright(["run", "mt.yaml", "--count", "10000"]).stdout.trim().split("\n").at(-1)).toBe("4123659995");
  const child = spawn(process.execPath, [MAIN, "run", "mt.yaml", "--raw"], { cwd });
  const complaints = [];
  child.stderr.on("data", (text) => complaints.push(`${text}`));
  const [bytes] = await once(child.stdout, "data");
  child.stdout.destroy();
  expect([bytes.readUInt32LE(0), (await once(child, "close"))[0], complaints]).toEqual([3499211612, 0, []]);
});

test("auto takes a period beyond doubles, and the summary gives it in full", () => {
  const { summary } = app.build(specOf({ generator: "auto", needs: { period: "2^19937 - 1" } }), context);
  expect(summary.join("\n")).toMatch(/period 2\^19937 \(proved\)/);
});

test("auto meets a Gaussian's reach, accuracy and rate", () => {
  const needs = { tailReach: 7, accuracy: 2e-3, samplesPerClock: 3 };
  const { random } = app.build(specOf({ generator: "auto", needs }), context).description;
  expect(random.tailReach.value).toBeGreaterThanOrEqual(7);
  expect(random.accuracy.value).toBeLessThanOrEqual(2e-3);
  expect(random.values * random.beatsPerClock).toBeGreaterThanOrEqual(3);
});

test("a generator that is short of DSP blocks multiplies in logic", () => {
  const { random } = app.build(specOf({ generator: "pcg32", lanes: 2, budget: { dsp: 8 } }), context).description;
  expect(random.estimate.dsp).toBe(0);
});

test.each(GENERATORS.filter((kind) => kind.distribution === "uniform").map(({ name }) => name))(
  "%s starts densely from the least seed and the greatest",
  (generator) => {
    for (const seed of ["0", "2^64 - 1"]) {
      const bytes = app.draw(specOf({ generator, seed }), context).bytes(32);
      const ones = [...bytes].reduce((sum, byte) => sum + byte.toString(2).replaceAll("0", "").length, 0);
      expect(Math.abs(ones / (8 * bytes.length) - 0.5)).toBeLessThan(0.07);
    }
  },
);
