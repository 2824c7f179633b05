import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net } from "../../circuit/circuit.js";
import { capacityOf, type Format, formatHolding } from "../../numbers/format.js";
import { bitLength, type IntegerRange } from "../../numbers/integers.js";
import { floatAdd, floatSubtract } from "../../operators/float/add.js";
import { floatToFloat } from "../../operators/float/convert.js";
import type { FloatFormat } from "../../operators/float/format.js";
import { wideAdd } from "../../operators/float/gates.js";
import { exactProduct, floatMultiply, type Multipliers } from "../../operators/float/multiply.js";
import { assumeFinite, type FloatNets, packFloat, unpackFloat } from "../../operators/float/nets.js";

/* All the arithmetic of a core. An asset's level is the Y of the copula, which is compared with thresholds. */

/** Of weights, levels and thresholds. */
export const FRACTION = 16;
const WEIGHTS: IntegerRange = { min: -(1n << BigInt(FRACTION)), max: 1n << BigInt(FRACTION) };
export const WEIGHT_BITS = formatHolding(WEIGHTS, FRACTION).width;

/** Money, which is never negative: a count of units up to `most`, or the bits of a float without its sign. */
export interface Amount {
  readonly most: bigint;
  readonly float?: FloatFormat;
}

export const bitsOfAmount = ({ most }: Amount): number => bitLength(most);

/** The word of each place on the money path. */
export interface Amounts {
  readonly loss: Amount;
  readonly payoff: Amount;
  readonly square: Amount;
  readonly payoffTotal: Amount;
  readonly squareTotal: Amount;
}

const wordsUpTo = (max: bigint): IntegerRange => ({ min: 0n, max });
const input = (builder: CircuitBuilder, name: string, range: IntegerRange, fraction = 0): Net =>
  builder.input(name, range, formatHolding(range, fraction));
const flag = (builder: CircuitBuilder, name: string): Net => input(builder, name, wordsUpTo(1n));

function output(builder: CircuitBuilder, name: string, net: Net, { most }: Amount): void {
  builder.output(name, builder.narrow(net, wordsUpTo(most)), formatHolding(wordsUpTo(most), 0));
}

const floatOf = (builder: CircuitBuilder, format: FloatFormat, word: Net): FloatNets =>
  assumeFinite(builder, unpackFloat(builder, format, word));
const magnitudeOf = (builder: CircuitBuilder, value: FloatNets): Net =>
  packFloat(builder, { ...assumeFinite(builder, value), sign: builder.constant(0n) });

/** For any weights in [-1, 1]. The ends lie outside every level, and stand for thresholds of ±infinity. */
export function thresholdRange(normal: Format, factors: number): IntegerRange {
  const most = (BigInt(factors + 1) * WEIGHTS.max * -capacityOf(normal).min) >> BigInt(normal.fraction);
  return { min: -most, max: most + 1n };
}

/** Phase 1. Sums weight × value over `rows` items, exactly. Cutting the sum to FRACTION bits changes no comparison. */
export function mixerCircuit(normal: Format, lanes: number, rows: number, multipliers: Multipliers): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "level", description: "weighted sum of normal values" };
  const product = (weight: string, value: string) =>
    exactProduct(
      builder,
      input(builder, weight, WEIGHTS, FRACTION),
      builder.input(value, capacityOf(normal), normal),
      multipliers,
    );
  const sumOf = (nets: readonly Net[]): Net =>
    nets.length === 1
      ? nets[0]
      : builder.add(sumOf(nets.slice(0, nets.length >> 1)), sumOf(nets.slice(nets.length >> 1)));
  const own = product("own_weight", "own_value");
  const shared = Array.from({ length: lanes }, (_, lane) => product(`loading${lane}`, `factor${lane}`));
  const thresholds = thresholdRange(normal, lanes * rows);
  let sum: Net;
  if (rows === 1) sum = sumOf([own, ...shared]);
  else {
    const most = -thresholds.min << BigInt(normal.fraction);
    const [first, zero] = [flag(builder, "first"), builder.constant(0n)];
    const held = builder.register({ min: -most, max: most });
    const row = builder.add(sumOf(shared), builder.mux(first, own, zero));
    sum = builder.narrow(builder.add(builder.mux(first, zero, held), row), builder.range(held));
    builder.feed(held, sum);
  }
  builder.output("level", builder.shift(sum, -normal.fraction), formatHolding(thresholds, FRACTION));
  return builder.finish();
}

/** Phase 2: whether the asset is in default at a step. */
export function comparatorCircuit(thresholds: IntegerRange): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "in_default", description: "comparison with a threshold" };
  const [level, threshold] = ["level", "threshold"].map((name) => input(builder, name, thresholds, FRACTION));
  output(builder, "in_default", builder.less(level, threshold), { most: 1n });
  return builder.finish();
}

/** Phases 2, 3 and 5, and the collector: for each total, `sum` is (`held` if `keep`) + (`term` if `take`). */
export function adderCircuit(...sums: readonly (readonly [total: Amount, term: Amount])[]): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "sum", description: "sum of money" };
  const [keep, take] = [flag(builder, "keep"), flag(builder, "take")];
  for (const [at, [total, term]] of sums.entries()) {
    const gated = (select: Net, name: string, { most }: Amount) =>
      builder.mux(select, input(builder, `${name}${at}`, wordsUpTo(most)), builder.constant(0n));
    const [a, b] = [gated(keep, "held", total), gated(take, "term", term)];
    const { float } = total;
    const sum = float
      ? magnitudeOf(builder, floatAdd(builder, floatOf(builder, float, a), floatOf(builder, float, b)))
      : wideAdd(builder, a, b);
    output(builder, `sum${at}`, sum, total);
  }
  return builder.finish();
}

/** Phase 4: min(size, max(loss - attachment, 0)), and its square. */
export function payoffCircuit(amounts: Amounts, multipliers: Multipliers): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "payoff", description: "loss of a tranche" };
  const [loss, attachment, size] = ["loss", "attachment", "size"].map((name) =>
    input(builder, name, wordsUpTo(amounts.loss.most)),
  );
  const [zero, narrow, wide] = [builder.constant(0n), amounts.loss.float, amounts.payoff.float];
  // Floats without a sign are in the order of their bits.
  const capped = (excess: Net) => builder.mux(builder.less(size, excess), size, excess);
  if (narrow && wide) {
    const excess = floatSubtract(builder, floatOf(builder, narrow, loss), floatOf(builder, narrow, attachment));
    const payoff = floatOf(builder, narrow, capped(builder.mux(excess.sign, zero, magnitudeOf(builder, excess))));
    const widened = (value: FloatNets) =>
      magnitudeOf(builder, narrow === wide ? value : floatToFloat(builder, wide, value));
    output(builder, "payoff", widened(payoff), amounts.payoff);
    output(builder, "square", widened(floatMultiply(builder, payoff, payoff, multipliers)), amounts.square);
  } else {
    const excess = builder.subtract(loss, attachment);
    const positive = builder.narrow(builder.mux(builder.less(excess, zero), zero, excess), builder.range(loss));
    const payoff = builder.narrow(capped(positive), wordsUpTo(amounts.payoff.most));
    output(builder, "payoff", payoff, amounts.payoff);
    output(builder, "square", exactProduct(builder, payoff, payoff, multipliers), amounts.square);
  }
  return builder.finish();
}
