import { z } from "zod";
import type { Field } from "../spec/field.js";
import { pair, scalar } from "../spec/shape.js";
import type { Constants } from "./constants.js";

/** The two are equal where the spec gives one number. */
export type CountRange = readonly [least: number, most: number];

/** `count` and `range` are examples for the help. */
export const countOrRange = (key: string, count: number, range: CountRange) =>
  z.union([scalar(`${key}: ${count}`), pair(`${key}: [${range.join(", ")}]`)]);

/** Gives nothing where the field is absent or has an error. */
export function readCountRange(
  field: Field<unknown>,
  constants: Constants,
  least: number,
  most: number,
): CountRange | undefined {
  const ends: Field<unknown>[] = field.text ? [field, field] : field.items();
  const [low, high] = ends.map((end) => constants.integer(end, least, most));
  if (low === undefined || high === undefined) return;
  if (low <= high) return [low, high];
  return field.error(`the range of ${field.title} is reversed`, `write the lower end first: [${high}, ${low}]`);
}
