import { z } from "zod";
import { KernelBuilder } from "../../kernel/builder.js";
import type { Constants } from "../../kernel/constants.js";
import type { CountRange } from "../../kernel/count-range.js";
import { evaluateInDoubles, nodesUnder } from "../../kernel/doubles.js";
import { type Pruned, prune } from "../../kernel/formula-reader.js";
import type { Formulas, ProblemParameter } from "../../kernel/formulas.js";
import type { NodeId } from "../../kernel/kernel.js";
import { checkOutputName } from "../../kernel/problem-parameters.js";
import type { Field } from "../../spec/field.js";
import { dictionary, mapping, scalar } from "../../spec/shape.js";
import { copyToSite, Draft, type Site } from "./draft.js";
import { COLUMN, POINTS, type Scheme, type SchemeOutput, STEPS } from "./scheme.js";

export interface GridRanges {
  readonly points: CountRange;
  readonly steps: CountRange;
}

/** In points, to either side. */
const MOST_REACH = 8;

const outputSchema = mapping(
  {
    at: scalar("at: points / 2"),
    value: scalar("value: u").optional(),
    error: scalar("error: 1e-4").optional(),
    tolerance: scalar("tolerance: 1e-2").optional(),
  },
  "price: { at: points / 2, error: 1e-4 }",
);

export const schemeSchema = mapping({
  let: dictionary(scalar("dt: maturity / steps"), "let: { dt: maturity / steps }").optional(),
  initial: scalar("initial: sin(pi * j / (points - 1))"),
  update: scalar("update: u + 0.25 * (u[-1] - 2*u + u[1])"),
  boundary: z
    .union([
      scalar("boundary: 0"),
      mapping(
        { low: scalar("low: 0").optional(), high: scalar("high: u[-1]").optional() },
        "boundary: { low: 0, high: u[-1] }",
      ),
    ])
    .optional(),
  outputs: dictionary(outputSchema, "outputs: { price: { at: points / 2, error: 1e-4 } }"),
});

type OutputField = Field<z.output<typeof outputSchema>>;

interface SchemeSetting {
  readonly constants: Constants;
  readonly parameters: readonly ProblemParameter[];
  /** Absent after an error. */
  readonly grid?: GridRanges;
  readonly needsLimit: boolean;
}

/** One of the spec's expressions, other than a `let`. */
interface Use {
  readonly site: Site | "at";
  readonly field: Field<unknown>;
  readonly node: NodeId;
}

const SITES: Record<Site, string> = {
  initial: "before the first step, where `i` is 0",
  update: "at the inner points",
  low: "at the first point, where `j` is 0",
  high: "at the last point",
  output: "after the last step",
};

/** Reports to the field's `problems`, and gives nothing where an expression has an error. */
export function readScheme(root: Field<z.output<typeof schemeSchema>>, setting: SchemeSetting): Scheme | undefined {
  const { constants, parameters, grid } = setting;
  const draft = new Draft(root.get("let").entries(), parameters, constants, root.problems);
  const uses: Use[] = [];
  const use = (site: Use["site"], field: Field<unknown>, node = draft.lower(field.text)) =>
    node === undefined ? undefined : uses.push({ site, field, node }) - 1;

  const [initial, update] = [use("initial", root.get("initial")), use("update", root.get("update"))];
  const boundary = root.get("boundary");
  const [low, high] = (["low", "high"] as const).map((side) =>
    use(side, boundary.text ? boundary : boundary.get(side)),
  );
  const outputFields = root.get("outputs");
  if (outputFields.isMapping && outputFields.entries().length === 0) outputFields.error("`outputs` must not be empty");
  const outputs = outputFields.entries().map((output) => ({
    ...readOutput(output, setting),
    at: use("at", output.get("at")),
    value: output.get("value").isPresent ? use("output", output.get("value")) : use("output", output, draft.column()),
  }));

  const sited = placeAtSites(draft.finish(uses.map(({ node }) => node)), uses, grid);
  if (!sited || initial === undefined || update === undefined) return;
  const rule = (index: number) => ({ node: sited.roots[index], span: uses[index].field.span });
  return {
    formulas: sited.formulas,
    parameters,
    initial: rule(initial),
    update: rule(update),
    ...(low !== undefined && { low: rule(low) }),
    ...(high !== undefined && { high: rule(high) }),
    outputs: outputs.flatMap(({ at, value, ...output }) =>
      at === undefined || value === undefined ? [] : { ...output, at: sited.roots[at], value: sited.roots[value] },
    ),
  };
}

