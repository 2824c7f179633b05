import { describe, expect, test } from "vitest";
import { pipelineApp } from "../../../src/apps/pipeline/app.js";
import { exceeded } from "../../../src/estimators/resources.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { runBench, verifyDesign } from "../../../src/tools/verify.js";
import { build, buildToFolder, lint, runBothEngines } from "../../support/designs.js";
import { failureOf, pipelineSpec } from "../../support/specs.js";

const ERROR = 2 ** -9;
const unit = { range: [-1, 1] };
const kernel = (inputs, outputs, error = ERROR) => ({
  inputs: Object.fromEntries(inputs.map((name) => [name, unit])),
  outputs: Object.fromEntries(Object.entries(outputs).map(([name, value]) => [name, { value, error }])),
});
const pipeline = (written) => pipelineSpec({ size: 1000, budget: { lut: 1500, dsp: 0 }, ...written });

const at = (stream, item) => stream[item] ?? 0;
const smooth = (x) => x.map((_, k) => (at(x, k - 1) + at(x, k + 1)) / 4 + x[k] / 2);
const far = (x) => x.map((_, k) => (at(x, k - 7) - at(x, k + 5)) / 2);
const mix = (a, b) => a.map((_, k) => 0.6 * a[k] - 0.4 * b[k]);
const FUNCTIONS = {
  smooth: kernel(["x"], { y: "(x[-1] + x[1])/4 + x/2" }),
  far: kernel(["x"], { y: "(x[-7] - x[5])/2" }, ERROR / 4),
  mix: kernel(["a", "b"], { y: "0.6*a - 0.4*b" }),
};

/* No function here amplifies an error, so the errors of the calls on the longest chain add up. */
const PROGRAMS = {
  "reconfiguration inside a loop": {
    functions: { smooth: FUNCTIONS.smooth, far: FUNCTIONS.far },
    platform: { reconfiguration: { time: "10 ns" } },
    size: { range: [1, 1e6], value: 1e5 },
    program: [{ repeat: 2, do: [{ repeat: 3, do: ["u = smooth(u)"] }, "u = far(u)"] }],
    results: ["u"],
    chain: 8,
    exact: (u) => [far(smooth(smooth(smooth(far(smooth(smooth(smooth(u))))))))],
  },
  "fused calls, and copies that several segments share": {
    functions: FUNCTIONS,
    program: [
      "p = smooth(u)",
      "q = mix(p, v)",
      "r = mix(q, p)",
      { repeat: 2, do: ["s = far(r)", "r = mix(u, s)"] },
      { repeat: 2, do: ["u = mix(v, u)"] },
    ],
    results: ["r", "u", "q"],
    chain: 7,
    exact(u, v) {
      const q = mix(smooth(u), v);
      return [mix(u, far(mix(u, far(mix(q, smooth(u)))))), mix(v, mix(v, u)), q];
    },
  },
  "lanes for each function, awkward names, and ports that nothing uses": {
    functions: {
      module: kernel(["clk", "lane"], { in_keep: "clk[1]/2", spare: "clk/3" }),
      Module: kernel(["LANES"], { advance: "-LANES[-1]", half: "0.5" }),
    },
    program: [{ repeat: 9, do: ["u, w = module(u, v)"] }, "x, h = Module(v)"],
    results: ["u", "x", "h", "v"],
    chain: 2,
    exact: (u, v) => [u.map((_, k) => at(u, k + 9) / 512), v.map((_, k) => -at(v, k - 1)), u.map(() => 0.5), v],
  },
};

