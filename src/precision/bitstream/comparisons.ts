import { Algebra, isLeaf } from "../../kernel/algebra.js";
import { type Kernel, type NodeId, withOperands } from "../../kernel/kernel.js";
import { expand } from "../../kernel/polynomial.js";
import { Rational } from "../../numbers/rational.js";

const HALF = Rational.of(1n, 2n);

export const isSumOrProduct = (algebra: Algebra, id: NodeId): boolean =>
  ["negate", "add", "subtract", "multiply"].includes(algebra.node(id).op);

/** Multiplied out, with each quotient left whole. */
export const expanded = (algebra: Algebra, root: NodeId, staysWhole = (_: NodeId) => false) =>
  expand(algebra, root, (id) => algebra.node(id).op === "divide" || staysWhole(id));

/** A node as a weighted sum of nodes that are neither sums nor products, if it is one. */
export function linearTerms(algebra: Algebra, root: NodeId) {
  let constant = Rational.ZERO;
  const terms: { coefficient: Rational; atom: NodeId }[] = [];
  for (const { coefficient, monomial } of expanded(algebra, root)) {
    const [[atom, power] = [], ...others] = monomial;
    if (atom === undefined) constant = coefficient;
    else if (power === 1 && others.length === 0 && !isSumOrProduct(algebra, atom)) terms.push({ coefficient, atom });
    else return undefined;
  }
  return { constant, terms };
}

/** Where the choices of an `if` differ by a multiple of what it compares, it is their min or their max. */
function asExtreme(algebra: Algebra, id: NodeId): NodeId {
  const node = algebra.node(id);
  if (node.op !== "select") return id;
  const test = algebra.node(node.condition);
  if (test.op !== "less") return id;
  const [compared, gap] = [algebra.subtract(test.left, test.right), algebra.subtract(node.whenTrue, node.whenFalse)];
  const [[first], gaps] = [expanded(algebra, compared), expanded(algebra, gap)];
  const like = first && gaps.find(({ monomial }) => `${monomial}` === `${first.monomial}`);
  if (!like) return id;
  const ratio = like.coefficient.divide(first.coefficient);
  if (expanded(algebra, algebra.subtract(gap, algebra.multiply(algebra.constant(ratio), compared))).length > 0)
    return id;
  return algebra[ratio.sign > 0 ? "min" : "max"](node.whenTrue, node.whenFalse);
}

/** max(a, c − a) is c/2 + |a − c/2|, which takes one gate. */
function asMagnitude(algebra: Algebra, id: NodeId): NodeId {
  const node = algebra.node(id);
  if (node.op !== "min" && node.op !== "max") return id;
  const sum = linearTerms(algebra, algebra.add(node.left, node.right));
  if (!sum || sum.terms.length > 0) return id;
  const middle = algebra.constant(sum.constant.multiply(HALF));
  return algebra[node.op === "max" ? "add" : "subtract"](middle, algebra.abs(algebra.subtract(node.left, middle)));
}

/** The same kernel, with each comparison in the form that suits streams. */
export function withPlainComparisons(kernel: Kernel): Kernel {
  const [algebra, ids] = [new Algebra(), [] as NodeId[]];
  kernel.nodes.forEach((node, id) => {
    algebra.span = kernel.spans[id];
    ids.push(asMagnitude(algebra, asExtreme(algebra, algebra.make(withOperands(node, (old) => ids[old])))));
  });
  const moved = <Item extends { readonly node: NodeId }>(item: Item) => ({ ...item, node: ids[item.node] });
  const [outputs, states] = [kernel.outputs.map(moved), kernel.states?.map(moved)];
  return algebra.finish({ ...kernel, lets: new Map(), outputs, states });
}

/** For each input, those that one gate could compare it with. They must measure their levels alike. */
export function comparedGroups(kernel: Kernel): (name: string) => ReadonlySet<string> {
  const [algebra, groups] = [new Algebra(), new Map<string, Set<string>>()];
  const gates = new Map<NodeId, ReadonlySet<string>>();
  for (const id of algebra.load(kernel)) {
    const node = algebra.node(id);
    if (isLeaf(node)) gates.set(id, new Set([node.name]));
    if (node.op !== "min" && node.op !== "max" && node.op !== "abs") continue;
    const terms = linearTerms(algebra, "left" in node ? algebra.subtract(node.left, node.right) : node.operand)?.terms;
    if (!terms || terms.length > 2 || !terms.every(({ atom }) => gates.has(atom))) continue;
    const weights = terms.flatMap(({ atom, coefficient }) => (isLeaf(algebra.node(atom)) ? coefficient.abs() : []));
    if (weights.length === 2 && weights[0].compare(weights[1]) !== 0) continue;
    const names = terms.flatMap(({ atom }) => [...(gates.get(atom) ?? [])]);
    const group = new Set(names.flatMap((name) => [...(groups.get(name) ?? [name])]));
    for (const name of group) groups.set(name, group);
    if (node.op !== "abs") gates.set(id, group);
  }
  return (name) => groups.get(name) ?? new Set([name]);
}