function readOutput(output: OutputField, setting: SchemeSetting): Omit<SchemeOutput, "at" | "value"> {
  const { key: name, keySpan: span } = output;
  checkOutputName(output, setting.parameters);
  const fields = [output.get("error"), output.get("tolerance")];
  if (setting.needsLimit && output.isMapping && !fields.some((field) => field.isPresent)) {
    const help = "limit its rounding error, as in `error: 1e-4`, or its total error with `tolerance`";
    output.reportMissing("error", help);
  }
  const [error, tolerance] = fields.map((field) => {
    const limit = setting.constants.number(field.text, "down");
    return limit && limit.sign <= 0 ? field.error(`the ${field.title} of \`${name}\` must be above zero`) : limit;
  });
  return { name, span, ...(error && { error }), ...(tolerance && { tolerance }) };
}

/** The graph of the scheme, with a root for each use. */
function placeAtSites(draft: Pruned, uses: readonly Use[], grid: GridRanges | undefined): Pruned | undefined {
  const builder = new KernelBuilder();
  const sites = new Set<Site>(["update", ...uses.map(({ site }) => (site === "at" ? "output" : site))]);
  const copies = new Map(
    [...sites].map((site) => [site, copyToSite(draft.formulas, site, grid?.points[0] ?? 3, builder)]),
  );
  const roots = uses.flatMap(({ site, field }, index) => {
    if (site === "at") checkPosition(draft.formulas, draft.roots[index], field, grid);
    const place = site === "at" ? "output" : site;
    const copy = copies.get(place)?.[draft.roots[index]] ?? [];
    if (typeof copy === "number" || Array.isArray(copy)) return copy;
    field.problems.error(draft.formulas.spans[copy.undefinedAt] ?? field.span, `this has no value ${SITES[place]}`, {
      help: `${field.title} on line ${field.span.line} needs it; guard it with \`if\`, or write that rule without it`,
    });
    return [];
  });
  if (roots.length < uses.length) return;
  const lets = [...draft.formulas.lets].flatMap(([name, node]) => {
    const copy = copies.get("update")?.[node];
    return typeof copy === "number" ? [[name, copy] as const] : [];
  });
  const sited = prune(builder, roots, new Map(lets));
  for (const [index, use] of uses.entries()) checkReach(sited.formulas, sited.roots[index], use, grid);
  return sited;
}

function checkPosition({ nodes }: Formulas, root: NodeId, field: Field<unknown>, grid?: GridRanges): undefined {
  const read = nodesUnder(nodes, [root]).map((id) => nodes[id]);
  const varying = read.find((node) => node.op === "input") ?? read.find((node) => node.op === "present");
  if (varying) {
    const what = varying.op === "input" ? `\`${varying.name}\`` : "a value at an offset";
    return field.error(`\`at\` cannot read ${what}`, "write it from parameters, constants, `points` and `steps`");
  }
  if (!grid || read.some((node) => node.op === "parameter" && node.name !== POINTS && node.name !== STEPS)) return;
  const evaluate = evaluateInDoubles(nodes, [root]);
  const corners = grid.points.flatMap((points) =>
    grid.steps.map((steps) => {
      const [at] = evaluate((leaf) => (leaf.op === "parameter" && leaf.name === POINTS ? points : steps));
      return { at, last: points - 1 };
    }),
  );
  // Where only some grids of a range hold the position, the search passes over the others.
  if (corners.some(({ at, last }) => at >= 0 && at <= last)) return;
  const { at, last } = corners[corners.length - 1];
  field.error(
    `\`at\` is ${at}, which lies outside the grid`,
    `give a position from 0 to ${last}, which is \`points - 1\``,
  );
}

function checkReach({ nodes }: Formulas, root: NodeId, { site, field }: Use, grid?: GridRanges): undefined {
  const offsets = nodesUnder(nodes, [root]).flatMap((id) => {
    const node = nodes[id];
    return node.op === "input" && node.name === COLUMN ? node.offset : [];
  });
  if (offsets.length === 0 || site === "at") return;
  if (site === "initial")
    return field.error("`initial` cannot read `u`: no column comes before it", "write it from `j` and the parameters");
  const beyond = offsets.find((offset) => (site === "low" && offset < 0) || (site === "high" && offset > 0));
  if (beyond !== undefined) {
    const help = `give \`${site}\` a rule that reads inwards, as in \`boundary: { ${site}: "u[${-beyond}]" }\``;
    return field.error(`the ${site} boundary reads \`u[${beyond}]\`, which lies beyond its edge`, help);
  }
  const reach = offsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), 0);
  if (site !== "output" && reach > MOST_REACH) {
    const help = "use a narrower stencil; the offsets of a `let` add to those at which it is read";
    return field.error(`${field.title} reads \`u\` ${reach} points away, and the most is ${MOST_REACH}`, help);
  }
  if (grid && reach >= grid.points[0]) {
    const message = `${field.title} reads \`u\` ${reach} points away, but the grid has only ${grid.points[0]} points`;
    field.error(message, `raise \`points\` to ${reach + 1} or more`);
  }
}
