import type { Device, Target } from "../../estimators/device.js";
import { leastBudget } from "../../estimators/margin.js";
import { addResources, exceeded, mapResources, type Resources, scaleResources } from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import { leastPositiveHolding } from "../../numbers/bisection.js";
import { sumWrapperArea } from "../axi-area.js";
import { totalBits } from "../fields.js";
import { bitsFor, choiceLuts, logic, mergeLuts, storeArea } from "../store-area.js";
import {
  memoryFor,
  mostShift,
  PIECE_BITS,
  piecesOf,
  queuePlaces,
  STATION_CORES,
  stationsOf,
  termLatency,
  totalWidths,
  walkOf,
} from "./shape.js";
import type { SumEngine } from "./sum-engine.js";
import { timingOf } from "./timing.js";
import { beatsIn, receivedWords, sentWords } from "./words.js";

/* Estimated areas of rtl/pipewright_sum_*.v, counted from their Verilog and checked with Yosys 0.23. */

const memoryArea = (words: number, width: number, device: Device) =>
  storeArea(words, width, memoryFor(words, device), device);

function walkArea(engine: SumEngine, device: Device): Resources {
  const { rule, integrand, sobol } = engine;
  const [{ circuit }, { loops, lastIndex }, latency] = [integrand.pipeline, walkOf(engine), termLatency(engine)];
  const [indexBits, shiftBits] = [bitsFor(lastIndex + 1), rule === "sobol" ? 0 : bitsFor(mostShift(engine) + 1)];
  const coordinates = integrand.feeds.flatMap(({ from }, at) => {
    const bits = circuit.inputs[at].format.fraction + indexBits + 2;
    // Most bits add a constant, which takes the carry chain and no LUT.
    return from === "axis" ? logic(bits / 3 + 1, bits) : [];
  });
  return addResources(
    logic(loops * (indexBits + 6) + 5, loops * (indexBits + 4) + shiftBits + 5),
    ...(sobol ? [sobol.estimate] : coordinates),
    delayLineArea(2 + shiftBits, latency, device),
    delayLineArea(engine.recursion ? 2 : 1, latency + 1 + piecesOf(engine), device),
  );
}

function accumulatorsArea(engine: SumEngine, device: Device): Resources {
  const shift = mostShift(engine);
  const areas = totalWidths(engine).map((width, at) => {
    const weighted = Math.min(width, engine.integrand.pipeline.circuit.outputs[at].format.width + shift);
    const pieces = Math.ceil(width / PIECE_BITS);
    const skews = Array.from({ length: engine.recursion ? pieces : 0 }, (_, piece) => {
      const bits = Math.min(PIECE_BITS, width - piece * PIECE_BITS);
      return addResources(delayLineArea(bits + 1, piece, device), delayLineArea(bits, pieces - 1 - piece, device));
    });
    const adders = logic(weighted * choiceLuts(shift + 1, device) + width, weighted + width + pieces);
    return addResources(adders, ...skews);
  });
  return addResources(...areas);
}

function holderArea(engine: SumEngine, device: Device): Resources {
  const { density, integrand, recursion } = engine;
  const scalarBits = totalBits(integrand.scalars);
  if (!recursion) return logic(5, 2 * scalarBits + 3);
  const { mostDates, values, shift } = recursion;
  const [{ width }, indexBits, dateBits] = [values.format, bitsFor(density + 1), bitsFor(mostDates + 1)];
  return addResources(
    memoryArea(2 * density + 2, width, device),
    memoryArea(Math.max(2, mostDates), scalarBits, device),
    logic(
      width + totalWidths(engine)[0] - shift + 3 * (indexBits + dateBits) + 12,
      width + 2 * (indexBits + dateBits) + 8,
    ),
  );
}

/** One core with its integrand, without its share of the chain. */
export const coreArea = (engine: SumEngine, device: Device): Resources =>
  addResources(
    engine.integrand.estimate,
    walkArea(engine, device),
    accumulatorsArea(engine, device),
    holderArea(engine, device),
  );

/** The estimate for a top, without its wrapper and without a margin. */
export function areaOf(engine: SumEngine, cores: number, device: Device): Resources {
  const [outBits, coreBits, beatBits] = [
    totalBits(receivedWords(engine)),
    bitsFor(cores + 1),
    bitsFor(beatsIn(engine)),
  ];
  const downBits = totalBits(sentWords(engine)) + beatBits + coreBits + 4;
  const [places, stations] = [queuePlaces(cores), stationsOf(cores)];
  const counterBits = 2 * coreBits + beatBits + 2 * bitsFor(places) + 8;
  const mergeBits = stations * mergeLuts(2 * Math.min(cores, STATION_CORES) + 1, device) * outBits;
  const area = addResources(
    scaleResources(addResources(coreArea(engine, device), logic(5, 1)), cores),
    logic(mergeBits + 4 * stations, stations * (downBits + outBits + 2)),
    logic(2 * counterBits + 10, counterBits + downBits),
    memoryArea(places, outBits, device),
  );
  return mapResources((kind) => Math.ceil(area[kind]));
}

/** The least budget that holds the cores: the top, its wrapper, and the margin for synthesis. */
export const budgetFor = (engine: SumEngine, cores: number, { device }: Pick<Target, "device">): Resources =>
  leastBudget(addResources(areaOf(engine, cores, device), sumWrapperArea(engine, device)), device);

/** As many as fit and as the input can feed with problems of the most dates; 0 if none fits. */
export function mostCores(engine: SumEngine, target: Pick<Target, "device" | "budget">): number {
  const serves = (cores: number) =>
    exceeded(budgetFor(engine, cores, target), target.budget).length === 0 &&
    (cores === 1 || timingOf(engine, cores - 1).boundBy === "cores");
  return leastPositiveHolding((cores) => !serves(cores)) - 1;
}
