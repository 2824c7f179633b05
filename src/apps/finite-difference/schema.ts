import { z } from "zod";
import type { Constants } from "../../kernel/constants.js";
import { type CountRange, countOrRange, readCountRange } from "../../kernel/count-range.js";
import type { FloatChoice } from "../../kernel/kernel.js";
import { problemParametersSchema, readProblemParameters } from "../../kernel/problem-parameters.js";
import { EXPONENT_BITS, MANTISSA_BITS } from "../../numbers/float-widths.js";
import type { Span } from "../../spec/diagnostic.js";
import type { SpecDocument } from "../../spec/document.js";
import type { Field } from "../../spec/field.js";
import { mapping, openDocument, scalar } from "../../spec/shape.js";
import type { Context, Spec } from "../app.js";
import { commonSchema, readCommon } from "../common.js";
import { type GridRanges, readScheme, schemeSchema } from "./read-scheme.js";
import { type ReconfigurationSettings, readReconfiguration, reconfigurationSchema } from "./reconfiguration-schema.js";
import type { Scheme } from "./scheme.js";

export interface FiniteDifferenceSpec extends Spec {
  readonly kind: "finite-difference";
  readonly scheme: Scheme;
  readonly grid: GridRanges & { readonly span: Span };
  readonly float?: FloatChoice;
  readonly goal: "throughput" | "latency";
  /** What is left out is chosen. */
  readonly split: { readonly cores?: number; readonly lanes?: number };
  readonly specialise: boolean;
  /** Present where the spec asks for the comparison with specialised cores. */
  readonly reconfiguration?: ReconfigurationSettings;
}

export const [MOST_POINTS, MOST_STEPS] = [2 ** 20, 2 ** 24];
const MOST_COPIES = 4096;
const NAMED_FLOATS = { single: { mantissa: 24, exponent: 8 }, double: { mantissa: 53, exponent: 11 } };

export const specSchema = mapping({
  ...commonSchema.shape,
  grid: mapping(
    { points: countOrRange("points", 256, [64, 1024]), steps: countOrRange("steps", 256, [64, 1024]) },
    "grid: { points: 256, steps: 2048 }",
  ),
  parameters: problemParametersSchema,
  ...schemeSchema.shape,
  arithmetic: z.enum(["fixed", "float", "single", "double"]).optional(),
  mantissa: scalar("mantissa: 24").optional(),
  exponent: scalar("exponent: 8").optional(),
  optimise: z.enum(["throughput", "latency"]).optional(),
  cores: scalar("cores: 4").optional(),
  lanes: scalar("lanes: 8").optional(),
  specialise: z.enum(["true", "false"]).optional(),
  reconfiguration: reconfigurationSchema,
});

type SpecField = Field<z.output<typeof specSchema>>;

export function readFiniteDifferenceSpec(document: SpecDocument, context: Context): FiniteDifferenceSpec {
  const root = openDocument(document, specSchema);
  const { name, constants, device, target } = readCommon(root, context);
  const grid = readGridRanges(root, constants);
  const float = readFloat(root, constants);
  const parameters = readProblemParameters(root.get("parameters"), constants);
  const needsLimit = !float || !(float.mantissa || root.get("mantissa").isPresent);
  const scheme = readScheme(root, { constants, parameters, grid, needsLimit });
  const [cores, lanes] = (["cores", "lanes"] as const).map((key) => constants.integer(root.get(key), 1, MOST_COPIES));
  const reconfiguration = root.get("reconfiguration").isPresent
    ? readReconfiguration(root.get("reconfiguration"), constants, device, parameters, context)
    : undefined;
  constants.warnOfUnused();
  return root.problems.settle<FiniteDifferenceSpec>(
    target &&
      grid &&
      scheme && {
        kind: "finite-difference",
        name,
        target,
        scheme,
        grid,
        ...(float && { float }),
        goal: root.get("optimise").choice ?? "throughput",
        split: { ...(cores && { cores }), ...(lanes && { lanes }) },
        specialise: root.get("specialise").choice === "true",
        ...(reconfiguration && { reconfiguration }),
        warnings: root.problems.warnings,
      },
  );
}

function readGridRanges(root: SpecField, constants: Constants): FiniteDifferenceSpec["grid"] | undefined {
  const outputs = root.get("outputs").entries();
  const lacksTolerance = outputs.length > 0 && !outputs.some((output) => output.get("tolerance").isPresent);
  const read = (key: "points" | "steps", least: number, most: number): CountRange | undefined => {
    const field = root.get("grid").get(key);
    const range = readCountRange(field, constants, least, most);
    if (!range || range[0] === range[1] || !lacksTolerance) return range;
    const help = "give an output a `tolerance` on its total error, or give one number here";
    return field.error(`a range of \`${key}\` needs a \`tolerance\` to search for`, help);
  };
  const [points, steps] = [read("points", 3, MOST_POINTS), read("steps", 1, MOST_STEPS)];
  return points && steps && { points, steps, span: root.get("grid").span };
}

function readFloat(root: SpecField, constants: Constants): FloatChoice | undefined {
  const { choice = "fixed", span } = root.get("arithmetic");
  if (choice === "float") {
    const mantissa = constants.integer(root.get("mantissa"), MANTISSA_BITS.least, MANTISSA_BITS.most);
    const exponent = constants.integer(root.get("exponent"), EXPONENT_BITS.least, EXPONENT_BITS.most);
    return { ...(mantissa && { mantissa }), ...(exponent && { exponent }), span };
  }
  for (const { key, keySpan, isPresent } of [root.get("mantissa"), root.get("exponent")]) {
    const help = "write `arithmetic: float`, or remove it";
    if (isPresent) root.problems.error(keySpan, `\`${key}\` does not go with \`${choice}\` arithmetic`, { help });
  }
  return choice === "fixed" ? undefined : { ...NAMED_FLOATS[choice], span };
}
