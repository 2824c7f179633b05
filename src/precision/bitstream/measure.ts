import { seededRandom } from "../../numbers/random.js";
import { Rational } from "../../numbers/rational.js";
import { type Count, countedCycles, type StreamInput, type StreamSchedule } from "../../operators/bitstream/design.js";
import { checkExact } from "../../operators/bitstream/exactness.js";
import { streamModel } from "../../operators/bitstream/model.js";
import { periodsOf, sourceValues } from "../../operators/bitstream/schedule.js";
import { portsOf, wordEvaluator } from "../../operators/bitstream/words.js";
import { deviationOf } from "./discrepancy.js";
import type { StreamTap } from "./frames.js";
import { gridError } from "./input-grid.js";
import { StreamWiring } from "./sources.js";
import { movementOf } from "./term-bounds.js";
import { childrenOf, evaluator, hasQuotient, isPlainProduct, overTerms, type Term, tapsOf } from "./terms.js";

export type Proof = "exact method" | "every input" | "grid" | "discrepancy" | "range";

interface Bound {
  readonly error: number;
  readonly proof: Proof;
}

/** Longer streams are proved only where the method is exact. */
export const LONGEST_COUNTED_BITS = 18;
const [MOST_CASES, MOST_CASE_CYCLES] = [2 ** 17, 2 ** 28];
const [SCREENING_SAMPLES, MEAN_SAMPLES] = [96, 4096];
/** Far above the rounding of the doubles that a bound is summed in. */
const DOUBLE_SLACK = 2 ** -36;

/** Counts of ones beside the exact values, from 0 to 1. */
export interface Trials {
  readonly ones: readonly number[];
  readonly exact: readonly number[];
  readonly isExhaustive: boolean;
}

export const streamInputs = (taps: readonly StreamTap[]): StreamInput[] =>
  taps.map(({ tap, offset, bits, word }) => ({ name: tap.port, offset, bits, ...(word && { word }) }));

const selectDepthOf = overTerms<number>(
  (term, of) => Number(term.op === "blend") + Math.max(0, ...childrenOf(term).map(of)),
);

export const portTapsOf = (term: Term, taps: readonly StreamTap[]): number[] => [
  ...new Set(tapsOf(term).flatMap((tap) => (taps[tap].word ? portsOf(taps[tap].word) : tap))),
];

/** The errors of one term under one schedule, as parts of its full scale. */
export class Measurement {
  private readonly wiring: StreamWiring;
  private readonly stream: Count;
  private readonly read: readonly number[];
  /** The taps that it reads, with the ports of each binary word in its place. */
  private readonly ports: readonly number[];
  private readonly binary: readonly (readonly [tap: number, (words: ArrayLike<number>) => number])[];
  private readonly exactOf: (shares: ArrayLike<number>) => number;
  private model?: (words: ArrayLike<number>) => number[];

  constructor(
    private readonly term: Term,
    private readonly taps: readonly StreamTap[],
    private readonly schedule: StreamSchedule,
    dividerBits: number,
  ) {
    this.wiring = new StreamWiring(taps, dividerBits);
    this.stream = this.wiring.count(term);
    this.read = tapsOf(term);
    this.ports = portTapsOf(term, taps);
    this.binary = this.read.flatMap((tap) => (taps[tap].word ? [[tap, wordEvaluator(taps[tap].word)] as const] : []));
    this.exactOf = evaluator(term);
  }

  /** A few inputs, to spare a hopeless schedule its proof. Passing shows nothing. */
  isSeenToMiss(worst: number, mean: number): boolean {
    if (this.schedule.length > 2 ** LONGEST_COUNTED_BITS) return false;
    const counted = countedCycles(this.schedule);
    let total = 0;
    for (const [ones, exact] of this.samples(SCREENING_SAMPLES, 1)) {
      const error = Math.abs(ones / counted - exact);
      total += error;
      if (error > worst || total > 1.5 * mean * SCREENING_SAMPLES) return true;
    }
    return false;
  }

