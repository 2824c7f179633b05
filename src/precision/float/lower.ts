import {
  type Kernel,
  type KernelInput,
  type KernelNode,
  type NodeId,
  operandsOf,
  streamsOf,
} from "../../kernel/kernel.js";
import type { NamedFunction } from "../../numbers/functions.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { Real } from "../../numbers/real.js";
import { Coefficient } from "../../operators/coefficient.js";
import type { FloatStep } from "../../operators/float/program.js";
import type { Span } from "../../spec/diagnostic.js";
import type { Signal, SignalGraph, SignalId, SignalOperation } from "../signals.js";
import { findRunningSums, type Term } from "./running-sums.js";

/** What the hardware does for a signal. */
export type Role =
  /** A fixed-point input port, its conversion, a `present` flag, and an output's conversion to its port. */
  | { readonly kind: "stream" | "tap" | "present" }
  | { readonly kind: "output"; readonly pinnedFraction?: number }
  /** The same for a port that is a packed float. */
  | { readonly kind: "floatStream" | "unpack" | "pack" }
  /** Nothing: an exact value that only the analysis needs, such as the reciprocal inside a division. */
  | { readonly kind: "unbuilt" }
  | { readonly kind: "constant"; readonly value: Real }
  /** Its operands are signals. */
  | { readonly kind: "step"; readonly step: Exclude<FloatStep, { op: "input" | "constant" | "call" }> }
  | { readonly kind: "function"; readonly name: Exclude<NamedFunction, "sqrt"> }
  /** Of a total and a term. */
  | { readonly kind: "accumulate" }
  /** What an accumulator holds of the earlier items' `source`, and `source` itself `delay` items ago. */
  | { readonly kind: "total"; readonly source: SignalId }
  | { readonly kind: "past"; readonly source: SignalId; readonly delay: number };

/** A kernel with a signal for each operation as written. What comes from earlier items is a tap of a made-up stream. */
export interface FloatGraph extends SignalGraph {
  readonly roles: readonly Role[];
  /** See `FloatChoice`. */
  readonly isSampled: boolean;
}

export const lowerFloatKernel = (kernel: Kernel): FloatGraph => new Lowering(kernel).run();

const [ZERO, PLUS, MINUS] = [0n, 1n, -1n].map((value) => new Coefficient(Rational.of(value)));
const sumOf = (...coefficients: Coefficient[]): SignalOperation => ({ op: "sum", coefficients, constant: ZERO });
const UNBUILT: Role = { kind: "unbuilt" };

/** The value of a node that depends on no stream, so that it is rounded once. */
function constantOf(node: KernelNode, known: readonly (Real | undefined)[]): Real | undefined {
  const [a, b] = operandsOf(node).map((id) => known[id]);
  if (node.op === "constant") return new Real(node.value);
  if (node.op === "pi") return Real.pi();
  if (node.op === "negate") return a?.negate();
  if (node.op === "call") return a?.apply(node.function);
  if (node.op === "add" || node.op === "subtract") return b && a?.add(node.op === "add" ? b : b.negate());
  const factor = node.op === "multiply" ? b : node.op === "divide" ? b?.apply("reciprocal") : undefined;
  return factor && a?.multiply(factor);
}

class Lowering {
  private readonly signals: Signal[] = [];
  private readonly roles: Role[] = [];
  /** By node. */
  private readonly made: SignalId[] = [];
  private readonly streams = new Map<string, SignalId>();
  /** The name and place of the node in hand. */
  private owner = "";
  private span: Span | undefined;

  constructor(private readonly kernel: Kernel) {}

  run(): FloatGraph {
    const { kernel, signals, roles, made } = this;
    const { nodes, states = [] } = kernel;
    const sums = findRunningSums(kernel);
    const constants: (Real | undefined)[] = [];
    for (const node of nodes) constants.push(constantOf(node, constants));
    const needs = (id: NodeId): NodeId[] =>
      constants[id] ? [] : (sums.get(id)?.map(({ node }) => node) ?? operandsOf(nodes[id]));

    // Each node that is needed takes the name of its nearest named user.
    const owners = new Map([...states, ...kernel.outputs].map(({ node, name }) => [node, name]));
    const lets = new Map([...kernel.lets].map(([name, node]) => [node, name]));
    for (let id = nodes.length - 1; id >= 0; id--) {
      const owner = owners.get(id);
      if (owner !== undefined)
        for (const operand of needs(id)) owners.set(operand, lets.get(operand) ?? owners.get(operand) ?? owner);
    }

    const hasFloatPorts = kernel.float?.hasFloatPorts;
    for (const input of streamsOf(kernel)) {
      const isPacked = hasFloatPorts && input.fraction === undefined && input.value === undefined;
      this.streams.set(input.name, this.stream(input, { kind: isPacked ? "floatStream" : "stream" }));
    }
    nodes.forEach((node, id) => {
      if (!owners.has(id)) return;
      [this.owner, this.span] = [owners.get(id) ?? "", kernel.spans[id]];
      const [value, terms] = [constants[id], sums.get(id)];
      made[id] = value ? this.constant(value) : terms ? this.runningSum(terms) : this.operation(node);
      const name = lets.get(id);
      if (name !== undefined) signals[made[id]] = { ...signals[made[id]], name, named: true };
    });
    nodes.forEach((node, id) => {
      if (node.op === "past" && owners.has(id))
        roles[made[id]] = { kind: "past", source: made[states[node.state].node], delay: node.delay };
    });

    const outputs = kernel.outputs.map(({ name, node, error, relativeError, span }) => {
      const pinnedFraction = hasFloatPorts && kernel.formats.get(name)?.fraction;
      const signal = this.add(
        sumOf(PLUS),
        [made[node]],
        hasFloatPorts && pinnedFraction === undefined ? { kind: "pack" } : { kind: "output", pinnedFraction },
        { name, named: true, span },
      );
      const limit = error ?? relativeError;
      return { name, signal, span, limit: limit ? Interval.enclosing(limit).lo : Infinity, relative: !!relativeError };
    });
    return { signals, outputs, roles, length: kernel.length, isSampled: !!kernel.float?.isSampled };
  }

