import { z } from "zod";
import { designFileSchema } from "../../emit/design-file.js";
import { amount, resources } from "../../estimators/figure-schemas.js";

const resourceKind = resources.keyof();

const variedKey = z.object({
  /** A path in the spec, such as `budget.dsp`. */
  key: z.string(),
  /** As they are given to the spec. */
  values: z.array(z.string()),
  /** Where every value is a quantity: each as a number of `unit`, which may be empty. */
  numbers: z.array(z.number()).optional(),
  unit: z.string().optional(),
  scale: z.enum(["linear", "log"]).optional(),
});

/** `unit` is `s`, `items/s` or the like, without a prefix, and may be empty. */
const merit = z.object({
  name: z.string(),
  unit: z.string(),
  moreIsBetter: z.boolean(),
  basis: z.enum(["estimated", "proved"]),
});

const synthesis = z.discriminatedUnion("status", [
  z.object({
    status: z.literal("synthesised"),
    tool: z.string(),
    /** The most that any one top takes. */
    resources,
    overBudget: z.array(resourceKind),
  }),
  z.object({ status: z.literal("failed"), reason: z.string() }),
]);

/** By varied key: a number where the value is a plain one, else its text. */
const settings = z.record(z.string(), z.union([z.string(), z.number()]));

const point = z.discriminatedUnion("feasible", [
  z.object({
    settings,
    feasible: z.literal(true),
    pareto: z.boolean(),
    merit: z.number(),
    /** Estimated. */
    resources,
    budget: resources,
    /** The resource nearest to its budget, counting the margin for synthesis, and its estimate's share of it. */
    binding: resourceKind,
    bindingShare: amount,
    /** The largest proved bound of any output, for a kind that has one. */
    errorBound: amount.optional(),
    synthesis: synthesis.optional(),
    warnings: z.array(z.string()).optional(),
    design: designFileSchema,
  }),
  z.object({
    settings,
    feasible: z.literal(false),
    pareto: z.literal(false),
    reason: z.string(),
    /** Its job did not finish, so it may be feasible after all. */
    lost: z.literal(true).optional(),
  }),
]);

const answer = z.object({
  /** As the user wrote it. */
  target: z.string(),
  /** What was made least: a budget key, `device`, or `resources`. */
  least: z.string(),
  /** An index into `points`, or null where none reaches the target. */
  point: z.int().nonnegative().nullable(),
  /** The answer as a sentence. */
  text: z.string(),
});

/** sweep.json. Users keep these files: format 1 may gain optional keys, and nothing else may change. */
export const sweepFileSchema = z.object({
  format: z.literal(1),
  name: z.string(),
  kind: z.string(),
  varied: z.array(variedKey),
  merit,
  /** The last key varies fastest. A search leaves only the points that it tried. */
  points: z.array(point),
  answer: answer.optional(),
});

export type SweepResult = z.infer<typeof sweepFileSchema>;
export type SweepPoint = z.infer<typeof point>;
export type FeasiblePoint = Extract<SweepPoint, { feasible: true }>;
export type VariedKey = z.infer<typeof variedKey>;
export type Merit = z.infer<typeof merit>;
export type SweepAnswer = z.infer<typeof answer>;
export type PointSynthesis = z.infer<typeof synthesis>;
