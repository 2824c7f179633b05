import { z } from "zod";
import { KernelBuilder } from "../../kernel/builder.js";
import type { Constants } from "../../kernel/constants.js";
import { nodesUnder } from "../../kernel/doubles.js";
import { type BuiltIn, FormulaReader, inputNode } from "../../kernel/formula-reader.js";
import { countName, type Formulas, type ProblemParameter } from "../../kernel/formulas.js";
import type { KernelNode, NodeId } from "../../kernel/kernel.js";
import { checkOutputName, MOST_ITEMS } from "../../kernel/problem-parameters.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import type { Field } from "../../spec/field.js";
import { dictionary, mapping, pair, scalar } from "../../spec/shape.js";
import { DATE, INTEGRAL, type Integral, NEXT } from "./integral.js";

const MOST_VARIABLES = 4;
const DATES = "dates";

const outputSchema = mapping(
  {
    integrand: scalar("integrand: exp(-x^2)"),
    value: scalar("value: 2 * integral").optional(),
    rms: scalar("rms: 1e-4"),
  },
  "area: { integrand: exp(-x^2), rms: 1e-4 }",
);

const recursionSchema = mapping(
  {
    dates: scalar("dates: 12"),
    from: scalar("from: x"),
    start: scalar("start: 0"),
    terminal: scalar("terminal: max(y, 0)"),
    range: pair("range: [0, 1]").optional(),
  },
  "recursion: { dates: 12, from: x, start: 0, terminal: y^2 }",
);

export const integralSchema = mapping({
  let: dictionary(scalar("dt: maturity / dates"), "let: { dt: maturity / dates }").optional(),
  variables: dictionary(pair("x: [0, 1]"), "variables: { x: [0, 1] }"),
  rule: z.enum(["simpson", "trapezoidal", "sobol"]).optional(),
  recursion: recursionSchema.optional(),
  outputs: dictionary(outputSchema, "outputs: { area: { integrand: exp(-x^2), rms: 1e-4 } }"),
});

type Root = Field<z.output<typeof integralSchema>>;

/** What an expression may read, beside constants and the parameters that are no lists. */
interface Place {
  readonly title: string;
  readonly reads: readonly string[];
  readonly help: string;
}

interface Use {
  readonly field: Field<unknown>;
  readonly place: Place;
  readonly node: NodeId | undefined;
}

