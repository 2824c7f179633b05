import { z } from "zod";

const qualityRow = z.object({
  test: z.enum([
    "chi-square",
    "pairs",
    "kolmogorov-smirnov",
    "tail-mass",
    "forced-tail",
    "stream-correlation",
    "serial-correlation",
    "linear-complexity",
  ]),
  /** For a reader. Where a row has several parts, it names the worst, whose statistic is the one given. */
  name: z.string(),
  samples: z.int().nonnegative(),
  statistic: z.number(),
  /** Of the whole row: it allows for the number of parts. */
  pValue: z.number().min(0).max(1),
  verdict: z.enum(["pass", "fail", "expected-failure"]),
});

/** Statistical tests of a generator's model. Every figure is sampled. */
export const qualityReportSchema = z.object({
  /** Whether no row has the verdict `fail`. */
  passed: z.boolean(),
  /** A row fails with a p-value below this. */
  threshold: z.number().positive(),
  rows: z.array(qualityRow),
  /** Uniform words count as fractions of 1. For Gaussian values, the outermost bins also hold all that lies beyond. */
  histogram: z.array(
    z.object({ from: z.number(), to: z.number(), count: z.int().nonnegative(), expected: z.number().nonnegative() }),
  ),
});

export type QualityReport = z.infer<typeof qualityReportSchema>;
export type QualityRow = z.infer<typeof qualityRow>;

const claim = z.object({ value: z.number(), basis: z.enum(["proved", "sampled", "estimated", "quoted"]) });

const generator = z.object({
  generator: z.string(),
  settings: z.record(z.string(), z.union([z.string(), z.number()]).optional()),
  lanes: z.int().positive(),
  streams: z.int().positive(),
  /** Each beat has `values` of this width. */
  width: z.int().positive(),
  values: z.int().positive(),
  beatsPerClock: z.number().positive(),
  startClocks: z.number().nonnegative(),
  periodLog2: claim,
  isLinear: z.boolean(),
  tailReach: claim.optional(),
  accuracy: claim.optional(),
  tableBits: z.number().optional(),
  estimate: z.object({ lut: z.number(), ff: z.number(), dsp: z.number(), bram: z.number() }),
});

/** The key `random` of design.json. */
export const describedRandomSchema = generator.extend({
  distribution: z.enum(["uniform", "gaussian"]),
  /** In decimal. A fixed sequence, such as Sobol's, has neither this nor `quality`. */
  seed: z.string().optional(),
  quality: qualityReportSchema.optional(),
  /** Under `generator: auto`, the best of each generator, the chosen one first. `fault` says why one will not do. */
  comparison: z.array(generator.partial().extend({ generator: z.string(), fault: z.string().optional() })).optional(),
});

export type DescribedGenerator = z.infer<typeof generator>;
export type DescribedRandom = z.infer<typeof describedRandomSchema>;
