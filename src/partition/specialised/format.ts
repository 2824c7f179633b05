import { z } from "zod";
import { amount, count, resources } from "../../estimators/figure-schemas.js";
import { LIMITS } from "./designs.js";

const index = z.int().nonnegative();
const kind = z.enum(["full", "partial"]);

const lane = z.object({
  lane: resources,
  clockHertz: amount,
  source: z.enum(["estimated", "stated"]),
});

const design = z.object({
  kind,
  regions: count,
  lanes: count,
  loadSeconds: amount,
  computeSeconds: amount,
  secondsPerOption: amount,
  limitedBy: z.enum(LIMITS),
  speedUp: amount.nullable(),
  breakEvenNodes: amount.nullable(),
  ideal: z.object({ secondsPerOption: amount, staticSecondsPerOption: amount.nullable(), speedUp: amount.nullable() }),
});

const choice = z.object({ kind: z.enum(["static", ...kind.options]), regions: count });

const scheduled = z.object({ kind, regions: count, makespanSeconds: amount, lowerBoundSeconds: amount });

/** The `reconfiguration` key of design.json. Every time in it is an estimate. */
export const describedReconfigurationSchema = z.object({
  nodesPerOption: amount,
  specialisedTo: z.array(z.string()).readonly(),
  general: lane,
  specialised: lane,
  fullLoadSeconds: amount,
  bitstreams: z.object({ seconds: amount, machines: count }).nullable(),
  static: z.object({ lanes: count, secondsPerOption: amount }).nullable(),
  designs: z.array(design).readonly(),
  best: choice.nullable(),
  portfolio: z
    .object({
      options: count,
      groups: count,
      staticSeconds: amount.nullable(),
      designs: z.array(scheduled.extend({ loads: count })).readonly(),
      best: choice.nullable(),
    })
    .optional(),
});

export type DescribedReconfiguration = z.output<typeof describedReconfigurationSchema>;
export type DescribedLane = z.output<typeof lane>;

/** Exact: a decimal, a fraction such as 1/3, or the word of a choice. */
const values = z.record(z.string(), z.string());
/** From 1, without the header. */
const rows = z.array(count).readonly();

/** loads.json. Format 1 may gain optional keys; nothing else in it will change. */
export const loadsFileSchema = scheduled.extend({
  format: z.literal(1),
  staticSeconds: amount.nullable(),
  groups: z.array(z.object({ parameters: values, rows, arguments: z.array(z.string()) })),
  loads: z.array(
    z.object({
      group: index,
      region: index,
      startSeconds: amount,
      endSeconds: amount,
      doneSeconds: amount,
      parameters: values,
      rows,
    }),
  ),
});

export type LoadsFile = z.output<typeof loadsFileSchema>;
