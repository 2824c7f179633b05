import { z } from "zod";
import { amount, resources } from "../../estimators/figure-schemas.js";

const format = z.object({ width: z.int().positive(), signed: z.boolean(), fraction: z.int() });

/** The bound is proved, for one step. */
const bounded = z.object({ name: z.string(), format, errorBound: amount, errorLimit: amount });

/** The key `particleFilter` of design.json. */
export const describedFilterSchema = z.object({
  particles: z.int().positive(),
  seed: z.string(),
  /** At worst, without stalls. */
  clocksPerStep: amount,
  state: z.array(bounded).readonly(),
  logLikelihood: bounded,
  weight: bounded,
  outputs: z.array(bounded).readonly(),
  observations: z.array(
    z.object({ name: z.string(), format, rounding: z.enum(["nearest", "down"]), mayBeEmpty: z.boolean() }),
  ),
  /** Comparisons of computed values, each proved right where its sides differ by more than `margin`. */
  comparisons: z.array(z.object({ line: z.int().optional(), margin: amount })),
  /** Estimated. */
  stages: z.record(z.string(), resources),
  /** What the planner estimates for `steps` rows. `top` is the static design, whichever is the faster. */
  plan: z.object({
    steps: z.int().positive(),
    seconds: amount,
    staticSeconds: amount.nullable(),
    loads: amount,
    configurations: z
      .array(z.object({ name: z.string(), lanes: z.record(z.string(), amount), estimate: resources }))
      .readonly(),
  }),
});

export type DescribedFilter = z.infer<typeof describedFilterSchema>;
