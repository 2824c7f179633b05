import { productUp, sumUp } from "../numbers/doubles.js";
import { Interval } from "../numbers/interval.js";

/** More terms than this cost time and rarely cancel. */
const MOST_TERMS = 24;

const NO_SYMBOL = 2 ** 29;

/** Bounds, many times over, the relative rounding error of a sum of two products of doubles. */
const ROUNDING = 2 ** -49;
/** Bounds what underflow can lose. */
const UNDERFLOW = 1e-300;

/** Not below the sum of those magnitudes that are at most `limit`. */
function sumOfMagnitudes(values: readonly number[], limit: number): number {
  let sum = 0;
  for (const value of values) if (!(Math.abs(value) > limit)) sum += Math.abs(value);
  return values.length > 1 ? sum * (1 + 2 * values.length * Number.EPSILON) : sum;
}

/**
 * An affine form (Comba and Stolfi 1993): a sum of coefficients times symbols that each lie in [-1, 1], plus a value
 * in `rest`. Forms that share symbols are correlated. Rounding errors of the coefficients widen `rest`.
 */
export class Affine {
  /** Bounds the symbolic part. */
  private readonly radius: number;

  private constructor(
    readonly rest: Interval,
    /** Ascending. */
    private readonly symbols: readonly number[],
    private readonly coefficients: readonly number[],
  ) {
    this.radius = sumOfMagnitudes(coefficients, Infinity);
  }

  static of(range: Interval): Affine {
    return new Affine(range, [], []);
  }

  get range(): Interval {
    return this.rest.add(Interval.within(this.radius));
  }

  /** Names the uncertainty in `rest`, so that users of this form share it. `symbol` is above all in use. */
  withSymbol(symbol: number): Affine {
    const { rest, symbols, coefficients } = this.condensed();
    if (!rest.isFinite || !Number.isFinite(this.radius)) return Affine.of(Interval.ALL);
    if (rest.span === 0) return this;
    const centre = Interval.point(rest.middle);
    return new Affine(centre, [...symbols, symbol], [...coefficients, rest.subtract(centre).magnitude]);
  }

  private condensed(): Affine {
    if (this.symbols.length <= MOST_TERMS) return this;
    const sizes = new Float64Array(this.coefficients.length);
    for (let k = 0; k < sizes.length; k++) sizes[k] = Math.abs(this.coefficients[k]);
    const threshold = sizes.sort()[sizes.length - (3 * MOST_TERMS) / 4];
    const stays = (_: number, k: number): boolean => Math.abs(this.coefficients[k]) > threshold;
    const small = Interval.within(sumOfMagnitudes(this.coefficients, threshold));
    return new Affine(this.rest.add(small), this.symbols.filter(stays), this.coefficients.filter(stays));
  }

  /** This plus `factor` times `other`. */
  addScaled(other: Affine, factor: Interval): Affine {
    const { middle } = factor;
    const doubt = productUp(factor.subtract(Interval.point(middle)).magnitude, other.radius);
    return this.combine(1, other, middle, this.rest.add(other.rest.multiply(factor)).add(Interval.within(doubt)));
  }

  add(value: Interval): Affine {
    return new Affine(this.rest.add(value), this.symbols, this.coefficients);
  }

  multiply(other: Affine): Affine {
    const [a, b] = [this.rest.middle, other.rest.middle];
    if (!Number.isFinite(a) || !Number.isFinite(b)) return Affine.of(Interval.ALL);
    const loose = (form: Affine, middle: number, by: Affine): Interval =>
      form.rest.subtract(Interval.point(middle)).scale(by.radius);
    const linear = Interval.within(sumUp(loose(this, a, other).magnitude, loose(other, b, this).magnitude));
    return this.combine(b, other, a, this.rest.multiply(other.rest).add(linear).add(this.quadraticPart(other)));
  }

  /** Holds the product of the two forms' symbolic parts. A symbol times itself is never negative. */
  private quadraticPart(other: Affine): Interval {
    const most = productUp(this.radius, other.radius);
    if (this === other) return new Interval(0, most);
    let [positive, negative] = [0, 0];
    this.forShared(other, (x, y) => {
      if (x * y > 0) positive += x * y;
      else negative -= x * y;
    });
    const sure = 1 - 2 ** -40;
    return new Interval(0 - sumUp(most, -positive * sure), sumUp(most, -negative * sure)).add(
      Interval.within(UNDERFLOW),
    );
  }

  /** The factor that makes a multiple of `other` nearest to this form. */
  slopeAlong(other: Affine): number {
    let dot = 0;
    this.forShared(other, (x, y) => {
      dot += x * y;
    });
    const slope = dot / other.coefficients.reduce((sum, value) => sum + value * value, 0);
    return Number.isFinite(slope) ? slope : 0;
  }

  private forShared(other: Affine, visit: (mine: number, theirs: number) => void): void {
    let j = 0;
    this.symbols.forEach((symbol, i) => {
      while (j < other.symbols.length && other.symbols[j] < symbol) j++;
      if (other.symbols[j] === symbol) visit(this.coefficients[i], other.coefficients[j]);
    });
  }

  private combine(myFactor: number, other: Affine, theirFactor: number, rest: Interval): Affine {
    const symbols: number[] = [];
    const coefficients: number[] = [];
    let size = 0;
    const [myCount, theirCount] = [this.symbols.length, other.symbols.length];
    for (let i = 0, j = 0; i < myCount || j < theirCount; ) {
      const mySymbol = i < myCount ? this.symbols[i] : NO_SYMBOL;
      const theirSymbol = j < theirCount ? other.symbols[j] : NO_SYMBOL;
      const symbol = Math.min(mySymbol, theirSymbol);
      const mine = mySymbol === symbol ? myFactor * this.coefficients[i++] : 0;
      const theirs = theirSymbol === symbol ? theirFactor * other.coefficients[j++] : 0;
      size += Math.abs(mine) + Math.abs(theirs);
      if (mine + theirs === 0) continue;
      symbols.push(symbol);
      coefficients.push(mine + theirs);
    }
    if (!Number.isFinite(size)) return Affine.of(Interval.ALL);
    return new Affine(rest.add(Interval.within(size * ROUNDING + UNDERFLOW)), symbols, coefficients);
  }
}
