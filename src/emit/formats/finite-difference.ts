import { z } from "zod";
import { amount, count, resources } from "../../estimators/figure-schemas.js";

const formulas = z.record(z.string(), z.string());

/** An estimate. Without `error`, the caveat says why there is none. */
const discretisation = z.object({
  covers: z.enum(["all", "time step", "nothing"]),
  error: amount.optional(),
  atStatedValues: amount.optional(),
  timeStepError: amount.optional(),
  caveat: z.string().optional(),
  tolerance: amount.optional(),
});

/** The key `finiteDifference` of design.json. */
export const describedSolverSchema = z.object({
  class: z.enum(["constant", "time-variant", "space-variant", "time-space-variant"]),
  points: count,
  steps: count,
  /** What is computed outside the data path: the formula of each signal. */
  placement: z.object({ host: formulas, eachStep: formulas, tables: formulas }),
  /** The parameters that the core is built for, with their values. */
  specialisedTo: z.record(z.string(), z.number()),
  /** Proved. Where `hostChecks` is not empty, only for problems that pass those checks. */
  proof: z.object({
    norm: z.enum(["maximum", "least-squares", "sum", "slopes"]),
    range: z.tuple([z.number(), z.number()]),
    stepError: amount,
    amplification: amount,
    hostChecks: z.array(z.string()),
  }),
  discretisation: z.record(z.string(), discretisation),
  cores: count,
  lanesPerCore: count,
  lanes: count,
  memory: z.string(),
  /** The estimate for one data path. */
  lane: resources,
  /** Counted in clocks, at the spec's clock, with a link that takes a beat a clock. */
  nodesPerLaneClock: amount,
  problemsPerSecond: amount,
  latencySeconds: amount,
});

export type DescribedSolver = z.infer<typeof describedSolverSchema>;
