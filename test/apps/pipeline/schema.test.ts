import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { failureOf, pipelineSpec } from "../../support/specs.js";

const BASE = {
  size: 1000,
  functions: {
    f: { inputs: { x: { range: [0, 1] } }, outputs: { y: { value: "x[1]", error: 0.01 } } },
    g: { cost: { lut: 100 } },
  },
  program: ["a = f(u)", { repeat: 3, do: ["b, c = g(a, v)"] }],
  results: ["b"],
};

test("the barrier example", () => {
  const spec = pipelineSpec(readFileSync("specs/barrier-plan.yaml", "utf8"));
  expect(spec).toMatchObject({
    lanes: "uniform",
    size: { min: 100, max: 1e9, value: 134217728 },
    platform: { reconfigurationSeconds: 0.79, linkBytesPerSecond: undefined, infrastructure: { lut: 0 } },
    inputs: ["v"],
    program: [
      { count: 1000, body: [{ function: "before", span: { line: 21, column: 9, length: 13 } }] },
      { count: 1000 },
    ],
  });
  expect(spec.functions.get("after")).toMatchObject({ cost: { lut: 5000, dsp: 0 }, window: [-1, 1] });
});

test("a block takes its counts from its calls, and the inputs are what is read first", () => {
  const spec = pipelineSpec(BASE);
  expect(spec.functions.get("g")).toMatchObject({ inputs: 2, outputs: 2, window: [0, 0] });
  expect(spec).toMatchObject({
    inputs: ["u", "v"],
    lanes: "per-function",
    size: { min: 1000, max: 1000, value: 1000 },
  });
});

test("a repeat of 0 writes nothing", () => {
  expect(pipelineSpec({ ...BASE, program: [{ repeat: 0, do: ["a = f(u)"] }, "b = g(a)"] }).inputs).toEqual(["u", "a"]);
});

test("a function that is never called is left out, with a warning", () => {
  const { functions, warnings } = pipelineSpec(BASE, "functions.h.cost.dsp=1");
  expect([...functions.keys(), warnings[0].message]).toEqual(["f", "g", "the function `h` is never called"]);
});

test.each([
  [[], { reconfigurationSeconds: 77845216 / 8 / 400e6 }],
  [["platform.reconfiguration.rate=80 Mbit/s"], { reconfigurationSeconds: 77845216 / 80e6 }],
  [["platform.reconfiguration.time=1 ns"], { reconfigurationSeconds: 1e-9 }],
  [["platform.reconfiguration.time=2*250us"], { reconfigurationSeconds: 5e-4 }],
  [
    ["platform.link=1 GiB/s", "platform.memory=12.8 GB / s"],
    { linkBytesPerSecond: 2 ** 30, memoryBytesPerSecond: 12.8e9 },
  ],
  [["platform.infrastructure.lut=10%"], { infrastructure: { lut: 13460, ff: 0 } }],
])("the platform under %j", (settings, expected) =>
  expect(pipelineSpec(BASE, ...settings).platform).toMatchObject(expected),
);

test.each([
  ["program.0=a = ff(u)", "unknown function `ff`"],
  ["program.0=a = f(u, v)", "`f` has 1 input, but this call has 2"],
  ["program.0=a, d = f(u)", "`f` has 1 output, but this call has 2"],
  ["program.0=a, d = g(u)", "`g` has 1 input, but this call has 2"],
  ["program.0=f(u)", "expected `=`, found `(`"],
  ["program.0=a = f(u + 1)", "expected `,` or `)`, found `+`"],
  ["program.1.do.0=b, b = g(a)", "this call writes `b` twice"],
  ["program.1.repeat=-1", "`repeat` must be a whole number, 0 or more, not -1"],
  ["program.1.repeat=1e16", "`repeat` must be a whole number from 0 to 9007199254740991, not 10000000000000000"],
  ["program.1.repeat=0", "no call that runs gives the result `b`"],
  ["program.1.do=[]", "`do` must not be empty"],
  ["program.1.times=2", "unknown key `times`"],
  ["results=[b, b]", "the result `b` is listed twice"],
  ["results=b", "`results` must be a list"],
  ["size=", "the file has no `size`"],
  ["size=0", "`size` must be a whole number, 1 or more, not 0"],
  ["size={range: [1, 9], value: 10}", "the size 10 lies outside its range, [1, 9]"],
  ["size={range: [9, 1], value: 5}", "the range of `size` is reversed"],
  ["lanes=uniformly", "`lanes` cannot be `uniformly`"],
  ["functions.g.cost.lut=0", "`g` costs nothing, so its lanes have no limit"],
  ["functions.g.cost={luts: 5}", "unknown key `luts`"],
  ["functions.g.cost=", "`g` has no `cost`"],
  ["functions.g.window=[1, -1]", "the window of `g` is reversed"],
  ["functions.g.wordlength=8", "`g` has a `cost`, so it is a block and takes no `wordlength`"],
  ["functions.f.window=[0, 1]", "a kernel's window follows from its offsets"],
  ["functions.f.inputs=", "`f` has no `inputs`"],
  ["functions.f.outputs=", "`f` has no `outputs`"],
  ["platform.link=1 Gb/s", "unknown unit `Gb/s`"],
  ["platform.reconfiguration={time: 1 s, rate: 1 MB/s}", "`reconfiguration` has both a `time` and a `rate`"],
])("--set %s", (setting, message) =>
  expect(failureOf(() => pipelineSpec(BASE, setting)).message.split("\n")[0]).toBe(message),
);

test("whatever stands at any place of a spec, only diagnostics come out", () => {
  const full = {
    ...BASE,
    budget: { lut: 9 },
    platform: { link: "1 B/s", reconfiguration: { time: "1 s" } },
    constants: { k: 1 },
  };
  const places = (value, path) =>
    typeof value === "object"
      ? Object.keys(value).flatMap((key) => [[...path, key], ...places(value[key], [...path, key])])
      : [];
  const faults = places(full, []).flatMap((path) =>
    ["", "?", "[]", "{}", "[~, ~]", "[[1], {a: ~}]", "{a: ~}"].flatMap((value) => {
      try {
        pipelineSpec(full, `${path.join(".")}=${value}`);
        return [];
      } catch (error) {
        return error.diagnostics?.every(({ span }) => span) ? [] : [`${path.join(".")}=${value}: ${error}`];
      }
    }),
  );
  expect(faults).toEqual([]);
});
