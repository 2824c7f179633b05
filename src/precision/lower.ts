import { type Kernel, type KernelNode, type NodeId, operandsOf } from "../kernel/kernel.js";
import { Interval } from "../numbers/interval.js";
import { Rational } from "../numbers/rational.js";
import { comparisonSteps } from "./lattice.js";
import { settleChoices } from "./settle.js";
import { collect, type Form, formOf, isPowerOfTwo, SignalBuilder, scaleForm, type Term } from "./signal-builder.js";
import type { SignalGraph, SignalId } from "./signals.js";

/** `fused` merges sums and shares factors; `as-written` gives every operation of the spec its own signal. */
export type Grouping = "fused" | "as-written";

export function lowerKernel(kernel: Kernel, grouping: Grouping): SignalGraph {
  return settleChoices(new Lowering(kernel, grouping).run());
}

const MINUS_ONE = Rational.ONE.negate();

/** A constant, or a signal that is only shifted or negated: each user can have it for nothing. */
function isFree({ terms, constant }: Form): boolean {
  if (terms.length === 0) return true;
  return (
    terms.length === 1 && constant.sign === 0 && terms[0].factors.length === 1 && isPowerOfTwo(terms[0].coefficient)
  );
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
  private readonly steps: (Rational | undefined)[];

  constructor(
    private readonly kernel: Kernel,
    private readonly grouping: Grouping,
  ) {
    this.steps = comparisonSteps(kernel);
  }

  run(): SignalGraph {
    const { kernel, builder } = this;
    for (const input of kernel.inputs) {
      const stream = builder.make({ op: "stream", input }, [], input.name, input.span);
      builder.pin(stream, kernel.formats.get(input.name));
      this.streams.set(input.name, stream);
    }
    const uses = kernel.nodes.map(() => 0);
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

    const outputs = kernel.outputs.map(({ name, node, error, span }) => {
      builder.span = kernel.spans[node];
      const firstFresh = builder.count;
      const naming = { name, span, pinned: kernel.formats.get(name) };
      const signal = builder.name(builder.signalOf(this.forms[node]), naming, true, firstFresh);
      return { name, signal, span, limit: error ? Interval.enclosing(error).lo : Infinity };
    });
    return builder.finish(outputs);
  }

  private formOfNode(node: KernelNode, id: NodeId): Form {
    const { builder, forms } = this;
    const signal = (operand: NodeId): SignalId => builder.signalOf(forms[operand]);
    // As written, a choice between two formats is a signal like any other, with a word length of its own.
    const choice = (made: SignalId): Form => formOf(this.grouping === "fused" ? made : builder.copy(made));
    const condition = (made: SignalId): SignalId => this.conditions.set(id, made).get(id) ?? made;
    switch (node.op) {
      case "constant":
        return { terms: [], constant: node.value };
      case "input": {
        const stream = this.streams.get(node.name) ?? 0;
        const input = this.kernel.inputs[stream];
        return formOf(builder.make({ op: "tap", input, offset: node.offset }, [stream], `${node.offset}`));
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
        const operand = builder.signalOf({ ...difference, constant: difference.constant.add(gap) });
        return formOf(
          condition(builder.make({ op: "negative", gap: Interval.enclosing(gap).lo }, [operand], `${gap}`)),
        );
      }
      case "select": {
        const test = this.conditions.get(node.condition) ?? signal(node.condition);
        const branches = [node.whenTrue, node.whenFalse];
        const operands = branches.map((branch) => this.conditions.get(branch) ?? signal(branch));
        const made = builder.make({ op: "select" }, [test, ...operands]);
        return branches.every((branch) => this.isCondition(branch)) ? formOf(condition(made)) : choice(made);
      }
    }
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
    return { terms: [term], constant: Rational.ZERO };
  }

  /** A constant is spread over a sum only where that needs no more multipliers. */
  private scale(form: Form, factor: Rational): Form {
    if (factor.sign === 0) return { terms: [], constant: factor };
    const spreads = form.terms.length <= 1 || isPowerOfTwo(factor);
    return scaleForm(spreads ? form : formOf(this.builder.signalOf(form)), factor);
  }

  /** The form as a constant times one signal, so that the constants of a product meet. */
  private factorOf(form: Form): Term {
    const scaled = form.terms.length === 1 && form.constant.sign === 0;
    const coefficient = scaled ? form.terms[0].coefficient : Rational.ONE;
    return { factors: [this.builder.signalOf(scaleForm(form, Rational.ONE.divide(coefficient)))], coefficient };
  }
}
