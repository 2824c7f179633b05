import { z } from "zod";
import { EXPONENT_BITS, MANTISSA_BITS } from "../numbers/float-widths.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import { dictionary, mapping, scalar } from "../spec/shape.js";
import { nearest, suggest } from "../spec/suggest.js";
import { bitstreamSchema, readBitstream } from "./bitstream-schema.js";
import { KernelBuilder } from "./builder.js";
import type { Constants } from "./constants.js";
import { type DeclaredGrid, withGrid } from "./grid-schema.js";
import { inputSchema, readInput } from "./inputs.js";
import type {
  FloatChoice,
  Kernel,
  KernelInput,
  KernelOutput,
  KernelParameter,
  NodeId,
  PinnedFormat,
} from "./kernel.js";
import { MOST_BITS, outputSchema, pinOutput, readLimits } from "./outputs.js";
import { lowerSignals, type SignalDefinition } from "./signals.js";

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
  bitstream: bitstreamSchema.optional(),
  mantissa: scalar("mantissa: 24").optional(),
  exponent: scalar("exponent: 8").optional(),
  length: scalar("length: 10000").optional(),
  formats: dictionary(formatSchema, "formats: { x: { fraction: 12 } }").optional(),
});

type KernelField = Field<Partial<z.output<typeof kernelSchema>>>;

/** Reports to the field's `problems`. After an error the kernel may be absent, or lack parts. */
export function readKernel(
  name: string,
  field: KernelField,
  constants: Constants,
  declared: readonly KernelParameter[] = [],
  onGrid?: DeclaredGrid,
): Kernel | undefined {
  const [inputFields, outputFields] = [field.get("inputs").entries(), field.get("outputs").entries()];
  const letFields = field.get("let").entries();
  for (const group of [field.get("inputs"), field.get("outputs")]) {
    if (group.isMapping && group.entries().length === 0) group.error(`${group.title} must not be empty`);
  }
  const float = readFloat(field, constants);
  const bitstream = readBitstream(field, constants);
  const length = constants.integer(field.get("length"), 1);
  const wordlength = readWordlength(field.get("wordlength"), constants);
  const inputs = inputFields.flatMap((input) => readInput(input, constants) ?? []);

  const axes = onGrid?.positions ?? [];
  const definitions: SignalDefinition[] = [
    ...declared.map(({ name, span }) => ({ role: "parameter" as const, name, span })),
    ...axes.map(({ name, span }) => ({ role: "axis" as const, name, span })),
    ...inputFields.map(({ key, keySpan }) => ({ role: "input" as const, name: key, span: keySpan })),
    ...letFields.map(({ key, keySpan, text }) => ({ role: "let" as const, name: key, span: keySpan, text })),
    ...outputFields.map((output) => {
      const text = output.text ?? output.get("value").text;
      return { role: "output" as const, name: output.key, span: output.keySpan, text };
    }),
  ];
  // Without its inputs, every name in a kernel would be one more error.
  if (inputFields.length === 0) return;
  const builder = new KernelBuilder(inputs);
  const { nodes, states } = lowerSignals(definitions, builder, constants, field.problems, onGrid?.grid.extents.length);
  const formats = readFormats(
    field.get("formats").entries(),
    new Set(definitions.map((signal) => signal.name)),
    constants,
  );
  checkExactInputs([...inputs, ...declared, ...axes], formats, field.problems);
  const needsLimit = float ? !field.get("mantissa").isPresent : typeof wordlength === "string" && !bitstream?.length;
  const outputs = outputFields.flatMap((output): KernelOutput[] => {
    pinOutput(output, formats, float, constants);
    const limit = readLimits(output, { needsLimit, float, bitstream, pinned: formats.get(output.key) }, constants);
    const node = nodes.get(output.key);
    return node === undefined ? [] : [{ name: output.key, node, ...limit, span: output.keySpan }];
  });
  if (wordlength === undefined) return;

  const lets = new Map<string, NodeId>();
  for (const { key } of letFields) {
    const node = nodes.get(key);
    if (node !== undefined) lets.set(key, node);
  }
  for (const { key } of outputFields) lets.delete(key);
  const rounding = field.get("rounding").choice ?? "auto";
  const kernel = builder.finish({
    name,
    inputs,
    lets,
    outputs,
    states,
    wordlength,
    rounding,
    formats,
    ...(length && { length }),
    ...(float && { float }),
    ...(bitstream && { bitstream }),
  });
  for (const [signal, { span }] of formats) {
    if (!lets.has(signal) || kernel.lets.has(signal)) continue;
    field.problems.warning(span, `the format of \`${signal}\` has no effect: simplification leaves no such signal`);
    formats.delete(signal);
  }
  const read = new Set(kernel.nodes.flatMap((node) => (node.op === "parameter" ? node.name : [])));
  const placed = onGrid ? withGrid(kernel, onGrid, field.problems) : kernel;
  return read.size > 0 ? { ...placed, parameters: declared.filter(({ name }) => read.has(name)) } : placed;
}

function readFloat(field: KernelField, constants: Constants): FloatChoice | undefined {
  const arithmetic = field.get("arithmetic");
  const refuse = (key: "mantissa" | "exponent" | "wordlength" | "formats", reason: string, help: string) => {
    const { isPresent, keySpan } = field.get(key);
    if (isPresent) field.problems.error(keySpan, `\`${key}\` ${reason}`, { help });
  };
  if (arithmetic.choice !== "float") {
    for (const key of ["mantissa", "exponent"] as const) {
      refuse(key, "is for floating point only", "add `arithmetic: float`, or remove it");
    }
    return;
  }
  for (const key of ["wordlength", "formats"] as const) {
    refuse(key, "is for fixed point only", "remove it; `mantissa` and `exponent` set the widths of floats");
  }
  if (field.get("rounding").choice === "truncate") {
    field.get("rounding").error("floating point always rounds to nearest", "remove `rounding`");
  }
  const mantissa = constants.integer(field.get("mantissa"), MANTISSA_BITS.least, MANTISSA_BITS.most);
  const exponent = constants.integer(field.get("exponent"), EXPONENT_BITS.least, EXPONENT_BITS.most);
  return { ...(mantissa && { mantissa }), ...(exponent && { exponent }), span: arithmetic.span };
}

function checkExactInputs(
  inputs: readonly KernelInput[],
  formats: ReadonlyMap<string, PinnedFormat>,
  problems: Problems,
): void {
  for (const { name, fraction } of inputs) {
    const pinned = formats.get(name);
    if (fraction === undefined || !pinned || pinned.fraction === fraction) continue;
    problems.error(
      pinned.span,
      `\`${name}\` is exact at ${fraction} fraction bits, but its format has ${pinned.fraction}`,
      {
        help: "make the two equal, or remove `fraction` from the input so that rounding it counts as an error",
      },
    );
  }
}

function readWordlength(field: Field, constants: Constants): Kernel["wordlength"] | undefined {
  const word = field.text?.value ?? "optimise";
  if (word === "optimise" || word === "uniform") return word;
  if (!/^\p{L}+$/u.test(word) || constants.spanOf(word)) return constants.integer(field, 2, MOST_BITS);
  const close = nearest(word, ["optimise", "uniform"]);
  const help = close ? suggest(word, [close]) : "expected `optimise`, `uniform` or a number of bits";
  return field.error(`\`wordlength\` cannot be \`${word}\``, help);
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
