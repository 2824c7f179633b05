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
