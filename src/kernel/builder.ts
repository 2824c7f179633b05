import type { NamedFunction } from "../numbers/functions.js";
import { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";
import { type Bounds, boundsOf, exactValueOf } from "./bounds.js";
import { evaluateOperation, isArithmetic } from "./evaluate.js";
import { type Kernel, type KernelInput, type KernelNode, type NodeId, operandsOf, withOperands } from "./kernel.js";

const MINUS_ONE = Rational.ONE.negate();

/** The parts of a kernel that are not its graph. Ids are the builder's. */
export type KernelParts = Omit<Kernel, "nodes" | "spans">;

/** Builds a kernel's graph, sharing equal nodes and applying only identities that are exact for real numbers. */
export class KernelBuilder {
  /** Given to the nodes that are made from now on. */
  span: Span | undefined;

  private readonly nodes: KernelNode[] = [];
  private readonly spans: (Span | undefined)[] = [];
  private readonly bounds: (Bounds | undefined)[] = [];
  private readonly ids = new Map<string, NodeId>();
  private readonly conditions = new Set<NodeId>();
  /** For each offset, the copy of each node with its taps moved by it. */
  private readonly shifts = new Map<string, Map<NodeId, NodeId>>();
  /** The nodes that divide or call a function, and so may have no value for some inputs. */
  private readonly partial = new Set<NodeId>();

  constructor(private readonly inputs: readonly KernelInput[] = []) {}

  get size(): number {
    return this.nodes.length;
  }

  node(id: NodeId): KernelNode {
    return this.nodes[id];
  }

  spanOf(id: NodeId): Span | undefined {
    return this.spans[id];
  }

  /** The offsets in the nodes from `first` on. */
  offsetsFrom(first: NodeId): number[] {
    return this.nodes.slice(first).flatMap((node) => ("offset" in node ? node.offset : []));
  }

  constantValue(id: NodeId): Rational | undefined {
    const node = this.nodes[id];
    return node.op === "constant" ? node.value : undefined;
  }

  /** Of a node that depends on no stream, be it rational or not. Nothing where it is not certain to have a value. */
  constantBounds(id: NodeId): Bounds | undefined {
    return this.bounds[id];
  }

  /** Whether the node's form shows that its value is 0 or 1. */
  isCondition(id: NodeId): boolean {
    return this.conditions.has(id);
  }

  constant(value: Rational): NodeId {
    return this.intern({ op: "constant", value });
  }

  pi(): NodeId {
    return this.intern({ op: "pi" });
  }

  /** `state` is an index into the `states` that `finish` is given, and `delay` is 1 or more. */
  past(state: number, delay: number): NodeId {
    return this.intern({ op: "past", state, delay });
  }

  /** Folds only where the result is rational. */
  call(name: NamedFunction, operand: NodeId): NodeId {
    const inner = this.nodes[operand];
    if (name === "log" && inner.op === "call" && inner.function === "exp") return inner.operand;
    const exact = inner.op === "constant" && exactValueOf(name, inner.value);
    return exact ? this.constant(exact) : this.intern({ op: "call", function: name, operand });
  }

  input(name: string, offset = 0): NodeId {
    return this.intern({ op: "input", name, offset });
  }

  present(offset: number): NodeId {
    return offset === 0 ? this.constant(Rational.ONE) : this.intern({ op: "present", offset });
  }

  negate(operand: NodeId): NodeId {
    return this.negated(operand) ?? this.intern({ op: "negate", operand });
  }

  abs(operand: NodeId): NodeId {
    const inner = this.negated(operand) ?? operand;
    return this.nodes[inner].op === "abs" ? inner : this.intern({ op: "abs", operand: inner });
  }

  add(left: NodeId, right: NodeId): NodeId {
    if (this.equals(left, Rational.ZERO)) return right;
    if (this.equals(right, Rational.ZERO)) return left;
    const [negatedLeft, negatedRight] = [this.negated(left), this.negated(right)];
    if (negatedRight !== undefined) return this.subtract(left, negatedRight);
    if (negatedLeft !== undefined) return this.subtract(right, negatedLeft);
    return this.commutative("add", left, right);
  }

  subtract(left: NodeId, right: NodeId): NodeId {
    if (left === right) return this.constant(Rational.ZERO);
    if (this.equals(right, Rational.ZERO)) return left;
    if (this.equals(left, Rational.ZERO)) return this.negate(right);
    const negatedRight = this.negated(right);
    if (negatedRight !== undefined) return this.add(left, negatedRight);
    return this.intern({ op: "subtract", left, right });
  }

  multiply(left: NodeId, right: NodeId): NodeId {
    const [negatedLeft, negatedRight] = [this.negated(left), this.negated(right)];
    if (negatedLeft !== undefined && negatedRight !== undefined) return this.multiply(negatedLeft, negatedRight);
    const [leftValue, rightValue] = [this.constantValue(left), this.constantValue(right)];
    if (leftValue) return this.scale(right, leftValue);
    return rightValue ? this.scale(left, rightValue) : this.commutative("multiply", left, right);
  }

  /** A rational divisor, which must not be zero, gives a product. */
  divide(dividend: NodeId, divisor: NodeId): NodeId {
    const value = this.constantValue(divisor);
    if (value) return this.scale(dividend, Rational.ONE.divide(value));
    return this.intern({ op: "divide", left: dividend, right: divisor });
  }

  /** By repeated squaring, for a whole exponent that is not negative. */
  power(base: NodeId, exponent: number): NodeId {
    if (exponent === 0) return this.constant(Rational.ONE);
    if (exponent === 1) return base;
    const half = this.power(base, Math.floor(exponent / 2));
    const square = this.multiply(half, half);
    return exponent % 2 === 0 ? square : this.multiply(square, base);
  }

  min(left: NodeId, right: NodeId): NodeId {
    return left === right ? left : this.commutative("min", left, right);
  }

  max(left: NodeId, right: NodeId): NodeId {
    return left === right ? left : this.commutative("max", left, right);
  }

  less(left: NodeId, right: NodeId): NodeId {
    return left === right ? this.constant(Rational.ZERO) : this.intern({ op: "less", left, right });
  }

  /** `condition` is a node whose value is 0 or 1. */
  select(condition: NodeId, whenTrue: NodeId, whenFalse: NodeId): NodeId {
    const known = this.constantValue(condition);
    if (known) return known.sign === 0 ? whenFalse : whenTrue;
    if (whenTrue === whenFalse) return whenTrue;
    if (this.equals(whenTrue, Rational.ONE) && this.equals(whenFalse, Rational.ZERO)) return condition;
    const test = this.nodes[condition];
    if (
      test.op === "select" &&
      this.equals(test.whenTrue, Rational.ZERO) &&
      this.equals(test.whenFalse, Rational.ONE)
    ) {
      return this.select(test.condition, whenFalse, whenTrue);
    }
    return this.intern({ op: "select", condition, whenTrue, whenFalse });
  }

  not(condition: NodeId): NodeId {
    return this.select(condition, this.constant(Rational.ZERO), this.constant(Rational.ONE));
  }

  and(left: NodeId, right: NodeId): NodeId {
    return left === right ? left : this.select(left, right, this.constant(Rational.ZERO));
  }

  or(left: NodeId, right: NodeId): NodeId {
    return left === right ? left : this.select(left, this.constant(Rational.ONE), right);
  }

  /** The stream that `root` computes, `offset` items ahead, and zero beyond its ends like any other. It reads no state. */
  shifted(root: NodeId, offset: number): NodeId {
    if (offset === 0) return root;
    const guarded = this.partial.has(root);
    const key = `${offset} ${guarded}`;
    const moved = this.shifts.get(key) ?? new Map<NodeId, NodeId>();
    this.shifts.set(key, moved);
    for (const id of this.reachedFrom([root], moved)) {
      const node = this.nodes[id];
      // A `present` that lands on 0 stays until `finish`. Folded now, each route to an offset would give a
      // different graph, and a chain of shifted streams would grow exponentially.
      if (node.op === "input" || node.op === "present") {
        const tap = this.intern({ ...node, offset: node.offset + offset });
        moved.set(id, guarded && node.op === "input" && node.offset === 0 ? this.keptInRange(tap, node.name) : tap);
      } else moved.set(id, this.make(withOperands(node, (old) => moved.get(old) ?? old)));
    }
    const value = moved.get(root) ?? root;
    const tap = this.nodes[value];
    if (tap.op === "input" && tap.offset === offset) return value;
    return this.select(this.present(offset), value, this.constant(Rational.ZERO));
  }

  /** Beyond a stream's ends a tap is zero, which must not reach a divisor, even though the result is then dropped. */
  private keptInRange(tap: NodeId, name: string): NodeId {
    const input = this.inputs.find((each) => each.name === name);
    if (!input || input.low.sign * input.high.sign <= 0) return tap;
    const { low, high, fraction } = input;
    const exact = (end: Rational, direction: "floor" | "ceil") =>
      fraction === undefined ? end : Rational.fixed(end[direction](fraction), fraction);
    return low.sign > 0
      ? this.max(tap, this.constant(exact(low, "ceil")))
      : this.min(tap, this.constant(exact(high, "floor")));
  }

  /** Any node, through the identities of its operation. */
  make(node: KernelNode): NodeId {
    switch (node.op) {
      case "constant":
      case "input":
      case "pi":
      case "parameter":
      case "past":
        return this.intern(node);
      case "call":
        return this.call(node.function, node.operand);
      case "present":
        return this.present(node.offset);
      case "negate":
      case "abs":
        return this[node.op](node.operand);
      case "select":
        return this.select(node.condition, node.whenTrue, node.whenFalse);
      case "add":
      case "subtract":
      case "multiply":
      case "divide":
      case "min":
      case "max":
      case "less":
        return this[node.op](node.left, node.right);
    }
  }

  /** A node of another builder, with all that it needs. It reads no state. */
  copy(source: KernelBuilder, root: NodeId): NodeId {
    const { span } = this;
    if (source === this) return root;
    // A rational constant is blamed on the place that uses it.
    if (source.constantValue(root)) return this.make(source.nodes[root]);
    const copies = this.remake(source, source.reachedFrom([root]), (state) => state);
    this.span = span;
    return copies.get(root) ?? -1;
  }

  /** Drops the nodes, states and `let`s that no output needs, and numbers the rest afresh. */
  finish({ states = [], ...parts }: KernelParts): Kernel {
    const firstStates = new Map(states.map(({ node }, state) => [node, state] as const).reverse());
    const roots = parts.outputs.map((output) => output.node);
    const simplified = new KernelBuilder();
    const reached = this.reachedFrom(roots, undefined, (state) => states[state].node);
    const remade = simplified.remake(this, reached, (state) => firstStates.get(states[state].node) ?? state);
    const remadeId = (old: NodeId) => remade.get(old) ?? -1;
    const live = simplified.reachedFrom(roots.map(remadeId), undefined, (state) => remadeId(states[state].node));
    const newIds = new Map(live.map((old, id) => [old, id]));
    const finalId = (old: NodeId) => newIds.get(remadeId(old)) ?? -1;
    const nodes = live.map((id) => withOperands(simplified.nodes[id], (operand) => newIds.get(operand) ?? -1));
    const read = [...new Set(nodes.flatMap((node) => (node.op === "past" ? node.state : [])))].sort((a, b) => a - b);
    const newStates = new Map(read.map((old, state) => [old, state]));
    return {
      ...parts,
      nodes: nodes.map((node) => (node.op === "past" ? { ...node, state: newStates.get(node.state) ?? -1 } : node)),
      spans: live.map((id) => simplified.spans[id]),
      lets: new Map([...parts.lets].filter(([, old]) => finalId(old) >= 0).map(([name, old]) => [name, finalId(old)])),
      outputs: parts.outputs.map((output) => ({ ...output, node: finalId(output.node) })),
      ...(read.length > 0 && { states: read.map((old) => ({ ...states[old], node: finalId(states[old].node) })) }),
    };
  }

  private remake(source: KernelBuilder, ids: readonly NodeId[], stateOf: (old: number) => number): Map<NodeId, NodeId> {
    const remade = new Map<NodeId, NodeId>();
    for (const id of ids) {
      const node = withOperands(source.nodes[id], (old) => remade.get(old) ?? -1);
      this.span = source.spans[id];
      remade.set(id, node.op === "past" ? this.past(stateOf(node.state), node.delay) : this.make(node));
    }
    return remade;
  }

  /** In order, so operands come first. The search does not go into the nodes that are `done`. */
  private reachedFrom(
    roots: readonly NodeId[],
    done?: ReadonlyMap<NodeId, unknown>,
    nodeOfState?: (state: number) => NodeId,
  ): NodeId[] {
    const reached = new Set(roots.filter((id) => !done?.has(id)));
    for (const id of reached) {
      const node = this.nodes[id];
      if (node.op === "past" && !nodeOfState) throw new RangeError("the past of a state cannot be shifted or copied");
      const needed = node.op === "past" && nodeOfState ? [nodeOfState(node.state)] : operandsOf(node);
      for (const operand of needed) if (!done?.has(operand)) reached.add(operand);
    }
    return [...reached].sort((a, b) => a - b);
  }

  private scale(operand: NodeId, factor: Rational): NodeId {
    if (factor.sign === 0) return this.constant(factor);
    if (factor.compare(Rational.ONE) === 0) return operand;
    if (factor.compare(MINUS_ONE) === 0) return this.negate(operand);
    const negated = this.negated(operand);
    if (negated !== undefined) return this.scale(negated, factor.negate());
    return this.commutative("multiply", operand, this.constant(factor));
  }

  private equals(id: NodeId, value: Rational): boolean {
    return this.constantValue(id)?.compare(value) === 0;
  }

  /** The x of a node -x. */
  private negated(id: NodeId): NodeId | undefined {
    const node = this.nodes[id];
    return node.op === "negate" ? node.operand : undefined;
  }

  private commutative(op: "add" | "multiply" | "min" | "max", a: NodeId, b: NodeId): NodeId {
    return this.intern({ op, left: Math.min(a, b), right: Math.max(a, b) });
  }

  private intern(node: KernelNode): NodeId {
    const operands = operandsOf(node);
    if (isArithmetic(node) && operands.every((id) => this.constantValue(id))) {
      return this.constant(evaluateOperation(node, (id) => this.constantValue(id) ?? Rational.ZERO));
    }
    const key = keyOf(node, operands);
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    const bounds = boundsOf(node, (id) => this.bounds[id]);
    if (node.op === "less" && bounds && bounds.low === bounds.high) return this.constant(bounds.low);
    this.bounds.push(bounds);
    this.ids.set(key, this.nodes.length);
    if (this.givesCondition(node)) this.conditions.add(this.nodes.length);
    if (node.op === "divide" || (node.op === "call" && !bounds) || operands.some((id) => this.partial.has(id)))
      this.partial.add(this.nodes.length);
    this.spans.push(this.span);
    return this.nodes.push(node) - 1;
  }

  private givesCondition(node: KernelNode): boolean {
    if (node.op === "constant") return node.value.sign === 0 || node.value.compare(Rational.ONE) === 0;
    if (node.op === "select") return this.isCondition(node.whenTrue) && this.isCondition(node.whenFalse);
    return node.op === "less" || node.op === "present";
  }
}

function keyOf(node: KernelNode, operands: readonly NodeId[]): string {
  if (node.op === "constant") return `${node.value.numerator.toString(16)}/${node.value.denominator.toString(16)}`;
  if (node.op === "input") return `input ${node.offset} ${node.name}`;
  if (node.op === "parameter") return `parameter ${node.name}`;
  if (node.op === "past") return `past ${node.state} ${node.delay}`;
  if (node.op === "call") return `${node.function} ${operands}`;
  return `${node.op} ${node.op === "present" ? node.offset : operands}`;
}
