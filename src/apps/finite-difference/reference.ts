import { compileDoubles, doubleSource, type Leaf, nodesUnder, variableOf } from "../../kernel/doubles.js";
import { type KernelNode, type NodeId, operandsOf } from "../../kernel/kernel.js";
import { COLUMN, type GridSize, POINT, POINTS, type Rule, type Scheme, STEP, STEPS } from "./scheme.js";

export interface Solution {
  /** After the last step. */
  readonly column: Float64Array;
  /** Not a number where `at` lies outside the grid. */
  readonly outputs: number[];
}

/** A parameter that `values` lacks has its stated value. */
export type Solver = (grid: GridSize, values: ReadonlyMap<string, number>) => Solution;

/** What a node varies with, as a set of bits. */
const [FIXED, BY_POINT, BY_STEP, BY_COLUMN] = [0, 1, 2, 4];
const VARIATIONS: Record<string, number> = { [POINT]: BY_POINT, [STEP]: BY_STEP, [COLUMN]: BY_COLUMN };

/** In points: how far rounding may carry an `at` that is meant to lie on an edge. */
const EDGE_SLACK = 1e-9;

interface LastColumn {
  readonly column: Float64Array;
  readonly outputs: readonly { readonly at: number; valueAt(point: number): number }[];
}

/** The scheme in double precision. Its own rounding error is not bounded, but is commonly near 1e-13 of the values. */
export function solveInDoubles(scheme: Scheme): Solver {
  const march = compileDoubles<(points: number, steps: number, values: Float64Array) => LastColumn>(
    ["points", "steps", "values"],
    marchSource(scheme),
  );
  return ({ points, steps }, values) => {
    const numbers = Float64Array.from(scheme.parameters, ({ name, value }) => values.get(name) ?? value.toNumber());
    const { column, outputs } = march(points, steps, numbers);
    return { column, outputs: outputs.map(({ at, valueAt }) => interpolate(valueAt, at, points)) };
  };
}

function interpolate(valueAt: (point: number) => number, at: number, points: number): number {
  const inside = Math.min(Math.max(at, 0), points - 1);
  if (!(Math.abs(at - inside) <= EDGE_SLACK)) return Number.NaN;
  const point = Math.floor(inside);
  const here = valueAt(point);
  return inside === point ? here : here + (inside - point) * (valueAt(point + 1) - here);
}

function variationsOf(nodes: readonly KernelNode[]): number[] {
  const variations: number[] = [];
  for (const node of nodes) {
    const own = node.op === "input" ? VARIATIONS[node.name] : FIXED;
    variations.push(operandsOf(node).reduce((all, operand) => all | variations[operand], own));
  }
  return variations;
}

function marchSource({ formulas: { nodes }, parameters, initial, update, low, high, outputs }: Scheme): string[] {
  const variations = variationsOf(nodes);
  // Zeros on both sides of a column stand for what lies beyond its ends.
  const margin = nodes.reduce((most, node) => Math.max(most, node.op === "input" ? Math.abs(node.offset) : 0), 0);
  const leafSource = (leaf: Leaf): string => {
    if (leaf.op === "input")
      return leaf.name === COLUMN ? `u[j + ${margin + leaf.offset}]` : leaf.name === POINT ? "j" : "i";
    if (leaf.op !== "parameter") throw new RangeError(`a scheme has no \`${leaf.op}\` node`);
    if (leaf.name === POINTS || leaf.name === STEPS) return leaf.name === POINTS ? "points" : "steps";
    return `values[${parameters.findIndex(({ name }) => name === leaf.name)}]`;
  };
  const define = (id: NodeId) => `const ${variableOf(id)} = ${doubleSource(nodes[id], leafSource)};`;
  const varying = (roots: readonly NodeId[]) => nodesUnder(nodes, roots).filter((id) => variations[id] !== FIXED);
  const edge = (rule: Rule | undefined, point: string) => [
    `{ const j = ${point};`,
    ...(rule ? varying([rule.node]).map(define) : []),
    `next[j + ${margin}] = ${rule ? variableOf(rule.node) : `u[j + ${margin}]`}; }`,
  ];
  const inner = nodesUnder(nodes, [update.node], (id) => variations[id] === BY_POINT);
  const tables = inner.filter((id) => variations[id] === BY_POINT);
  return [
    ...nodes.flatMap((_, id) => (variations[id] === FIXED ? define(id) : [])),
    `let u = new Float64Array(points + ${2 * margin}), next = u.slice();`,
    ...tables.map((id) => `const table${id} = new Float64Array(points);`),
    "for (let j = 0; j < points; j++) {",
    ...varying([initial.node, ...tables]).map(define),
    ...tables.map((id) => `table${id}[j] = ${variableOf(id)};`),
    `u[j + ${margin}] = ${variableOf(initial.node)}; }`,
    // A function of its own is optimised after a few steps, and stays so.
    "const step = (i, u, next) => {",
    ...inner.filter((id) => variations[id] === BY_STEP).map(define),
    "for (let j = 1; j < points - 1; j++) {",
    ...tables.map((id) => `const ${variableOf(id)} = table${id}[j];`),
    ...inner.filter((id) => variations[id] > BY_STEP).map(define),
    `next[j + ${margin}] = ${variableOf(update.node)}; }`,
    ...edge(low, "0"),
    ...edge(high, "points - 1"),
    "};",
    "for (let i = 0; i < steps; i++) { step(i, u, next); const last = u; u = next; next = last; }",
    `return { column: u.slice(${margin}, ${margin} + points), outputs: [`,
    ...outputs.flatMap(({ at, value }) => [
      `{ at: ${variableOf(at)}, valueAt(j) {`,
      ...varying([value]).map(define),
      `return ${variableOf(value)}; } },`,
    ]),
    "] };",
  ];
}
