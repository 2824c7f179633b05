import { z } from "zod";
import { amount, resources } from "../../estimators/figure-schemas.js";

const format = z.object({ width: z.int().positive(), signed: z.boolean(), fraction: z.int() });

/** The bound is proved, for one step. */
const bounded = z.object({ name: z.string(), format, errorBound: amount, errorLimit: amount });

const configurations = z
  .array(z.object({ name: z.string(), lanes: z.record(z.string(), amount), estimate: resources }))
  .readonly();

/** The key `particleFilter` of design.json. */
export const describedFilterSchema = z.object({
  particles: z.int().positive(),
  lanes: z.int().positive().default(1),
  /** What kept more lanes out. `default` is the most for a spec without a budget, and `engine` the most for any. */
  lanesLimit: z.enum(["lanes", "default", "budget", "clock", "particles", "engine"]).default("default"),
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
  /** What the planner estimates for `steps` rows. It is of `top`, the static design, with every step at its slowest. */
  plan: z.object({
    steps: z.int().positive(),
    seconds: amount,
    staticSeconds: amount.nullable(),
    loads: amount,
    configurations,
    /** The fastest plan that reconfigures, where that makes room for more lanes. It is not emitted. */
    reconfigured: z
      .object({
        ...{ seconds: amount, loads: amount, configurations },
        /** Parts of `seconds`: the loads, and moving the context out and back at each but the first. */
        ...{ loadSeconds: amount, transferSeconds: amount, transferredBytes: amount },
        /** If not, the link is taken to be as fast as the configuration port. */
        isLinkStated: z.boolean(),
      })
      .optional(),
  }),
});

export type DescribedFilter = z.infer<typeof describedFilterSchema>;
