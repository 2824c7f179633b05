import { z } from "zod";
import { amount, count, resources } from "../../estimators/figure-schemas.js";

const sampled = z.object({ value: z.number(), standardError: amount });

/** `cdo` in design.json. */
export const describedCdoSchema = z.object({
  ...{ assets: count, steps: count, factors: count, paths: count, cores: count, trancheUnits: count },
  ...{ seed: z.string(), generator: z.string(), money: z.string() },
  /** The currency that 1 stands for in `out_sum`. */
  unit: amount,
  ...{ lossBits: count, sumBits: count, squaresBits: count },
  /** In currency; null for floats. */
  roundingBound: amount.nullable(),
  /** In standard deviations. */
  levelBound: amount,
  thresholdBound: amount,
  pathClocks: count,
  seconds: amount,
  coreEstimate: resources,
  /** Behind the figures of `tranches`. But for that of `loss`, their standard errors are upper bounds. */
  sampledPaths: count,
  tranches: z.array(
    z.object({
      ...{ attachment: amount, detachment: amount, spread: amount },
      ...{ loss: sampled, defaultLeg: sampled, premiumLeg: sampled, fairSpread: sampled.nullable() },
    }),
  ),
});

export type DescribedCdo = z.infer<typeof describedCdoSchema>;
