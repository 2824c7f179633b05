import { z } from "zod";
import { amount, count } from "../../estimators/figure-schemas.js";

const design = z.object({
  arithmetic: z.enum(["float", "fixed"]),
  /** A float's, with its hidden bit. In fixed point, the bits of its range to which a term is proved right. */
  mantissa: count,
  exponent: count.optional(),
  density: count,
  /** Cores, and the problems a second that they solve. Both are estimates. */
  lanes: z.int().nonnegative(),
  problemsPerSecond: amount,
  /** Sampled: that of the output which is nearest to its tolerance. */
  rmsError: amount,
});

/** The key `quadrature` of design.json. The chosen design's `rmsError` is that on the fresh samples. */
export const describedQuadratureSchema = design.extend({
  rule: z.enum(["trapezoidal", "simpson", "sobol"]),
  /** Of one problem; in a recursion, of one with the most dates. */
  points: count,
  pointsPerLaneClock: amount,
  samples: count,
  freshSamples: count,
  outputs: z.record(
    z.string(),
    z.object({
      tolerance: amount,
      rmsError: amount,
      searchRmsError: amount,
      largestError: amount,
      /** The largest at a few corners of the ranges, which the search does not heed. */
      cornerError: amount.optional(),
      referenceDoubt: amount,
    }),
  ),
  /** The least density for each precision that could be the fastest, on the search's samples. */
  frontier: z.array(design),
  /** The same search in double precision, and the chosen design's rate over its. Absent where no such core fits. */
  double: design.optional(),
  gain: amount.optional(),
  evaluations: count,
  /** The formula of each word that the host sends. */
  scalars: z.record(z.string(), z.string()),
});

export type DescribedQuadrature = z.infer<typeof describedQuadratureSchema>;
export type DescribedPoint = z.infer<typeof design>;
