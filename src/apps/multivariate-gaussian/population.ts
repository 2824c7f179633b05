import type { Spec } from "../app.js";

export interface VectorSpec extends Spec {
  readonly kind: "multivariate-gaussian";
  readonly seed: bigint;
  /** The user's text, one for each element. */
  readonly names: readonly string[];
  readonly mean?: readonly number[];
}
