import { z } from "zod";
import { bitLength } from "../numbers/integers.js";
import { Rational } from "../numbers/rational.js";
import type { Field } from "../spec/field.js";
import { dictionary, list, mapping, pair, scalar } from "../spec/shape.js";
import { counted, suggest } from "../spec/suggest.js";
import { checkName } from "../spec/tokens.js";
import type { Constants } from "./constants.js";
import { readCountRange } from "./count-range.js";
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

/** A parameter of a kind that also takes lists. */
export const listParameterSchema = mapping(
  {
    ...parameterSchema.shape,
    value: z.union([list(scalar("value: [95, 90]"), "value: [95, 90]"), scalar("value: 1")]),
    items: z.union([scalar("items: 4"), pair("items: [2, 12]")]).optional(),
  },
  "rate: { range: [0, 0.1], value: 0.05 }",
);

export const MOST_ITEMS = 256;

type ListField = Field<z.output<typeof listParameterSchema>>;
type ParameterField = Field<z.output<typeof parameterSchema>>;
type Values = Omit<ProblemParameter, "name" | "span">;

/** A broken parameter keeps its name, so that its uses are no further errors. */
const BROKEN: Values = { low: Rational.ZERO, high: Rational.ONE, value: Rational.ZERO };
const BROKEN_LIST: Values = { ...BROKEN, list: { least: 1, most: 1, values: [Rational.ZERO] } };

export function readProblemParameters(
  field: Field<z.output<typeof problemParametersSchema>>,
  constants: Constants,
): ProblemParameter[] {
  return field.entries().map((entry) => named(entry, readScalar(entry, constants)));
}

/** A list where it has `items`, and otherwise a number. */
export function readListParameter(entry: ListField, constants: Constants): ProblemParameter {
  if (entry.get("items").isPresent) return named(entry, readList(entry, constants) ?? BROKEN_LIST);
  const count = entry.get("value").items().length;
  if (count > 0)
    entry.reportMissing("items", `its value is a list, so say how long one may be: \`items: [1, ${count}]\``);
  return named(entry, readScalar(entry as ParameterField, constants));
}

/** Parameters and outputs are both columns of data. */
export function checkOutputName(output: Field<unknown>, parameters: readonly ProblemParameter[]): void {
  const { key: name, keySpan: span, problems } = output;
  checkName(name, span, problems);
  const parameter = parameters.find((each) => each.name === name);
  if (!parameter) return;
  const help = `rename it here or on line ${parameter.span.line}`;
  problems.error(span, `\`${name}\` is both a parameter and an output`, { help });
}

function named({ key, keySpan }: Field<unknown>, values = BROKEN): ProblemParameter {
  return { name: key, span: keySpan, ...values };
}

function readScalar(entry: ParameterField, constants: Constants): Values | undefined {
  return entry.get("choices").isPresent
    ? readChoices(entry, constants)
    : readRange(entry, entry.get("value"), constants);
}

function readList(entry: ListField, constants: Constants): Values | undefined {
  const [name, stated] = [entry.key, entry.get("value")];
  if (entry.get("choices").isPresent)
    return entry.get("choices").error(`\`${name}\` is a list, so it cannot have \`choices\``, "give it a `range`");
  const counts = readCountRange(entry.get("items"), constants, 1, MOST_ITEMS);
  if (stated.text)
    return stated.error(
      `\`${name}\` has \`items\`, so its value must be a list`,
      "write one as `[95, 90]`, or remove `items`",
    );
  const items = stated.items().map((item) => readRange(entry as ParameterField, item, constants));
  if (!counts || items.length === 0 || !items.every((item) => item !== undefined)) return;
  const [least, most] = counts;
  if (items.length >= least && items.length <= most)
    return { ...items[0], list: { least, most, values: items.map(({ value }) => value) } };
  const allowed = least === most ? least : `${least} to ${most}`;
  return stated.error(
    `the value of \`${name}\` has ${counted(items.length, "item")}`,
    `give ${allowed}, or change \`items\``,
  );
}

function readRange(entry: ParameterField, stated: Field<unknown>, constants: Constants): Values | undefined {
  if (!entry.isMapping) return;
  if (!entry.get("range").isPresent)
    return entry.reportMissing("range", "give `range: [low, high]` or `choices`, or move it to `constants`");
  const input = readInput(entry as Field<z.output<typeof inputSchema>>, constants);
  const value = constants.number(stated.text);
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
  if (fault) return stated.error(`the value of \`${entry.key}\` ${fault[0]}`, fault[1]);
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
