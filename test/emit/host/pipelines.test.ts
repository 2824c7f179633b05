import { describe, expect, test } from "vitest";
import { parseSchedule, scheduleAt } from "../../../src/partition/schedule.js";
import { lint } from "../../support/designs.js";
import { configurationsOf, modelCsv, randomCsv, reportOf, sharedHost } from "../../support/hosts.js";
import { pipelineSpec } from "../../support/specs.js";

const unit = { range: [-1, 1] };
const kernel = (inputs, value) => ({
  inputs: Object.fromEntries(inputs.map((name) => [name, unit])),
  outputs: { y: { value, error: "2^-9" } },
});
const scheduleOf = ({ files }) => parseSchedule(files.get("schedule.json"));
const namesAt = (...at) => scheduleAt(...at).configurations.map(({ name }) => name);
const fastestOf = ({ stdout }) => /: (.*); estimated .*; the fastest/.exec(stdout)[1].split(", ");

const PHASES = {
  size: { range: [10, 1e6], value: 1e5 },
  budget: { lut: 1700, dsp: 0 },
  platform: { reconfiguration: { time: "1 us" } },
  parameters: { weight: { range: [0, 0.5], value: 0.25 } },
  functions: {
    smooth: kernel(["x"], "(x[-1] + x[1])/4 + x/2"),
    blend: kernel(["a", "b"], "(a[-3] + b[2])/4 + weight^2"),
  },
  program: [
    {
      repeat: 2,
      do: [
        { repeat: 3, do: ["u = smooth(u)"] },
        { repeat: 2, do: ["u = blend(u, v)"] },
      ],
    },
  ],
  results: ["u"],
};

