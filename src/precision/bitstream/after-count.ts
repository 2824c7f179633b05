import type { Algebra } from "../../kernel/algebra.js";
import type { NodeId } from "../../kernel/kernel.js";
import { nodeOfPolynomial } from "../../kernel/polynomial.js";
import { greater, lesser, type Rational } from "../../numbers/rational.js";
import { unlessRefused } from "../../spec/diagnostic.js";
import { expanded, isSumOrProduct } from "./comparisons.js";
import { highOf, type Scaled, type Term, widened } from "./terms.js";

/* Products can be compared only once they are counted, so a min or a max of them moves to the top of its output. */

/** Each takes a counter. */
const MOST_STREAMS = 8;

interface Streams {
  readonly algebra: Algebra;
  stream(id: NodeId): Scaled;
  range(value: Scaled): readonly [Rational, Rational];
}

interface Split {
  readonly op: "fewer" | "more";
  readonly a: NodeId;
  readonly b: NodeId;
}

type Tree = Scaled | { readonly op: "fewer" | "more"; readonly a: Tree; readonly b: Tree };

/** r + k × max(p, q) is the greater of r + k × p and r + k × q, or the lesser where k is never positive. */
function splitOf(streams: Streams, root: NodeId): Split | undefined {
  const { algebra } = streams;
  const terms = expanded(algebra, root);
  const atoms = [...new Set(terms.flatMap(({ monomial }) => monomial.map(([atom]) => atom)))];
  const refused = atoms.find((atom) => !unlessRefused(() => streams.stream(atom)));
  if (refused === undefined || atoms.some((atom) => isSumOrProduct(algebra, atom))) return undefined;
  const node = algebra.node(refused);
  algebra.span = algebra.spanOf(refused);
  const rootWith = (other: NodeId) =>
    algebra.substitute(root, (id) => (id === refused ? other : isSumOrProduct(algebra, id) ? undefined : id));
  if (node.op === "select") {
    const { condition, whenTrue, whenFalse } = node;
    const otherwise = algebra.multiply(algebra.subtract(algebra.number(1), condition), whenFalse);
    return splitOf(streams, rootWith(algebra.add(algebra.multiply(condition, whenTrue), otherwise)));
  }
  if (node.op !== "min" && node.op !== "max" && node.op !== "abs") return undefined;
  const users = terms.filter(({ monomial }) => monomial.some(([atom]) => atom === refused));
  if (users.some(({ monomial }) => monomial.some(([atom, power]) => atom === refused && power > 1))) return undefined;
  const rest = users.map((term) => ({ ...term, monomial: term.monomial.filter(([atom]) => atom !== refused) }));
  const [low, high] = unlessRefused(() => streams.range(streams.stream(nodeOfPolynomial(algebra, rest)))) ?? [];
  if (!low || !high || (low.sign < 0 && high.sign > 0)) return undefined;
  const sides = "left" in node ? [node.left, node.right] : [node.operand, algebra.negate(node.operand)];
  const [a, b] = sides.map(rootWith);
  return { op: (node.op === "min") === low.sign >= 0 ? "fewer" : "more", a, b };
}

/** An output as one stream, or else as the least or the greatest count of several. */
export function countedOutput(streams: Streams, root: NodeId): Scaled {
  const leaves: Scaled[] = [];
  let count = 1;
  const treeOf = (id: NodeId): Tree => {
    const split = unlessRefused(() => streams.stream(id)) || count >= MOST_STREAMS ? undefined : splitOf(streams, id);
    if (!split) return leaves[leaves.push(streams.stream(id)) - 1];
    count++;
    return { op: split.op, a: treeOf(split.a), b: treeOf(split.b) };
  };
  const tree = treeOf(root);
  if (!("op" in tree)) return tree;
  const low = leaves.map((leaf) => leaf.low).reduce(lesser);
  const scale = leaves.map(highOf).reduce(greater).subtract(low);
  if (scale.sign === 0) return leaves[0];
  const termOf = (part: Tree): Term =>
    "op" in part ? { op: part.op, a: termOf(part.a), b: termOf(part.b) } : widened(part, low, scale);
  return { low, scale, term: termOf(tree) };
}