  /** For every word of every input, against the exact value of those words. Gives up, with 1, beyond `limit`. */
  worst(limit: number): Bound {
    const { term, schedule } = this;
    const byMethod = hasQuotient(term) ? undefined : this.byExactMethod();
    const isTooLong = schedule.length > 2 ** LONGEST_COUNTED_BITS;
    if (byMethod === 0) return { error: 0, proof: "exact method" };
    const found: Bound[] = [{ error: 1, proof: "range" }];
    if (byMethod !== undefined) found.push({ error: byMethod + DOUBLE_SLACK, proof: "exact method" });
    const tried = isTooLong ? [] : this.byTrial(limit);
    if (!tried) return found[0];
    found.push(...tried.map(({ error, proof }) => ({ error: error + DOUBLE_SLACK, proof })));
    return found.reduce((a, b) => (b.error < a.error ? b : a));
  }

  /** Bounds from the sources' own numbers. Nothing once an input is seen to pass the limit. */
  private byTrial(limit: number): Bound[] | undefined {
    const { term, taps, schedule, wiring } = this;
    const [periods, { warmUp = 0 }] = [periodsOf(schedule), schedule];
    const sources = hasQuotient(term)
      ? undefined
      : sourceValues(schedule).map((all, at) => ({
          values: all.subarray(warmUp),
          bits: schedule.bits[at],
          period: periods[at],
        }));
    const varied = [this.ports, this.read].find((each) => this.canTryAll(each, "levels"));
    const byDiscrepancy = (): Bound[] => {
      if (!sources) return [];
      const [low, high] = deviationOf(term, wiring, taps, sources);
      return [{ error: Math.max(-low, high), proof: "discrepancy" }];
    };
    // That bound is quick and close unless one select lies beneath another.
    const quick = !varied && selectDepthOf(term) <= 1 ? byDiscrepancy() : undefined;
    if (quick?.some(({ error }) => error <= limit)) return quick;
    const grid = sources && typeof this.stream === "number" ? gridError(term, wiring, taps, sources, limit) : undefined;
    // Binary words are tried there as if they were inputs of their own, so an error may be one that no input gives.
    const isReached = this.binary.length === 0;
    if (grid && grid.seen > limit && isReached) return undefined;
    if (grid?.slack === 0 && grid.seen <= limit) return [{ error: grid.seen, proof: "every input" }];
    if (varied) {
      let error = 0;
      for (const [ones, exact] of this.cases(varied, "levels")) {
        error = Math.max(error, Math.abs(ones / countedCycles(schedule) - exact));
        if (!(error <= limit)) return undefined;
      }
      return [{ error, proof: "every input" }];
    }
    if (!grid) return quick ?? byDiscrepancy();
    const onGrid: Bound = { error: grid.seen + grid.slack, proof: "grid" };
    return [onGrid, ...(onGrid.error <= limit ? [] : (quick ?? byDiscrepancy()))];
  }

  /** Inputs that are independent and uniform over their ranges. Nothing where the stream is too long to run. */
  trials(): Trials | undefined {
    if (this.schedule.length > 2 ** LONGEST_COUNTED_BITS) return undefined;
    const isExhaustive =
      this.canTryAll(this.ports, "inside") && this.ports.every((tap) => this.taps[tap].rounding === 0);
    const pairs = [...(isExhaustive ? this.cases(this.ports, "inside") : this.samples(MEAN_SAMPLES, 2))];
    return { ones: pairs.map(([ones]) => ones), exact: pairs.map(([, exact]) => exact), isExhaustive };
  }

  /**
   * On a source of period R, a level k means k / R. A plain product is then still exact, but a stream of ones stands
   * for only this share of its scale. Nothing where that does not hold, or no period is short.
   */
  exactShare(): Rational | undefined {
    const { schedule, taps } = this;
    if (schedule.method !== "relatively-prime" || !isPlainProduct(this.term)) return undefined;
    const periods = periodsOf(schedule);
    let share = Rational.ONE;
    for (const node of this.wiring.nodes) {
      if (node.op !== "input" || taps[node.input].bits === 0) continue;
      const [{ bits, levels }, sourceBits] = [taps[node.input], schedule.bits[node.source]];
      if (sourceBits < bits || levels[1] * 2 ** (sourceBits - bits) > periods[node.source]) return undefined;
      share = share.multiply(Rational.fixed(BigInt(periods[node.source]), sourceBits));
    }
    return share.compare(Rational.ONE) < 0 && checkExact(schedule).exact ? share : undefined;
  }

