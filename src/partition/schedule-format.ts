import { z } from "zod";
import type { Step } from "./plan.js";

const name = z.string().min(1);
const amount = z.number().nonnegative();
const rate = z.number().positive();
const count = rate.refine(Number.isInteger, "expected a whole number");
const digits = z.string().regex(/^\d+$/);
const sizes = z.object({ min: amount, max: amount });

const load = z.object({ kind: z.literal("load"), configuration: name, context: z.array(name).readonly() });

const step: z.ZodType<Step> = z.lazy(() =>
  z.discriminatedUnion("kind", [
    load,
    z.object({ kind: z.literal("run"), segment: z.int().nonnegative(), times: count }),
    z.object({ kind: z.literal("repeat"), count, body: z.array(step), between: load.optional() }),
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
  estimate: z.object({ lut: amount, ff: amount, dsp: amount, bram: amount }),
});

const partition = z.object({
  configurations: z.array(name).min(1),
  loads: count,
  cost: z.object({ fixedSeconds: amount, secondsPerItem: amount }),
  timeline: z.array(step).readonly(),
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
  }),
  // Decimal strings, because a JSON number loses digits above 2^53.
  counts: z.object({ calls: digits, segments: digits, configurations: digits, partitions: digits }),
  inputs: z.array(name).readonly(),
  results: z.array(name).readonly(),
  segments: z.array(z.object({ calls: z.array(call).min(1) })),
  configurations: z.array(configuration),
  partitions: z.array(partition.extend({ sizes, breakEvenSize: amount.nullable() })).min(1),
  static: partition.nullable(),
});

export type StoredSchedule = z.infer<typeof scheduleSchema>;
export type StoredConfiguration = z.infer<typeof configuration>;
export type StoredPartition = z.infer<typeof partition>;
