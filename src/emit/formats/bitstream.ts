import { z } from "zod";
import { amount, count, resources } from "../../estimators/figure-schemas.js";

/** Estimated for a whole top. `area` is in LUT equivalents. */
const cost = z.object({
  estimate: resources,
  area: amount,
  clocks: count,
});

const schedule = z.object({ method: z.string(), source: z.string().optional(), length: count, lanes: count });

/** `bitstream` in design.json. */
export const describedBitstreamSchema = z.object({
  ...schedule.shape,
  ...cost.shape,
  sourceBits: z.array(count),
  /** The first bits of each stream, which are not counted while a divider settles. */
  warmUp: z.int().nonnegative(),
  /** Those that no gate can make, and that are worked out from the input words before any stream. */
  binaryComparisons: count.optional(),
  outputs: z.record(
    z.string(),
    z.object({
      /** How the output's `errorBound` was proved. */
      proof: z.string(),
      mean: z
        .object({ value: amount, limit: amount, basis: z.enum(["exhaustive", "sampled"]), cases: count })
        .optional(),
    }),
  ),
  /** The least design of each other method that meets the limits. */
  others: z.array(schedule.extend(cost.shape)),
  /** Absent where fixed point cannot be built to the same limits. */
  fixedPoint: cost.optional(),
  /** Fixed point at the spec's `interval`, where sharing multipliers makes it smaller. */
  sharedFixedPoint: cost.optional(),
});

export type DescribedBitstream = z.infer<typeof describedBitstreamSchema>;
export type DescribedStreamCost = z.infer<typeof cost>;
