import { indicesOf } from "../kernel/grid.js";
import { Real } from "../numbers/real.js";
import { Coefficient } from "../operators/coefficient.js";
import type { Span } from "../spec/diagnostic.js";
import {
  pruned,
  type Signal,
  type SignalGraph,
  type SignalId,
  type SignalOperation,
  type SignalOutput,
} from "./signals.js";

/** A coefficient times one signal, or times a product of two that has not been given a multiplier yet. */
export interface Term {
  readonly factors: readonly SignalId[];
  readonly coefficient: Real;
  readonly span?: Span;
}

/** A sum that has not been given adders yet, so that it can still merge with others. */
export interface Form {
  readonly terms: readonly Term[];
  readonly constant: Real;
}

export const formOf = (signal: SignalId): Form => ({
  terms: [{ factors: [signal], coefficient: Real.ONE }],
  constant: Real.ZERO,
});

export const scaleForm = (form: Form, factor: Real): Form => ({
  terms: form.terms.map((term) => ({ ...term, coefficient: term.coefficient.multiply(factor) })),
  constant: form.constant.multiply(factor),
});

const coefficientOf = ({ value, radius }: Real): Coefficient => new Coefficient(value, radius);

/** The magnitude without its powers of two, which cost no logic. Only an exact constant has one. */
function oddPart({ value, radius }: Real): string | undefined {
  const odd = (integer: bigint): bigint => integer / (integer & -integer);
  return radius > 0 ? undefined : `${odd(value.abs().numerator)}/${odd(value.denominator)}`;
}

export const isPowerOfTwo = (value: Real): boolean => oddPart(value) === "1/1";

/** Longer sums are split, so that a change of one operand's width is cheap to weigh. */
const MOST_TERMS = 16;

/** Gives forms their signals. Equal signals are shared, and common factors and coefficients multiply only once. */
export class SignalBuilder {
  private readonly signals: Signal[] = [];
  private readonly known = new Map<string, SignalId>();
  /** The signals that depend on a state. */
  private readonly fedBack = new Set<SignalId>();
  /** Where the signals made next were written. */
  span: Span | undefined;

  get count(): number {
    return this.signals.length;
  }

  /** `detail` is whatever, besides its operands, tells the operation from others of its kind. */
  make(operation: SignalOperation, operands: readonly SignalId[], detail = "", span = this.span): SignalId {
    const key = keyOf(operation.op, operands, detail);
    let id = this.known.get(key);
    if (id === undefined) {
      const reads = operands
        .map((operand) => this.signals[operand])
        .filter((read) => read.op !== "sum" || read.operands.length > 0);
      const steady =
        operation.op === "stream"
          ? operation.input.value !== undefined
          : reads.length > 0 && reads.every((read) => read.steady);
      id = this.signals.push({ ...operation, operands, name: "", named: false, span, steady }) - 1;
      this.known.set(key, id);
      if (operation.op === "past" || operands.some((operand) => this.fedBack.has(operand))) this.fedBack.add(id);
    }
    return id;
  }

  /**
   * Gives a signal the user's name. One that is `own` gets a format to itself: it is copied unless it was made
   * since `firstFresh` and can round its result.
   */
  name(id: SignalId, naming: Pick<Signal, "name" | "pinned" | "span">, own: boolean, firstFresh: number): SignalId {
    const { op, named } = this.signals[id];
    const rounds = op === "sum" || op === "product" || op === "call";
    const keeps = !named && op !== "tap" && op !== "present" && op !== "past" && (!own || (rounds && id >= firstFresh));
    const target = keeps ? id : this.copy(id);
    if (own) for (const [key, known] of this.known) if (known === target) this.known.delete(key);
    this.signals[target] = { ...this.signals[target], ...naming, span: naming.span ?? this.span, named: true };
    return target;
  }

  /** The registers that hold the past of the signal called `name`. */
  state(name: string, span?: Span): SignalId {
    return this.signals.push({ op: "state", operands: [], name, named: false, span }) - 1;
  }

  pin(id: SignalId, pinned: Signal["pinned"]): void {
    this.signals[id] = { ...this.signals[id], pinned };
  }

  /** The same value, in a format of its own. */
  copy(id: SignalId): SignalId {
    const coefficients = [coefficientOf(Real.ONE)];
    return this.make({ op: "sum", coefficients, constant: coefficientOf(Real.ZERO) }, [id], `copy ${this.count}`);
  }

  signalOf(form: Form): SignalId {
    let terms = this.multiplyOut(collect(form.terms).map((term) => this.withSteadyCoefficient(term)));
    // What a host can compute is added up first. So is what waits for no state, so that a loop holds few adders.
    for (const isEarly of [(id: SignalId) => this.signals[id].steady, (id: SignalId) => !this.fedBack.has(id)]) {
      const early = terms.filter(({ factors }) => isEarly(factors[0]));
      const takesAdders =
        early.length > 1 || early.some(({ coefficient }) => !isPowerOfTwo(coefficient) || !form.constant.isZero);
      if (early.length === terms.length || !takesAdders) continue;
      const ahead = formOf(this.signalOf({ terms: early, constant: form.constant }));
      return this.signalOf({
        terms: [...terms.filter((term) => !early.includes(term)), ...ahead.terms],
        constant: Real.ZERO,
      });
    }
    terms = this.shareCoefficients(terms);
    while (terms.length > MOST_TERMS) {
      const groups = Math.ceil(terms.length / MOST_TERMS);
      const size = Math.ceil(terms.length / groups);
      const parts = Array.from({ length: groups }, (_, k) => terms.slice(k * size, (k + 1) * size));
      terms = parts.flatMap((part) => formOf(this.sum(part, Real.ZERO)).terms);
    }
    return this.sum(terms, form.constant);
  }

