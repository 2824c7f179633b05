import type { DescribedBitstream, DescribedStreamCost } from "../../emit/formats/bitstream.js";
import { kernelShellArea } from "../../emit/kernel-top.js";
import { withRamLines } from "../../emit/window-area.js";
import { addResources } from "../../estimators/resources.js";
import type { Kernel } from "../../kernel/kernel.js";
import { lesser, Rational } from "../../numbers/rational.js";
import { type Datapath, intervalOf } from "../../precision/datapath.js";
import { placeOnGrid } from "../../precision/grid-taps.js";
import { areaOf } from "../../precision/hardware.js";
import { separateParameters } from "../../precision/parameters.js";
import { unlessRefused } from "../../spec/diagnostic.js";
import { counted, whole } from "../../spec/suggest.js";
import { wholePercent } from "../report.js";
import { type FittedKernel, fitKernel } from "./fit.js";
import type { KernelSpec } from "./schema.js";

/** Stands for the limit of an output that has none, and whose stream is exact. */
const TINY_LIMIT = 2 ** -40;

const costOf = ({ datapath, estimate }: FittedKernel): DescribedStreamCost => ({
  estimate,
  area: areaOf(estimate),
  clocks: intervalOf(datapath),
});

/** Fixed point meets a limit on the mean by meeting it for every input. */
function inFixedPoint({ bitstream: _, ...kernel }: Kernel, { outputs }: Datapath): Kernel {
  const limited = kernel.outputs.map(({ meanError, ...output }, at) => {
    const limits = [output.error ?? [], meanError ?? []].flat();
    return {
      ...output,
      error: limits.length > 0 ? limits.reduce(lesser) : Rational.fromNumber(outputs[at].errorBound || TINY_LIMIT),
    };
  });
  return { ...kernel, outputs: limited };
}

/** Builds the fixed-point design too. Nothing for a kernel in another arithmetic. */
export function describeBitstream(spec: KernelSpec, fitted: FittedKernel): DescribedBitstream | undefined {
  const { streams, datapath } = fitted;
  if (!streams || !datapath.bitstream) return undefined;
  const { target } = spec;
  const kernel = inFixedPoint(spec.kernel, datapath);
  const [fixedPoint, shared] = [...new Set([1, target.interval ?? 1])].map((interval) => {
    const unlimited = { ...target, interval, budget: target.device.resources };
    return unlessRefused(() => costOf(fitKernel({ ...spec, kernel, target: unlimited }, false)));
  });
  const others = streams.designs.slice(1).flatMap((design) => {
    if (!design.datapath.bitstream) return [];
    const { method, generator, length, lanes } = design.datapath.bitstream.schedule;
    const placed = withRamLines(
      placeOnGrid(separateParameters(design.datapath, spec.kernel), spec.kernel),
      target,
      "one",
    );
    const estimate = addResources(placed.estimate, kernelShellArea(placed, target.device));
    return { method, source: generator, length, lanes, ...costOf({ datapath: placed, estimate }) };
  });
  const { method, generator, length, lanes, bits, warmUp = 0 } = datapath.bitstream.schedule;
  const { inputs, nodes } = datapath.bitstream.graph;
  const binary = new Set(nodes.flatMap((node) => (node.op === "input" && inputs[node.input].word ? node.input : [])));
  return {
    method,
    source: generator,
    length,
    lanes,
    ...costOf(fitted),
    sourceBits: [...bits],
    warmUp,
    binaryComparisons: binary.size || undefined,
    outputs: Object.fromEntries(streams.chosen.outputs.map(({ name, proof, mean }) => [name, { proof, mean }])),
    others,
    fixedPoint,
    sharedFixedPoint: shared && fixedPoint && shared.area < fixedPoint.area ? shared : undefined,
  };
}

const figure = (value: number) => (value >= 1000 ? whole(value) : `${Number(value.toPrecision(3))}`);

export function verdictOf({ area, clocks, fixedPoint: fixed, sharedFixedPoint }: DescribedBitstream): string {
  if (!fixed) return "No fixed-point design meets the same limits, so there is none to compare.";
  const ratio = (area * clocks) / Math.max(1, fixed.area * fixed.clocks);
  const product = `the bit stream takes ${figure(ratio)} times its area × clocks`;
  const leastArea = (sharedFixedPoint ?? fixed).area;
  if (leastArea <= area) return `Fixed point wins: it is no larger, and ${product}. Use \`arithmetic: fixed\`.`;
  const saving = `${wholePercent(1 - area / leastArea)} smaller`;
  return ratio > 1
    ? `Fixed point wins unless area is all that counts: ${product}, and is ${saving}.`
    : `The bit stream wins: it is ${saving}, and takes ${figure(ratio)} times the area × clocks of fixed point.`;
}

const PROOFS: Readonly<Record<string, string>> = {
  "exact method": "from the method's exactness",
  "every input": "by trying every input word",
  grid: "on a grid of input words, with the most that can change between them",
  discrepancy: "from the discrepancy of the sources",
  range: "only by the stream's range",
};

export function proofText({ proof, mean }: DescribedBitstream["outputs"][string]): string {
  const worst = `worst case proved ${PROOFS[proof] ?? proof}`;
  if (!mean) return worst;
  return `${worst}; mean error ${figure(mean.value)} (limit ${figure(mean.limit)}), ${mean.basis} over ${whole(mean.cases)} uniform inputs`;
}

export function scheduleText(described: DescribedBitstream): string {
  const { method, source, length, lanes, sourceBits, warmUp, binaryComparisons } = described;
  const binary = binaryComparisons ? `, after ${counted(binaryComparisons, "comparison")} in binary` : "";
  const settling = warmUp > 0 ? ` (the first ${whole(warmUp)} settle a divider)` : "";
  const sources = `${counted(sourceBits.length, "source")} of ${sourceBits.join(", ")} bits`;
  return `${method}${source ? ` (${source})` : ""}, length ${whole(length)}${settling}, ${counted(lanes, "lane")}, ${sources}${binary}`;
}

export const COST_HEADER = ["Estimated", "LUT equivalents", "Clocks a result", "Area × clocks"];

export const costCells = ({ area, clocks }: DescribedStreamCost): string[] =>
  [area, clocks, area * clocks].map((value) => whole(Math.round(value)));

export function bitstreamLines(described: DescribedBitstream): string[] {
  const rows = [COST_HEADER, ["bit stream", ...costCells(described)]];
  if (described.fixedPoint) rows.push(["fixed point", ...costCells(described.fixedPoint)]);
  if (described.sharedFixedPoint) rows.push(["the same, shared", ...costCells(described.sharedFixedPoint)]);
  const hasMean = Object.values(described.outputs).some(({ mean }) => mean);
  return [
    `Bit streams: ${scheduleText(described)}`,
    ...Object.entries(described.outputs)
      .slice(0, 6)
      .map(([name, output]) => `  ${name}: ${proofText(output)}`),
    ...rows.map(([name, ...cells]) => `  ${name.padEnd(16)}${cells.map((cell) => cell.padStart(17)).join("")}`),
    ...(hasMean && described.fixedPoint
      ? ["  fixed point meets the mean limit for every input, which is stricter"]
      : []),
    verdictOf(described),
  ];
}