describe.each(Object.entries(PROGRAMS))("a pipeline with %s", (_, { exact, chain, ...written }) => {
  const spec = pipeline(written);

  test("has tops that fit, pass lint and match the model at any LANES", async () => {
    const { folder, description } = buildToFolder(spec);
    expect(await verifyDesign(folder)).toMatchObject({ passed: true });
    for (const bench of description.testBenches) {
      for (const LANES of [1, 3]) expect(await runBench(folder, bench, { LANES })).toMatchObject({ passed: true });
    }
    for (const configuration of [...description.plan.configurations, ...description.plan.otherConfigurations]) {
      expect(exceeded(configuration.estimate, spec.target.budget)).toEqual([]);
      expect(lint(folder, configuration) + lint(folder, configuration, "-GLANES=1")).toBe("");
    }
  });

  test.each([2, 101])("runs %i items alike on both engines, and close to exact arithmetic", async (size) => {
    const random = seededRandom(size);
    const streams = spec.inputs.map(() => Array.from({ length: size }, () => 2 * random() - 1));
    const { model, rtl } = await runBothEngines(
      spec,
      streams[0].map((_, item) => streams.map((stream) => stream[item])),
    );
    expect(rtl).toEqual(model);
    const errors = exact(...streams).flatMap((stream, column) =>
      stream.map((value, item) => value - rtl[item][column].toNumber()),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThanOrEqual(chain * ERROR);
  });
});

test("a fused call streams from its producer, and has no port for that input", () => {
  const program = ["p = smooth(u)", "q = mix(p, v)"];
  const { folder, description } = buildToFolder(pipeline({ functions: FUNCTIONS, program, results: ["q"] }));
  const { plan } = description;
  expect(lint(folder, description)).toBe("");
  const ports = plan.configurations[0].engines.flatMap((engine) => engine.ports.map(({ port }) => port));
  expect(ports).toEqual(["smooth_x", "mix_b", "mix_y"]);
});

test("a program input is rounded once, though two functions read it at different widths", async () => {
  const pinned = (fraction) => ({ ...kernel(["x"], { y: "x" }, 1), formats: { x: { fraction }, y: { fraction } } });
  const spec = pipeline({
    functions: { coarse: pinned(2), fine: pinned(4) },
    program: ["a = coarse(u)", "b = fine(u)"],
    results: ["a", "b"],
  });
  const values = Array.from({ length: 513 }, (_, step) => step / 256 - 1);
  const { rtl } = await runBothEngines(
    spec,
    values.map((value) => [value]),
  );
  const nearest = (value, steps) => Math.floor(value * steps + 0.5) / steps + 0;
  expect(rtl.map((row) => row.map((word) => word.toNumber()))).toEqual(
    values.map((value) => [nearest(value, 4), nearest(value, 16)]),
  );
});

describe("values between calls", () => {
  const grow = { grow: kernel(["x"], { y: "1.5*x" }) };

  test("are refused with a witness where they leave the range, even round a loop", () => {
    expect(build(pipeline({ functions: grow, program: ["u = grow(u)"], results: ["u"] })).warnings).toEqual([]);
    const looped = pipeline({ functions: grow, program: [{ repeat: 2, do: ["u = grow(u)"] }], results: ["u"] });
    const [{ message, label }] = failureOf(() => build(looped)).diagnostics;
    expect(message).toBe("`u` can leave [-1, 1], the range of `grow.x`");
    expect(label).toMatch(/`grow.y` is -?1\.\d+ for x = /);
  });

  test("draw a warning where an input declared exact gets finer values", () => {
    const exact = { inputs: { x: { ...unit, fraction: 2 } }, outputs: { y: { value: "x", error: 0.1 } } };
    const spec = pipeline({
      functions: { smooth: FUNCTIONS.smooth, exact },
      program: ["v = smooth(u)", "w = exact(v)"],
      results: ["w"],
    });
    expect(build(spec).warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining("declared exact at 2"),
    ]);
  });

  test("limit a program input to what every reader accepts", () => {
    const reader = (range) => ({ inputs: { x: { range } }, outputs: { y: { value: "x", error: 0.1 } } });
    const spec = pipeline({
      functions: { f: reader([-1, 3]), g: reader([0, 5]) },
      program: ["a = f(u)", "b = g(u)"],
      results: ["a", "b"],
    });
    expect(pipelineApp.inputColumns(spec).map(({ low, high }) => `${low} ${high}`)).toEqual(["0 3"]);
  });
});

test("a pipeline with a block gets a plan, no Verilog, and a reason", async () => {
  const functions = { smooth: FUNCTIONS.smooth, opaque: { cost: { lut: 100 } } };
  const spec = pipeline({ functions, program: ["v = opaque(u)", "w = smooth(v)", "x = opaque(w)"], results: ["x"] });
  const { folder, files, warnings } = buildToFolder(spec);
  expect([...files.keys()]).toEqual(["schedule.json"]);
  expect(warnings[0].message).toContain("comes from the block `opaque`");
  expect(failureOf(() => pipelineApp.inputColumns(spec)).message).toContain("`opaque` is a block");
  await expect(verifyDesign(folder)).rejects.toThrow("a plan and no Verilog");
});