  /** Where the sources are exactly independent, all that is left is the rounding of levels to their widths. */
  private byExactMethod(): number | undefined {
    const { schedule, taps } = this;
    const isWhole = periodsOf(schedule).every((period, at) => period === 2 ** schedule.bits[at]);
    if (!isWhole || !checkExact(schedule).exact) return undefined;
    const widths = (isUser: (node: StreamWiring["nodes"][number]) => boolean) =>
      this.wiring.nodes.flatMap((node) => ("source" in node && isUser(node) ? schedule.bits[node.source] : []));
    const ofTap = (tap: number) =>
      Math.max(
        0,
        2 ** -Math.min(...widths((node) => node.op === "input" && node.input === tap)) - 2 ** -taps[tap].bits,
      );
    const ofConstant = (value: Rational) => {
      const bits = Math.min(...widths((node) => node.op === "constant" && node.value === value.toNumber()));
      if (value.isInteger) return 0;
      const missed = value.subtract(Rational.fixed(value.round(bits), bits)).abs();
      return missed.sign === 0 ? 0 : missed.toNumber() + DOUBLE_SLACK;
    };
    return movementOf(this.term, ofTap, ofConstant);
  }

  private canTryAll(varied: readonly number[], range: "levels" | "inside"): boolean {
    const count = varied.reduce((all, tap) => {
      const {
        step,
        [range]: [low, high],
      } = this.taps[tap];
      return all * ((high - low) / step + 1);
    }, 1);
    return count <= MOST_CASES && count * this.schedule.length <= MOST_CASE_CYCLES;
  }

  /** Sets the level of each binary word from those of the ports. */
  private completed(levels: number[]): number[] {
    const words = this.binary.length > 0 ? levels.map((level, tap) => level + this.taps[tap].offset) : [];
    for (const [tap, wordOf] of this.binary) levels[tap] = wordOf(words) - this.taps[tap].offset;
    return levels;
  }

  /** `unrounded` may lie between words, where an input is real. */
  private run(levels: readonly number[], unrounded = levels): [ones: number, exact: number] {
    const { taps, schedule } = this;
    this.model ??= streamModel({
      graph: {
        inputs: streamInputs(taps).map(({ word: _, ...input }) => input),
        nodes: this.wiring.nodes,
        outputs: [{ name: "trial", stream: this.stream, offset: 0, span: 1 }],
      },
      schedule,
    }).ones;
    const [ones] = this.model(levels.map((level, tap) => level + taps[tap].offset));
    return [ones, this.exactOf(unrounded.map((level, tap) => level / 2 ** taps[tap].bits))];
  }

  private *cases(read: readonly number[], range: "levels" | "inside"): Generator<[number, number]> {
    const { taps } = this;
    const levels = taps.map((tap) => tap[range][0]);
    for (;;) {
      yield this.run(read === this.ports ? this.completed(levels) : levels);
      const at = read.findIndex((tap) => levels[tap] < taps[tap][range][1]);
      if (at < 0) return;
      for (const tap of read.slice(0, at)) levels[tap] = taps[tap][range][0];
      levels[read[at]] += taps[read[at]].step;
    }
  }

  private *samples(count: number, seed: number): Generator<[number, number]> {
    const random = seededRandom(seed);
    for (let sample = 0; sample < count; sample++) {
      const levels = this.taps.map(({ inside: [low, high], step, rounding }) =>
        rounding > 0 ? low + random() * (high - low) : low + step * Math.floor(random() * ((high - low) / step + 1)),
      );
      yield this.run(this.completed(levels.map(Math.round)), this.completed(levels));
    }
  }
}
