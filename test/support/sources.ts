import { expect } from "vitest";
import { DesignFolder } from "../../src/emit/folder.js";
import { emitSourceBench } from "../../src/random/bench.js";
import { inScratchFolder } from "../../src/tools/process.js";
import { synthesise } from "../../src/tools/yosys.js";
import { runOn } from "./scratch.js";
import { context, kernelSpec } from "./specs.js";

export const targetOf = (device = "xc7a200t", clock = "200 MHz") =>
  kernelSpec({
    device,
    clock,
    inputs: { x: { range: [0, 1], fraction: 4 } },
    outputs: { y: { value: "x", error: 0.1 } },
  }).target;

/** What a source's bench prints in Icarus. `change` may damage the files first. */
export function benchOutput(source, beats, seedWord = source.seedWord(7n, 3), change = (_files) => {}) {
  const folder = new DesignFolder(context.readAsset);
  const bench = emitSourceBench(folder, source.emit(folder), source, seedWord, beats);
  change(folder.files);
  return runOn(
    Object.fromEntries(folder.files),
    ["iverilog", "-g2005", "-o", "bench", "-s", bench.top, ...bench.files],
    ["vvp", "-n", "bench", "+print"],
  );
}

async function expectCleanLint(source) {
  const folder = new DesignFolder(context.readAsset);
  const { name, files } = source.emit(folder);
  const command = ["verilator", "--lint-only", "-Wall", "--top-module", name, ...files];
  expect(await runOn(Object.fromEntries(folder.files), command)).toBe("");
}

/** Lints the source and runs its bench. Gives the simulated `words`, signed as its format is, and the measured `rate`. */
export async function expectVerilogMatches(source, beats, seedWord = source.seedWord(7n, 3)) {
  const [output] = await Promise.all([benchOutput(source, beats, seedWord), expectCleanLint(source)]);
  const verdict = output.replace(/^=.*\n/gm, "");
  expect(verdict).toMatch(/^PASS: /m);
  expect(verdict).not.toMatch(/FAIL/);
  const { width, signed } = source.format;
  const words = [...output.matchAll(/^=(\w+)$/gm)].map(([, hex]) =>
    BigInt[signed ? "asIntN" : "asUintN"](width, BigInt(`0x${hex}`)),
  );
  return { words, rate: Number(/at ([\d.]+) beats/.exec(verdict)[1]) };
}

/** The source's resources after Yosys. */
export async function synthesised(source, target) {
  const design = new DesignFolder(context.readAsset);
  const { name, files } = source.emit(design);
  const job = { files, top: name, family: target.device.family, useDsp: source.estimate.dsp > 0 };
  return (await inScratchFolder(design.files, (folder) => synthesise({ ...job, folder }))).resources;
}
