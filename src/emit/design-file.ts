import { z } from "zod";
import { PART_PATTERN } from "../estimators/device-file.js";
import { amount, resources } from "../estimators/figure-schemas.js";
import { describedReconfigurationSchema } from "../partition/specialised/format.js";
import { invalid } from "../spec/diagnostic.js";
import { describedBitstreamSchema } from "./formats/bitstream.js";
import { describedCdoSchema } from "./formats/cdo.js";
import { describedCovarianceSchema } from "./formats/covariance.js";
import { describedSolverSchema } from "./formats/finite-difference.js";
import { describedFilterSchema } from "./formats/particle-filter.js";
import { describedQuadratureSchema } from "./formats/quadrature.js";
import { describedRandomSchema } from "./formats/random.js";

const identifier = z.string().regex(/^[A-Za-z_][A-Za-z0-9_$]*$/, "expected a Verilog identifier");
const path = z.string().regex(/^\w[\w$.-]*(\/\w[\w$.-]*)*$/, "expected a path inside the design's folder");
const format = z.object({ width: z.int().positive(), signed: z.boolean(), fraction: z.int() });
const direction = z.enum(["in", "out"]);

const port = format.extend({ name: z.string(), port: identifier, direction });

/** An input port that a host sets from the parameters. `word`, in decimal, is for their stated values. */
const register = z.object({
  name: z.string(),
  port: identifier,
  width: z.int().positive(),
  signed: z.boolean(),
  word: z.string().regex(/^-?\d+$/),
});

const partName = z.string().regex(PART_PATTERN, "expected the name of a part or a package");

/** What synthesis needs to know of the device. */
const target = z.object({
  family: z.string(),
  part: partName.optional(),
  package: partName.optional(),
  /** The figures of the user's device file that the estimates rest on. */
  userCosts: z.record(z.string(), z.unknown()).optional(),
});

const stage = z.object({
  /** Estimated, from register to register. */
  delayNs: amount,
  operations: z.array(z.object({ name: z.string(), description: z.string() })),
});

const datapath = z.object({
  latency: z.int().nonnegative(),
  stages: z.array(stage).optional(),
  /** The fewest clocks from one item to the next. */
  interval: z.int().positive().optional(),
  /** What makes the interval more than 1. */
  loop: z.object({ name: z.string(), closingHertz: amount }).optional(),
  /** The most items in a stream for which the bounds are proved. */
  length: z.int().positive().optional(),
  outputs: z.record(
    z.string(),
    z.object({
      errorBound: amount,
      errorLimit: amount.optional(),
      relativeBound: amount.optional(),
      relativeLimit: amount.optional(),
    }),
  ),
  signals: z
    .array(
      z.object({
        name: z.string(),
        operation: z.string(),
        format: format.optional(),
        rounding: z.string(),
        range: z.tuple([z.number(), z.number()]).readonly(),
        errorShare: z.record(z.string(), z.number()),
      }),
    )
    .readonly(),
  /** The widths of the signals that have no `format`. */
  float: z.object({ mantissa: z.int().positive(), exponent: z.int().positive() }).optional(),
  comparison: z
    .object({
      area: z.number(),
      uniformArea: z.number(),
      uniformFraction: z.number(),
      uniformEstimate: resources,
      widthsOnlyArea: z.number(),
      widthsShare: z.number(),
      lpBound: z.number(),
    })
    .optional(),
});

/** A top behind the AXI shell. Its `estimate` is what it adds to that top. */
const wrapper = z.object({
  top: identifier,
  files: z.array(path),
  identifier: z.string().regex(/^[0-9a-f]{16}$/),
  estimate: resources,
});

const engine = z.object({
  function: z.string(),
  instance: z.int().nonnegative(),
  lanes: z.int().positive(),
  lanesParameter: identifier,
  inKeep: identifier.nullable(),
  outKeep: identifier,
  ports: z.array(port),
});

const configuration = z.object({
  name: z.string(),
  lanes: z.record(z.string(), z.number().positive()),
  estimate: resources,
  top: identifier.optional(),
  files: z.array(path).optional(),
  registers: z.array(register.extend({ function: z.string() })).optional(),
  wrapper: wrapper.optional(),
  engines: z.array(engine).optional(),
  steps: z.array(z.object({ segments: z.array(z.int().nonnegative()) })).optional(),
});

