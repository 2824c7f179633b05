import { compileModel } from "../../circuit/simulator.js";
import { floorDivide } from "../../numbers/integers.js";
import { integersOf, wordsOf } from "../values.js";
import type { FedCircuit, Feed, ParticleEngine } from "./particle-engine.js";
import { firstTooth, resample } from "./resampling.js";
import { drawSeed, offsetSeed } from "./seeds.js";
import { requireSound } from "./soundness.js";
import { OFFSET_BITS, ranksOf, weightFormat } from "./words.js";

/** One word of every particle. */
type Column = Float64Array;
type Stage = (read: (feed: Feed) => Column | number) => Column[];

/** A weight times a limb, summed over a run, is exact in a double. */
const LIMB = 2 ** 16;
const RUN = 2 ** 12;

function stageOf({ pipeline, feeds }: FedCircuit, particles: number): Stage {
  const { batch } = compileModel(pipeline.circuit);
  if (!batch) throw new RangeError("a circuit of the particle engine has a port too wide for a double");
  const steady = feeds.map(() => new Float64Array(particles));
  return (read) =>
    batch(
      feeds.map(read).map((words, at) => (typeof words === "number" ? steady[at].fill(words) : words)),
      particles,
    );
}

/** Gives the next beat for every particle, as a column for each of a beat's values. */
function drawerOf(engine: ParticleEngine, draw: number): () => Column[] {
  const [{ particles, lanes }, source, ranks] = [engine, engine.draws[draw], ranksOf(engine)];
  const streams = Array.from({ length: lanes }, (_, lane) => source.stream(drawSeed(engine, lane, draw)));
  const [{ values }, fillers] = [source, ranks * lanes - particles];
  return () => {
    const columns = Array.from({ length: values }, () => new Float64Array(particles));
    for (const [lane, stream] of streams.entries()) {
      const drawn = integersOf(source, stream, ranks * values);
      for (const [value, column] of columns.entries()) {
        for (let rank = lane < fillers ? 1 : 0; rank < ranks; rank++)
          column[rank * lanes + lane - fillers] = drawn[rank * values + value];
      }
    }
    return columns;
  };
}

function sumOf(words: Column): number {
  let sum = 0;
  for (let at = 0; at < words.length; at++) sum += words[at];
  return sum;
}

function weightedSum(weights: Column, values: Column): bigint {
  let sum = 0n;
  for (let from = 0; from < values.length; from += RUN) {
    let [low, middle, high] = [0, 0, 0];
    for (let at = from, end = Math.min(from + RUN, values.length); at < end; at++) {
      const upper = Math.floor(values[at] / LIMB);
      const top = Math.floor(upper / LIMB);
      low += weights[at] * (values[at] - upper * LIMB);
      middle += weights[at] * (upper - top * LIMB);
      high += weights[at] * top;
    }
    sum += (BigInt(high) * BigInt(LIMB) + BigInt(middle)) * BigInt(LIMB) + BigInt(low);
  }
  return sum;
}

function lessLargest(words: Column): Column {
  let largest = -Infinity;
  for (let at = 0; at < words.length; at++) if (words[at] > largest) largest = words[at];
  for (let at = 0; at < words.length; at++) words[at] -= largest;
  return words;
}

function gathered(words: Column, parents: Int32Array): Column {
  const children = new Float64Array(parents.length);
  for (let at = 0; at < parents.length; at++) children[at] = words[parents[at]];
  return children;
}

type Track = (rows: readonly (readonly bigint[])[]) => bigint[][];

/** Bit-exact. Each call is a track from its start: rows of `sentWords` in, and a row of `receivedWords` out for each. */
export function filterModel(engine: ParticleEngine): Track {
  const start = trackStarter(engine);
  return (rows) => start()(rows);
}

/** Starts a track that takes its rows in batches, each call going on from the last. */
export function trackStarter(engine: ParticleEngine): () => Track {
  requireSound(engine);
  const { particles, observations, offset, mostSteps } = engine;
  const [initial, next, logLikelihood, weight, outputs] = (
    ["initial", "next", "logLikelihood", "weight", "outputs"] as const
  ).map((role) => stageOf(engine[role], particles));

  return () => {
    const drawers = engine.draws.map((_, draw) => drawerOf(engine, draw));
    const offsets = offset.stream(offsetSeed(engine));
    let [state, drawn]: [Column[], Column[][]] = [[], []];
    let row: readonly bigint[] = [];
    let [step, taken, saturated] = [0, 0, 0];
    let relative: Column | number = 0;
    let weights: Column = new Float64Array(particles).fill(2 ** weightFormat(engine).fraction);
    let total = sumOf(weights);

    function read(feed: Feed): Column | number {
      switch (feed.from) {
        case "state":
          return state[feed.index];
        case "observation":
          return Number(row[feed.index]);
        case "present":
          return Number(row[observations.length + feed.index]);
        case "step":
          return Math.min(step, mostSteps - 1);
        case "draw":
          return drawn[feed.source][feed.value];
        case "relative":
          return relative;
      }
    }

    function generate(stage: Stage): void {
      drawn = drawers.map((draw) => draw());
      const made = stage(read);
      state = made.slice(0, -1);
      saturated += sumOf(made[state.length]);
    }

    function advance(sent: readonly bigint[]): bigint[] {
      const at = taken++;
      if (sent.length !== 2 * observations.length) throw new RangeError(`row ${at + 1} has ${sent.length} words`);
      [row, step] = [sent, at];
      if (at === 0) generate(initial);
      const [word] = wordsOf(offset, offsets, offset.values);
      const tooth = firstTooth(Number(word >> BigInt(offset.format.width - OFFSET_BITS)), total);
      const parents = resample(weights, total, tooth);
      state = state.map((words) => gathered(words, parents));
      generate(next);

      relative = row.slice(observations.length).includes(1n) ? lessLargest(logLikelihood(read)[0]) : 0;
      [weights] = weight(read);
      total = sumOf(weights);
      const means = outputs(read).map((values) => {
        const doubled = weightedSum(weights, values) << BigInt(engine.meanExtraBits + 1);
        return floorDivide(doubled + BigInt(total), 2n * BigInt(total));
      });
      const received = [...means, BigInt(saturated), BigInt(total)];
      saturated = 0;
      return received;
    }

    return (rows) => rows.map(advance);
  };
}
