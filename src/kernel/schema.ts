import { z } from "zod";
import type { Field } from "../spec/field.js";
import { dictionary, mapping, pair, scalar } from "../spec/shape.js";
import { nearest, suggest } from "../spec/suggest.js";
import { KernelBuilder } from "./builder.js";
import type { Constants } from "./constants.js";
import type { Kernel, KernelInput, KernelOutput, NodeId, PinnedFormat } from "./kernel.js";
import { lowerSignals, type SignalDefinition } from "./signals.js";

const MOST_BITS = 512;

const inputSchema = mapping(
  { range: pair("range: [-1, 1]"), fraction: scalar("fraction: 8").optional() },
  "x: { range: [-1, 1] }",
);

const outputSchema = z.union([
  z.string(),
  mapping({ value: scalar("value: x^2"), error: scalar("error: 2^-16").optional() }, "y: { value: x^2, error: 2^-16 }"),
]);

const formatSchema = mapping(
  {
    fraction: scalar("fraction: 12"),
    width: scalar("width: 16").optional(),
    signed: z.enum(["true", "false"]).optional(),
  },
  "x: { fraction: 12, width: 16 }",
);

/** The keys of a kernel, be it a whole spec or a function of a pipeline. */
export const kernelSchema = mapping({
  inputs: dictionary(inputSchema, "inputs: { x: { range: [-1, 1] } }"),
  let: dictionary(scalar("m: 0.5 * x"), "let: { m: 0.5 * x }").optional(),
  outputs: dictionary(outputSchema, "outputs: { y: { value: x^2, error: 2^-16 } }"),
  wordlength: scalar("wordlength: optimise").optional(),
  rounding: z.enum(["auto", "nearest", "truncate"]).optional(),
  arithmetic: z.enum(["fixed", "float", "bitstream"]).optional(),
  formats: dictionary(formatSchema, "formats: { x: { fraction: 12 } }").optional(),
});

type KernelField = Field<Partial<z.output<typeof kernelSchema>>>;

/** Reports to the field's `problems`. After an error the kernel may be absent, or lack parts. */
export function readKernel(name: string, field: KernelField, constants: Constants): Kernel | undefined {
  const [inputFields, outputFields] = [field.get("inputs").entries(), field.get("outputs").entries()];
  const letFields = field.get("let").entries();
  for (const group of [field.get("inputs"), field.get("outputs")]) {
    if (group.isMapping && group.entries().length === 0) group.error(`${group.title} must not be empty`);
  }
  const arithmetic = field.get("arithmetic");
  if (arithmetic.choice === "float" || arithmetic.choice === "bitstream") {
    arithmetic.error(`\`${arithmetic.choice}\` arithmetic is not supported yet`, "use `fixed`");
  }
  const wordlength = readWordlength(field.get("wordlength"), constants);
  const inputs = inputFields.flatMap((input) => readInput(input, constants) ?? []);

  const definitions: SignalDefinition[] = [
    ...inputFields.map(({ key, keySpan }) => ({ role: "input" as const, name: key, span: keySpan })),
    ...letFields.map(({ key, keySpan, text }) => ({ role: "let" as const, name: key, span: keySpan, text })),
    ...outputFields.map((output) => {
      const text = output.text ?? output.get("value").text;
      return { role: "output" as const, name: output.key, span: output.keySpan, text };
    }),
  ];
  // Without its inputs, every name in a kernel would be one more error.
  if (inputFields.length === 0) return;
  const builder = new KernelBuilder();
  const nodes = lowerSignals(definitions, builder, constants, field.problems);
  const needsLimit = wordlength === "optimise" || wordlength === "uniform";
  const outputs = outputFields.flatMap(
    (output) => readOutput(output, nodes.get(output.key), needsLimit, constants) ?? [],
  );
  const formats = readFormats(
    field.get("formats").entries(),
    new Set(definitions.map((signal) => signal.name)),
    constants,
  );
  if (wordlength === undefined) return;

  const lets = new Map<string, NodeId>();
  for (const { key } of letFields) {
    const node = nodes.get(key);
    if (node !== undefined) lets.set(key, node);
  }
  for (const { key } of outputFields) lets.delete(key);
  const rounding = field.get("rounding").choice ?? "auto";
  const kernel = builder.finish({ name, inputs, lets, outputs, wordlength, rounding, formats });
  for (const [signal, { span }] of formats) {
    if (!lets.has(signal) || kernel.lets.has(signal)) continue;
    field.problems.warning(span, `the format of \`${signal}\` has no effect: simplification leaves no such signal`);
    formats.delete(signal);
  }
  return kernel;
}

function readWordlength(field: Field, constants: Constants): Kernel["wordlength"] | undefined {
  const word = field.text?.value ?? "optimise";
  if (word === "optimise" || word === "uniform") return word;
  if (!/^\p{L}+$/u.test(word) || constants.spanOf(word)) return constants.integer(field, 2, MOST_BITS);
  const close = nearest(word, ["optimise", "uniform"]);
  const help = close ? suggest(word, [close]) : "expected `optimise`, `uniform` or a number of bits";
  return field.error(`\`wordlength\` cannot be \`${word}\``, help);
}

function readInput(field: Field<z.output<typeof inputSchema>>, constants: Constants): KernelInput | undefined {
  const [name, range] = [field.key, field.get("range")];
  const [low, high] = range.items().map((end) => constants.number(end.text));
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

function readOutput(
  field: Field<z.output<typeof outputSchema>>,
  node: NodeId | undefined,
  needsLimit: boolean,
  constants: Constants,
): KernelOutput | undefined {
  const limit = field.get("error");
  if (needsLimit && !limit.isPresent && (field.isMapping || field.text)) {
    field.reportMissing(
      "error",
      "give its `value` and a limit such as `error: 2^-16`, or set `wordlength` to a number",
    );
  }
  const error = constants.number(limit.text);
  if (error && error.sign <= 0) {
    limit.error(
      `the error limit of \`${field.key}\` must be above zero`,
      "for an exact result, give a limit far below its last place",
    );
  }
  return node === undefined ? undefined : { name: field.key, node, ...(error && { error }), span: field.keySpan };
}

function readFormats(
  fields: readonly Field<z.output<typeof formatSchema>>[],
  signals: ReadonlySet<string>,
  constants: Constants,
): Map<string, PinnedFormat> {
  const formats = new Map<string, PinnedFormat>();
  for (const field of fields) {
    if (!signals.has(field.key)) {
      field.problems.error(field.keySpan, `unknown signal \`${field.key}\``, { help: suggest(field.key, signals) });
    }
    const fraction = constants.integer(field.get("fraction"), -MOST_BITS, MOST_BITS);
    const width = constants.integer(field.get("width"), 1, MOST_BITS);
    const signed = field.get("signed").choice;
    if (fraction === undefined) continue;
    formats.set(field.key, { fraction, width, signed: signed && signed === "true", span: field.keySpan });
  }
  return formats;
}
