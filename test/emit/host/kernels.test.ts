import { describe, expect, test } from "vitest";
import { lint } from "../../support/designs.js";
import { modelCsv, randomCsv, reportOf, sharedHost } from "../../support/hosts.js";
import { kernelSpec } from "../../support/specs.js";

const inputs = { x: { range: [-1, 1] } };
const kernel = (value, rest = {}, error = 1e-4) => ({ inputs, outputs: { y: { value, error } }, ...rest });
const WITH_PARAMETERS = kernel(
  "x * exp(-2 * rate) / sqrt(1 + gain^2) + log(1 + rate)",
  { parameters: { rate: { range: [0, 0.1], value: 0.05 }, gain: { range: [-2, 2], value: 1.5 } } },
  1e-11,
);

describe.each([
  ["look-ahead and feedback", kernel("x[9] - x[-2]/3 + y[-1]/2")],
  ["an interval", kernel("x^2 + 0.3 * x[1] * x[-2]", { interval: 3 })],
  ["parameters", WITH_PARAMETERS],
])("a kernel with %s", (_, written) => {
  const spec = kernelSpec(written);
  const host = sharedHost(spec);

  test("gives the model's bits, however the data moves", () => {
    for (const [rows, ...options] of [[1], [3, "--stalls", "1"], [500, "--stalls", "2"], [80, "--window"]]) {
      const data = randomCsv(["x"], rows);
      expect(host.run(options, data)).toMatchObject({ status: 0, stdout: modelCsv(spec, data) });
    }
  });

  test("keeps its rate inside a wrapper that passes lint", () => {
    const { interval, latency, wrapper } = host.description;
    expect(reportOf(host.run([], randomCsv(["x"], 1000))).cycles).toBeLessThan(1000 * interval + latency + 5);
    expect(lint(host.folder, wrapper)).toBe("");
  });

  if (written !== WITH_PARAMETERS) return;
  test.each([
    [0, -2],
    [0.1, 2],
    [0.0321, 0.7],
  ])("computes its registers as the model does at %d and %d", (rate, gain) => {
    const data = randomCsv(["x"], 20);
    const stated = kernelSpec(written, `parameters.rate.value=${rate}`, `parameters.gain.value=${gain}`);
    expect(host.run(["--param", `rate=${rate}`, "--param", `gain=${gain}`], data).stdout).toBe(modelCsv(stated, data));
  });
});
