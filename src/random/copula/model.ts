import { encodeFloat, type FloatFormat } from "../../operators/float/format.js";
import { integersOf } from "../values.js";
import type { CopulaEngine, CopulaRun } from "./engine.js";

/** A pool as the hardware holds it. Weights and thresholds are words; money is in units, as numbers that words hold exactly. */
export interface PoolWords {
  readonly assets: readonly {
    readonly loss: number;
    readonly curve: number;
    readonly ownWeight: number;
    /** One for each factor. */
    readonly loadings: readonly number[];
  }[];
  /** By curve, then by step. They never fall. */
  readonly thresholds: readonly (readonly number[])[];
  readonly tranches: readonly { readonly attachment: number; readonly size: number }[];
}

/** The words that leave the collector for one tranche and step. */
export interface Totals {
  readonly sum: bigint;
  readonly squares: bigint;
}

export const moneyWord = (value: number, float?: FloatFormat): bigint =>
  float ? encodeFloat(float, value) : BigInt(value);

/** In the order in which the distributor takes them. */
export function poolBeats(engine: CopulaEngine, { assets, thresholds }: PoolWords): bigint[] {
  const { factorLanes, factorRows, comparators, stepRows } = engine;
  const inLanes = (lists: readonly (readonly number[])[], lanes: number, rows: number) =>
    Array.from({ length: lanes }, (_, lane) =>
      lists.flatMap((list) => Array.from({ length: rows }, (_, row) => BigInt(list[row * lanes + lane] ?? 0))),
    ).flat();
  const loadings = assets.map((asset) => asset.loadings);
  return [
    assets.map(({ loss }) => moneyWord(loss, engine.amounts.loss.float)),
    assets.map(({ curve }) => BigInt(curve * stepRows)),
    assets.map(({ ownWeight }) => BigInt(ownWeight)),
    inLanes(loadings, factorLanes, factorRows),
    inLanes(thresholds, comparators, stepRows),
  ].flat();
}

/** Phase 5 and the collector. */
interface Ledger {
  add(cell: number, payoff: number): void;
  /** Called at least every BLOCK_PATHS paths. */
  endBlock(endsCore: boolean): void;
  totals(): Totals[];
}

const LIMB_BITS = 18;
const LIMB = 2 ** LIMB_BITS;
const BLOCK_PATHS = 2 ** 14;
const BLOCK_VALUES = 2 ** 16;

/** Exact. A payoff is three limbs, whose products can be summed in doubles for a block of paths. */
function integerLedger(cells: number): Ledger {
  const parts = new Float64Array(8 * cells);
  const totals = Array.from({ length: cells }, () => ({ sum: 0n, squares: 0n }));
  const joined = (from: number, count: number) =>
    parts.subarray(from, from + count).reduceRight((high, part) => (high << BigInt(LIMB_BITS)) + BigInt(part), 0n);
  return {
    add(cell, payoff) {
      const [upper, at] = [Math.floor(payoff / LIMB), 8 * cell];
      const high = Math.floor(upper / LIMB);
      const middle = upper - high * LIMB;
      const low = payoff - upper * LIMB;
      parts[at] += low;
      parts[at + 1] += middle;
      parts[at + 2] += high;
      parts[at + 3] += low * low;
      parts[at + 4] += 2 * low * middle;
      parts[at + 5] += 2 * low * high + middle * middle;
      parts[at + 6] += 2 * middle * high;
      parts[at + 7] += high * high;
    },
    endBlock() {
      for (const [cell, total] of totals.entries()) {
        total.sum += joined(8 * cell, 3);
        total.squares += joined(8 * cell + 3, 5);
      }
      parts.fill(0);
    },
    totals: () => totals,
  };
}

const isSingle = (float?: FloatFormat) => float?.mantissa === 24;
/** Storing in it rounds as the hardware does. A sum or product of singles, rounded first to a double, rounds the same. */
const arrayFor = (length: number, float?: FloatFormat) =>
  isSingle(float) ? new Float32Array(length) : new Float64Array(length);

