import { z } from "zod";
import { lesser, Rational } from "../numbers/rational.js";
import type { Field } from "../spec/field.js";
import { mapping, scalar } from "../spec/shape.js";
import { textBefore } from "../spec/units.js";
import type { Constants } from "./constants.js";
import type { BitstreamChoice, FloatChoice, KernelOutput, PinnedFormat } from "./kernel.js";

export const MOST_BITS = 512;

const LIMIT_KEYS = ["error", "relative", "ulps"] as const;
type LimitKind = (typeof LIMIT_KEYS)[number];

/** A unit follows a finished operand, so `2 * ulp` still reads a constant of that name. */
const UNIT = /(?<=[\d.)]\s*|[\p{L}_]\s+)ulps?\s*$|%\s*$/u;
const PERCENT = Rational.of(1n, 100n);

export const outputSchema = z.union([
  z.string(),
  mapping(
    {
      value: scalar("value: x^2"),
      error: scalar("error: 2^-16").optional(),
      relative: scalar("relative: 1e-4").optional(),
      ulps: scalar("ulps: 1").optional(),
      mean: scalar("mean: 0.5").optional(),
      fraction: scalar("fraction: 16").optional(),
    },
    "y: { value: x^2, error: 2^-16 }",
  ),
]);

type OutputField = Field<z.output<typeof outputSchema>>;
type Limit = Pick<KernelOutput, "error" | "relativeError" | "meanError">;

/** An output's `fraction` is shorthand for an entry of `formats`. */
export function pinOutput(
  output: OutputField,
  formats: Map<string, PinnedFormat>,
  float: FloatChoice | undefined,
  constants: Constants,
): void {
  const field = output.get("fraction");
  const [fraction, pinned] = [constants.integer(field, -MOST_BITS, MOST_BITS), formats.get(output.key)];
  if (fraction === undefined) return;
  if (float) field.error("a floating-point output has no `fraction`", "remove it; `mantissa` sets the precision");
  else if (!pinned) formats.set(output.key, { fraction, span: field.keySpan });
  else if (pinned.fraction !== fraction) {
    const message = `\`${output.key}\` has ${fraction} fraction bits here, but ${pinned.fraction} under \`formats\``;
    field.error(message, "keep one of them");
  }
}

interface LimitContext {
  readonly needsLimit: boolean;
  readonly float?: FloatChoice;
  readonly bitstream?: BitstreamChoice;
  readonly pinned?: PinnedFormat;
}

/** Only bit streams gain from a limit on the mean. Any other arithmetic meets it by meeting it for every input. */
export function readLimits(output: OutputField, context: LimitContext, constants: Constants): Limit | undefined {
  const field = output.get("mean");
  const limit = readLimit(output, { ...context, needsLimit: context.needsLimit && !field.isPresent }, constants);
  if (limit?.relativeError && (context.bitstream || field.isPresent)) {
    const subject = context.bitstream ? "a bit stream" : "an output with a `mean` limit";
    return output.error(`${subject} cannot have a relative limit`, "give an absolute `error`");
  }
  const mean = field.text && constants.number(field.text, "down");
  if (!mean) return limit;
  if (mean.sign <= 0) {
    return field.error(`the mean limit of \`${output.key}\` must be above zero`, "give a limit such as `mean: 0.5`");
  }
  if (context.bitstream) return { ...limit, meanError: mean };
  return { error: lesser(limit?.error ?? mean, mean) };
}

/** Gives nothing where there is no limit, or it has an error. A limit in last places becomes one of the other two. */
function readLimit(output: OutputField, context: LimitContext, constants: Constants): Limit | undefined {
  const [key, second] = LIMIT_KEYS.filter((key) => output.get(key).isPresent);
  if (second)
    return output.get(second).error(`\`${output.key}\` has both \`${key}\` and \`${second}\``, "keep one limit");
  if (!key) {
    if (!context.needsLimit || !(output.isMapping || output.text)) return;
    const otherwise = context.bitstream
      ? "give a `mean`"
      : context.float
        ? "give a `mantissa`"
        : "set `wordlength` to a number";
    return output.reportMissing("error", `give its \`value\` and a limit such as \`error: 2^-16\`, or ${otherwise}`);
  }
  const field = output.get(key);
  if (!field.text) return;
  const unit = UNIT.exec(field.text.value);
  const isPercent = unit?.[0].startsWith("%");
  const kind: LimitKind = unit ? (isPercent ? "relative" : "ulps") : key;
  if (key !== "error" && kind !== key) {
    return field.error(`\`${key}\` cannot be given in \`${unit?.[0].trim()}\``, "write it under `error`");
  }
  const amount = constants.number(unit ? textBefore(field.text, unit.index) : field.text, "down");
  if (!amount) return;
  if (amount.sign <= 0) {
    const help = "for an exact result, give a limit far below its last place";
    return field.error(`the error limit of \`${output.key}\` must be above zero`, help);
  }
  switch (kind) {
    case "error":
      return { error: amount };
    case "relative":
      return { relativeError: isPercent ? amount.multiply(PERCENT) : amount };
    case "ulps":
      return inLastPlaces(amount, output.key, field, context);
  }
}

function inLastPlaces(ulps: Rational, name: string, field: Field, { float, pinned }: LimitContext): Limit | undefined {
  if (float?.mantissa) return { relativeError: ulps.multiply(Rational.fixed(1n, float.mantissa)) };
  if (!float && pinned) return { error: ulps.multiply(Rational.fixed(1n, pinned.fraction)) };
  const remedy = float ? "give a `mantissa`" : `give \`${name}\` a \`fraction\``;
  return field.error(
    `a limit in last places needs to know the last place of \`${name}\``,
    `${remedy}, or write the limit as \`error\` or \`relative\``,
  );
}
