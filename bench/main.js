// Measures speed and area beside baselines and papers, and rewrites those parts of docs/benchmarks.md:
// `npm run bench -- [SECTION...] [--fpcore FILE]`.
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { rewriteSection } from "./page.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { fpcore: { type: "string" }, portfolio: { type: "string" } },
});

const SECTIONS = {
  bitstream: async () => (await import("./bitstream.js")).bitstreamBench(),
  build: async () => (await import("./build-speed.js")).buildSpeedBench(),
  covariance: async () => (await import("./covariance.js")).covarianceBench(values.portfolio),
  cdo: async () => (await import("./cdo.js")).cdoBench(),
  estimates: async () => (await import("./estimates.js")).estimatesBench(),
  "finite-difference": async () => (await import("./finite-difference.js")).finiteDifferenceBench(),
  float: async () => (await import("./float-stencil.js")).floatStencilBench(),
  "lut-sr": async () => (await import("./lut-sr.js")).lutSrBench(),
  plans: async () => (await import("./papers.js")).plansBench(),
  constants: async () => (await import("./papers.js")).constantsBench(),
  others: async () => (await import("./papers.js")).othersBench(),
  quadrature: async () => (await import("./quadrature.js")).quadratureBench(),
  random: async () => (await import("./random.js")).randomBench(),
  scaling: async () => (await import("./scaling.js")).scalingBench(),
  sweep: async () => (await import("./sweep.js")).sweepBench(),
  fpcore: async () => (await import("./fpcore.js")).fpcoreBench(values.fpcore),
  area: async () => (await import("./baselines.js")).areaBench(values.fpcore),
  daisy: async () => (await import("./baselines.js")).daisyBench(values.fpcore),
};

const QUICK = ["plans", "constants", "others", "build", "float"];
const OF_FPCORE = ["fpcore", "area", "daisy"];
const canRun = (name) => Object.hasOwn(SECTIONS, name) && (values.fpcore || !OF_FPCORE.includes(name));

const named = positionals.includes("all") ? Object.keys(SECTIONS).filter(canRun) : positionals;
const chosen = named.length > 0 ? named : values.fpcore ? OF_FPCORE : QUICK;
if (!chosen.every(canRun)) {
  const sections = ["all", ...Object.keys(SECTIONS)].join("] [");
  console.error(`usage: npm run bench -- [${sections}] [--fpcore FILE] [--portfolio FILE]`);
  console.error(`${OF_FPCORE.join(", ")} need --fpcore`);
  process.exit(2);
}
console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) {
  const lines = await SECTIONS[name]();
  console.log(`\n## ${name}\n\n${lines.join("\n")}`);
  // The page has the covariance of real stocks, not of the made-up market.
  if (name !== "covariance" || values.portfolio) rewriteSection(name, lines);
}
