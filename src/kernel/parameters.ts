import type { z } from "zod";
import { Rational } from "../numbers/rational.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import { dictionary, mapping, pair, scalar } from "../spec/shape.js";
import type { Constants } from "./constants.js";
import { readInput } from "./inputs.js";
import type { Kernel, KernelParameter } from "./kernel.js";

const parameterSchema = mapping(
  { range: pair("range: [0, 2]"), value: scalar("value: 1"), fraction: scalar("fraction: 8").optional() },
  "gain: { range: [0, 2], value: 1 }",
);

/** The key `parameters`: numbers that are set at run time, and stay the same for a whole stream. */
export const parametersSchema = dictionary(
  parameterSchema,
  "parameters: { gain: { range: [0, 2], value: 1 } }",
).optional();

export function readParameters(
  field: Field<z.output<typeof parametersSchema>>,
  constants: Constants,
): KernelParameter[] {
  return field.entries().map((entry) => {
    const input = readInput(entry, constants);
    const value = constants.number(entry.get("value").text);
    if (input && value) checkValue(entry.get("value"), { ...input, value });
    // A broken parameter keeps its name, so that its uses are no further errors.
    return {
      name: entry.key,
      low: Rational.ZERO,
      high: Rational.ONE,
      span: entry.keySpan,
      ...input,
      value: value ?? Rational.ZERO,
    };
  });
}

function checkValue(field: Field<unknown>, { name, low, high, fraction, value }: Omit<KernelParameter, "span">): void {
  if (value.compare(low) < 0 || value.compare(high) > 0) {
    field.error(
      `the value of \`${name}\` lies outside its range`,
      `give a value from ${low.toNumber()} to ${high.toNumber()}, or widen the range`,
    );
  } else if (fraction !== undefined && value.floor(fraction) !== value.ceil(fraction)) {
    field.error(`the value of \`${name}\` is no multiple of 2^${-fraction}`, "round it, or remove `fraction`");
  }
}

export function warnOfUnusedParameters(
  declared: readonly KernelParameter[],
  kernels: readonly Kernel[],
  problems: Problems,
): void {
  const read = new Set(kernels.flatMap(({ parameters = [] }) => parameters));
  for (const { name, span } of declared.filter((parameter) => !read.has(parameter)))
    problems.warning(span, `the parameter \`${name}\` is never used`);
}