function floatLedger(cells: number, narrow: FloatFormat, wide: FloatFormat): Ledger {
  const [core, all, square] = [arrayFor(2 * cells, wide), arrayFor(2 * cells, wide), arrayFor(1, narrow)];
  return {
    add(cell, payoff) {
      square[0] = payoff * payoff;
      core[2 * cell] += payoff;
      core[2 * cell + 1] += square[0];
    },
    endBlock(endsCore) {
      if (!endsCore) return;
      for (let at = 0; at < all.length; at++) all[at] += core[at];
      core.fill(0);
    },
    totals: () =>
      Array.from({ length: cells }, (_, cell) => ({
        sum: encodeFloat(wide, all[2 * cell]),
        squares: encodeFloat(wide, all[2 * cell + 1]),
      })),
  };
}

/** Phases 1 to 4 of the path whose normal values start at `from`. */
function pathModel(engine: CopulaEngine, pool: PoolWords, ledger: Ledger) {
  const { assets, steps, factors, banks, ringSlots, amounts } = engine;
  const draws = engine.factorLanes * engine.factorRows;
  const weights = Float64Array.from(pool.assets.flatMap(({ ownWeight, loadings }) => [ownWeight, ...loadings]));
  const thresholds = Float64Array.from(pool.thresholds.flat(), (word) => word * 2 ** engine.source.format.fraction);
  const losses = Float64Array.from(pool.assets, ({ loss }) => loss);
  const curveAt = Int32Array.from(pool.assets, ({ curve }) => curve * steps);
  // The last assets of a path end the partial sums, in the order in which those are merged.
  const bankAt = curveAt.map((_, asset) => ((asset + banks + assets * (ringSlots - 1)) % ringSlots) * steps);
  const [partials, excess] = [arrayFor(banks * steps, amounts.loss.float), arrayFor(1, amounts.loss.float)];
  return (values: Float64Array, from: number): void => {
    partials.fill(0);
    for (let asset = 0, weight = 0; asset < assets; asset++) {
      let level = weights[weight++] * values[from + draws + asset];
      for (let factor = 0; factor < factors; factor++) level += weights[weight++] * values[from + factor];
      const curve = curveAt[asset];
      for (let step = steps - 1; step >= 0 && level < thresholds[curve + step]; step--)
        partials[bankAt[asset] + step] += losses[asset];
    }
    for (let at = steps; at < banks * steps; at++) partials[at % steps] += partials[at];
    for (let tranche = 0; tranche < pool.tranches.length; tranche++) {
      const { attachment, size } = pool.tranches[tranche];
      for (let step = 0; step < steps; step++) {
        if (partials[step] <= attachment) continue;
        excess[0] = partials[step] - attachment;
        ledger.add(tranche * steps + step, Math.min(size, excess[0]));
      }
    }
  };
}

/** Bit for bit what the hardware gives, by tranche and then by step. */
export function simulate(
  engine: CopulaEngine,
  pool: PoolWords,
  { cores, paths }: CopulaRun,
  seed: bigint,
  onProgress?: (paths: number) => void,
): Totals[] {
  const { source, amounts } = engine;
  const [cells, narrow, wide] = [pool.tranches.length * engine.steps, amounts.loss.float, amounts.payoffTotal.float];
  const ledger = narrow && wide ? floatLedger(cells, narrow, wide) : integerLedger(cells);
  const path = pathModel(engine, pool, ledger);
  const draws = engine.factorLanes * engine.factorRows + engine.assets;
  const blockPaths = Math.min(BLOCK_PATHS, Math.ceil(BLOCK_VALUES / draws));
  let done = 0;
  for (let core = 0; core < cores; core++) {
    const stream = source.stream(source.seedWord(seed, core));
    for (let left = Math.ceil((paths - core) / cores); left > 0; left -= blockPaths) {
      const count = Math.min(left, blockPaths);
      const values = integersOf(source, stream, count * draws);
      for (let at = 0; at < count; at++) path(values, at * draws);
      ledger.endBlock(left === count);
      done += count;
      onProgress?.(done);
    }
  }
  return ledger.totals();
}
