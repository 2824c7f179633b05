import type { Resources } from "../estimators/resources.js";
import { powerOfTwo, sumDown, sumUp } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import { buildRowSum } from "./adder-tree.js";
import type { Coefficient } from "./coefficient.js";
import type { Operator, Technology } from "./operator.js";
import { type Row, rowWidth, signedWidth } from "./rows.js";

export interface Rounding {
  /** At most this many fraction bits in the result: fewer where fewer are exact. */
  readonly fraction: number;
  /** Each row loses its bits beyond this many before it is added. Infinite to keep all. */
  readonly innerFraction: number;
  /** Adds the constant that centres the error on zero. With no row truncated, that is rounding to nearest, ties up. */
  readonly nearest: boolean;
  /** Asks for the shallowest tree, whenever the operands arrive. */
  readonly inLoop?: boolean;
}

/** The rows of a sum, and by how much they already exceed the terms that they stand for. */
export interface Terms {
  readonly rows: readonly Row[];
  readonly error: Interval;
}

/** Adds rows and a constant, and rounds once. Every fixed-point sum and product is one of these. */
export function roundedSum(terms: Terms, constant: Coefficient, rounding: Rounding, technology: Technology): Operator {
  const cutLimit = powerOfTwo(-rounding.innerFraction);
  const rows: Row[] = [];
  let { error } = terms;
  let rowFraction = -Infinity;
  for (const row of terms.rows) {
    // Leaving out a row this small does no more harm than truncating it.
    if (row.values.magnitude <= cutLimit && row.values.span <= cutLimit) error = error.subtract(row.values);
    else {
      rows.push(row);
      rowFraction = Math.max(rowFraction, -row.weight);
    }
  }
  const exactFraction = Math.max(rowFraction, constant.exactFraction);
  const fraction = Math.min(rounding.fraction, exactFraction === -Infinity ? 0 : exactFraction);
  const innerFraction = Math.max(fraction, Math.min(rounding.innerFraction, rowFraction));
  const cut = -innerFraction;
  const unit = powerOfTwo(cut);

  const offset = constant.rounded(innerFraction);
  error = error.add(truncationError(rows, cut)).add(offset.error);
  error = error.add(new Interval(sumDown(unit, -powerOfTwo(-fraction)), 0));
  const bias = rounding.nearest && rows.length > 0 ? centringBias(error, unit, innerFraction - fraction) : 0;
  const chainLength = Math.min(8, Math.max(2, 2 * technology.addersPerStage));
  const addsConstant = offset.word !== 0n || Math.abs(bias) >= rows.length;
  return {
    fraction,
    innerFraction,
    error: error.add(Interval.point(bias * unit)),
    cost: forecast(rows, cut, addsConstant, chainLength, technology),
    build: (builder, operands) => {
      const sum = buildRowSum(builder, operands, {
        rows,
        cut,
        constant: offset.word + BigInt(bias),
        chainLength,
        inLoop: rounding.inLoop,
      });
      return builder.shift(sum, fraction - innerFraction);
    },
  };
}

/** In units of the cut. Half a last place is preferred where it does as well, as it has a single set bit. */
function centringBias(error: Interval, unit: number, droppedBits: number): number {
  const best = Math.round(-error.middle / unit);
  const half = powerOfTwo(droppedBits - 1);
  return droppedBits > 8 && Math.abs(best - half) < half / 256 ? half : best;
}

function truncationError(rows: readonly Row[], cut: number): Interval {
  const unit = powerOfTwo(cut);
  let under = 0;
  let over = 0;
  for (const row of rows) {
    if (row.weight >= cut) continue;
    const dropped = sumUp(unit, -powerOfTwo(row.weight));
    if (row.kind === "booth") over = sumUp(over, unit);
    else if (row.kind === "word" && row.negative) over = sumUp(over, dropped);
    else under = sumUp(under, dropped);
  }
  return new Interval(0 - under, over);
}

/** LUTs of a `*` left to synthesis, for each pair of operand bits. */
const PLAIN_MULTIPLIER_LUTS = 2.3;

function forecast(
  rows: readonly Row[],
  cut: number,
  addsConstant: boolean,
  chainLength: number,
  technology: Technology,
): Resources {
  let [boothBits, booths, addendBits, widest, multiplierLuts, dsp] = [0, 0, 0, 0, 0, 0];
  for (const row of rows) {
    const width = rowWidth(row, cut);
    if (row.kind === "booth") {
      booths++;
      boothBits += width + (row.weight >= cut ? 2 : 1);
      continue;
    }
    addendBits += width + 1;
    widest = Math.max(widest, width + 1);
    if (row.kind !== "multiply") continue;
    if (row.dsp) dsp++;
    else multiplierLuts += PLAIN_MULTIPLIER_LUTS * signedWidth(row.left) * bitsThatCost(row);
  }
  const chains = Math.ceil(booths / chainLength);
  const joinBits = booths === 0 ? 0 : (boothBits / booths) * (chains - (widest > 0 ? 0 : 1));
  const adderBits = boothBits + joinBits + addendBits - widest;
  // Adding a constant takes a carry chain, but few LUTs.
  const constantBits = addsConstant && booths === 0 ? widest : 0;
  return {
    lut: adderBits + boothBits * ((technology.boothBitLuts ?? 1) - 1) + multiplierLuts + constantBits / 4,
    ff: (adderBits + constantBits) / technology.addersPerStage,
    dsp,
    bram: 0,
  };
}

/** About half the bits of a constant are zero, and need no row. */
function bitsThatCost({ right }: Extract<Row, { kind: "multiply" }>): number {
  return signedWidth(right) / (typeof right.source === "bigint" ? 3 : 1);
}
