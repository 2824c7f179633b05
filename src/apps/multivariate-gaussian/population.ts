import type { Mixing } from "../../precision/covariance/mixing.js";
import type { Spec } from "../app.js";

export interface VectorSpec extends Spec {
  readonly kind: "multivariate-gaussian";
  readonly seed: bigint;
  /** The user's text, one for each element. */
  readonly names: readonly string[];
  readonly mean?: readonly number[];
}

/** What `approximate(spec)` gives. */
export interface Approximated {
  readonly mixing: Mixing;
  /** The key `covariance` of design.json. */
  readonly description: object;
  readonly summary: readonly string[];
}
