import { join } from "node:path";
import { pipewright, scratchFolder, table } from "./harness.js";

const SPEC = "specs/two-phase-stencil.yaml";
const CASES = [
  ["budget.lut=5000..50000:10", "budget.dsp=0..180:10"],
  ["clock=100..280 MHz:10", "functions.react.outputs.y.error=2^-10..2^-19"],
  ["size.value=1e3..1e9:10:log", "platform.reconfiguration.time=1..1000 ms:10:log"],
];

/** Sweeps of 100 points with an empty cache, and again. */
export function sweepBench() {
  const usersCache = process.env.PIPEWRIGHT_CACHE;
  const timed = (...args) => {
    const { seconds, failure } = pipewright(...args, "-o", join(scratchFolder(), "out"));
    if (failure) throw new Error(failure);
    return `${seconds.toFixed(1)} s`;
  };
  const rows = CASES.map((axes) => {
    process.env.PIPEWRIGHT_CACHE = scratchFolder();
    const sweep = () => timed("sweep", SPEC, ...axes.flatMap((axis) => ["--vary", axis]));
    return [axes.map((axis) => `\`${axis}\``).join(" by "), sweep(), sweep()];
  });
  process.env.PIPEWRIGHT_CACHE = usersCache ?? "";
  return [
    ...table(["100 points", "Empty cache (target: 30 s on two cores)", "From the cache (target: 2 s)"], rows),
    "",
    `One \`build\` takes ${timed("build", SPEC)}.`,
  ];
}
