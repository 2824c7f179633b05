import { z } from "zod";
import { amount, resources } from "../estimators/figure-schemas.js";
import type { Step } from "./plan.js";

const name = z.string().min(1);
const rate = z.number().positive();
const count = rate.refine(Number.isInteger, "expected a whole number");
const digits = z.string().regex(/^\d+$/);
const sizes = z.object({ min: amount, max: amount });

const load = z.object({ kind: z.literal("load"), configuration: name, context: z.array(name).readonly() });

const step: z.ZodType<Step> = z.lazy(() =>
  z.discriminatedUnion("kind", [
    load,
    z.object({ kind: z.literal("run"), segment: z.int().nonnegative(), times: count }),
    z.object({
      kind: z.literal("repeat"),
      count,
      body: z.array(step),
      between: load.optional(),
      runTime: z.object({ count: name, scale: z.int(), offset: z.int() }).optional(),
    }),
  ]),
);

const source = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("memory"), array: name }),
  z.object({ kind: z.literal("stream"), array: name, call: z.int().nonnegative(), output: z.int().nonnegative() }),
]);

const call = z.object({
  function: name,
  instance: z.int().nonnegative(),
  inputs: z.array(source).readonly(),
  outputs: z.array(z.object({ array: name, store: z.boolean() })).readonly(),
});

const configuration = z.object({
  name,
  lanes: z.record(name, count),
  instances: z.record(name, count),
  estimate: resources,
});

const partitionOf = <Amount extends z.ZodType>(loads: Amount, part: Amount) =>
  z.object({
    configurations: z.array(name).min(1),
    // With either key the timeline is an ordinary one, which also gives the right results with full loads on one device.
    regions: count.optional(),
    devices: count.optional(),
    loads,
    // fixedSeconds + size × secondsPerItem + the sum over waits of times × max(0, seconds − size × secondsPerItem)
    cost: z.object({
      fixedSeconds: part,
      secondsPerItem: part,
      waits: z
        .array(z.object({ times: part, seconds: part, secondsPerItem: part }))
        .readonly()
        .optional(),
    }),
    timeline: z.array(step).readonly(),
  });

const partition = partitionOf(count, amount);

/** The sum over its terms of `factor` times each count named. */
const formula = z.array(z.object({ factor: z.number(), counts: z.array(name).readonly() })).readonly();
const countedPartition = partitionOf(formula, formula);

/** A host takes the one case whose `ranges` hold its counts, and of its `partitions` the first with the least cost. */
const runTime = z.object({
  counts: z.record(name, sizes.extend({ value: amount })),
  everyCountSearched: z.boolean(),
  cases: z.array(
    z.object({
      ranges: z.record(name, sizes),
      partitions: z.array(countedPartition).min(1),
      static: countedPartition.nullable(),
    }),
  ),
});

/** schedule.json. Users keep these files: format 1 may gain optional keys, and nothing else may change. */
export const scheduleSchema = z.object({
  format: z.literal(1),
  size: sizes.extend({ value: amount }),
  clockHertz: rate,
  platform: z.object({
    reconfigurationSeconds: amount,
    linkBytesPerSecond: rate.nullable(),
    memoryBytesPerSecond: rate.nullable(),
    devices: z.object({ count, linkBytesPerSecond: rate, latencySeconds: amount }).optional(),
  }),
  // Decimal strings, because a JSON number loses digits above 2^53.
  counts: z.object({ calls: digits, segments: digits, configurations: digits, partitions: digits }),
  inputs: z.array(name).readonly(),
  results: z.array(name).readonly(),
  segments: z.array(z.object({ calls: z.array(call).min(1) })),
  configurations: z.array(configuration),
  partitions: z.array(partition.extend({ sizes, breakEvenSize: amount.nullable() })).min(1),
  static: partition.nullable(),
  // With run-time counts, `partitions` and `static` hold only for their expected values.
  runTime: runTime.optional(),
});

export type StoredSchedule = z.infer<typeof scheduleSchema>;
export type StoredConfiguration = z.infer<typeof configuration>;
export type StoredCountedPartition = z.infer<typeof countedPartition>;
export type StoredPartition = z.infer<typeof partition>;
