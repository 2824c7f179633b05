import { BYTES, BYTES_PER_SECOND, HERTZ, SECONDS } from "../../spec/units.js";

export interface Quantity {
  readonly number: number;
  readonly unit: string;
}

const NUMBER = String.raw`(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const QUANTITY = new RegExp(
  String.raw`^([-+]?)(${NUMBER})(?:\s*\^\s*\(?([-+]?${NUMBER})\)?)?\s*(%|[\p{L}/][\p{L}/ ]*)?$`,
  "u",
);

/** A number or a power, and the unit as it is written: `2^-8`, `10%`, `1.5 GB/s`. */
export function readQuantity(text: string): Quantity | undefined {
  const match = QUANTITY.exec(text.trim());
  if (!match) return undefined;
  const [, sign, base, exponent = "1", unit = ""] = match;
  const size = Number(base.replaceAll("_", "")) ** Number(exponent);
  return Number.isFinite(size) ? { number: sign === "-" ? -size : size, unit } : undefined;
}

const BASE_UNITS = [
  ["Hz", HERTZ],
  ["s", SECONDS],
  ["B", BYTES],
  ["B/s", BYTES_PER_SECOND],
] as const;

/** The same, in the base unit of its kind where it has one. */
export function quantityOf(text: string): Quantity | undefined {
  const quantity = readQuantity(text);
  if (!quantity) return undefined;
  for (const [unit, sizes] of BASE_UNITS) {
    const size = sizes.get(quantity.unit);
    if (size) return { number: Number((quantity.number * size.toNumber()).toPrecision(15)), unit };
  }
  return quantity;
}
