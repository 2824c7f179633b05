import { seededRandom } from "../dist/numbers/random.js";
import { randomKernel } from "../test/support/random-kernel.js";
import { pipewright, table, timedBuild } from "./harness.js";

const SEEDS = [1, 2, 3];

function chainOfBlocks(random, length) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const names = Array.from({ length }, (_, k) => `f${k}`);
  return {
    kind: "pipeline",
    budget: { lut: 100_000 },
    platform: { reconfiguration: { time: "300 ms" } },
    size: { range: [100, 1e9], value: 1e6 },
    functions: Object.fromEntries(
      names.map((name) => [name, { cost: { lut: 300 + Math.floor(8700 * random()) }, window: [-1, 1] }]),
    ),
    program: names.map((name) => ({ repeat: pick([1, 10, 300, 1e6]), do: [`v = ${name}(v)`] })),
    results: ["v"],
  };
}

const kernelOf = (operations, inputs, outputs) => (random) => randomKernel(random, { operations, inputs, outputs });

const CASES = [
  ["50-operation kernel", kernelOf(50, 6, 2), "wordlength=uniform", "2 s"],
  ["1,000-operation kernel", kernelOf(1000, 16, 4), "wordlength=uniform", "20 s, 1 GB"],
  ["200 functions planned", (random) => chainOfBlocks(random, 200), "lanes=uniform", "5 s"],
];

/** Whole `build` commands on seeded random specs, from the start of Node to the last file written. */
export function buildSpeedBench() {
  const rows = CASES.map(([name, specOf, baseline, target]) => {
    const builds = (...args) =>
      SEEDS.map((seed) => {
        const build = timedBuild(specOf(seededRandom(seed)), ...args);
        if (build.failure) throw new Error(`${name}, seed ${seed}: ${build.failure}`);
        return build;
      });
    const times = (runs) => `${runs.map(({ seconds }) => seconds.toFixed(1)).join(", ")} s`;
    const runs = builds();
    const peak = `${Math.max(...runs.map(({ megabytes }) => megabytes)).toFixed(0)} MB`;
    return [name, times(runs), peak, target, `\`${baseline}\`: ${times(builds("--set", baseline))}`];
  });
  return [
    ...table(["Case", "Measured, three seeds", "Peak memory", "Target", "Baseline"], rows),
    "",
    `\`pipewright --help\` alone takes ${pipewright("--help").seconds.toFixed(2)} s.`,
  ];
}
