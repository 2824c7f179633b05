import { exponentOf } from "../../numbers/doubles.js";
import { lesser, Rational } from "../../numbers/rational.js";
import { type FloatFormat, floatWidth, nearestFloat, onesOf } from "../../operators/float/format.js";
import type { Amount, Amounts } from "../../random/copula/circuits.js";
import type { Pool } from "./pool.js";
import type { MoneyFormat } from "./schema.js";

const SINGLE: FloatFormat = { mantissa: 24, exponent: 8 };
const DOUBLE: FloatFormat = { mantissa: 53, exponent: 11 };
const FLOATS = { single: [SINGLE, SINGLE], double: [DOUBLE, DOUBLE], "single-double": [SINGLE, DOUBLE] } as const;

/** The most units that a pool may lose for its unit to be an exact one. */
const MOST_EXACT_UNITS = Rational.of(1n << 52n);
/** Otherwise the unit is a power of two, of which the pool can lose under 2^42. Then no single overflows either. */
const SCALED_BITS = 42;
/** A float below this many units is taken as 0, so that no square underflows. */
const LEAST_FLOAT = 2 ** -30;
/** Rounding moves an amount of fewer units by 0.05% or more. */
const FEW_UNITS = 1000;

/** A pool's money in units, and the words that hold it. */
export interface Money {
  readonly unit: Rational;
  readonly losses: readonly number[];
  readonly tranches: readonly { readonly attachment: number; readonly size: number }[];
  readonly amounts: Amounts;
  /** In currency, as stated. */
  readonly sizes: readonly number[];
  /** The most that rounding moves a tranche's loss on any path, in currency. Not known for floats. */
  readonly roundingBound?: number;
  /** In currency: the least loss or size of a tranche, where rounding to units moves one noticeably. */
  readonly slighted?: number;
}

const sumOf = (values: readonly Rational[]) => values.reduce((sum, value) => sum.add(value));

/** The greatest amount that divides them all, unless `total` holds too many of it. */
function exactUnit(values: readonly Rational[], total: Rational): Rational | undefined {
  let unit = total;
  for (const value of values) {
    unit = unit.divide(Rational.of(value.divide(unit).denominator));
    if (total.divide(unit).compare(MOST_EXACT_UNITS) > 0) return undefined;
  }
  return unit;
}

/**
 * Integer words cannot overflow: a loss is at most the sum of all the assets' losses, a payoff at most the largest
 * tranche, and a total at most `paths` of those.
 */
export function moneyOf({ assets, tranches }: Pool, format: MoneyFormat, paths: number): Money {
  const notional = sumOf(assets.map((asset) => asset.notional));
  const losses = assets.map((asset) => asset.notional.multiply(Rational.ONE.subtract(asset.recovery)));
  // A pool that can lose nothing still needs a unit.
  const total = losses.some(({ sign }) => sign > 0) ? sumOf(losses) : notional;
  const sizes = tranches.map(({ attachment, detachment }) => detachment.subtract(attachment).multiply(notional));
  // No payoff changes if either is cut to what the pool can lose.
  const terms = tranches.map(({ attachment }, at) => [
    lesser(attachment.multiply(notional), total),
    lesser(sizes[at], total),
  ]);
  const exact = format === "integer" ? exactUnit([...losses, ...terms.flat()], total) : undefined;
  const unit = exact ?? Rational.fixed(1n, SCALED_BITS - 1 - exponentOf(total.toNumber()));
  const inUnits = (round: (units: Rational) => number) => ({
    unit,
    sizes: sizes.map((size) => size.toNumber()),
    losses: losses.map((loss) => round(loss.divide(unit))),
    tranches: terms.map(([attachment, size]) => ({
      attachment: round(attachment.divide(unit)),
      size: round(size.divide(unit)),
    })),
  });

  if (format !== "integer") {
    const [loss, wide] = FLOATS[format].map((float): Amount => ({ most: onesOf(floatWidth(float) - 1), float }));
    return {
      ...inUnits((units) => (units.toNumber() < LEAST_FLOAT ? 0 : nearestFloat(FLOATS[format][0], units))),
      amounts: { loss, payoff: wide, square: wide, payoffTotal: wide, squareTotal: wide },
    };
  }
  const words = inUnits((units) => Number(units.round()));
  const largest = Math.max(1, ...words.tranches.map(({ size }) => size));
  const loss = Math.max(
    words.losses.reduce((sum, each) => sum + each),
    largest,
    ...words.tranches.map(({ attachment }) => attachment),
  );
  const [payoff, count] = [BigInt(largest), BigInt(paths)];
  const least = [...losses, ...sizes].filter(({ sign }) => sign > 0).reduce(lesser);
  return {
    ...words,
    slighted: !exact && least.divide(unit).toNumber() < FEW_UNITS ? least.toNumber() : undefined,
    amounts: {
      ...{ loss: { most: BigInt(loss) }, payoff: { most: payoff }, square: { most: payoff ** 2n } },
      ...{ payoffTotal: { most: count * payoff }, squareTotal: { most: count * payoff ** 2n } },
    },
    // Half a unit for each asset, and for the attachment. The size's half matters only where those do not.
    roundingBound: exact ? 0 : ((assets.length + 1) / 2) * unit.toNumber(),
  };
}