/** Reports to the field's `problems`, and gives nothing where there is an error. */
export function readIntegral(
  root: Root,
  parameters: readonly ProblemParameter[],
  constants: Constants,
): Integral | undefined {
  const [recursion, axes] = [root.get("recursion"), root.get("variables").entries()];
  checkCounts(root);
  if (recursion.isPresent && root.get("rule").choice === "sobol") {
    const help = "write `rule: simpson`: a recursion keeps each date's values on a grid";
    root.get("rule").error("Sobol points serve a box, and not a `recursion`", help);
  }
  const lists = parameters.filter(({ list }) => list);
  const dates = readDates(root, parameters, constants);
  const from = recursion.get("from").text && {
    name: recursion.get("from").text?.value.trim() ?? "",
    span: recursion.get("from").span,
  };
  const variables = [...axes.map(({ key, keySpan }) => ({ name: key, span: keySpan })), ...(from ? [from] : [])];
  const builder = new KernelBuilder();
  const offsetHelp = `an integrand reads one point; in a recursion, \`${NEXT}\` is the later date's value there, and a list's name is its item at the date`;
  const vocabulary = {
    builtIns: builtInsWith(dates?.node),
    parameters,
    variables,
    lets: root.get("let").entries(),
    offsetHelp,
  };
  const reader = new FormulaReader(builder, vocabulary, constants, root.problems);
  for (const { name } of lists) reader.markUsed(name);

  const dated = recursion.isPresent ? [DATE, ...lists.map(({ name }) => name)] : [];
  const places = placesOf(
    axes.map(({ key }) => key),
    dated,
    recursion.isPresent ? [NEXT, from?.name ?? ""] : [],
  );
  const uses: Use[] = [];
  const use = (field: Field<unknown>, place: Place, node = reader.lower(field.text)) =>
    uses.push({ field, place, node }) - 1;
  const limits = axes.map((axis) => axis.items().map((end) => use(end, places.limit)));
  for (const [index, axis] of axes.entries())
    checkLimits(
      axis,
      limits[index].map((end) => uses[end].node),
      builder,
    );
  const outputs = root
    .get("outputs")
    .entries()
    .map((output) => {
      checkOutputName(output, parameters);
      const value = output.get("value");
      return {
        name: output.key,
        span: output.keySpan,
        rms: readRms(output, constants),
        integrand: use(output.get("integrand"), places.integrand),
        value: value.isPresent ? use(value, places.value) : use(output, places.value, builder.input(INTEGRAL)),
      };
    });
  const steps = dates &&
    from && {
      dates: use(recursion.get("dates"), places.start, builder.make(dates.node)),
      start: use(recursion.get("start"), places.start),
      terminal: use(recursion.get("terminal"), places.terminal),
    };
  const range = readValueRange(recursion.get("range"), constants);

  const { formulas, roots } = reader.finish(uses.map(({ node }) => node ?? builder.constant(Rational.ZERO)));
  const numbers = parameters.map(({ name, list }) => (list ? countName(name) : name));
  // Without a recursion, a list has an error of its own.
  const always = recursion.isPresent ? [...numbers, DATES] : [...numbers, ...lists.map(({ name }) => name)];
  for (const [index, each] of uses.entries())
    checkReads(namesRead(formulas, roots[index]), each, always, recursion.isPresent);
  if (root.problems.errors.length > 0) return;
  for (const { name, integrand, value } of outputs) {
    if (!namesRead(formulas, roots[value]).includes(INTEGRAL))
      uses[value].field.error(
        `the \`value\` of \`${name}\` does not read \`${INTEGRAL}\``,
        "write it as in `value: 2 * integral`",
      );
    if (steps && !namesRead(formulas, roots[integrand]).includes(NEXT))
      uses[integrand].field.error(
        `the integrand of a recursion must read \`${NEXT}\`, the later date's value`,
        "multiply by it, or remove `recursion`",
      );
  }
  return {
    formulas,
    parameters,
    variables: limits.map(([low, high], axis) => ({ ...variables[axis], low: roots[low], high: roots[high] })),
    rule: root.get("rule").choice ?? "simpson",
    ...(steps && {
      recursion: {
        dates: roots[steps.dates],
        mostDates: dates.most,
        from: from.name,
        start: roots[steps.start],
        terminal: roots[steps.terminal],
        ...(range && { range }),
        span: recursion.keySpan,
      },
    }),
    outputs: outputs.map((output) => ({ ...output, integrand: roots[output.integrand], value: roots[output.value] })),
  };
}

function builtInsWith(dates: KernelNode = { op: "parameter", name: DATES }): Map<string, BuiltIn> {
  return new Map([
    [INTEGRAL, { meaning: "an output's own integral", node: inputNode(INTEGRAL) }],
    [NEXT, { meaning: "the later date's value in a recursion", node: inputNode(NEXT) }],
    [DATE, { meaning: "the date in a recursion", node: inputNode(DATE) }],
    [DATES, { meaning: "a recursion's number of dates", node: dates }],
  ]);
}

function placesOf(axes: readonly string[], dated: readonly string[], stepped: readonly string[]) {
  return {
    limit: {
      title: "a limit",
      reads: dated,
      help: "limits form a box: for another region, change variables, or use `if` in the integrand",
    },
    integrand: {
      title: "`integrand`",
      reads: [...axes, ...dated, ...stepped],
      help: "only `value` comes after the integral",
    },
    value: {
      title: "`value`",
      reads: [INTEGRAL],
      help: "write it from `integral` and the parameters that are no lists",
    },
    start: { title: "`start`", reads: [], help: "write it from the parameters that are no lists" },
    terminal: {
      title: "`terminal`",
      reads: [...axes, ...dated],
      help: `write it from \`${axes[0]}\` and the parameters`,
    },
  } satisfies Record<string, Place>;
}

function namesRead({ nodes }: Formulas, root: NodeId): string[] {
  return nodesUnder(nodes, [root]).flatMap((id) => {
    const node = nodes[id];
    return node.op === "input" || node.op === "parameter" ? node.name : [];
  });
}

