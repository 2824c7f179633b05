import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { estimate } from "../../../src/estimators/area.js";
import { formatHolding } from "../../../src/numbers/format.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { GENERATORS, withUsualSettings } from "../../../src/random/catalogue.js";
import { pipelineAtFullRate } from "../../../src/random/source-module.js";
import { wordsOf } from "../../../src/random/values.js";
import { targetOf } from "../../support/sources.js";

/* A small filter of two state words, once as circuits and once as a plain loop. */

const rangeOf = (width, signed) =>
  signed
    ? { min: -(1n << BigInt(width - 1)), max: (1n << BigInt(width - 1)) - 1n }
    : { min: 0n, max: 2n ** BigInt(width) - 1n };
const wordOf = (port, width, signed) => ({ port, format: { width, signed, fraction: 0 } });
const [STATE, OBSERVATIONS] = [
  [wordOf("x", 8, true), wordOf("y", 5, false)],
  [wordOf("z", 8, true), wordOf("saturated", 5, false)],
];
const [LIMIT, MOST_STEPS, WEIGHT_FRACTION] = [100n, 5, 16n];
const USUAL = {
  particles: 13,
  lanes: 1,
  observed: 2,
  softness: 4,
  generator: "xorshift32",
  scale: 0,
  meanExtraBits: 3,
};

function sourceOf(name, target) {
  const kind = GENERATORS.find((each) => each.name === name);
  return kind.build(withUsualSettings(kind), target);
}

export function engineOf(options = {}, target = targetOf()) {
  const { particles, lanes, observed, softness, generator, scale, meanExtraBits } = { ...USUAL, ...options };
  const draws = [sourceOf(generator, target), sourceOf("xorshift32", target)];
  const observations = OBSERVATIONS.slice(0, observed);

  function circuitOf(body, fraction = 0) {
    const [b, feeds] = [new CircuitBuilder(), []];
    const read = (feed, { width, signed }, steady) =>
      b.input(`in${feeds.push(feed)}`, rangeOf(width, signed), { width: width + 1, signed, fraction: 0 }, steady);
    const nets = body(b, {
      state: (index) => read({ from: "state", index }, STATE[index].format),
      seen: (index) => read({ from: "observation", index }, OBSERVATIONS[index].format, "port"),
      present: (index) => read({ from: "present", index }, { width: 1, signed: false }, "port"),
      step: () => read({ from: "step" }, { width: 3, signed: false }, "port"),
      relative: () => read({ from: "relative" }, { width: 14, signed: true }),
      noise(source, bits) {
        const { format, values } = draws[source];
        return b.low(read({ from: "draw", source, value: values - 1 }, format), bits);
      },
    });
    for (const [at, net] of nets.entries()) b.output(`out${at}`, net, formatHolding(b.range(net), fraction));
    const pipeline = pipelineAtFullRate(b.finish(), target);
    return { pipeline, feeds, estimate: estimate(pipeline, target.device) };
  }

  function clamped(b, x, y) {
    const [low, high] = [b.constant(-LIMIT), b.constant(LIMIT)];
    const [under, over] = [b.less(x, low), b.less(high, x)];
    return [b.narrow(b.mux(under, low, b.mux(over, high, x)), { min: -LIMIT, max: LIMIT }), y, b.or(under, over)];
  }

  return {
    ...{ target, particles, lanes, seed: 7n, mostSteps: MOST_STEPS, state: STATE, observations, draws, meanExtraBits },
    offset: sourceOf("xorshift32", target),
    meanPorts: ["mean", "clk", "spread"],
    initial: circuitOf((b, { noise }) => clamped(b, b.subtract(noise(0, 8), b.constant(128n)), noise(1, 5))),
    next: circuitOf((b, { state, noise, step }) => {
      const x = b.add(b.add(state(0), step()), b.subtract(noise(0, 6), b.constant(32n)));
      return clamped(b, x, b.low(b.add(state(1), noise(1, 2)), 5));
    }),
    // It is not level without observations: the engine must see to that.
    logLikelihood: circuitOf((b, { state, seen, present }) => {
      const [zero, own] = [b.constant(0n), [state(0), state(1)]];
      const misses = observations.map((_, at) => {
        const miss = b.subtract(seen(at), own[at]);
        return b.mux(present(at), b.mux(b.less(miss, zero), b.subtract(zero, miss), miss), zero);
      });
      return [misses.reduce((sum, miss) => b.subtract(sum, b.shift(miss, 2)), own[1])];
    }),
    weight: circuitOf((b, { relative }) => {
      const halvings = b.shift(b.narrow(b.subtract(b.constant(0n), relative()), rangeOf(13, false)), -softness);
      const table = Array.from({ length: 32 }, (_, at) => (1n << WEIGHT_FRACTION) >> BigInt(at));
      return [b.mux(b.less(halvings, b.constant(32n)), b.table(b.low(halvings, 5), table), b.constant(0n))];
    }, Number(WEIGHT_FRACTION)),
    outputs: circuitOf((b, { state, step }) => {
      const [x, y] = [state(0), state(1)];
      return [b.add(b.shift(x, scale), y), b.add(y, step()), b.less(x, b.constant(0n))];
    }),
  };
}

