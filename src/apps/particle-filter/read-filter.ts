import { z } from "zod";
import { Algebra } from "../../kernel/algebra.js";
import type { Constants } from "../../kernel/constants.js";
import { FormulaReader } from "../../kernel/formula-reader.js";
import { inputSchema, readInput } from "../../kernel/inputs.js";
import type { KernelInput, NodeId } from "../../kernel/kernel.js";
import type { KindFunction } from "../../kernel/lower.js";
import { bitLength } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import type { Span } from "../../spec/diagnostic.js";
import type { Field } from "../../spec/field.js";
import type { Problems } from "../../spec/problems.js";
import { dictionary, mapping, pair, scalar } from "../../spec/shape.js";
import { checkName } from "../../spec/tokens.js";
import type { Draw, Filter, Limited, StateVariable, Written } from "./filter.js";

const MOST_STATE_BITS = 48;

const stateSchema = mapping(
  {
    range: pair("range: [-16, 16]"),
    initial: scalar("initial: normal(0, 1)"),
    next: scalar("next: x + normal(0, 0.5)"),
    resolution: scalar("resolution: 2^-12").optional(),
  },
  "x: { range: [-16, 16], initial: 0, next: 0.9 * x }",
);

const limitedSchema = z.union([
  z.string(),
  mapping({ value: scalar("value: x"), error: scalar("error: 1e-3").optional() }, "{ value: x, error: 1e-3 }"),
]);

export const filterSchema = mapping({
  state: dictionary(stateSchema, "state: { x: { range: [-16, 16], initial: 0, next: 0.9 * x } }"),
  observations: dictionary(inputSchema, "observations: { z: { range: [-16, 16] } }"),
  let: dictionary(scalar("miss: z - x"), "let: { miss: z - x }").optional(),
  log_likelihood: limitedSchema,
  outputs: dictionary(limitedSchema, "outputs: { mean: { value: x } }"),
});

/** `normal` and `uniform`. Each call adds to `draws`. */
function drawFunctions(algebra: Algebra, draws: Draw[], problems: Problems): Map<string, KindFunction> {
  const scaled = (distribution: Draw["distribution"], span: Span, offset: NodeId, scale: NodeId) => {
    const name = `${distribution} ${draws.length + 1}`;
    draws.push({ name, distribution, span });
    return algebra.add(offset, algebra.multiply(scale, algebra.input(name)));
  };
  const isNegative = (node: NodeId) => algebra.constantBounds(node)?.high.sign === -1;
  const normal: KindFunction["call"] = ([mean, deviation], span) =>
    isNegative(deviation.node)
      ? problems.error(deviation.span, "a standard deviation cannot be negative", {
          help: "write `normal(mean, deviation)`",
        })
      : scaled("normal", span, mean.node, deviation.node);
  const uniform: KindFunction["call"] = ([low, high], span) => {
    const width = algebra.subtract(high.node, low.node);
    if (!isNegative(width)) return scaled("uniform", span, low.node, width);
    return problems.error(span, "the ends of this `uniform` are reversed", { help: "write the lower end first" });
  };
  return new Map(Object.entries({ normal: { arity: 2, call: normal }, uniform: { arity: 2, call: uniform } }));
}

function readPositive(field: Field, constants: Constants): Rational | undefined {
  const value = constants.number(field.text, "down");
  return !value || value.sign > 0 ? value : field.error(`${field.title} must be above zero`);
}

/** The fraction bits of the largest power of two that is not above the `resolution`. */
function readResolution(field: Field, { name, low, high }: KernelInput, constants: Constants): number | undefined {
  const step = readPositive(field, constants);
  if (!step) return undefined;
  let fraction = bitLength(step.denominator) - bitLength(step.numerator) - 1;
  while (Rational.fixed(1n, fraction).compare(step) > 0) fraction++;
  const steps = high.floor(fraction) - low.ceil(fraction);
  if (steps < 1n) return field.error(`\`${name}\` has fewer than two values at this resolution`, "make it finer");
  if (bitLength(steps) <= MOST_STATE_BITS) return fraction;
  return field.error(`\`${name}\` would need more than ${MOST_STATE_BITS} bits`, "make it coarser, or narrow `range`");
}

