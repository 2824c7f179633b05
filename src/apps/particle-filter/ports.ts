import { type Format, formatHolding } from "../../numbers/format.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import type { Datapath } from "../../precision/datapath.js";
import type { InputColumn } from "../app.js";
import type { Observation } from "./filter.js";

/** How a real observation becomes a word. */
export interface ObservationPort {
  readonly observation: Observation;
  readonly format: Format;
  readonly words: IntegerRange;
  readonly rounding: "nearest" | "down";
}

export const wordOf = (value: Rational, fraction: number, rounding: ObservationPort["rounding"]): bigint =>
  rounding === "down" ? value.floor(fraction) : value.round(fraction);

/** Where kernels want it at different widths, it comes rounded down with a bit more, and each rounds that to nearest. */
export function observationPort(observation: Observation, datapaths: readonly Datapath[]): ObservationPort {
  const { name, low, high, fraction: exact } = observation;
  const wanted = datapaths.flatMap(({ inputs }) => inputs.filter((each) => each.name === name));
  const fractions = [...new Set(wanted.map(({ format }) => format.fraction))];
  const rounding = exact === undefined && fractions.length > 1 ? "down" : "nearest";
  const fraction = exact ?? (rounding === "down" ? Math.max(...fractions) + 1 : (fractions[0] ?? 0));
  const words =
    exact === undefined
      ? { min: wordOf(low, fraction, rounding), max: wordOf(high, fraction, rounding) }
      : { min: low.ceil(exact), max: high.floor(exact) };
  return { observation, format: formatHolding(words, fraction), words, rounding };
}

export function columnOf({ name, low, high, fraction, mayBeEmpty }: Observation): InputColumn {
  const least = fraction === undefined ? low : Rational.fixed(low.ceil(fraction), fraction);
  return { name, low, high, fraction, ...(mayBeEmpty && { whenEmpty: least }) };
}