  private sum(unordered: readonly Term[], constant: Real): SignalId {
    const terms = unordered.toSorted((a, b) => a.factors[0] - b.factors[0]);
    const [first] = terms;
    if (terms.length === 1 && constant.isZero && first.coefficient.isOne) return first.factors[0];
    const coefficients = terms.map((term) => coefficientOf(term.coefficient));
    return this.make(
      { op: "sum", coefficients, constant: coefficientOf(constant) },
      terms.map((term) => term.factors[0]),
      [constant, ...terms.map((term) => term.coefficient)].join(" "),
    );
  }

  /** c p x becomes (c p) x, where a host can compute c p. */
  private withSteadyCoefficient(term: Term): Term {
    const [steady, ...others] = term.factors.filter((factor) => this.signals[factor].steady);
    if (term.factors.length < 2 || steady === undefined || others.length > 0 || isPowerOfTwo(term.coefficient))
      return term;
    const scaled = this.sum([{ factors: [steady], coefficient: term.coefficient }], Real.ZERO);
    return {
      ...term,
      factors: term.factors.map((factor) => (factor === steady ? scaled : factor)).sort((a, b) => a - b),
      coefficient: Real.ONE,
    };
  }

  private product(left: SignalId, right: SignalId, span = this.span): SignalId {
    return this.make({ op: "product" }, left < right ? [left, right] : [right, left], "", span);
  }

  /** Gives every product a multiplier; a b + a c takes only one. */
  private multiplyOut(terms: readonly Term[]): Term[] {
    const isNew = ({ factors }: Term): boolean =>
      factors.length === 2 && !this.known.has(keyOf("product", factors, ""));
    const holders = new Map<SignalId, Set<Term>>();
    for (const term of terms.filter(isNew)) {
      for (const factor of term.factors) holders.set(factor, (holders.get(factor) ?? new Set()).add(term));
    }
    const rest = new Set(terms);
    for (;;) {
      const [factor, group] = [...holders].reduce((a, b) => (b[1].size > a[1].size ? b : a), [-1, new Set<Term>()]);
      if (group.size < 2) break;
      const members = [...group];
      for (const term of members) {
        rest.delete(term);
        for (const other of term.factors) holders.get(other)?.delete(term);
      }
      const cofactors = members.map((term) => ({
        ...term,
        factors: term.factors.toSpliced(term.factors.indexOf(factor), 1),
      }));
      const linear = [...rest].find(({ factors }) => factors.length === 1 && factors[0] === factor);
      if (linear) rest.delete(linear);
      const inner = this.signalOf({ terms: cofactors, constant: linear?.coefficient ?? Real.ZERO });
      rest.add({ factors: [this.product(factor, inner, members[0].span)], coefficient: Real.ONE });
    }
    const single = ({ factors: [left, right], span }: Term) =>
      right === undefined ? left : this.product(left, right, span);
    return collect([...rest].map((term) => ({ ...term, factors: [single(term)] })));
  }

  /** c x + 2 c y becomes c (x + 2 y). */
  private shareCoefficients(terms: readonly Term[]): Term[] {
    const groups = new Map<string | Term, Term[]>();
    for (const term of terms) {
      const key = oddPart(term.coefficient) ?? term;
      groups.set(key, [...(groups.get(key) ?? []), term]);
    }
    return [...groups.values()].flatMap((group) => {
      const { coefficient } = group[0];
      if (group.length === 1 || isPowerOfTwo(coefficient)) return group;
      const inner = scaleForm(
        { terms: group, constant: Real.ZERO },
        new Real(Real.ONE.value.divide(coefficient.value)),
      );
      return [{ factors: [this.signalOf(inner)], coefficient }];
    });
  }

  /** Names each unnamed signal after the nearest named user. A state's registers are named after what they hold. */
  finish(outputs: readonly SignalOutput[], length?: number): SignalGraph {
    const graph = pruned({ signals: this.signals, outputs, length });
    const owners: string[] = [];
    for (const [id, { op, named, name, operands }] of [...graph.signals.entries()].reverse()) {
      if (op === "store") owners[id] = graph.signals[operands[1]].name;
      for (const operand of operands) owners[operand] = named ? name : owners[id];
    }
    const counts = new Map<string, number>();
    const signals = graph.signals.map((signal, id) =>
      signal.named || signal.op === "state" ? signal : { ...signal, name: madeName(signal, owners[id], counts) },
    );
    return { ...graph, signals };
  }
}

function keyOf(op: string, operands: readonly SignalId[], detail: string): string {
  return `${op} ${operands} ${detail}`;
}

function madeName(signal: Signal, owner: string, counts: Map<string, number>): string {
  if (signal.op === "stream") return signal.input.name;
  if (signal.op === "tap")
    return signal.offset === 0
      ? signal.input.name
      : `${signal.input.name}[${indicesOf(signal.offset, signal.input.rank).join(", ")}]`;
  if (signal.op === "present") return `present(${signal.offset})`;
  const kind =
    signal.op === "call"
      ? signal.function
      : signal.op === "negative"
        ? "less"
        : signal.op === "select"
          ? "if"
          : signal.op;
  const stem = `${owner}_${kind}`;
  counts.set(stem, (counts.get(stem) ?? 0) + 1);
  return `${stem}${counts.get(stem)}`;
}

/** Adds up like terms. */
export function collect(terms: readonly Term[]): Term[] {
  const collected = new Map<string, Term>();
  for (const term of terms) {
    const earlier = collected.get(`${term.factors}`);
    collected.set(
      `${term.factors}`,
      earlier ? { ...earlier, coefficient: earlier.coefficient.add(term.coefficient) } : term,
    );
  }
  return [...collected.values()].filter(({ coefficient }) => !coefficient.isZero);
}
