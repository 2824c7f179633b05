// Fits the estimator to Yosys and nextpnr, and rewrites src/estimators/fitted/: `npm run calibrate -- [FAMILY...] [--only area|timing]`.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { calibrateArea } from "./calibration/area.js";
import { PLATFORMS } from "./calibration/corpus.js";
import { calibrateDelays, ultraPlusScale } from "./calibration/delays.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { only: { type: "string" } } });
const families = positionals.length > 0 ? positionals : Object.keys(PLATFORMS);
const STEPS = { timing: calibrateDelays, area: calibrateArea };
const steps = values.only ? [values.only] : Object.keys(STEPS);
if (families.some((name) => !Object.hasOwn(PLATFORMS, name)) || steps.some((name) => !Object.hasOwn(STEPS, name))) {
  console.error(`usage: npm run calibrate -- [${Object.keys(PLATFORMS).join("] [")}] [--only area|timing]`);
  process.exit(2);
}

for (const family of families) {
  const calibration = { ...(await import(`../dist/estimators/fitted/${family}.js`)).default };
  for (const step of steps) calibration[step] = await STEPS[step](family);
  const text = [
    "// Written by `npm run calibrate`.",
    'import type { Calibration } from "../costs.js";',
    "",
    `export default ${JSON.stringify(calibration, null, 2)} satisfies Calibration;`,
    "",
  ];
  writeFileSync(new URL(`../src/estimators/fitted/${family}.ts`, import.meta.url), text.join("\n"));
  console.log(`${family}: area from ${calibration.area.designs} designs; delays: ${calibration.timing.source}`);
  if (family === "ice40" && steps.includes("timing"))
    console.log(
      `  an UltraPlus takes ${(await ultraPlusScale()).toFixed(2)} times as long: see its device's \`costs\``,
    );
}
