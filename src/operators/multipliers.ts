import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";
import type { Coefficient } from "./coefficient.js";
import type { Operand, Technology } from "./operator.js";
import type { Terms } from "./rounded-sum.js";
import {
  constantField,
  type Field,
  logicRows,
  multiplyRow,
  operandField,
  type Row,
  rowWidth,
  shiftedRows,
  signedWidth,
  tile,
} from "./rows.js";

export interface MultiplierStyle {
  readonly dsp: boolean;
  /** Full products written with `*`, as a designer would by hand. */
  readonly plain: boolean;
  /** The fraction bits that the sum will keep of each row. */
  readonly innerFraction: number;
}

/** A piece of a wide product goes to LUTs where its rows have no more bits than this. */
const DSP_WORTH_LUTS = 50;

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
  { dspWidths: [wide, narrow] }: Technology,
): number {
  const port = signedWidth(field) <= narrow ? wide : narrow;
  return Math.max(style.innerFraction + exponentOf(range.magnitude), port - 2 - exponentOf(coefficient.enclosure.lo));
}

function productRows(a: Field, b: Field, style: MultiplierStyle, technology: Technology): Row[] {
  const cut = -style.innerFraction;
  const bitsIn = (rows: readonly Row[]): number =>
    rows.reduce((sum, row) => sum + (row.kind === "multiply" ? DSP_WORTH_LUTS : 0) + rowWidth(row, cut), 0);
  const cheaper = (first: Row[], second: Row[]): Row[] => (bitsIn(second) < bitsIn(first) ? second : first);
  const inLogic = (x: Field, y: Field): Row[] =>
    typeof y.source === "bigint" ? logicRows(x, y) : cheaper(logicRows(x, y), logicRows(y, x));
  if (!style.dsp && !style.plain) return inLogic(a, b);

  const tiled = (widthA: number, widthB: number): Row[] =>
    tile(a, widthA).flatMap((x) =>
      tile(b, widthB).flatMap((y) => {
        const block = [multiplyRow(x, y, style.dsp)];
        return style.plain ? block : cheaper(block, inLogic(x, y));
      }),
    );
  if (!style.dsp) return tiled(technology.lutMultiplierWidth, technology.lutMultiplierWidth);
  const [wide, narrow] = technology.dspWidths;
  return cheaper(tiled(wide, narrow), tiled(narrow, wide));
}
