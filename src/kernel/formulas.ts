import { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";
import type { KernelNode, NodeId } from "./kernel.js";

/** A graph of real arithmetic without feedback or `present` flags. Operands come before their users. */
export interface Formulas {
  readonly nodes: readonly KernelNode[];
  readonly spans: readonly (Span | undefined)[];
  /** The user's names. Two may share a node. */
  readonly lets: ReadonlyMap<string, NodeId>;
}

/** A number that may differ from one problem to the next: a column of `run`'s data, which defaults to `value`. */
export interface ProblemParameter {
  readonly name: string;
  /** The two are equal where a design is specialised to one value. */
  readonly low: Rational;
  readonly high: Rational;
  readonly value: Rational;
  /** It is exact at this many fraction bits. */
  readonly fraction?: number;
  /** The only values that it takes. Data gives one by its word, or by its number. */
  readonly choices?: ReadonlyMap<string, Rational>;
  /** It is a list of this many items, each in the range. `value` is then the first of the default `values`. */
  readonly list?: { readonly least: number; readonly most: number; readonly values: readonly Rational[] };
  readonly span: Span;
}

/** No name of the user's has a space. */
export const itemName = (list: string, item: number): string => `${list} ${item}`;
export const countName = (list: string): string => `${list} count`;

/** Each list as its count and `most` items, from 0. Items past the count repeat the last one. */
export function scalarParameters(parameters: readonly ProblemParameter[]): ProblemParameter[] {
  return parameters.flatMap(({ list, ...parameter }) => {
    if (!list) return [parameter];
    const { name, span } = parameter;
    const [low, high, value] = [list.least, list.most, list.values.length].map(Rational.fromNumber);
    const items = Array.from({ length: list.most }, (_, item) => ({
      ...parameter,
      name: itemName(name, item),
      value: list.values[Math.min(item, list.values.length - 1)],
    }));
    return [{ name: countName(name), low, high, value, fraction: 0, span }, ...items];
  });
}
