import { fitKernel } from "../../dist/apps/kernel/fit.js";
import { readKernelSpec } from "../../dist/apps/kernel/schema.js";
import { DesignFolder } from "../../dist/emit/folder.js";
import { emitKernelTop } from "../../dist/emit/kernel-top.js";
import { PipewrightError } from "../../dist/spec/diagnostic.js";
import { parseSpecDocument } from "../../dist/spec/document.js";
import { diskContext } from "../../dist/tools/disk.js";
import { ICE40_ULTRA_PLUS, kernelSpecs, PLATFORMS } from "./corpus.js";

const context = diskContext("calibration.yaml");

const readSpec = (spec) => readKernelSpec(parseSpecDocument("calibration.yaml", JSON.stringify(spec)), context);

export const deviceNamed = (device) =>
  readSpec({
    name: "k",
    kind: "kernel",
    device,
    clock: "1 MHz",
    inputs: { x: { range: [0, 1], fraction: 0 } },
    outputs: { y: { value: "x", error: 1 } },
  }).target.device;

/** The design as `build` makes it, or nothing where the spec is refused. */
export function designOf(spec) {
  try {
    const read = readSpec(spec);
    const { datapath, estimate } = fitKernel(read, false);
    const folder = new DesignFolder(context.readAsset);
    const top = emitKernelTop(folder, spec.name, datapath);
    return { spec, target: read.target, pipeline: datapath.pipeline, estimate, top: top.name, files: folder.files };
  } catch (failure) {
    if (failure instanceof PipewrightError) return undefined;
    throw failure;
  }
}

/** Too small a design says nothing, and too large a one takes minutes to synthesise. */
const [LEAST_CELLS, MOST_LUTS] = [60, 2500];

/** The first `count` designs of a seed that build and are of a useful size. */
export function designsOn(platforms, seed, count, mostBits) {
  const designs = [];
  for (const spec of kernelSpecs(seed, platforms, mostBits)) {
    const design = designOf(spec);
    const { lut, ff } = design?.estimate ?? { lut: 0, ff: 0 };
    if (lut + ff >= LEAST_CELLS && lut <= MOST_LUTS) designs.push(design);
    if (designs.length === count) break;
  }
  return designs;
}

export function familyDesigns(family, seed, count) {
  const platforms = family === "ice40" ? [PLATFORMS.ice40, ICE40_ULTRA_PLUS] : [PLATFORMS[family]];
  return designsOn(platforms, seed, count, family === "xc7" ? 20 : 16);
}
