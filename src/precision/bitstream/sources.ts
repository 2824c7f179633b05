import { Rational } from "../../numbers/rational.js";
import type { Count, StreamId, StreamNode } from "../../operators/bitstream/design.js";
import type { StreamTap } from "./frames.js";
import { childrenOf, overTerms, type Term } from "./terms.js";

/**
 * Sources are handed out like a stack. A term that starts at source s uses s, s + 1 and so on, as many as it needs.
 * Streams of which only one is passed on at a time start at the same source, and whatever picks among them starts
 * above them all. So the operands of a comparison share a source, and a select shares none with what it selects.
 */
export function sourceCounter(taps: readonly StreamTap[]): (term: Term) => number {
  return overTerms<number>((term, of) => {
    const most = (terms: readonly Term[]) => Math.max(...terms.map(of));
    switch (term.op) {
      case "tap":
        return taps[term.tap].bits > 0 ? 1 : 0;
      case "level":
        return term.value.isInteger ? 0 : 1;
      case "min":
      case "max":
      case "distance":
      case "excess":
      case "not":
      case "fewer":
      case "more":
        return most(childrenOf(term));
      case "mix":
      case "quotient":
        return most(childrenOf(term)) + 1;
      case "blend":
        return most(term.choices) + (term.choices.length - 1) * of(term.select);
    }
  });
}

/** A term's gates, with the sources given out. */
export class StreamWiring {
  readonly nodes: StreamNode[] = [];
  readonly sourcesOf: (term: Term) => number;
  private readonly ids = new Map<string, StreamId>();
  private readonly wired = overTerms(() => new Map<number, StreamId>());

  constructor(
    private readonly taps: readonly StreamTap[],
    private readonly dividerBits = 0,
  ) {
    this.sourcesOf = sourceCounter(taps);
  }

  /** Streams that are counted apart can share their sources. */
  count(term: Term): Count {
    if (term.op !== "fewer" && term.op !== "more") return this.stream(term);
    return { op: term.op, a: this.count(term.a), b: this.count(term.b) };
  }

  stream(term: Term, first = 0): StreamId {
    // A stream that never changes can stand on any source.
    const source = this.sourcesOf(term) === 0 ? 0 : first;
    const id = this.wired(term).get(source) ?? this.wire(term, source);
    this.wired(term).set(source, id);
    return id;
  }

  /** For each part but the last, the stream that is one where it or an earlier part is picked. */
  pickers(term: Term & { op: "mix" }, first: number): StreamId[] {
    let total = Rational.ZERO;
    return term.parts.slice(0, -1).map(({ weight }) => {
      total = total.add(weight);
      return this.add({ op: "constant", value: total.toNumber(), source: first + this.sourcesOf(term) - 1 });
    });
  }

  /** Independent copies of the select, one for each degree. */
  copies({ select, choices }: Term & { op: "blend" }, first: number): StreamId[] {
    const above = first + Math.max(...choices.map(this.sourcesOf));
    return choices.slice(1).map((_, copy) => this.stream(select, above + copy * this.sourcesOf(select)));
  }

  /** The bits that each source needs for its inputs, and for its constants up to `mostConstantBits`. */
  neededBits(mostConstantBits: number): number[] {
    const needed: number[] = [];
    for (const node of this.nodes) {
      if (!("source" in node)) continue;
      let bits = node.op === "input" ? this.taps[node.input].bits : node.op === "divide" ? node.bits : 0;
      while (node.op === "constant" && bits < mostConstantBits && !Number.isInteger(node.value * 2 ** bits)) bits++;
      needed[node.source] = Math.max(needed[node.source] ?? 1, bits);
    }
    return Array.from(needed, (bits) => bits ?? 1);
  }

  private wire(term: Term, source: number): StreamId {
    const of = (operand: Term) => this.stream(operand, source);
    switch (term.op) {
      case "tap":
        return this.add({ op: "input", input: term.tap, source });
      case "level":
        return this.add({ op: "constant", value: term.value.toNumber(), source });
      case "min":
      case "max":
      case "distance":
        return this.add({ op: GATES[term.op], a: of(term.a), b: of(term.b) });
      case "excess":
        return this.add({ op: "and", a: of(term.a), b: this.add({ op: "not", a: of(term.b) }) });
      case "not":
        return this.add({ op: "not", a: of(term.a) });
      case "mix": {
        const [pickers, parts] = [this.pickers(term, source), childrenOf(term).map(of)];
        const among = (from: number, to: number): StreamId => {
          const middle = (from + to) >> 1;
          if (from === to) return parts[from];
          return this.add({
            op: "mux",
            select: pickers[middle],
            whenOne: among(from, middle),
            whenZero: among(middle + 1, to),
          });
        };
        return among(0, parts.length - 1);
      }
      case "blend": {
        const [terms, choices] = [this.copies(term, source), term.choices.map(of)];
        if (terms.length > 1) return this.add({ op: "bernstein", terms, choices });
        return this.add({ op: "mux", select: terms[0], whenZero: choices[0], whenOne: choices[1] });
      }
      case "quotient": {
        const own = source + this.sourcesOf(term) - 1;
        return this.add({
          op: "divide",
          dividend: of(term.a),
          divisor: of(term.b),
          source: own,
          bits: this.dividerBits,
        });
      }
      case "fewer":
      case "more":
        throw new RangeError("a comparison of counts is no stream");
    }
  }

  private add(node: StreamNode): StreamId {
    const key = JSON.stringify(node);
    const id = this.ids.get(key) ?? this.nodes.push(node) - 1;
    this.ids.set(key, id);
    return id;
  }
}

const GATES = { min: "and", max: "or", distance: "xor" } as const;
