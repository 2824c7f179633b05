import { invalid } from "../spec/diagnostic.js";
import { whole } from "../spec/suggest.js";
import type { Formulas } from "./formulas.js";
import { operandsOf } from "./kernel.js";

/** Compiling takes about 10 ms for each. */
export const MOST_OPERATIONS = 10_000;
/** Of the kinds that rewrite their formulas, which takes more time, and a level of the stack for each of depth. */
export const MOST_FORMULA_OPERATIONS = 5000;
export const MOST_FORMULA_DEPTH = 500;

type Graph = Pick<Formulas, "nodes" | "spans">;

export function checkOperations({ nodes, spans }: Graph, subject: string, most = MOST_OPERATIONS): void {
  const operations = [...nodes.keys()].filter((id) => operandsOf(nodes[id]).length > 0);
  if (operations.length <= most) return;
  throw invalid(`${subject} has ${whole(operations.length)} operations, and the most is ${whole(most)}`, {
    span: spans[operations[most]],
    help: "split the work between smaller designs; a `let` that is read at several offsets counts at each",
  });
}

export function checkFormulaSize(formulas: Graph): void {
  checkOperations(formulas, "the spec", MOST_FORMULA_OPERATIONS);
  const depths: number[] = [];
  for (const [id, node] of formulas.nodes.entries()) {
    depths.push(Math.max(-1, ...operandsOf(node).map((operand) => depths[operand])) + 1);
    if (depths[id] <= MOST_FORMULA_DEPTH) continue;
    throw invalid(`this formula is more than ${MOST_FORMULA_DEPTH} operations deep, with its \`let\`s written out`, {
      span: formulas.spans[id],
      help: "group a long sum or product in brackets, or shorten the chain",
    });
  }
}
