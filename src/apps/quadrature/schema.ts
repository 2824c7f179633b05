import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { type CountRange, countOrRange, readCountRange } from "../../kernel/count-range.js";
import { readListParameter } from "../../kernel/problem-parameters.js";
import { EXPONENT_BITS, MANTISSA_BITS } from "../../numbers/float-widths.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { dictionary, mapping, openDocument, scalar } from "../../spec/shape.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon } from "../common.js";
import type { Integral } from "./integral.js";
import { integralSchema, readIntegral } from "./read-integral.js";
import {
  readSamples,
  readWindows,
  type SampleSource,
  type SampleWindow,
  sampledParameterSchema,
} from "./read-samples.js";

export interface QuadratureSpec extends Spec {
  readonly kind: "quadrature";
  readonly integral: Integral;
  /** Intervals along each axis. Both ends are even for Simpson's rule. For Sobol's, the count of all points. */
  readonly density: { readonly least: number; readonly most: number; readonly span: Span };
  readonly arithmetic: "auto" | "float" | "fixed";
  readonly mantissa?: CountRange;
  readonly exponent?: number;
  readonly cores?: number;
  readonly seed: number;
  readonly samples: SampleSource;
  /** By parameter. */
  readonly windows: ReadonlyMap<string, SampleWindow>;
}

/** The most density that is searched unasked, and that may be asked for, in boxes of one to four dimensions. */
const BOX_DENSITIES = [
  { usual: 4096, most: 2 ** 20 },
  { usual: 1024, most: 2 ** 14 },
  { usual: 256, most: 1024 },
  { usual: 96, most: 256 },
];
const RECURSION_DENSITIES = { usual: 1024, most: 4096 };
/** In any dimension. The model keeps every point in memory. */
export const SOBOL_DENSITIES = { usual: 2 ** 20, most: 2 ** 22 };
const MOST_CORES = 4096;

export const specSchema = mapping({
  ...commonSchema.shape,
  parameters: dictionary(sampledParameterSchema, "parameters: { rate: { range: [0, 0.1], value: 0.05 } }").optional(),
  ...integralSchema.shape,
  density: countOrRange("density", 64, [2, 512]).optional(),
  samples: scalar("samples: 30").optional(),
  seed: scalar("seed: 1").optional(),
  arithmetic: z.enum(["auto", "float", "fixed"]).optional(),
  mantissa: countOrRange("mantissa", 24, [8, 53]).optional(),
  exponent: scalar("exponent: 8").optional(),
  cores: scalar("cores: 4").optional(),
});

type SpecField = Field<z.output<typeof specSchema>>;

export function readQuadratureSpec(document: SpecDocument, context: Context): QuadratureSpec {
  const root = openDocument(document, specSchema);
  const { name, constants, target } = readCommon(root, context);
  const parameterFields = root.get("parameters").entries();
  const parameters = parameterFields.map((entry) => readListParameter(entry, constants));
  const windows = readWindows(parameterFields, parameters, constants);
  const samples = readSamples(root.get("samples"), parameters, constants, context);
  const integral = readIntegral(root, parameters, constants);
  const density = readDensity(root, constants);
  const arithmetic = readArithmetic(root, constants);
  const cores = constants.integer(root.get("cores"), 1, MOST_CORES);
  const seed = constants.integer(root.get("seed"), 0, 2 ** 32 - 1) ?? 1;
  constants.warnOfUnused();
  return root.problems.settle<QuadratureSpec>(
    target &&
      integral &&
      density &&
      samples && {
        kind: "quadrature",
        name,
        target,
        integral,
        density,
        ...arithmetic,
        ...(cores && { cores }),
        seed,
        samples,
        windows,
        warnings: root.problems.warnings,
      },
  );
}

function readDensity(root: SpecField, constants: Constants): QuadratureSpec["density"] | undefined {
  const field = root.get("density");
  const rule = root.get("rule").choice ?? "simpson";
  const gridLimits = root.get("recursion").isPresent
    ? RECURSION_DENSITIES
    : (BOX_DENSITIES[root.get("variables").entries().length - 1] ?? BOX_DENSITIES[0]);
  const limits = rule === "sobol" ? SOBOL_DENSITIES : gridLimits;
  if (!field.isPresent) return { least: 2, most: limits.usual, span: root.get("variables").keySpan };
  const range = readCountRange(field, constants, rule === "sobol" ? 2 : 1, limits.most);
  if (!range) return;
  const step = rule === "simpson" ? 2 : 1;
  const [least, most] = [range[0] + (range[0] % step), range[1] - (range[1] % step)];
  if (least <= most) return { least, most, span: field.span };
  return field.error(
    `Simpson's rule needs an even \`density\`, not ${range[0]}`,
    `write ${least}, or \`rule: trapezoidal\``,
  );
}

function readArithmetic(
  root: SpecField,
  constants: Constants,
): Pick<QuadratureSpec, "arithmetic" | "mantissa" | "exponent"> {
  const arithmetic = root.get("arithmetic").choice ?? "auto";
  for (const { key, keySpan, isPresent } of [root.get("mantissa"), root.get("exponent")]) {
    const help = "write `arithmetic: float`, or remove it";
    if (isPresent && arithmetic === "fixed")
      root.problems.error(keySpan, `\`${key}\` does not go with \`fixed\` arithmetic`, { help });
  }
  const mantissa = readCountRange(root.get("mantissa"), constants, MANTISSA_BITS.least, MANTISSA_BITS.most);
  const exponent = constants.integer(root.get("exponent"), EXPONENT_BITS.least, EXPONENT_BITS.most);
  return { arithmetic, ...(mantissa && { mantissa }), ...(exponent && { exponent }) };
}
