import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../dist/numbers/random.js";
import { randomKernel } from "../test/support/random-kernel.js";
import { pipewright, scratchFolder, shipped, table, timedBuild } from "./harness.js";

const SMOOTH = {
  inputs: { x: { range: [-1, 1] } },
  outputs: { y: { value: "0.38*x + 0.24*(x[-1] + x[1]) + 0.07*(x[-2] + x[2])", error: "2^-18" } },
};
const TEN_CALLS = {
  kind: "pipeline",
  size: 1e6,
  functions: { smooth: SMOOTH },
  program: [{ repeat: 10, do: ["x = smooth(x)"] }],
  results: ["x"],
};

function saved(name, text) {
  const file = join(scratchFolder(), name);
  writeFileSync(file, text);
  return file;
}

const specFile = (spec) => saved("spec.yaml", JSON.stringify({ device: "xc7a200t", clock: "150 MHz", ...spec }));

const withRows = (spec, column, low, high) => (count) => {
  const random = seededRandom(1);
  const rows = Array.from({ length: count }, () => (low + (high - low) * random()).toFixed(6));
  return pipewright("run", spec, "--input", saved("data.csv", `${column}\n${rows.join("\n")}\n`));
};

const drawing = (name) => (count) => pipewright("run", shipped(name), "--count", String(count));
const pricing = (paths) => pipewright("run", shipped("index-cdo"), "--set", `paths=${paths}`);
const building = (operations) =>
  timedBuild({ device: "xcu250", ...randomKernel(seededRandom(1), { operations, inputs: 16, outputs: 4 }) });

/** Whole commands, from the start of Node to the last line printed, at a usual size and at ten times it. */
export function scalingBench() {
  const cases = [
    ["five-point kernel", "rows", 100_000, withRows(specFile({ kind: "kernel", ...SMOOTH }), "x", -1, 1)],
    ["pipeline of ten calls of it", "rows", 100_000, withRows(specFile(TEN_CALLS), "x", -1, 1)],
    ["`european`", "options", 100, withRows(shipped("european"), "spot", 50, 150)],
    ["`oscillatory`, its search cached", "integrals", 1000, withRows(shipped("oscillatory"), "a", 1, 9)],
    ["`tracking`", "steps", 1000, withRows(shipped("tracking"), "z", -1, 1)],
    ["`gaussian`", "values", 1_000_000, drawing("gaussian")],
    ["`correlated`", "vectors", 100_000, drawing("correlated")],
    ["`index-cdo`", "paths", 100_000, pricing],
    ["`build` of a random kernel", "operations", 600, building],
  ];
  timedBuild(shipped("oscillatory"));
  const rows = cases.map(([name, unit, usual, command]) => {
    const figures = [usual, 10 * usual].map((size) => {
      const { seconds, megabytes, failure } = command(size);
      if (failure) throw new Error(`${name}: ${failure}`);
      return `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
    });
    return [name, `${usual.toLocaleString("en-US")} ${unit}`, ...figures];
  });
  return table(["Job", "Usual size", "Time and peak memory", "At ten times the size"], rows);
}
