import { z } from "zod";
import { amount } from "../../estimators/figure-schemas.js";

const point = z.object({
  method: z.enum(["cholesky", "factor", "svd"]),
  multipliers: z.int().positive(),
  /** Over all entries, from the quantised coefficients. */
  mse: amount,
  varianceKept: amount,
});

/** The key `covariance` of design.json. */
export const describedCovarianceSchema = point.extend({
  size: z.int().positive(),
  rank: z.int().positive(),
  /** Of a coefficient, with its sign. */
  width: z.int().positive(),
  /** The least and the most share that any one element keeps. */
  elementVarianceKept: z.tuple([amount, amount]).readonly(),
  /** Each method at several counts, with coefficients of 18 bits. */
  curve: z.array(point),
});

export type DescribedCovariance = z.infer<typeof describedCovarianceSchema>;