export function readFilter(root: Field<z.output<typeof filterSchema>>, constants: Constants): Filter | undefined {
  const { problems } = root;
  const [algebra, draws] = [new Algebra(), [] as Draw[]];
  const [stateFields, observationFields] = [root.get("state").entries(), root.get("observations").entries()];
  for (const key of ["state", "observations", "outputs"] as const) {
    const group = root.get(key);
    if (group.isMapping && group.entries().length === 0) group.error(`\`${key}\` is empty`, "name at least one");
  }
  const reader = new FormulaReader(
    algebra,
    {
      builtIns: new Map(),
      parameters: [],
      variables: [...stateFields, ...observationFields].map(({ key, keySpan }) => ({ name: key, span: keySpan })),
      lets: root.get("let").entries(),
      offsetHelp: "a filter sees one step at a time: keep what it must remember in another state variable",
      functions: drawFunctions(algebra, draws, problems),
    },
    constants,
    problems,
  );
  const written = (field: Field<unknown>): Written | undefined => {
    const node = reader.lower(field.text);
    return node === undefined ? undefined : { node, span: field.span };
  };
  const reads = ({ node }: Written, name: string) => algebra.dependsOn(node, name);

  const readLimited = (field: Field<z.output<typeof limitedSchema>>, help: string): Limited | undefined => {
    const value = written(field.isMapping ? field.get("value") : field);
    const error = readPositive(field.get("error"), constants);
    const draw = value && draws.find(({ name }) => reads(value, name));
    if (!draw) return value && { ...value, name: field.key, error };
    const label = `reads the \`${draw.distribution}\` on line ${draw.span.line}`;
    return problems.error(value.span, `${field.title} cannot hold a random draw`, { label, help });
  };

  const readState = (field: (typeof stateFields)[number], at: number): StateVariable | undefined => {
    const range = readInput(field as Field<z.output<typeof inputSchema>>, constants);
    const [initial, next] = [written(field.get("initial")), written(field.get("next"))];
    for (const { key } of stateFields.slice(at).filter(({ key }) => initial && reads(initial, key))) {
      const help = "`initial` may read only the state variables above it";
      field.get("initial").error(`\`${key}\` has no value yet when \`${field.key}\` starts`, help);
    }
    for (const { key } of observationFields.filter(({ key }) => initial && reads(initial, key))) {
      const help = "particles start before the first row: spread them widely, and let that row weigh them";
      field.get("initial").error(`\`initial\` cannot read the observation \`${key}\``, help);
    }
    const fraction = range && readResolution(field.get("resolution"), range, constants);
    return range && initial && next && { ...range, fraction, initial, next };
  };

  const states = stateFields.map(readState);
  const observed = observationFields.map((field) => readInput(field, constants));
  const logLikelihood = readLimited(
    root.get("log_likelihood"),
    "write the logarithm of the noise's density, such as `-(z - x)^2 / (2 * deviation^2)`",
  );
  const outputs = root
    .get("outputs")
    .entries()
    .map((field) => {
      checkName(field.key, field.keySpan, problems);
      return readLimited(field, "an output is a weighted mean over the particles: keep the draw in a state variable");
    });
  if (!logLikelihood || problems.errors.length > 0) return undefined;
  if (!states.every(isPresent) || !observed.every(isPresent) || !outputs.every(isPresent)) return undefined;
  if (!states.some(({ name }) => reads(logLikelihood, name))) {
    const message = "`log_likelihood` reads no state variable, so every particle has the same weight";
    problems.warning(logLikelihood.span, message);
  }

  const needed = [...states.map(({ next }) => next), ...outputs];
  const all = [...states.map(({ initial }) => initial), ...needed, logLikelihood];
  const { formulas, roots } = reader.finish(all.map(({ node }) => node));
  const moved = <Each extends Written>(each: Each): Each => ({ ...each, node: roots[all.indexOf(each)] });
  return {
    formulas,
    states: states.map((state) => ({ ...state, initial: moved(state.initial), next: moved(state.next) })),
    observations: observed.map((each) => ({ ...each, mayBeEmpty: !needed.some((user) => reads(user, each.name)) })),
    draws: draws.filter(({ name }) => all.some((user) => reads(user, name))),
    logLikelihood: moved(logLikelihood),
    outputs: outputs.map(moved),
  };
}

const isPresent = <Value>(value: Value | undefined): value is Value => value !== undefined;