  private add(
    operation: SignalOperation,
    operands: SignalId[],
    role: Role,
    naming: Partial<Pick<Signal, "name" | "named" | "span">> = {},
  ): SignalId {
    const kind = role.kind === "step" ? role.step.op : role.kind === "function" ? role.name : role.kind;
    const name = `${this.owner}_${kind}${this.signals.length}`;
    this.roles.push(role);
    return this.signals.push({ ...operation, operands, name, named: false, span: this.span, ...naming }) - 1;
  }

  private stream(input: KernelInput, role: Role): SignalId {
    return this.add({ op: "stream", input }, [], role, { name: input.name, span: input.span });
  }

  /** Its range is found later, from that of its source. */
  private earlier(name: string, role: Role): SignalId {
    const input = { name, low: Rational.ZERO, high: Rational.ZERO, span: this.span };
    return this.add({ op: "tap", input, offset: 0 }, [this.stream(input, UNBUILT)], role, { name });
  }

  private constant(value: Real): SignalId {
    const constant = new Coefficient(value.value, value.radius);
    return this.add({ op: "sum", coefficients: [], constant }, [], { kind: "constant", value });
  }

  private negate(operand: SignalId): SignalId {
    return this.add(sumOf(MINUS), [operand], { kind: "step", step: { op: "negate", operand } });
  }

  private sum(op: "add" | "subtract", left: SignalId, right: SignalId): SignalId {
    return this.add(sumOf(PLUS, op === "add" ? PLUS : MINUS), [left, right], {
      kind: "step",
      step: { op, left, right },
    });
  }

  private runningSum([first, ...rest]: readonly Term[]): SignalId {
    const { made } = this;
    const source = rest.reduce(
      (sum, { node, negative }) => this.sum(negative ? "subtract" : "add", sum, made[node]),
      first.negative ? this.negate(made[first.node]) : made[first.node],
    );
    const total = this.earlier(`${this.owner}_total`, { kind: "total", source });
    return this.add(sumOf(PLUS, PLUS), [total, source], { kind: "accumulate" });
  }

  private operation(node: KernelNode): SignalId {
    const operands = operandsOf(node).map((id) => this.made[id]);
    const [left, right, third] = operands;
    const step = (
      operation: SignalOperation,
      step: Extract<Role, { kind: "step" }>["step"],
      reads = operands,
    ): SignalId => this.add(operation, reads, { kind: "step", step });
    switch (node.op) {
      case "constant":
      case "pi":
        throw new RangeError("constants are lowered by their value");
      case "input":
      case "parameter": {
        const stream = this.streams.get(node.name) ?? 0;
        const tap = {
          op: "tap",
          input: streamsOf(this.kernel)[stream],
          offset: node.op === "input" ? node.offset : 0,
        } as const;
        const kind = this.roles[stream].kind === "floatStream" ? "unpack" : "tap";
        return this.add(tap, [stream], { kind }, { name: node.name });
      }
      case "present":
        return this.add(node, [], { kind: "present" });
      case "past":
        return this.earlier(`${this.kernel.states?.[node.state].name}[-${node.delay}]`, UNBUILT);
      case "negate":
        return this.negate(left);
      case "abs":
        return step({ op: "abs" }, { op: "abs", operand: left });
      case "call": {
        const [name, call] = [node.function, { op: "call", function: node.function } as const];
        return name === "sqrt"
          ? step(call, { op: name, operand: left })
          : this.add(call, operands, { kind: "function", name });
      }
      case "add":
      case "subtract":
        return this.sum(node.op, left, right);
      case "multiply":
        return step({ op: "product" }, { op: node.op, left, right });
      case "divide": {
        const span = this.kernel.spans[node.right];
        const reciprocal = this.add({ op: "call", function: "reciprocal" }, [right], UNBUILT, { span });
        return step({ op: "product" }, { op: node.op, left, right }, [left, reciprocal]);
      }
      case "min":
      case "max":
        return step({ op: node.op }, { op: node.op, left, right });
      case "less":
        return step({ op: "negative", gap: 0 }, { op: node.op, left, right }, [
          this.add(sumOf(PLUS, MINUS), operands, UNBUILT),
        ]);
      case "select":
        return step({ op: "select" }, { op: node.op, condition: left, whenTrue: right, whenFalse: third });
    }
  }
}
