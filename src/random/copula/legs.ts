import { array, double, list, struct } from "../../emit/host/c-text.js";
import { Rational } from "../../numbers/rational.js";
import { decodeFloat, type FloatFormat } from "../../operators/float/format.js";
import type { Totals } from "./model.js";

/* From totals to prices. host/legs.c does the same operations in the same order, and so gives the same digits. */

export const LEG_COLUMNS = ["tranche", "step", "loss", "standard_error", "default_leg", "premium_leg"];
const DIGITS = 12;

export interface Terms {
  readonly paths: number;
  /** In currency. */
  readonly unit: number;
  /** Of the totals. */
  readonly float?: FloatFormat;
  readonly periods: readonly { readonly years: number; readonly discount: number }[];
  readonly tranches: readonly { readonly size: number; readonly spread: number }[];
}

/** In currency. The legs run up to and including the step. */
export interface PricedStep {
  readonly loss: number;
  readonly standardError: number;
  readonly defaultLeg: number;
  readonly premiumLeg: number;
}

/** The sum, and paths × squares - sum², which is exact for integers. */
function momentsOf({ sum, squares }: Totals, { paths, float }: Terms): [sum: number, scatter: number] {
  if (!float) return [Number(sum), Number(BigInt(paths) * squares - sum * sum)];
  const first = decodeFloat(float, sum);
  return [first, Math.max(0, paths * decodeFloat(float, squares) - first * first)];
}

/** By tranche, then by step. Losses and premiums are paid at the end of each period, premiums on what is then left. */
export function price(totals: readonly Totals[], terms: Terms): PricedStep[][] {
  const { paths, unit, periods } = terms;
  return terms.tranches.map(({ size, spread }, tranche) => {
    let [before, defaultLeg, premiumLeg] = [0, 0, 0];
    return periods.map(({ years, discount }, step) => {
      const [sum, scatter] = momentsOf(totals[tranche * periods.length + step], terms);
      const loss = (sum / paths) * unit;
      defaultLeg += discount * (loss - before);
      premiumLeg += spread * years * discount * Math.max(0, size - loss);
      before = loss;
      return { loss, standardError: (Math.sqrt(scatter / (paths - 1)) / paths) * unit, defaultLeg, premiumLeg };
    });
  });
}

export const legRows = (priced: readonly (readonly PricedStep[])[]): Rational[][] =>
  priced.flatMap((steps, tranche) =>
    steps.map(({ loss, standardError, defaultLeg, premiumLeg }, step) =>
      [tranche, step, loss, standardError, defaultLeg, premiumLeg].map(
        (value) => Rational.parse(value.toPrecision(DIGITS)) as Rational,
      ),
    ),
  );

/** A `pw_legs *`. */
export const legsTable = ({ paths, unit, periods, tranches }: Terms): string =>
  array("pw_legs", [
    struct({
      paths,
      unit: double(unit),
      periods: list(
        "pw_period",
        periods.map(({ years, discount }) => struct({ years: double(years), discount: double(discount) })),
      ),
      tranches: list(
        "pw_tranche",
        tranches.map(({ size, spread }) => struct({ size: double(size), spread: double(spread) })),
      ),
    }),
  ]);
