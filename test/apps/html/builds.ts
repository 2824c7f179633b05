import { appFor } from "../../../src/apps/kinds.js";
import { sweepFileSchema } from "../../../src/apps/sweep/format.js";
import { parseSpecDocument } from "../../../src/spec/document.js";
import { context } from "../../support/specs.js";

export const HOSTILE = `</title></style><img src="stolen.png" onerror='console.error(1)'><script>console.error(2)</script> &amp;`;

/** Builds as the public API does. */
export async function built(spec) {
  const text = JSON.stringify({ name: "trial", device: "xc7a200t", clock: "100 MHz", ...spec });
  const document = parseSpecDocument("spec.yaml", text);
  const app = await appFor(document);
  return app.build(app.read(document, context), context);
}

const scaling = (factor) => ({
  inputs: { x: { range: [0, 1] } },
  outputs: { y: { value: `${factor} * x`, error: 0.01 } },
});

/** A chain of blocks, each run 1,000 times, of which the budget holds two. */
export function chain(count) {
  const names = Array.from({ length: count }, (_, at) => `f${at}`);
  return {
    kind: "pipeline",
    budget: { lut: 20000 },
    platform: { reconfiguration: { time: "0.5 s" } },
    size: { range: [100, 1e9], value: 1e8 },
    functions: Object.fromEntries(names.map((name) => [name, { cost: { lut: 5000 }, window: [-1, 1] }])),
    program: names.map((name) => ({ repeat: 1000, do: [`v = ${name}(v)`] })),
    results: ["v"],
  };
}

/** A tiny spec of each kind, and sections that its report must have. */
export const KINDS = {
  kernel: [{ name: HOSTILE, kind: "kernel", ...scaling(0.3) }, ["Signals", "Pipeline stages against the clock"]],
  plan: [chain(2), ["Data flow, by configuration", "Timeline", "Time against size"]],
  pipeline: [
    {
      kind: "pipeline",
      budget: { lut: 2000 },
      platform: { reconfiguration: { time: "1 ms" } },
      size: 1000,
      functions: { first: scaling(0.3), second: scaling(0.7) },
      program: ["v = first(u)", "w = second(v)"],
      results: ["w"],
    },
    ["Data flow, by configuration", "Signals"],
  ],
  "finite-difference": [
    {
      kind: "finite-difference",
      budget: { lut: 4000, dsp: 8 },
      grid: { points: 8, steps: 4 },
      parameters: { ratio: { range: [0.1, 0.4], value: 0.25 } },
      initial: "j / 8",
      update: "u + ratio * (u[-1] - 2*u + u[1])",
      boundary: 0,
      outputs: { middle: { at: 4, error: 0.01 } },
      reconfiguration: { regions: [2, 4], rate: "300 MB/s" },
    },
    ["Static against specialised cores", "Discretisation error"],
  ],
  quadrature: [
    {
      kind: "quadrature",
      budget: { lut: 4000 },
      parameters: { a: { range: [1, 2], value: 1 } },
      variables: { x: [0, 1] },
      rule: "trapezoidal",
      density: [2, 32],
      samples: 8,
      outputs: { area: { integrand: "a * x * x", rms: 0.01 } },
    },
    ["The mantissa and density frontier"],
  ],
  random: [
    { kind: "random", seed: 1, generator: "auto", needs: { bitsPerClock: 32 } },
    ["Histogram and quick tests", "Generators compared"],
  ],
  "multivariate-gaussian": [
    {
      kind: "multivariate-gaussian",
      seed: 1,
      multipliers: 2,
      covariance: [
        [2, 1, 0],
        [1, 2, 1],
        [0, 1, 2],
      ],
    },
    ["Covariance error against multipliers"],
  ],
  "particle-filter": [
    {
      kind: "particle-filter",
      particles: 16,
      seed: 1,
      state: { x: { range: [-4, 4], initial: "0", next: "x / 2 + uniform(-1, 1)" } },
      observations: { z: { range: [-4, 4] } },
      log_likelihood: "-abs(z - x)",
      outputs: { mean: { value: "x" } },
    },
    ["Error against the limits"],
  ],
  cdo: [
    {
      kind: "cdo",
      budget: { lut: 10000 },
      seed: 1,
      paths: 100,
      times: [1],
      curves: { risky: [0.2] },
      assets: [{ notional: 100, recovery: 0.4, curve: "risky", loadings: [0.5] }],
      tranches: [
        [0, 0.1],
        [0.1, 0.3],
      ],
    },
    ["Tranche losses"],
  ],
};

/** Two budgets on two devices, of which one point is infeasible. */
export async function smallSweep() {
  const points = [];
  for (const device of ["xc7a200t", "xc6vsx475t"]) {
    for (const lut of [20000, 40000]) {
      const design = (await built({ ...chain(2), device, budget: { lut } })).description;
      const figures = { merit: design.plan.seconds, resources: design.estimate, budget: design.budget };
      const settings = { device, "budget.lut": lut };
      points.push({ settings, feasible: true, pareto: true, ...figures, binding: "lut", bindingShare: 1, design });
    }
  }
  points[2] = { settings: points[2].settings, feasible: false, pareto: false, reason: HOSTILE };
  const varied = [
    { key: "device", values: ["xc7a200t", "xc6vsx475t"] },
    { key: "budget.lut", values: ["20000", "40000"], numbers: [20000, 40000] },
  ];
  const merit = { name: "time", unit: "s", moreIsBetter: false, basis: "estimated" };
  return sweepFileSchema.parse({ format: 1, name: HOSTILE, kind: "pipeline", varied, merit, points });
}
