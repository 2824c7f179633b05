import { bitLength } from "../numbers/integers.js";
import { precisePi, preciseValue } from "../numbers/precise.js";
import { Rational } from "../numbers/rational.js";
import { scaleOf, toSignificantBits, WORKING_BITS } from "./bounds.js";
import { distanceOf, indicesOf, isWithinPlane, positionOf } from "./grid.js";
import { type Kernel, type KernelNode, type NodeId, operandsOf } from "./kernel.js";

/** What a kernel sees of its streams at one item. */
export interface Point {
  /** Zero where `present(offset)` is false. */
  input(name: string, offset: number): Rational;
  present(offset: number): boolean;
  /** Left out, every state's past is zero, as at the first item. */
  past?(state: number, delay: number): Rational;
  /** Where it gives nothing, the parameter has its stated value. */
  parameter?(name: string): Rational | undefined;
}

/** What keeps rational operands rational. */
type Arithmetic = Exclude<KernelNode, { op: "constant" | "input" | "present" | "past" | "pi" | "parameter" | "call" }>;

export const isArithmetic = (node: KernelNode): node is Arithmetic => node.op !== "call" && operandsOf(node).length > 0;

/** A value that is carried round a loop, or comes from a function, stays exact up to a denominator of this many bits. */
const MOST_EXACT_BITS = 2 * WORKING_BITS;
/** A state that decays below 2^-this becomes zero. */
const MOST_STATE_FRACTION = 1400;

const truth = (holds: boolean) => (holds ? Rational.ONE : Rational.ZERO);

export function evaluateOperation(node: Arithmetic, value: (operand: NodeId) => Rational): Rational {
  switch (node.op) {
    case "negate":
    case "abs":
      return value(node.operand)[node.op]();
    case "add":
    case "subtract":
    case "multiply":
    case "divide":
      return value(node.left)[node.op](value(node.right));
    case "min":
      return value(value(node.left).compare(value(node.right)) <= 0 ? node.left : node.right);
    case "max":
      return value(value(node.left).compare(value(node.right)) >= 0 ? node.left : node.right);
    case "less":
      return truth(value(node.left).compare(value(node.right)) < 0);
    case "select":
      return value(value(node.condition).sign === 0 ? node.whenFalse : node.whenTrue);
  }
}

function evaluateNode(kernel: Kernel, node: KernelNode, point: Point, value: (operand: NodeId) => Rational): Rational {
  if (isArithmetic(node)) return evaluateOperation(node, value);
  switch (node.op) {
    case "constant":
      return node.value;
    case "input":
      return point.input(node.name, node.offset);
    case "present":
      return truth(point.present(node.offset));
    case "past":
      return point.past?.(node.state, node.delay) ?? Rational.ZERO;
    case "parameter":
      return (
        point.parameter?.(node.name) ??
        kernel.parameters?.find(({ name }) => name === node.name)?.value ??
        Rational.ZERO
      );
    case "pi":
      return precisePi(WORKING_BITS).value;
    case "call":
      return preciseValue(node.function, value(node.operand), WORKING_BITS).value;
  }
}

const shortened = (value: Rational): Rational =>
  bitLength(value.denominator) > MOST_EXACT_BITS ? toSignificantBits(value, WORKING_BITS, "nearest") : value;

/**
 * The value of every node, by `NodeId`: exact without functions and pi, and otherwise worked to 288 bits, of which
 * about 200 survive. Throws a RangeError where an output or a state needs a division by zero or a function outside
 * its domain. In a branch that is not taken, such a node is given as zero.
 */
function evaluateNodes(kernel: Kernel, point: Point): Rational[] {
  const values: Rational[] = [];
  const failures = new Map<NodeId, RangeError>();
  const valueAt = (id: NodeId) => {
    if (failures.has(id)) throw failures.get(id);
    return values[id];
  };
  const isInexact: boolean[] = [];
  kernel.nodes.forEach((node, id) => {
    isInexact.push(node.op === "call" || node.op === "pi" || operandsOf(node).some((operand) => isInexact[operand]));
    try {
      const value = evaluateNode(kernel, node, point, valueAt);
      values.push(isInexact[id] ? shortened(value) : value);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      failures.set(id, error);
      values.push(Rational.ZERO);
    }
  });
  for (const { node } of [...kernel.outputs, ...(kernel.states ?? [])]) valueAt(node);
  return values;
}

/** The outputs, in the kernel's order. */
export function evaluateAt(kernel: Kernel, point: Point): Rational[] {
  const values = evaluateNodes(kernel, point);
  return kernel.outputs.map((output) => values[output.node]);
}

/**
 * Takes a row for each item of one stream with the inputs in the kernel's order, and gives rows of outputs. A state
 * whose fraction has grown long is rounded to 288 bits.
 */
export function evaluateStreams(kernel: Kernel, rows: readonly (readonly Rational[])[]): Rational[][] {
  const columns = new Map(kernel.inputs.map((input, column) => [input.name, column]));
  const { grid, states = [] } = kernel;
  const valueAt = (name: string, item: number) =>
    grid?.axes.includes(name)
      ? Rational.of(BigInt(positionOf(grid, item, grid.axes.indexOf(name))))
      : rows[item][columns.get(name) ?? -1];
  const histories = states.map((): Rational[] => []);
  return rows.map((_, item) => {
    const neighbour = (offset: number) => {
      const indices = indicesOf(offset, grid?.extents.length);
      return !grid ? item + offset : isWithinPlane(grid, item, indices) ? item + distanceOf(grid, indices) : -1;
    };
    const present = (offset: number) => neighbour(offset) >= 0 && neighbour(offset) < rows.length;
    const input = (name: string, offset: number) =>
      present(offset) ? valueAt(name, neighbour(offset)) : Rational.ZERO;
    const past = (state: number, delay: number) => histories[state][item - delay] ?? Rational.ZERO;
    const values = evaluateNodes(kernel, { input, present, past });
    states.forEach(({ node }, state) => {
      histories[state].push(scaleOf(values[node]) < -MOST_STATE_FRACTION ? Rational.ZERO : shortened(values[node]));
    });
    return kernel.outputs.map((output) => values[output.node]);
  });
}