const testBench = z.object({ top: identifier, files: z.array(path).min(1), vectors: z.array(path) });

/** design.json. Users keep these files: format 1 may gain optional keys, and nothing else may change. */
export const designFileSchema = z.object({
  format: z.literal(1),
  name: z.string(),
  kind: z.string(),
  device: z.string(),
  target: target.optional(),
  clockHertz: z.number().positive(),
  budget: resources,
  /** Null where there is only a plan. */
  top: identifier.nullable(),
  files: z.array(path),
  estimate: resources,
  wrapper: wrapper.optional(),
  testBenches: z.array(testBench),
  ...datapath.partial().shape,
  lookAhead: z.int().nonnegative().optional(),
  /** A stream has a multiple of `planeItems`, from `leastItems` to `mostItems`. An extent of null follows the data. */
  grid: z
    .object({
      shape: z.array(z.int().positive().nullable()),
      planeItems: z.int().positive(),
      leastItems: z.int().positive(),
      mostItems: z.number().positive().optional(),
    })
    .optional(),
  bitstream: describedBitstreamSchema.optional(),
  cdo: describedCdoSchema.optional(),
  ports: z.array(port).optional(),
  registers: z.array(register).optional(),
  plan: z
    .object({
      seconds: amount,
      staticSeconds: amount.nullable(),
      loads: amount,
      regions: amount.optional(),
      devices: amount.optional(),
      configurations: z.array(configuration),
      otherConfigurations: z.array(configuration),
    })
    .optional(),
  finiteDifference: describedSolverSchema.optional(),
  quadrature: describedQuadratureSchema.optional(),
  random: describedRandomSchema.optional(),
  particleFilter: describedFilterSchema.optional(),
  covariance: describedCovarianceSchema.optional(),
  mixer: z
    .object({
      shape: z.string(),
      seed: z.string(),
      startClocks: amount,
      roundingBound: amount,
      generatorEstimate: resources,
    })
    .optional(),
  reconfiguration: describedReconfigurationSchema.optional(),
  functions: z.record(z.string(), datapath.extend({ estimate: resources })).optional(),
  arrays: z.record(z.string(), format.extend({ rounding: z.enum(["nearest", "down"]) })).optional(),
});

export type DesignFile = z.infer<typeof designFileSchema>;
export type DescribedPort = z.infer<typeof port>;
export type DescribedRegister = z.infer<typeof register>;
export type DescribedWrapper = z.infer<typeof wrapper>;
export type DescribedDatapath = z.infer<typeof datapath>;
export type DescribedConfiguration = z.infer<typeof configuration>;
export type DescribedTestBench = z.infer<typeof testBench>;
export type DescribedTarget = z.infer<typeof target>;
export type DescribedStage = z.infer<typeof stage>;
export type DescribedTop = Pick<DesignFile, "files" | "estimate"> & { readonly top: string };

/** Every module that is meant to be synthesised on its own. */
export function topsOf(design: DesignFile): DescribedTop[] {
  const { plan } = design;
  const candidates = plan ? [...plan.configurations, ...plan.otherConfigurations] : [design];
  return candidates.flatMap(({ top, files, estimate }) => (top && files ? [{ top, files, estimate }] : []));
}

/** Reads the text of a design.json. `file` names it in errors. */
export function parseDesignFile(text: string, file: string): DesignFile {
  const refuse = (cause: string) => invalid(`${file} ${cause}`, { help: "build the design again to rewrite it" });
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw refuse("is damaged: it is not JSON");
  }
  const version = z.object({ format: z.number().gt(1) }).safeParse(json);
  if (version.success) {
    throw invalid(`${file} has format ${version.data.format}, and this Pipewright reads format 1`, {
      help: "upgrade Pipewright",
    });
  }
  const parsed = designFileSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw refuse(`is damaged: ${issue.path.length > 0 ? `${issue.path.join(".")}: ` : ""}${issue.message}`);
}
