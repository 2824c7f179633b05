import { z } from "zod";
import { LOADERS, type Loader } from "../../emit/host/host.js";
import type { Platform } from "../../partition/problem.js";
import { LEAST_PARTICLES, MOST_LANES, MOST_PARTICLES } from "../../random/particles/particle-engine.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import { mapping, openDocument, scalar } from "../../spec/shape.js";
import { BYTES_PER_SECOND, SECONDS } from "../../spec/units.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon, readSeed } from "../common.js";
import type { Filter } from "./filter.js";
import { filterSchema, readFilter } from "./read-filter.js";

export interface FilterSpec extends Spec {
  readonly kind: "particle-filter";
  readonly filter: Filter;
  readonly particles: number;
  readonly particlesSpan: Span;
  /** Left out, they are chosen. */
  readonly lanes?: number;
  readonly lanesSpan: Span;
  readonly seed: bigint;
  /** The rows that the plan is for. A track may have any number. */
  readonly steps: number;
  readonly platform: Required<Pick<Platform, "reconfigurationSeconds" | "linkBytesPerSecond">>;
  /** False where the link is taken to be as fast as the configuration port. */
  readonly isLinkStated: boolean;
  readonly loader?: Loader;
}

const USUAL_STEPS = 1000;

const platformSchema = mapping(
  {
    link: scalar("link: 1 GB/s").optional(),
    loader: z.enum(LOADERS).optional(),
    reconfiguration: mapping(
      { time: scalar("time: 100 ms").optional(), rate: scalar("rate: 400 MB/s").optional() },
      "reconfiguration: { time: 100 ms }",
    ).optional(),
  },
  "platform: { link: 1 GB/s }",
);

export const filterSpecSchema = mapping({
  ...commonSchema.shape,
  ...filterSchema.shape,
  particles: scalar("particles: 4096"),
  lanes: scalar("lanes: 8").optional(),
  seed: scalar("seed: 1").optional(),
  steps: scalar("steps: 1000").optional(),
  platform: platformSchema.optional(),
});

export function readFilterSpec(document: SpecDocument, context: Context): FilterSpec {
  const root = openDocument(document, filterSpecSchema);
  const { name, constants, target } = readCommon(root, context);
  const particles = constants.integer(root.get("particles"), LEAST_PARTICLES, MOST_PARTICLES);
  const lanes = constants.integer(root.get("lanes"), 1, Math.min(MOST_LANES, (particles ?? Infinity) - 1));
  const seed = readSeed(root.get("seed"), constants);
  const steps = constants.integer(root.get("steps"), 1) ?? USUAL_STEPS;
  const [platform, reconfiguration] = [root.get("platform"), root.get("platform").get("reconfiguration")];
  const seconds = constants.quantity(reconfiguration.get("time"), SECONDS, "zero");
  const rate = constants.quantity(reconfiguration.get("rate"), BYTES_PER_SECOND);
  if (seconds !== undefined && rate !== undefined)
    reconfiguration.get("rate").error("`reconfiguration` has both a `time` and a `rate`", "keep one of them");
  const linkBytesPerSecond = constants.quantity(platform.get("link"), BYTES_PER_SECOND);
  const filter = readFilter(root, constants);
  constants.warnOfUnused();
  return root.problems.settle<FilterSpec>(
    target && filter && particles
      ? {
          ...{ kind: "particle-filter", name, target, filter, particles, lanes, seed, steps },
          particlesSpan: root.get("particles").span,
          lanesSpan: root.get("lanes").span,
          isLinkStated: linkBytesPerSecond !== undefined,
          loader: platform.get("loader").choice,
          platform: {
            linkBytesPerSecond: linkBytesPerSecond ?? rate ?? target.device.configurationBytesPerSecond,
            reconfigurationSeconds:
              seconds ?? target.device.bitstreamBytes / (rate ?? target.device.configurationBytesPerSecond),
          },
          warnings: root.problems.warnings,
        }
      : undefined,
  );
}
