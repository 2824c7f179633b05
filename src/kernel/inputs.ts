import type { z } from "zod";
import type { Field } from "../spec/field.js";
import { mapping, pair, scalar } from "../spec/shape.js";
import type { Constants } from "./constants.js";
import type { KernelInput } from "./kernel.js";
import { MOST_BITS } from "./outputs.js";

export const inputSchema = mapping(
  { range: pair("range: [-1, 1]"), fraction: scalar("fraction: 8").optional() },
  "x: { range: [-1, 1] }",
);

export function readInput(field: Field<z.output<typeof inputSchema>>, constants: Constants): KernelInput | undefined {
  const [name, range] = [field.key, field.get("range")];
  const [low, high] = range.items().map((end, at) => constants.number(end.text, at === 0 ? "down" : "up"));
  const fraction = constants.integer(field.get("fraction"), -MOST_BITS, MOST_BITS);
  if (!low || !high) return;
  if (low.compare(high) > 0) {
    return range.error(
      `the range of \`${name}\` is reversed`,
      `write the lower end first: [${high.toNumber()}, ${low.toNumber()}]`,
    );
  }
  if (low.compare(high) === 0) {
    return range.error(`the range of \`${name}\` has no width`, `widen it, or move \`${name}\` to \`constants\``);
  }
  if (fraction === undefined) return { name, low, high, span: field.keySpan };
  if (low.ceil(fraction) <= high.floor(fraction)) return { name, low, high, fraction, span: field.keySpan };
  let enough = fraction;
  while (low.ceil(enough) > high.floor(enough)) enough++;
  const help = `widen the range, or raise \`fraction\` to ${enough} or more`;
  return range.error(`the range of \`${name}\` holds no multiple of 2^${-fraction}`, help);
}
