import type { z } from "zod";
import { bitLength } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import type { Field } from "../spec/field.js";
import { dictionary, mapping, pair, scalar } from "../spec/shape.js";
import { suggest } from "../spec/suggest.js";
import type { Constants } from "./constants.js";
import type { ProblemParameter } from "./formulas.js";
import { type inputSchema, readInput } from "./inputs.js";

const parameterSchema = mapping(
  {
    range: pair("range: [0, 2]").optional(),
    choices: dictionary(scalar("call: 1"), "choices: { call: 1, put: -1 }").optional(),
    value: scalar("value: 1"),
    fraction: scalar("fraction: 8").optional(),
  },
  "rate: { range: [0, 0.1], value: 0.05 }",
);

/** The key `parameters` of a kind that solves one problem for each row of data. */
export const problemParametersSchema = dictionary(
  parameterSchema,
  "parameters: { rate: { range: [0, 0.1], value: 0.05 } }",
).optional();

type ParameterField = Field<z.output<typeof parameterSchema>>;
type Values = Omit<ProblemParameter, "name" | "span">;

/** A broken parameter keeps its name, so that its uses are no further errors. */
const BROKEN: Values = { low: Rational.ZERO, high: Rational.ONE, value: Rational.ZERO };

export function readProblemParameters(
  field: Field<z.output<typeof problemParametersSchema>>,
  constants: Constants,
): ProblemParameter[] {
  return field.entries().map((entry) => {
    const values = entry.get("choices").isPresent ? readChoices(entry, constants) : readRange(entry, constants);
    return { name: entry.key, span: entry.keySpan, ...(values ?? BROKEN) };
  });
}

function readRange(entry: ParameterField, constants: Constants): Values | undefined {
  if (!entry.isMapping) return;
  if (!entry.get("range").isPresent)
    return entry.reportMissing("range", "give `range: [low, high]` or `choices`, or move it to `constants`");
  const input = readInput(entry as Field<z.output<typeof inputSchema>>, constants);
  const value = constants.number(entry.get("value").text);
  if (!input || !value) return;
  const { low, high, fraction } = input;
  const fault =
    value.compare(low) < 0 || value.compare(high) > 0
      ? ["lies outside its range", `give a value from ${low.toNumber()} to ${high.toNumber()}, or widen the range`]
      : fraction !== undefined &&
        value.floor(fraction) !== value.ceil(fraction) && [
          `is no multiple of 2^${-fraction}`,
          "round it, or remove `fraction`",
        ];
  if (fault) return entry.get("value").error(`the value of \`${entry.key}\` ${fault[0]}`, fault[1]);
  return { ...input, value };
}

function readChoices(entry: ParameterField, constants: Constants): Values | undefined {
  for (const key of ["range", "fraction"] as const) {
    if (entry.get(key).isPresent)
      entry.get(key).error(`\`${entry.key}\` has both \`choices\` and \`${key}\``, `remove \`${key}\``);
  }
  const listed = entry.get("choices");
  if (!listed.isMapping) return;
  const choices = new Map<string, Rational>();
  for (const { key, text } of listed.entries()) {
    const number = constants.number(text);
    if (number) choices.set(key, number);
  }
  if (choices.size < listed.entries().length) return;
  const sorted = [...choices.values()].sort((a, b) => a.compare(b));
  if (sorted.length === 0) return listed.error("`choices` must not be empty", "for example, `{ call: 1, put: -1 }`");
  const word = entry.get("value").text?.value.trim();
  if (word === undefined) return;
  const value = choices.get(word);
  if (!value)
    return entry.get("value").error(`\`${word}\` is no choice of \`${entry.key}\``, suggest(word, choices.keys()));
  const isDyadic = sorted.every(({ denominator }) => (denominator & (denominator - 1n)) === 0n);
  const fraction = Math.max(...sorted.map(({ denominator }) => bitLength(denominator) - 1));
  return { low: sorted[0], high: sorted[sorted.length - 1], value, choices, ...(isDyadic && { fraction }) };
}
