import { type Kernel, type KernelNode, type NodeId, operandsOf, streamsOf } from "../kernel/kernel.js";
import type { ElementaryFunction } from "../numbers/functions.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { Real } from "../numbers/real.js";
import { comparisonSteps } from "./lattice.js";
import { arrangeLoops } from "./loops.js";
import { settleChoices } from "./settle.js";
import { collect, type Form, formOf, isPowerOfTwo, SignalBuilder, scaleForm, type Term } from "./signal-builder.js";
import type { SignalGraph, SignalId } from "./signals.js";

/** `fused` merges sums and shares factors; `as-written` gives every operation of the spec its own signal. */
export type Grouping = "fused" | "as-written";

export function lowerKernel(kernel: Kernel, grouping: Grouping): SignalGraph {
  return arrangeLoops(settleChoices(new Lowering(kernel, grouping).run()));
}

const MINUS_ONE = Real.ONE.negate();

/** A constant, or a signal that is only shifted or negated: each user can have it for nothing. */
function isFree({ terms, constant }: Form): boolean {
  if (terms.length === 0) return true;
  return terms.length === 1 && constant.isZero && terms[0].factors.length === 1 && isPowerOfTwo(terms[0].coefficient);
}

function addForms(left: Form, right: Form): Form {
  const terms = [...left.terms, ...right.terms];
  // Long sums are collected once, at the end.
  return { terms: terms.length > 8 ? terms : collect(terms), constant: left.constant.add(right.constant) };
}

class Lowering {
  private readonly builder = new SignalBuilder();
  private readonly forms: Form[] = [];
  /** Each condition's own signal, before any copy under a name. */
  private readonly conditions = new Map<NodeId, SignalId>();
  private readonly streams = new Map<string, SignalId>();
  private readonly states: SignalId[] = [];
  private readonly steps: (Rational | undefined)[];

  constructor(
    private readonly kernel: Kernel,
    private readonly grouping: Grouping,
  ) {
    this.steps = comparisonSteps(kernel);
  }

  run(): SignalGraph {
    const { kernel, builder } = this;
    for (const input of streamsOf(kernel)) {
      const stream = builder.make({ op: "stream", input }, [], input.name, input.span);
      builder.pin(stream, kernel.formats.get(input.name));
      this.streams.set(input.name, stream);
    }
    const states = kernel.states ?? [];
    for (const { name, span } of states) this.states.push(builder.state(name, span));
    const uses = kernel.nodes.map(() => 0);
    // Twice, so that what is stored is a signal of its own.
    for (const { node } of states) uses[node] += 2;
    for (const id of [
      ...kernel.nodes.flatMap((node) => [...new Set(operandsOf(node))]),
      ...kernel.outputs.map(({ node }) => node),
    ])
      uses[id]++;
    const names = kernel.nodes.map((): string[] => []);
    for (const [name, id] of kernel.lets) names[id].push(name);
    const results = new Set(kernel.outputs.map(({ node }) => node));

    kernel.nodes.forEach((node, id) => {
      builder.span = kernel.spans[id];
      const firstFresh = builder.count;
      let form = this.formOfNode(node, id);
      for (const name of names[id]) {
        const pinned = kernel.formats.get(name);
        if (form.terms.length === 0 && !pinned) continue;
        form = formOf(builder.name(builder.signalOf(form), { name, pinned }, pinned !== undefined, firstFresh));
      }
      const waits = uses[id] === 1 && (this.grouping === "fused" || results.has(id));
      this.forms.push(waits || isFree(form) ? form : formOf(builder.signalOf(form)));
    });

    states.forEach(({ node, span }, k) => {
      builder.make({ op: "store" }, [builder.signalOf(this.forms[node]), this.states[k]], "", span);
    });
    const outputs = kernel.outputs.map(({ name, node, error, relativeError, span }) => {
      builder.span = kernel.spans[node];
      const firstFresh = builder.count;
      const naming = { name, span, pinned: kernel.formats.get(name) };
      const signal = builder.name(builder.signalOf(this.forms[node]), naming, true, firstFresh);
      const limit = error ?? relativeError;
      return {
        name,
        signal,
        span,
        limit: limit ? Interval.enclosing(limit).lo : Infinity,
        relative: relativeError !== undefined,
      };
    });
    return builder.finish(outputs, kernel.length);
  }

