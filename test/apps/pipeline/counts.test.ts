import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pipelineApp } from "../../../src/apps/pipeline/app.js";
import { flowsOf } from "../../../src/apps/pipeline/flows.js";
import { countedPrograms, everyValue, unroll, withCounts } from "../../rdfg/programs.js";
import { build, runBothEngines } from "../../support/designs.js";
import { pipelineSpec, renderedFailureOf } from "../../support/specs.js";

const ERROR = 2 ** -9;
const kernel = (value, range = [-1, 1]) => ({ inputs: { x: { range } }, outputs: { y: { value, error: ERROR } } });
const written = {
  size: { range: [1, 1e6], value: 1e5 },
  budget: { lut: 1500, dsp: 0 },
  platform: { reconfiguration: { time: "1 ns" } },
  counts: { k: { range: [0, 3], value: 1 }, flag: { range: [0, 1], value: 0 } },
  functions: { before: kernel("(x[-1] + x)/2"), after: kernel("(x[1] - x)/2") },
  program: [
    { repeat: "k", do: ["v = before(v)"] },
    { repeat: "3 - k", do: ["v = after(v)"] },
    { if: "flag", do: ["y = before(v)"], else: ["y = after(v)"] },
  ],
  results: ["y"],
};
const before = (x) => x.map((each, at) => ((x[at - 1] ?? 0) + each) / 2);
const after = (x) => x.map((each, at) => ((x[at + 1] ?? 0) - each) / 2);

describe("a pipeline with run-time counts", () => {
  test.each([
    [0, 0, [after, after, after, after]],
    [2, 1, [before, before, after, before]],
    [3, 0, [before, before, before, after]],
  ])(
    "runs k = %i, flag = %i alike in Verilog, the model and doubles",
    async (k, flag, calls) => {
      const spec = pipelineSpec(written, `counts.k.value=${k}`, `counts.flag.value=${flag}`);
      const input = Array.from({ length: 40 }, (_, at) => Math.round(64 * Math.sin(at * at)) / 64);
      const { model, rtl } = await runBothEngines(
        spec,
        input.map((each) => [each]),
      );
      expect(rtl).toEqual(model);
      const exact = calls.reduce((stream, apply) => apply(stream), input);
      expect(Math.max(...model.map(([y], at) => Math.abs(y.toNumber() - exact[at])))).toBeLessThanOrEqual(4 * ERROR);
    },
    60_000,
  );

  test("has a top for each configuration that some counts need, even if those expected run nothing", () => {
    const program = [
      { repeat: "k", do: ["v = before(v)"] },
      { if: "flag", do: ["v = after(v)"] },
    ];
    const { description, files } = build(
      pipelineSpec({ ...written, program, results: ["v"] }, "counts.k.value=0", "budget.lut=3000"),
    );
    const { cases } = JSON.parse(files.get("schedule.json")).runTime;
    const needed = new Set(cases.flatMap(({ partitions }) => partitions.flatMap((each) => each.configurations)));
    const emitted = [...description.plan.configurations, ...description.plan.otherConfigurations].filter(
      ({ top }) => top,
    );
    expect(new Set(emitted.map(({ name }) => name))).toEqual(needed);
    expect(needed.size).toBeGreaterThanOrEqual(3);
  });

  test("has every flow that any counts give", () => {
    const keyOf = (array, producer, consumer) => JSON.stringify([array, producer ?? null, consumer]);
    const check = (program) => {
      const found = new Set(flowsOf(program).map(({ array, producer, consumer }) => keyOf(array, producer, consumer)));
      for (const values of everyValue) {
        const last = new Map();
        for (const { function: name, inputs, outputs } of unroll(withCounts(program, values))) {
          const flows = inputs.map((array, index) => keyOf(array, last.get(array), { function: name, index }));
          expect(flows.filter((flow) => !found.has(flow))).toEqual([]);
          for (const [index, array] of outputs.entries()) last.set(array, { function: name, index });
        }
      }
    };
    fc.assert(fc.property(countedPrograms(2, 3), check), { seed: 5, numRuns: 150 });
  });

  test("checks the range that a skipped call lets through, but not one that both branches replace", () => {
    const functions = { grow: kernel("4*x"), shrink: kernel("x/4", [-4, 4]), narrow: kernel("x/2") };
    const shrink = ["v = shrink(v)"];
    const check = (branch) => () =>
      pipelineApp.check(pipelineSpec({ ...written, functions, program: ["v = grow(v)", branch, "y = narrow(v)"] }));
    expect(renderedFailureOf(check({ repeat: "k", do: shrink }))).toMatch(/`v` can leave \[-1, 1\]/);
    expect(check({ if: "flag", do: shrink, else: shrink })()).toEqual([]);
  });
});

const call = ["y = before(y)"];
test.each([
  [{ program: [{ repeat: "2 - k", do: call }] }, /is -1 when `k` is 3/],
  [{ program: [{ repeat: "k * k", do: call }] }, /multiple of one run-time count/],
  [{ program: [{ repeat: "k + flag", do: call }] }, /multiple of one run-time count/],
  [{ program: [{ repeat: "k / 2", do: call }] }, /whole number for every `k`/],
  [{ program: [{ repeat: "k * 2^60", do: call }] }, /can pass/],
  [{ program: [{ if: "k", do: call }] }, /a flag is 0 or 1/],
  [{ program: [{ if: "flg", do: call }] }, /unknown flag `flg`.*`flag`/s],
  [{ program: [{ if: "flag", repeat: 2, do: call }] }, /both `repeat` and `if`/],
  [{ program: [{ repeat: 2, do: call, else: call }] }, /`else` belongs to an `if`/],
  [{ program: [{ if: "flag", do: ["y = before(v)"] }] }, /for some run-time counts, no call gives the result `y`/],
  [{ counts: { ...written.counts, k: { range: [0, 3], value: 4 } } }, /from 0 to 3, not 4/],
  [{ constants: { k: 1 } }, /`k` is also a constant/],
  [{ device: "ice40hx8k", platform: { reconfiguration: { regions: 2 } } }, /has no partial reconfiguration/],
  [{ platform: { reconfiguration: { regions: 0 } } }, /from 1 to 64/],
  [{ platform: { devices: { count: 2, latency: "1 us" } } }, /`devices` has no `link`/],
])("refuses %j", (change, message) => {
  expect(renderedFailureOf(() => pipelineSpec({ ...written, ...change }))).toMatch(message);
});
