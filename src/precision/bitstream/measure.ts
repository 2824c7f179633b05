import { seededRandom } from "../../numbers/random.js";
import { Rational } from "../../numbers/rational.js";
import { countedCycles, type StreamInput, type StreamSchedule } from "../../operators/bitstream/design.js";
import { checkExact } from "../../operators/bitstream/exactness.js";
import { streamModel } from "../../operators/bitstream/model.js";
import { periodsOf, sourceValues } from "../../operators/bitstream/schedule.js";
import { deviationOf } from "./discrepancy.js";
import type { StreamTap } from "./frames.js";
import { StreamWiring } from "./sources.js";
import { movementOf } from "./term-bounds.js";
import { evaluator, hasQuotient, type Term, tapsOf } from "./terms.js";

export type Proof = "exact method" | "every input" | "discrepancy" | "range";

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
  taps.map(({ tap, offset, bits }) => ({ name: tap.port, offset, bits }));

/** The errors of one term under one schedule, as parts of its full scale. */
export class Measurement {
  private readonly wiring: StreamWiring;
  private readonly stream: number;
  private readonly read: readonly number[];
  private readonly exactOf: (shares: ArrayLike<number>) => number;
  private model?: (words: ArrayLike<number>) => number[];

  constructor(
    private readonly term: Term,
    private readonly taps: readonly StreamTap[],
    private readonly schedule: StreamSchedule,
    dividerBits: number,
  ) {
    this.wiring = new StreamWiring(taps, dividerBits);
    this.stream = this.wiring.stream(term);
    this.read = tapsOf(term);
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
  worst(limit: number): { error: number; proof: Proof } {
    const { term, taps, schedule } = this;
    const byMethod = hasQuotient(term) ? undefined : this.byExactMethod();
    const isTooLong = schedule.length > 2 ** LONGEST_COUNTED_BITS;
    if (byMethod === 0) return { error: 0, proof: "exact method" };
    const found: { error: number; proof: Proof }[] = [{ error: 1, proof: "range" }];
    if (byMethod !== undefined) found.push({ error: byMethod + DOUBLE_SLACK, proof: "exact method" });
    if (!isTooLong && this.canTryAll("levels")) {
      const counted = countedCycles(schedule);
      let error = 0;
      for (const [ones, exact] of this.cases("levels")) {
        error = Math.max(error, Math.abs(ones / counted - exact));
        if (!(error <= limit)) return found[0];
      }
      found.push({ error: error + DOUBLE_SLACK, proof: "every input" });
    } else if (!isTooLong && !hasQuotient(term)) {
      const [periods, { warmUp = 0 }] = [periodsOf(schedule), schedule];
      const sources = sourceValues(schedule).map((all, at) => ({
        values: all.subarray(warmUp),
        bits: schedule.bits[at],
        period: periods[at],
      }));
      const [low, high] = deviationOf(term, this.wiring, taps, sources);
      found.push({ error: Math.max(-low, high) + DOUBLE_SLACK, proof: "discrepancy" });
    }
    return found.reduce((a, b) => (b.error < a.error ? b : a));
  }

  /** Inputs that are independent and uniform over their ranges. Nothing where the stream is too long to run. */
  trials(): Trials | undefined {
    if (this.schedule.length > 2 ** LONGEST_COUNTED_BITS) return undefined;
    const isExhaustive = this.canTryAll("inside") && this.read.every((tap) => !this.taps[tap].isRounded);
    const pairs = [...(isExhaustive ? this.cases("inside") : this.samples(MEAN_SAMPLES, 2))];
    return { ones: pairs.map(([ones]) => ones), exact: pairs.map(([, exact]) => exact), isExhaustive };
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

  private canTryAll(range: "levels" | "inside"): boolean {
    const count = this.read.reduce((all, tap) => {
      const {
        step,
        [range]: [low, high],
      } = this.taps[tap];
      return all * ((high - low) / step + 1);
    }, 1);
    return count <= MOST_CASES && count * this.schedule.length <= MOST_CASE_CYCLES;
  }

  /** Levels may lie between words, where an input is real. */
  private run(levels: readonly number[]): [ones: number, exact: number] {
    const { taps, schedule } = this;
    const outputs = [{ name: "trial", stream: this.stream, offset: 0, span: 1 }];
    this.model ??= streamModel({
      graph: { inputs: streamInputs(taps), nodes: this.wiring.nodes, outputs },
      schedule,
    }).ones;
    const [ones] = this.model(levels.map((level, tap) => Math.round(level) + taps[tap].offset));
    return [ones, this.exactOf(levels.map((level, tap) => level / 2 ** taps[tap].bits))];
  }

  private *cases(range: "levels" | "inside"): Generator<[number, number]> {
    const { taps, read } = this;
    const levels = taps.map((tap) => tap[range][0]);
    for (;;) {
      yield this.run(levels);
      const at = read.findIndex((tap) => levels[tap] < taps[tap][range][1]);
      if (at < 0) return;
      for (const tap of read.slice(0, at)) levels[tap] = taps[tap][range][0];
      levels[read[at]] += taps[read[at]].step;
    }
  }

  private *samples(count: number, seed: number): Generator<[number, number]> {
    const random = seededRandom(seed);
    for (let sample = 0; sample < count; sample++) {
      yield this.run(
        this.taps.map(({ inside: [low, high], step, isRounded }) =>
          isRounded ? low + random() * (high - low) : low + step * Math.floor(random() * ((high - low) / step + 1)),
        ),
      );
    }
  }
}
