import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { verifyDesign } from "../../src/tools/verify.js";
import { buildToFolder } from "../support/designs.js";
import { kernelSpec, pipelineSpec } from "../support/specs.js";

const kernel = { inputs: { x: { range: [-1, 1] } }, outputs: { y: { value: "(x[1] + x[-1])/2", error: "2^-6" } } };
const SPECS = {
  kernel: kernelSpec(kernel),
  pipeline: pipelineSpec({
    size: 100,
    budget: { lut: 600 },
    functions: { f: kernel },
    program: ["v = f(u)"],
    results: ["v"],
  }),
};

/** Verifies a design after one edit to the file whose path matches, and gives the message of its failure. */
async function failureAfter(kind, pathPattern, pattern, replacement) {
  const { folder, files } = buildToFolder(SPECS[kind]);
  const [path, text] = [...files].find(([name]) => pathPattern.test(name));
  expect(text).toMatch(pattern);
  writeFileSync(join(folder, path), text.replace(pattern, replacement));
  const { passed, benches } = await verifyDesign(folder);
  expect(passed).toBe(false);
  return benches[0].message;
}

const flipLowBit = (digit) => (Number.parseInt(digit, 16) ^ 1).toString(16);

describe.each(Object.keys(SPECS))("verifying a %s", (kind) => {
  test("passes, and writes nothing into the folder", async () => {
    const { folder } = buildToFolder(SPECS[kind]);
    const before = readdirSync(folder, { recursive: true });
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    expect(readdirSync(folder, { recursive: true })).toEqual(before);
  });

  test.each([
    [
      "a wrong bit in the datapath",
      /datapath\.v$/,
      /assign y = (.*);/,
      "assign y = ($1) ^ 1;",
      /y is 'h\w+, but the model .*item 0/,
    ],
    ["an unknown bit", /datapath\.v$/, /assign y = (.*);/, "assign y = ($1) ^ 1'bx;", /'h\w*x|unknown bit/i],
    ["a wrong expected bit", /\.hex$/, /(?<=\n\w+ \w*)\w(?=\n)/, flipLowBit, /but the model .*item 0/],
    ["a wrong input bit", /\.hex$/, /(?<=\n\w*)\w(?= )/, flipLowBit, /but the model|is damaged/],
    ["vectors cut short", /\.hex$/, /\w+\n$/, "", /is damaged/],
    ["missing results", /delay\.v$/, /out_word = chain.*;/, "out_word = 0;", /out_valid is 0|timed out/],
    [
      "extra results",
      /delay\.v$/,
      /out_word = chain.*;/,
      "out_word = -1;",
      /out_valid is 1|keep is 'b1|unknown bit at item 0/,
    ],
    [
      "a window that ignores stalls",
      /window\.v$/,
      /else if \(enable\)/,
      "else",
      /but the model|unknown bit|_valid|keep/,
    ],
    ["Verilog that does not compile", /datapath\.v$/, /endmodule/, "", /iverilog failed/],
  ])("fails on %s", async (_, path, pattern, replacement, message) => {
    expect(await failureAfter(kind, path, pattern, replacement)).toMatch(message);
  });
});

describe("verify refuses", () => {
  afterEach(() => vi.unstubAllEnvs());
  const rewrite = (change) => (folder) => {
    const file = join(folder, "design.json");
    writeFileSync(file, change(readFileSync(file, "utf8")));
  };

  test.each([
    ["a missing design.json", (folder) => rmSync(join(folder, "design.json")), "design.json does not exist"],
    ["a design.json cut short", rewrite((text) => text.slice(0, 40)), "is damaged"],
    ["a newer format", rewrite((text) => text.replace(/"format": ?1/, '"format": 2')), "has format 2"],
    ["a path outside the folder", rewrite((text) => text.replace('"tb/', '"../tb/')), "inside the design's folder"],
    ["a missing file", (folder) => rmSync(join(folder, "rtl/trial.v")), "trial.v is missing"],
    ["to run without a simulator", (folder) => vi.stubEnv("PATH", folder), "needs Icarus Verilog"],
  ])("%s", async (_, damage, words) => {
    const { folder } = buildToFolder(SPECS.kernel);
    damage(folder);
    await expect(verifyDesign(folder)).rejects.toMatchObject({
      kind: "invalid",
      message: expect.stringContaining(words),
    });
  });
});
