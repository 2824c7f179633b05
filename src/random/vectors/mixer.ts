import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { logic, type Memory, memoriesOf } from "../../emit/store-area.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { withMargin } from "../../estimators/margin.js";
import { addResources, exceeded, type Resources, scaleResources } from "../../estimators/resources.js";
import type { Mixing } from "../../precision/covariance/mixing.js";
import { boxMuller } from "../gaussian/box-muller.js";
import type { Generator } from "../generator.js";
import { pipelineAtFullRate } from "../source-module.js";
import { type Banks, banksArea, banksOf } from "./banks.js";
import { gatherCircuit, scaleCircuit, sumCircuit } from "./circuits.js";
import { type Contents, contentsOf } from "./contents.js";
import { type VectorStream, vectorStream } from "./model.js";
import { type MixerShape, shapeOf } from "./shape.js";

/** A generator of correlated vectors, as far as its model needs. */
export interface Mixer {
  readonly normals: Generator;
  readonly shape: MixerShape;
  readonly contents: Contents;
  stream(seed: bigint): VectorStream;
}

export interface MixerHardware extends Mixer {
  /** Makes a scalar: one for each term under `svd`, and otherwise one for the columns and one for the noise. */
  readonly scalar: PipelinedCircuit;
  readonly sum: PipelinedCircuit;
  readonly layout: Banks;
  readonly memory: Memory;
  /** Clocks from a pair of normals to the scalars that are held beside it. */
  readonly heldClocks: number;
  /** From a reset to the first element. */
  readonly startClocks: number;
  readonly estimate: Resources;
}

/** Deeper banks go to RAM blocks, where the budget allows. */
const MOST_SMALL_DEPTH = { lut: 64, logic: 4, block: 0 };

export const normalsFor = (target: Target): Generator => boxMuller.build({}, target);

export function mixerOf(
  mixing: Mixing,
  mean: readonly number[] | undefined,
  target: Target,
  normals = normalsFor(target),
): Mixer {
  const shape = shapeOf(mixing, normals.format.width, target.device.dspWidths);
  const contents = contentsOf(mixing, shape, normals.format.fraction, mean);
  const stream = (seed: bigint) => vectorStream(shape, contents, normals, normals.stream(normals.seedWord(seed, 0)));
  return { normals, shape, contents, stream };
}

/** The next vectors end to end, as the words of `out_data`. */
export function elementWords({ shape, contents: { mean } }: Mixer, stream: VectorStream, count: number): bigint[] {
  const mixed = stream(count);
  const words = new Array<bigint>(mixed.length);
  for (let at = 0; at < mixed.length; at++) words[at] = BigInt(mixed[at]) + (mean ? mean[at % shape.size] : 0n);
  return words;
}

export function hardwareOf(mixer: Mixer, target: Target): MixerHardware {
  const { normals, shape, contents } = mixer;
  const { device, budget } = target;
  const isSvd = shape.method === "svd";
  const scalar = pipelineAtFullRate(isSvd ? gatherCircuit(shape, target) : scaleCircuit(shape), target);
  const sum = pipelineAtFullRate(sumCircuit(shape, contents.meanBits, contents.format.width, target), target);
  const layout = banksOf(shape, contents);
  const heldClocks = scalar.latency + (isSvd ? 1 : 2);
  const heldWords = isSvd ? 0 : 2 * shape.terms + Number(shape.hasNoise);
  const flags = 3 * heldClocks + 2 * (sum.latency + 1);
  const unstored = addResources(
    normals.estimate,
    scaleResources(estimate(scalar, device), isSvd ? shape.terms : Number(shape.terms > 0) + Number(shape.hasNoise)),
    estimate(sum, device),
    logic(4 * layout.indexBits + 10, 2 * layout.indexBits + 4),
    logic(0, heldWords * shape.heldBits + (1 + Number(shape.hasNoise)) * shape.normalBits + flags),
  );
  const [small] = memoriesOf(device);
  const memories: Memory[] = shape.size <= MOST_SMALL_DEPTH[small] ? [small, "block"] : ["block", small];
  const options = memories.map((memory) => ({
    memory,
    estimate: addResources(unstored, banksArea(layout, memory, device)),
  }));
  const chosen = options.find((each) => exceeded(withMargin(each.estimate, device), budget).length === 0) ?? options[0];
  const startClocks = normals.startClocks + shape.size + heldClocks + sum.latency;
  return { ...mixer, scalar, sum, layout, heldClocks, startClocks, ...chosen };
}
