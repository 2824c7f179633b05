import { describe, expect, test } from "vitest";
import { evaluateStreams } from "../../../src/kernel/evaluate.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { Rational } from "../../../src/numbers/rational.js";
import { verifyDesign } from "../../../src/tools/verify.js";
import { build, buildToFolder, lint, runBothEngines } from "../../support/designs.js";
import { failureOf, kernelSpec } from "../../support/specs.js";

const unit = { range: [-1, 1] };
const within = (value, error = "2^-8") => ({ value, error });

const KERNELS = {
  "past offsets, of a range without zero": {
    inputs: { x: { range: [1, 2] }, gain: unit },
    let: { lifted: "x + 1" },
    outputs: { y: within("0.3*x*gain + 0.2*x[-3] + lifted[-1]") },
  },
  "look-ahead": {
    inputs: { x: unit, late: unit, now: unit },
    let: { lifted: "x + 1" },
    outputs: { y: within("x[-2] + 0.3*lifted[3] + now"), z: within("late[1] - lifted[-1]") },
  },
  "clashing names, an unused input and a constant output": {
    name: "pipewright_delay",
    inputs: { clk: unit, reg: unit, in_valid: unit, enable: unit, pipewright_delay_2: unit, valid_delay: unit },
    outputs: {
      rst: within("clk + reg[-1] + enable"),
      clk_2: within("0.75"),
      unused: within("pipewright_delay_2 + valid_delay"),
    },
  },
  "words wider than a double": {
    inputs: { x: unit },
    outputs: { y: within("x[1] + x[-1] / 3", "2^-70") },
  },
};

describe.each(Object.entries(KERNELS))("a kernel with %s", (_, written) => {
  const spec = kernelSpec(written);

  test("passes its own bench and lint, and keeps its bounds on both engines", async () => {
    const { folder, description } = buildToFolder(spec);
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    expect(lint(folder, description)).toBe("");

    const random = seededRandom(3);
    const draw = ({ low, high }) => low.toNumber() + random() * high.subtract(low).toNumber();
    const rows = Array.from({ length: 60 }, () => spec.kernel.inputs.map(draw));
    const { input, model, rtl } = await runBothEngines(spec, rows);
    expect(rtl).toEqual(model);
    const bounds = spec.kernel.outputs.map(({ name }) => Rational.fromNumber(description.outputs[name].errorBound));
    const broken = evaluateStreams(spec.kernel, input).filter((exact, item) =>
      exact.some((value, at) => value.subtract(rtl[item][at]).abs().compare(bounds[at]) > 0),
    );
    expect(broken).toEqual([]);
  });
});

const byte = { range: [0, 255], fraction: 0 };
const difference = { inputs: { x: byte }, outputs: { y: within("x[2] - x[-1]") } };

test.each([
  [[], []],
  [[7], [0]],
  [
    [1, 20, 3, 40],
    [3, 39, -20, -3],
  ],
])("the stream %j is zero beyond its ends", async (items, expected) => {
  const { model, rtl } = await runBothEngines(
    kernelSpec(difference),
    items.map((item) => [item]),
  );
  for (const rows of [model, rtl]) expect(rows.map(([y]) => y.toNumber())).toEqual(expected);
});

test("only a kernel that looks ahead has in_last and in_ready", () => {
  const topOf = ({ files, description }) => files.get(description.files[0]);
  expect(topOf(build(kernelSpec(difference)))).toMatch(/in_last[\s\S]*in_ready/);
  expect(topOf(build(kernelSpec({ ...difference, outputs: { y: within("x - x[-1]") } })))).not.toMatch(
    /in_last|in_ready/,
  );
});

test.each([1, 100])("a budget of %i flip-flops is refused with a figure that counts the window, and works", (ff) => {
  const long = { inputs: { x: byte }, outputs: { y: within("x - x[-15]") } };
  const failure = failureOf(() => build(kernelSpec({ ...long, budget: { ff } })));
  expect(failure.kind).toBe("infeasible");
  const needed = Number(/budget\.ff to (\d+)/.exec(failure.diagnostics[0].help)[1]);
  expect(needed).toBeGreaterThan(15 * 8);
  expect(build(kernelSpec({ ...long, budget: { ff: needed } })).description.estimate.ff).toBeLessThanOrEqual(needed);
});

test("the same spec gives the same bytes", () => {
  expect(build(kernelSpec(difference))).toEqual(build(kernelSpec(difference)));
});
