import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../dist/numbers/random.js";
import { pipewright, scratchFolder, table } from "./harness.js";

const ROWS = [100_000, 1_000_000];
const TARGET = { name: "bench", device: "xc7a200t", clock: "150 MHz" };
const SMOOTH = {
  inputs: { x: { range: [-1, 1] } },
  outputs: { y: { value: "0.38*x + 0.24*(x[-1] + x[1]) + 0.07*(x[-2] + x[2])", error: "2^-18" } },
};
const CASES = {
  "five-point kernel": { kind: "kernel", ...SMOOTH },
  "pipeline of ten calls of it": {
    kind: "pipeline",
    size: 1e6,
    functions: { smooth: SMOOTH },
    program: [{ repeat: 10, do: ["x = smooth(x)"] }],
    results: ["x"],
  },
};

/** Whole `run` commands, from the start of Node to the last row printed, at a usual size and at ten times it. */
export function scalingBench() {
  const [folder, random] = [scratchFolder(), seededRandom(1)];
  const inputs = [1, ...ROWS].map((rows) => {
    const file = join(folder, `${rows}.csv`);
    writeFileSync(file, `x\n${Array.from({ length: rows }, () => (2 * random() - 1).toFixed(6)).join("\n")}\n`);
    return file;
  });
  const rows = Object.entries(CASES).map(([name, spec]) => {
    const file = join(folder, "spec.yaml");
    writeFileSync(file, JSON.stringify({ ...TARGET, ...spec }));
    const figures = inputs.map((input) => {
      const { seconds, megabytes, failure } = pipewright("run", file, "--input", input);
      if (failure) throw new Error(`${name}: ${failure}`);
      return `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
    });
    return [name, ...figures];
  });
  return table(
    ["Time and peak memory", "1 row", ...ROWS.map((count) => `${count.toLocaleString("en-US")} rows`)],
    rows,
  );
}
