import type { SumRule } from "../../emit/sums/sum-engine.js";
import { doubleSource, type Leaf, nodesUnder, variableOf } from "../../kernel/doubles.js";
import { itemName, scalarParameters } from "../../kernel/formulas.js";
import { type KernelNode, type NodeId, operandsOf } from "../../kernel/kernel.js";
import type { Span } from "../../spec/diagnostic.js";
import { DATE, INTEGRAL, type Integral, NEXT } from "./integral.js";

/** An integral as JavaScript. It is plain data, so it may go to another thread, or into a cache's key. */
export interface DoublesProgram {
  /** The body of a function of `values` and `fail` that gives a `DoublesProblem`. No name of the user's is in it. */
  readonly source: readonly string[];
  readonly rule: SumRule;
  /** In the order of `values`. */
  readonly parameters: readonly { readonly name: string; readonly value: number }[];
  readonly variables: readonly { readonly name: string; readonly span: Span }[];
  readonly outputs: readonly { readonly name: string; readonly rms: number; readonly span: Span }[];
  readonly recursion?: { readonly from: string; readonly span: Span };
}

/** What `fail` is told has no finite value. */
export type Part = "limit" | "integrand" | "value" | "start" | "terminal";

export function doublesProgram(integral: Integral): DoublesProgram {
  const { rule, parameters, variables, outputs, recursion } = integral;
  return {
    source: problemSource(integral),
    rule,
    parameters: scalarParameters(parameters).map(({ name, value }) => ({ name, value: value.toNumber() })),
    variables: variables.map(({ name, span }) => ({ name, span })),
    outputs: outputs.map(({ name, rms, span }) => ({ name, rms, span })),
    ...(recursion && { recursion: { from: recursion.from, span: recursion.span } }),
  };
}

/** One closure for each loop, which works out what no inner loop changes. */
function problemSource({ formulas: { nodes }, parameters, variables, outputs, recursion }: Integral): string[] {
  const loops = recursion ? [DATE, recursion.from, variables[0].name] : variables.map(({ name }) => name);
  const innermost = loops.length;
  const scalars = scalarParameters(parameters).map(({ name }) => name);
  const lists = parameters.flatMap(({ name, list }) => (list ? name : []));
  const levelOf = (node: KernelNode) => {
    if (node.op === "parameter") return lists.includes(node.name) ? 1 : 0;
    if (node.op !== "input") return 0;
    return loops.indexOf(node.name) + 1 || innermost;
  };
  const levels: number[] = [];
  for (const node of nodes) levels.push(Math.max(levelOf(node), ...operandsOf(node).map((operand) => levels[operand])));

  const leafSource = (leaf: Leaf): string => {
    if (leaf.op === "input")
      return leaf.name === NEXT ? "next" : leaf.name === INTEGRAL ? "integral" : `x${levelOf(leaf)}`;
    if (leaf.op !== "parameter") throw new RangeError(`an integral has no \`${leaf.op}\` node`);
    if (!lists.includes(leaf.name)) return `values[${scalars.indexOf(leaf.name)}]`;
    return `values[${scalars.indexOf(itemName(leaf.name, 0))} + x1 - 1]`;
  };
  const define = (roots: readonly NodeId[], from: number, to = from) =>
    nodesUnder(nodes, roots)
      .filter((id) => levels[id] >= from && levels[id] <= to)
      .map((id) => `const ${variableOf(id)} = ${doubleSource(nodes[id], leafSource)};`);
  const checked = (id: NodeId, part: Part, index: number, point: string) =>
    `(Number.isFinite(${variableOf(id)}) ? ${variableOf(id)} : fail("${part}", ${index}, [${point}]))`;

  const integrands = outputs.map(({ integrand }) => integrand);
  const limits = variables.flatMap(({ low, high }) => [low, high]);
  const limitsAt = (point: string) =>
    variables.map(({ low, high }, axis) => `[${[low, high].map((end) => checked(end, "limit", axis, point))}]`);
  const loop = (level: number): string[] => {
    if (level < innermost)
      return [
        `(x${level}) => {`,
        ...define(integrands, level),
        ...skipSource(nodes, integrands, (id) => levels[id] <= level),
        `return ${loop(level + 1).join("\n")} }`,
      ];
    const point = loops.map((_, index) => `x${index + 1}`).join();
    const stores = integrands.map((id, index) => `terms[${index}] = ${checked(id, "integrand", index, point)};`);
    return [`(x${level}, terms, next) => {`, ...define(integrands, level), ...stores, "}"];
  };
  const values = outputs.map(
    ({ value }) => `(integral) => { ${define([value], innermost).join("\n")} return ${variableOf(value)}; }`,
  );
  const head = [...define([...nodes.keys()], 0), `return { values: [${values}],`];
  if (!recursion) return [...head, `limits: [${limitsAt("")}], integrand:`, ...loop(1), "};"];
  const { dates, start, terminal } = recursion;
  return [
    ...head,
    `dates: ${variableOf(dates)}, start: ${checked(start, "start", 0, "")},`,
    `terminal(x${innermost}) { const x1 = ${variableOf(dates)};`,
    ...define([terminal], 1, innermost),
    `return ${checked(terminal, "terminal", 0, `x${innermost}`)}; },`,
    "at(x1) {",
    ...define([...limits, ...integrands], 1),
    `return { limits: ${limitsAt("x1")}, integrand:`,
    ...loop(2),
    "}; } };",
  ];
}

/** Leaves a loop where conditions that are already known make every root zero. */
function skipSource(
  nodes: readonly KernelNode[],
  roots: readonly NodeId[],
  isKnown: (id: NodeId) => boolean,
): string[] {
  const flags = (id: NodeId): [isZero: string, isNonzero: string] => {
    const node = nodes[id];
    // Any other zero is left to multiply, so that it cannot hide an infinity.
    if (isKnown(id) && ["constant", "less", "select"].includes(node.op))
      return [`${variableOf(id)} === 0`, `${variableOf(id)} !== 0`];
    if (isKnown(id)) return ["false", "false"];
    const [a, b, c] = operandsOf(node);
    if (node.op === "multiply") return [`zero${a} || zero${b}`, "false"];
    if (node.op === "add" || node.op === "subtract") return [`zero${a} && zero${b}`, "false"];
    if (["negate", "abs", "divide"].includes(node.op)) return [`zero${a}`, "false"];
    if (node.op !== "select") return ["false", "false"];
    const chosen = (flag: string) => `(zero${a} || ${flag}${b}) && (nonzero${a} || ${flag}${c})`;
    return [chosen("zero"), chosen("nonzero")];
  };
  const lines = nodesUnder(nodes, roots, isKnown).map((id) => {
    const [isZero, isNonzero] = flags(id);
    return `const zero${id} = ${isZero}, nonzero${id} = ${isNonzero};`;
  });
  return [...lines, `if (${roots.map((id) => `zero${id}`).join(" && ")}) return undefined;`];
}
