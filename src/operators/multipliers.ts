import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import type { Coefficient } from "./coefficient.js";
import type { Operand, Technology } from "./operator.js";
import type { Terms } from "./rounded-sum.js";
import {
  constantField,
  type Field,
  logicBits,
  logicRows,
  multiplyRow,
  operandField,
  type Row,
  shiftedRows,
  signedWidth,
  tile,
} from "./rows.js";

interface MultiplierStyle {
  readonly dsp: boolean;
  /** Full products written with `*`, as a designer would by hand. */
  readonly plain: boolean;
  /** The fraction bits that the sum will keep of each row. */
  readonly innerFraction: number;
}

/** A piece of a wide product goes to LUTs where its rows have no more bits than this. */
const DSP_WORTH_LUTS = 60;
/** The same for its most significant piece, which is given a block when asked unless synthesis would not use one. */
const LEAST_DSP_LUTS = 20;

export function productTerms(left: Operand, right: Operand, style: MultiplierStyle, technology: Technology): Terms {
  const [a, b] = [operandField(0, left), operandField(1, right)];
  return { rows: productRows(a, b, style, technology), error: Interval.ZERO };
}

/**
 * The operand at `position` times a constant. The constant is rounded to `coefficientFraction` bits or, without it,
 * to what matters at the style's inner fraction.
 */
export function scaledTerms(
  position: number,
  operand: Operand,
  coefficient: Coefficient,
  style: MultiplierStyle & { readonly coefficientFraction?: number },
  technology: Technology,
): Terms {
  const field = operandField(position, operand);
  const { range } = operand;
  if (range.isZero) return { rows: [], error: Interval.ZERO };
  if (coefficient.isPowerOfTwo)
    return { rows: shiftedRows(field, coefficient.signedDigits(0).digits), error: Interval.ZERO };
  if (style.coefficientFraction === undefined) {
    const tolerance = powerOfTwo(-style.innerFraction) / Math.max(range.span, range.magnitude);
    const { digits, error } = coefficient.signedDigits(tolerance);
    if (!style.dsp || digits.length < 3) return { rows: shiftedRows(field, digits), error: error.multiply(range) };
  }
  const wanted = style.coefficientFraction ?? dspCoefficientFraction(field, range, coefficient, style, technology);
  const fraction = Math.min(wanted, coefficient.exactFraction);
  const { word, error } = coefficient.rounded(fraction);
  const rows = word === 0n ? [] : productRows(field, constantField(word, -fraction), style, technology);
  return { rows, error: error.multiply(range) };
}

/** What the accuracy needs, or all that the block's other port takes, as those bits are free. */
function dspCoefficientFraction(
  field: Field,
  range: Interval,
  coefficient: Coefficient,
  style: MultiplierStyle,
  { dspWidths: [wide, narrow], multipliersInLogic }: Technology,
): number {
  const port = multipliersInLogic ? 4 : signedWidth(field) <= narrow ? wide : narrow;
  return Math.max(style.innerFraction + exponentOf(range.magnitude), port - 2 - exponentOf(coefficient.enclosure.lo));
}

function productRows(a: Field, b: Field, style: MultiplierStyle, technology: Technology): Row[] {
  const cut = -style.innerFraction;
  /** The cheaper of the two ways to make rows from a pair, with its size. */
  const inLogic = (x: Field, y: Field) => {
    const [straight, swapped] = [logicBits(x, y, cut), typeof y.source === "bigint" ? Infinity : logicBits(y, x, cut)];
    return { luts: Math.min(straight, swapped), rows: () => (swapped < straight ? logicRows(y, x) : logicRows(x, y)) };
  };
  if (!style.dsp && !style.plain) return inLogic(a, b).rows();

  const tiled = (widthA: number, widthB: number) => {
    const pieces: ReturnType<typeof inLogic>[] = [];
    for (const x of tile(a, widthA)) {
      for (const y of tile(b, widthB)) {
        const block = { luts: DSP_WORTH_LUTS, rows: () => [multiplyRow(x, y, style.dsp)] };
        const logic = inLogic(x, y);
        pieces.push(
          style.plain || block.luts < logic.luts || (pieces.length === 0 && logic.luts > LEAST_DSP_LUTS)
            ? block
            : logic,
        );
      }
    }
    return { luts: pieces.reduce((sum, { luts }) => sum + luts, 0), pieces };
  };
  const [wide, narrow] = style.dsp
    ? technology.dspWidths
    : [technology.lutMultiplierWidth, technology.lutMultiplierWidth];
  const [first, second] = [tiled(wide, narrow), tiled(narrow, wide)];
  return (second.luts < first.luts ? second : first).pieces.flatMap(({ rows }) => rows());
}
