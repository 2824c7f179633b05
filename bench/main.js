// Measures speed and area, each beside a baseline in the same run: `npm run bench -- [SECTION...] [--fpcore FILE]`.
import { cpus } from "node:os";
import { parseArgs } from "node:util";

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
  quadrature: async () => (await import("./quadrature.js")).quadratureBench(),
  random: async () => (await import("./random.js")).randomBench(),
  sweep: async () => (await import("./sweep.js")).sweepBench(),
  fpcore: async () => (await import("./fpcore.js")).fpcoreBench(values.fpcore),
};

const chosen = positionals.length > 0 ? positionals : values.fpcore ? ["fpcore"] : ["build", "float"];
if (chosen.some((name) => !Object.hasOwn(SECTIONS, name)) || (chosen.includes("fpcore") && !values.fpcore)) {
  console.error(
    `usage: npm run bench -- [${Object.keys(SECTIONS).join("] [")}] [--fpcore FILE]; fpcore needs its file`,
  );
  process.exit(2);
}
console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) console.log(`\n## ${name}\n\n${(await SECTIONS[name]()).join("\n")}`);