function checkReads(
  names: readonly string[],
  { field, place }: Use,
  always: readonly string[],
  hasRecursion: boolean,
): void {
  const stray = names.find((name) => !always.includes(name) && !place.reads.includes(name));
  if (stray === undefined) return;
  if (!hasRecursion && [DATE, DATES, NEXT].includes(stray))
    field.error(`\`${stray}\` has a value only in a recursion`, "add `recursion`, or write this without it");
  else field.error(`${place.title} cannot read \`${stray}\``, place.help);
}

function checkCounts(root: Root): void {
  const isRecursion = root.get("recursion").isPresent;
  for (const field of [root.get("variables"), root.get("outputs")] as Field<Record<string, unknown>>[]) {
    const entries = field.entries();
    if (field.isMapping && entries.length === 0) field.error(`${field.title} must not be empty`);
    if (isRecursion && entries.length > 1)
      root.problems.error(entries[1].keySpan, `a recursion takes only one entry under ${field.title}`, {
        help: `remove \`${entries[1].key}\``,
      });
  }
  const axes = root.get("variables").entries();
  if (!isRecursion && axes.length > MOST_VARIABLES) {
    const help = "a grid of more dimensions has too many points: integrate some in closed form";
    root.problems.error(
      axes[MOST_VARIABLES].keySpan,
      `there are ${axes.length} variables, and the most is ${MOST_VARIABLES}`,
      { help },
    );
  }
}

function checkLimits(axis: Field<unknown>, ends: readonly (NodeId | undefined)[], builder: KernelBuilder): void {
  const [from, to] = ends;
  if (from === undefined || to === undefined) return;
  const [low, high] = [builder.constantBounds(from), builder.constantBounds(to)];
  if (from === to) axis.error(`the limits of \`${axis.key}\` are equal`, "move them apart");
  else if (low && high && low.low.compare(high.high) > 0)
    axis.error(`the limits of \`${axis.key}\` are reversed`, "write the lower one first");
}

function readDates(
  root: Root,
  parameters: readonly ProblemParameter[],
  constants: Constants,
): { node: KernelNode; most: number } | undefined {
  const field = root.get("recursion").get("dates");
  const [first, ...others] = parameters.filter(({ list }) => list);
  if (first && !root.get("recursion").isPresent) {
    const help = "a list has an item for each date: add `recursion`, or give a parameter for each item";
    return root.problems.error(first.span, `\`${first.name}\` is a list, which only a recursion can read`, { help });
  }
  for (const { name, span } of others) {
    const help = `write it as a formula of \`${DATE}\` and \`${first.name}\``;
    root.problems.error(span, `\`${name}\` is a second list, and a recursion takes only one`, { help });
  }
  const word = field.text?.value.trim();
  if (word === undefined) return;
  if (first?.list) {
    if (others.length > 0 || word === first.name)
      return { node: { op: "parameter", name: countName(first.name) }, most: first.list.most };
    return field.error(
      `the list \`${first.name}\` has an item for each date, so it must count them`,
      `write \`dates: ${first.name}\``,
    );
  }
  if (parameters.some(({ name }) => name === word))
    return field.error(
      `\`${word}\` is no list, so it cannot count the dates`,
      "give a constant count, or the name of a parameter that has `items`",
    );
  const most = constants.integer(field, 1, MOST_ITEMS);
  return most === undefined ? undefined : { node: { op: "constant", value: Rational.fromNumber(most) }, most };
}

function readRms(output: Field<z.output<typeof outputSchema>>, constants: Constants): number {
  const rms = constants.number(output.get("rms").text, "down")?.toNumber() ?? 1;
  if (rms <= 0) output.get("rms").error(`the \`rms\` of \`${output.key}\` must be above zero`);
  return rms;
}

function readValueRange(field: Field<string[] | undefined>, constants: Constants): Interval | undefined {
  const [low, high] = field.items().map((end, at) => constants.number(end.text, at === 0 ? "down" : "up"));
  if (!low || !high) return;
  if (low.compare(high) < 0) return Interval.enclosing(low, high);
  return field.error("the `range` of a recursion must rise", "write the least value first, and then a greater one");
}