/** Row 2 has nothing, and some others have one observation. */
export function rowsFor({ observations }, count) {
  const random = seededRandom(count);
  const below = (limit) => BigInt(Math.floor(random() * limit));
  return Array.from({ length: count }, (_, at) =>
    [
      [below(256) - 128n, below(32)],
      [BigInt(at % 5 !== 2), BigInt(at % 5 < 2)],
    ].flatMap((words) => words.slice(0, observations.length)),
  );
}

/** For each child, a search from the start for the first parent whose running sum passes its tooth. */
export const bruteParents = (weights, tooth) => {
  const [count, total] = [BigInt(weights.length), weights.reduce((sum, weight) => sum + weight)];
  let running = 0n;
  const sums = weights.map((weight) => {
    running += weight;
    return running;
  });
  return weights.map((_, child) => sums.findIndex((sum) => sum * count > tooth + BigInt(child) * total));
};

export function track(options, engine, rows) {
  const { particles, lanes, observed, softness, scale, meanExtraBits } = { ...USUAL, ...options };
  const drawerOf = (source, number) => {
    const stream = source.stream(source.seedWord(7n, number));
    return () => wordsOf(source, stream, source.values).at(-1);
  };
  const offsets = drawerOf(engine.offset, 0);
  const drawers = Array.from({ length: lanes }, (_, lane) =>
    engine.draws.map((source, at) => drawerOf(source, 1 + 2 * lane + at)),
  );
  /** The lanes take turns, and the last particle is the last lane's. */
  const noises = (bits) =>
    Array.from({ length: lanes * Math.ceil(particles / lanes) }, (_, turn) =>
      drawers[turn % lanes].map((draw, at) => BigInt.asUintN(bits[at], draw())),
    ).slice(-particles);
  let saturated = 0n;
  const clamp = (x) => {
    if (x >= -LIMIT && x <= LIMIT) return x;
    saturated++;
    return x < 0n ? -LIMIT : LIMIT;
  };
  const sum = (terms) => terms.reduce((total, term) => total + term);
  let cloud = noises([8, 5]).map(([x, y]) => [clamp(x - 128n), y]);
  let weights = cloud.map(() => 1n);
  return rows.map((row, at) => {
    const step = BigInt(Math.min(at, MOST_STEPS - 1));
    const kicks = noises([6, 2]);
    cloud = bruteParents(weights, ((offsets() >> 16n) * sum(weights)) >> 16n)
      .map((parent) => cloud[parent])
      .map(([x, y], child) => [clamp(x + step + kicks[child][0] - 32n), (y + kicks[child][1]) % 32n]);
    const seen = [0, 1].filter((word) => word < observed && row[observed + word] === 1n);
    const scores = cloud.map((own) =>
      seen.reduce((score, word) => score - 4 * Math.abs(Number(row[word] - own[word])), seen.length && Number(own[1])),
    );
    const best = Math.max(...scores);
    weights = scores.map((score) => (1n << WEIGHT_FRACTION) >> BigInt(Math.floor((best - score) / 2 ** softness)));
    const total = sum(weights);
    const means = [([x, y]) => (x << BigInt(scale)) + y, ([, y]) => y + step, ([x]) => BigInt(x < 0n)].map((value) => {
      const scaled = sum(cloud.map((own, which) => weights[which] * value(own))) << BigInt(meanExtraBits);
      const rest = ((scaled % total) + total) % total;
      return (scaled - rest) / total + BigInt(2n * rest >= total);
    });
    const clamps = saturated;
    saturated = 0n;
    return [...means, clamps, total];
  });
}
