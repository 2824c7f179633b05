import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit, Net, Steadiness } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { capacityOf } from "../../numbers/format.js";
import { Interval } from "../../numbers/interval.js";
import { buildRowSum } from "../../operators/adder-tree.js";
import { productTerms } from "../../operators/multipliers.js";
import type { Row } from "../../operators/rows.js";
import { shiftRightSticky } from "../../operators/shifters.js";
import { technologyOf } from "../../precision/hardware.js";
import { alignmentOf, type MixerShape, productsOf, signedRange } from "./shape.js";

const integers = (width: number, signed = true) => ({ width, signed, fraction: 0 });

const anyWord = (builder: CircuitBuilder, name: string, width: number, signed = true, steady?: Steadiness): Net =>
  builder.input(name, capacityOf(integers(width, signed)), integers(width, signed), steady);

/** Sets the last bit where any was lost. That treats x and -x alike, needs no adder, and done twice is as done once. */
function roundToOdd(builder: CircuitBuilder, word: Net, amount: Net): Net {
  const { word: kept, sticky } = shiftRightSticky(builder, word, amount);
  return builder.concat(builder.shift(kept, -1), builder.or(builder.bit(kept, 0), sticky), 1);
}

const dropBits = (builder: CircuitBuilder, word: Net, bits: number): Net =>
  bits > 0 ? roundToOdd(builder, word, builder.constant(BigInt(bits))) : builder.shift(word, -bits);

function scaled(builder: CircuitBuilder, shape: MixerShape, scalar: Net, shift: Net): Net {
  builder.origin = { name: "scaled", description: "the scalar times its power of two, rounded to odd" };
  return roundToOdd(builder, dropBits(builder, scalar, alignmentOf(shape)), shift);
}

/** Exact. Every product takes multiplier blocks, if the budget has any. */
function productSum(builder: CircuitBuilder, pairs: readonly (readonly [Net, Net])[], target: Target): Net {
  const technology = technologyOf(target);
  const dsp = target.budget.dsp > 0;
  const operand = (net: Net) => {
    const { min, max } = builder.range(net);
    return { range: new Interval(Number(min), Number(max)), fraction: 0 };
  };
  const sumOf = (operands: readonly Net[], rows: readonly Row[]) =>
    buildRowSum(builder, operands, { rows, cut: 0, constant: 0n, chainLength: technology.addersPerStage });
  let level = pairs.map(([a, b]) =>
    sumOf([a, b], productTerms(operand(a), operand(b), { dsp, plain: dsp, innerFraction: 0 }, technology).rows),
  );
  while (level.length > 1) {
    level = level.flatMap((net, at, all) => (at % 2 ? [] : at + 1 < all.length ? builder.add(net, all[at + 1]) : net));
  }
  return level[0] ?? builder.constant(0n);
}

/** `normal` and `shift` give `held`. */
export function scaleCircuit(shape: MixerShape): Circuit {
  const builder = new CircuitBuilder();
  const [normal, shift] = [
    anyWord(builder, "normal", shape.normalBits),
    anyWord(builder, "shift", shape.shiftBits, false),
  ];
  builder.output("held", scaled(builder, shape, normal, shift), integers(shape.heldBits));
  return builder.finish();
}

/** One term of `svd`. It sums `v` times `normal` over a vector, and gives that, scaled, as `held` all through the next. */
export function gatherCircuit(shape: MixerShape, target: Target): Circuit {
  const builder = new CircuitBuilder();
  const [normal, v] = [anyWord(builder, "normal", shape.normalBits), anyWord(builder, "v", shape.width)];
  const [first, shift] = [
    anyWord(builder, "first", 1, false),
    anyWord(builder, "shift", shape.shiftBits, false, "port"),
  ];
  builder.origin = { name: "dot", description: "the sum of v times normal" };
  const product = productSum(builder, [[normal, v]], target);
  const total = builder.register(shape.scalar);
  // `first` comes every `size` items, so no more products than that are ever summed.
  builder.feed(
    total,
    builder.narrow(builder.add(builder.mux(first, builder.constant(0n), total), product), shape.scalar),
  );
  const fresh = scaled(builder, shape, total, shift);
  builder.origin = { name: "kept", description: "the scalar of the vector before" };
  const kept = builder.register(signedRange(shape.heldBits));
  const held = builder.mux(first, fresh, kept);
  builder.feed(kept, held);
  builder.output("held", held, integers(shape.heldBits));
  return builder.finish();
}

/** `element` is the rounded sum of `u0` times `held0` and so on, plus any `mean`. */
export function sumCircuit(shape: MixerShape, meanBits: number, outputBits: number, target: Target): Circuit {
  const builder = new CircuitBuilder();
  const pairs = Array.from(
    { length: productsOf(shape) },
    (_, at) => [anyWord(builder, `held${at}`, shape.heldBits), anyWord(builder, `u${at}`, shape.width)] as const,
  );
  builder.origin = { name: "mixed", description: "the sum of the products" };
  // Products that are made of several rows have looser ranges than their operands prove.
  const mixed = dropBits(builder, builder.narrow(productSum(builder, pairs, target), shape.sum), shape.droppedBits);
  builder.origin = { name: "centred", description: "with the mean" };
  builder.output(
    "element",
    meanBits > 0 ? builder.add(mixed, anyWord(builder, "mean", meanBits)) : mixed,
    integers(outputBits),
  );
  return builder.finish();
}
