import { OFFSET_BITS } from "./words.js";

/** floor(offset × total / 2^OFFSET_BITS): where the comb's first tooth lies, below `total`. */
export const firstTooth = (offset: number, total: number): number =>
  Number((BigInt(offset) * BigInt(total)) >> BigInt(OFFSET_BITS));

/**
 * Systematic resampling (Kitagawa, 1996) in integers. With N weights that sum to W, child k has the first parent at
 * which N times the running sum exceeds `tooth` + kW. So a particle has floor or ceil of N·w/W children.
 */
export function resample(weights: ArrayLike<number>, total: number, tooth: number): Int32Array {
  const count = weights.length;
  const parents = new Int32Array(count);
  let [parent, lead] = [-1, -tooth];
  for (let child = 0; child < count; child++) {
    while (lead <= 0) lead += count * weights[++parent];
    parents[child] = parent;
    lead -= total;
  }
  return parents;
}
