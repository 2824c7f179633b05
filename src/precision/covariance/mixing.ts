/** One coefficient for each element: its word, which fits `width` bits with its sign, times 2^-fraction. */
export interface QuantisedVector {
  readonly words: Int32Array;
  readonly fraction: number;
}

/** How a vector of `size` correlated elements is made from independent standard normals, at one element a clock. */
export type Mixing = { readonly size: number; readonly width: number } & (
  | /** The sum over the terms of u (v · r), for one r of `size` normals. Two multipliers a term. */
  { readonly method: "svd"; readonly terms: readonly { readonly u: QuantisedVector; readonly v: QuantisedVector }[] }
  /** The sum of each column times a normal of its own, plus each element's `noise` times a fresh one. A multiplier each. */
  | {
      readonly method: "factor" | "cholesky";
      readonly columns: readonly QuantisedVector[];
      readonly noise?: QuantisedVector;
    }
);

export const multipliersOf = (mixing: Mixing): number =>
  mixing.method === "svd" ? 2 * mixing.terms.length : mixing.columns.length + Number(mixing.noise !== undefined);
