/* A tiny spec of every kind, made from lists of names: what goes in, what is worked out, and what comes out. */

const each = (names, value) => Object.fromEntries(names.map((name, at) => [name, value(name, at)]));
const sum = (names) => `(${names.join(" + ")}) / ${2 ** Math.ceil(Math.log2(names.length))}`;
const range = [0, 1];

const formulas = ({ inputs, lets, outputs }, error) => ({
  inputs: each(inputs, () => ({ range, fraction: 3 })),
  let: each(lets, (_, at) => `${inputs[at % inputs.length]} * ${at + 40} / 128`),
  outputs: each(outputs, (_, at) => ({
    value: `${sum(at ? [lets[at % lets.length]] : lets)} + ${sum(inputs)}`,
    error,
  })),
});

const parameters = ({ inputs, lets, labels }) => ({
  parameters: {
    ...each(inputs, () => ({ range, value: 0.5 })),
    chosen: { choices: each(labels, (_, at) => (at + 1) / 64), value: labels[0] },
  },
  let: each(lets, (_, at) => `${sum(inputs)} * ${at + 40} / 128 + chosen`),
});

export const NAMED_SPECS = {
  kernel: (names) => ({ kind: "kernel", ...formulas(names, 0.1) }),
  bitstream: (names) => ({ kind: "kernel", arithmetic: "bitstream", ...formulas(names, 0.25) }),
  pipeline: ({ inputs, lets, outputs }) => ({
    kind: "pipeline",
    size: 16,
    budget: { lut: 2000 * lets.length },
    platform: { link: "100 MB/s" },
    functions: each(lets, () => ({ inputs: { x: { range } }, outputs: { y: { value: "x * 0.75", error: 0.1 } } })),
    program: outputs.map((name, at) => `${name} = ${lets[at % lets.length]}(${inputs[at % inputs.length]})`),
    results: outputs,
  }),
  "finite-difference": (names) => ({
    kind: "finite-difference",
    grid: { points: 8, steps: 4 },
    cores: 1,
    ...parameters(names),
    initial: `${sum(names.lets)} * j / 8`,
    update: `u / 2 + (u[-1] + u[1]) / 8 + ${sum(names.inputs)} / 8`,
    outputs: each(names.outputs, () => ({ at: 4, error: 0.05 })),
  }),
  quadrature: (names) => ({
    kind: "quadrature",
    ...parameters(names),
    variables: { along: range },
    density: 4,
    samples: 2,
    cores: 1,
    arithmetic: "fixed",
    outputs: each(names.outputs, () => ({ integrand: `1 + along * ${sum(names.lets)}`, rms: 0.05 })),
  }),
  "particle-filter": ({ inputs, lets, outputs, states }) => ({
    kind: "particle-filter",
    particles: 16,
    state: each(states, (name) => ({ range: [-2, 2], initial: "0.5", next: `${name} / 2 + noise` })),
    observations: each(inputs, () => ({ range })),
    let: { noise: "uniform(-0.5, 0.5)", ...each(lets, (_, at) => `${sum(inputs)} - ${states[at % states.length]}`) },
    log_likelihood: `-abs(${sum(lets)})`,
    outputs: each(outputs, (_, at) => ({ value: states[at % states.length] })),
  }),
  cdo: ({ labels }) => ({
    kind: "cdo",
    paths: 16,
    cores: 1,
    times: [1],
    curves: each(labels, () => [0.2]),
    assets: labels.map((name) => ({ name, notional: 1, recovery: 0.5, curve: name, loadings: [0.5] })),
    tranches: [[0, 0.5]],
  }),
  "multivariate-gaussian": ({ labels }) => ({
    kind: "multivariate-gaussian",
    names: labels,
    multipliers: 1,
    covariance: labels.map((_, row) => labels.map((_, column) => (row === column ? 1 : 0.25))),
  }),
  random: () => ({ kind: "random", generator: "sobol", dimensions: 2, width: 8 }),
};