describe("a program that reconfigures inside a loop", () => {
  const spec = pipelineSpec(PHASES);
  const host = sharedHost(spec);

  test.each([
    ["static", "1", 1],
    ["dynamic", "2", 4],
  ])("gives the model's bits on the %s partition, however the data moves", (_, partition, loads) => {
    for (const [rows, ...options] of [[1], [2, "--stalls", "1"], [211, "--stalls", "2"], [60, "--window"]]) {
      const data = randomCsv(["v", "u"], rows);
      const result = host.run(["--partition", partition, ...options], data);
      expect(result).toMatchObject({ status: 0, stdout: modelCsv(spec, data) });
      expect(reportOf(result).loads).toBe(loads);
    }
  });

  test("writes a parameter again after every load", () => {
    const data = randomCsv(["u", "v"], 30);
    const expected = modelCsv(pipelineSpec(PHASES, "parameters.weight.value=0.47"), data);
    expect(expected).not.toBe(modelCsv(spec, data));
    expect(host.run(["--partition", "2", "--param", "weight=0.47"], data).stdout).toBe(expected);
  });

  test("switches partition at the size that `schedule` predicts", () => {
    const schedule = scheduleOf(host);
    const first = schedule.partitions[1].sizes.min;
    expect(namesAt(schedule, first - 1)).not.toEqual(namesAt(schedule, first));
    for (const size of [first - 1, first]) {
      expect(reportOf(host.run([], randomCsv(["u", "v"], size))).configurations).toEqual(namesAt(schedule, size));
    }
    for (const size of [1, 10, 1e6, 1e12]) {
      expect(fastestOf(host.run(["--plan", `${size}`]))).toEqual(namesAt(schedule, size));
    }
  });

  test("counts cycles within 5% of the plan's, and more under stalls", () => {
    const { partitions, clockHertz } = scheduleOf(host);
    const data = randomCsv(["u", "v"], 3000);
    for (const [at, { cost }] of partitions.entries()) {
      const planned = cost.secondsPerItem * 3000 * clockHertz;
      const ratio = (...options) => reportOf(host.run(["--partition", `${at + 1}`, ...options], data)).cycles / planned;
      expect(ratio()).toBeGreaterThanOrEqual(1);
      expect(ratio()).toBeLessThan(1.05);
      expect(ratio("--stalls", "3")).toBeGreaterThan(1.5);
    }
  });

  test("has wrappers that pass lint at any LANES, and fit the budget with their cores", () => {
    const configurations = configurationsOf(host.description);
    expect(new Set(configurations.map(({ wrapper }) => wrapper.identifier)).size).toBe(3);
    for (const { wrapper, estimate } of configurations) {
      for (const flags of [[], ["-GLANES=1"], ["-GLANES=16"]]) expect(lint(host.folder, wrapper, ...flags)).toBe("");
      expect(estimate.lut + wrapper.estimate.lut).toBeLessThanOrEqual(PHASES.budget.lut);
    }
  });

  test.each([
    [[], "u,v\n0,0\n0,1.01\n", "row 2, column `v`: 1.01 lies outside the declared range, [-1, 1]"],
    [[], "u\n0\n", "there is no column `v`"],
    [[], "u,v\n0\n", "row 1 has 1 values"],
    [[], 'u,v\n0,"0\n', "row 1 is not valid CSV"],
    [["--param", "weight=0.6"], "", "the parameter `weight`: 0.6 lies outside"],
    [["--param", "mass=1"], "", "no parameter `mass`"],
    [["--partition", "9"], "u,v\n0,0\n", "from 1 to 2"],
    [["--output", "absent/out.csv"], "u,v\n0,0\n", "cannot write absent/out.csv"],
  ])("refuses %j with %j", (options, data, message) => {
    expect(host.run(options, data)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("reads CSV as `run` does", () => {
    const data = 'note, "v" ,u\r\n"a,""b""\n", 0.5 ,"-1e-1"\r\n\r\n,.25,+1.0000000000000002';
    expect(host.run([], `\ufeff${data}`).stdout).toBe(modelCsv(spec, data));
    expect(host.run([], "u,v\n")).toMatchObject({ status: 0, stdout: "u\n" });
  });
});

describe("fused calls, unequal lanes, unused results and a run-time count", () => {
  const written = {
    name: '*/ "$(shell exit 1)" ??/',
    size: 500,
    budget: { lut: 3500, dsp: 0 },
    counts: { early: { range: [0, 4], value: 2 } },
    functions: {
      far: kernel(["x"], "(x[-7] - x[5])/2"),
      mix: kernel(["step", "items"], "step/2 - items/4"),
      leak: kernel(["x"], "x/2 + y[-1]/4"),
    },
    program: [
      { repeat: "early", do: ["p = far(u)", "u = mix(p, v)"] },
      { repeat: "4 - early", do: ["v = mix(v, u)", "unused = leak(w)"] },
    ],
    results: ["u", "v", "w"],
  };
  const spec = pipelineSpec(written);
  const host = sharedHost(spec, { lanes: 3 });

  test.each([0, 1, 2, 4])("give the model's bits at a count of %d", (early) => {
    const data = randomCsv(["u", "v"], 41).replaceAll("\n", ",0.125\n").replace("0.125", "w");
    const expected = modelCsv(pipelineSpec(written, `counts.early.value=${early}`), data);
    for (const options of [["--stalls", "5"], ["--window"]]) {
      const result = host.run(["--count", `early=${early}`, ...options], data);
      expect(result).toMatchObject({ status: 0, stdout: expected });
      expect(reportOf(result).configurations).toEqual(namesAt(scheduleOf(host), 41, new Map([["early", early]])));
    }
  });

  test("pass lint", () => {
    for (const { wrapper } of configurationsOf(host.description)) expect(lint(host.folder, wrapper)).toBe("");
  });

  test("refuse a count or a length that the proof does not cover", () => {
    expect(host.run(["--count", "early=5"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/from 0 to 4/) });
    expect(host.run([], randomCsv(["u", "v", "w"], 501))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("there are 501 rows, but the design is proved for 0 to 500 items"),
    });
  });
});