  private formOfNode(node: KernelNode, id: NodeId): Form {
    const { builder, forms } = this;
    const signal = (operand: NodeId): SignalId => builder.signalOf(forms[operand]);
    // As written, a choice between two formats is a signal like any other, with a word length of its own.
    const choice = (made: SignalId): Form => formOf(this.grouping === "fused" ? made : builder.copy(made));
    const condition = (made: SignalId): SignalId => this.conditions.set(id, made).get(id) ?? made;
    switch (node.op) {
      case "constant":
        return { terms: [], constant: new Real(node.value) };
      case "pi":
        return { terms: [], constant: Real.pi() };
      case "past":
        return formOf(builder.make({ op: "past", delay: node.delay }, [this.states[node.state]], `${node.delay}`));
      case "call":
        return this.call(node.function, forms[node.operand]);
      case "divide":
        return this.multiply(
          forms[node.left],
          this.call("reciprocal", forms[node.right], this.kernel.spans[node.right]),
        );
      case "input":
      case "parameter": {
        const [stream, offset] = [this.streams.get(node.name) ?? 0, node.op === "input" ? node.offset : 0];
        return formOf(
          builder.make({ op: "tap", input: streamsOf(this.kernel)[stream], offset }, [stream], `${offset}`),
        );
      }
      case "present":
        return formOf(condition(builder.make(node, [], `${node.offset}`)));
      case "negate":
        return scaleForm(forms[node.operand], MINUS_ONE);
      case "add":
        return addForms(forms[node.left], forms[node.right]);
      case "subtract":
        return addForms(forms[node.left], scaleForm(forms[node.right], MINUS_ONE));
      case "multiply":
        return this.multiply(forms[node.left], forms[node.right]);
      case "abs":
        return choice(builder.make({ op: "abs" }, [signal(node.operand)]));
      case "min":
      case "max":
        return choice(builder.make({ op: node.op }, [signal(node.left), signal(node.right)]));
      case "less": {
        // Moving the threshold by half a step changes no exact result, and leaves room for error on both sides.
        const gap = (this.steps[id] ?? Rational.ZERO).divide(Rational.of(2n));
        const difference = addForms(forms[node.left], scaleForm(forms[node.right], MINUS_ONE));
        const operand = builder.signalOf({ ...difference, constant: difference.constant.add(new Real(gap)) });
        return formOf(
          condition(builder.make({ op: "negative", gap: Interval.enclosing(gap).lo }, [operand], `${gap}`)),
        );
      }
      case "select": {
        const test = this.conditions.get(node.condition) ?? signal(node.condition);
        const branches = [node.whenTrue, node.whenFalse];
        const isCondition = branches.every((branch) => this.isCondition(branch));
        const operands = branches.map((branch) => {
          const value = this.kernel.nodes[branch];
          // A condition takes the exact 0 or 1, not a `let` of that value whose format may round it.
          if (isCondition && value.op === "constant") return builder.signalOf(this.formOfNode(value, branch));
          return this.conditions.get(branch) ?? signal(branch);
        });
        const made = builder.make({ op: "select" }, [test, ...operands]);
        return isCondition ? formOf(condition(made)) : choice(made);
      }
    }
  }

  private call(name: ElementaryFunction, argument: Form, span = this.builder.span): Form {
    const constant = argument.terms.length === 0 ? argument.constant.apply(name) : undefined;
    if (constant) return { terms: [], constant };
    return formOf(this.builder.make({ op: "call", function: name }, [this.builder.signalOf(argument)], name, span));
  }

  private isCondition(id: NodeId): boolean {
    const node = this.kernel.nodes[id];
    return this.conditions.has(id) || (node.op === "constant" && ["0", "1"].includes(`${node.value}`));
  }

  private multiply(left: Form, right: Form): Form {
    if (left.terms.length === 0) return this.scale(right, left.constant);
    if (right.terms.length === 0) return this.scale(left, right.constant);
    const [a, b] = [this.factorOf(left), this.factorOf(right)];
    const factors = [a.factors[0], b.factors[0]].sort((x, y) => x - y);
    const term = { factors, coefficient: a.coefficient.multiply(b.coefficient), span: this.builder.span };
    return { terms: [term], constant: Real.ZERO };
  }

  /** A constant is spread over a sum only where that needs no more multipliers. */
  private scale(form: Form, factor: Real): Form {
    if (factor.isZero) return { terms: [], constant: factor };
    const spreads = form.terms.length <= 1 || isPowerOfTwo(factor);
    return scaleForm(spreads ? form : formOf(this.builder.signalOf(form)), factor);
  }

  /** The form as a constant times one signal, so that the constants of a product meet. */
  private factorOf(form: Form): Term {
    const [first] = form.terms;
    if (form.terms.length > 1 || !form.constant.isZero) return formOf(this.builder.signalOf(form)).terms[0];
    const bare = { terms: [{ ...first, coefficient: Real.ONE }], constant: Real.ZERO };
    return { factors: [this.builder.signalOf(bare)], coefficient: first.coefficient };
  }
}
