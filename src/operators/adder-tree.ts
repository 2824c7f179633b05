import type { CircuitBuilder } from "../circuit/builder.js";
import type { Net } from "../circuit/circuit.js";
import { bitLength, magnitude, widthOf } from "../numbers/integers.js";
import type { Field, Row } from "./rows.js";

/** ±net × 2^weight. */
interface Addend {
  readonly net: Net;
  readonly weight: number;
  readonly negative: boolean;
}

type BoothRow = Extract<Row, { kind: "booth" }>;

/** A sum of rows, each without its bits below 2^cut, and of `constant` × 2^cut. */
interface RowSum {
  readonly rows: readonly Row[];
  readonly cut: number;
  readonly constant: bigint;
  /** Booth rows are cheapest in a chain, and quickest in a tree: this many go in each chain of the tree. */
  readonly chainLength: number;
  /** In a loop only the tree's own depth counts: what comes from outside is computed in earlier stages. */
  readonly inLoop?: boolean;
}

/** Builds the sum, as a word whose last bit is worth 2^cut. */
export function buildRowSum(builder: CircuitBuilder, operands: readonly Net[], sum: RowSum): Net {
  return new AdderTree(builder, operands, sum).build();
}

class AdderTree {
  /** The part of the constant that no adder has taken yet. */
  private pending: bigint;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly operands: readonly Net[],
    private readonly sum: RowSum,
  ) {
    this.pending = sum.constant;
  }

  build(): Net {
    const { builder, sum } = this;
    let addends = [...this.boothChains(), ...sum.rows.flatMap((row) => this.plainAddend(row))];
    if (magnitude(this.pending) >= (sum.inLoop ? 1 : addends.length)) addends.push(...this.takeConstant());
    while (addends.length > 1) addends = this.addEarliest(addends);
    let [total] = addends;
    if (!total) return builder.constant(0n);
    for (const rest of this.takeConstant()) total = this.combine(total, rest);
    const net = total.negative ? builder.subtract(builder.constant(0n), total.net) : total.net;
    return builder.shift(net, total.weight - sum.cut);
  }

  private field({ source, from, bits }: Field): Net {
    if (typeof source === "bigint") return this.builder.constant(source);
    const word = this.operands[source];
    return bits === undefined ? this.builder.shift(word, -from) : this.builder.slice(word, from, bits);
  }

  private truncated(net: Net, weight: number, negative: boolean): Addend {
    const dropped = Math.max(0, this.sum.cut - weight);
    return { net: this.builder.shift(net, -dropped), weight: weight + dropped, negative };
  }

  private plainAddend(row: Row): Addend[] {
    switch (row.kind) {
      case "word":
        return [this.truncated(this.field(row.field), row.weight, row.negative)];
      case "multiply":
        return [
          this.truncated(
            this.builder.multiply(this.field(row.left), this.field(row.right), row.dsp),
            row.weight,
            false,
          ),
        ];
      case "booth":
        return [];
    }
  }

  private takeConstant(): Addend[] {
    const { pending } = this;
    if (pending === 0n) return [];
    this.pending = 0n;
    const zeros = bitLength(pending & -pending) - 1;
    return [{ net: this.builder.constant(pending >> BigInt(zeros)), weight: this.sum.cut + zeros, negative: false }];
  }

  private boothChains(): Addend[] {
    const { rows, chainLength, cut } = this.sum;
    const booths = rows.filter((row) => row.kind === "booth").sort((a, b) => a.weight - b.weight);
    const count = Math.ceil(booths.length / chainLength);
    const chains: Addend[] = [];
    // From the top down, so that the constant starts the highest chain that can hold it, where it costs nothing.
    for (let chain = count - 1; chain >= 0; chain--) {
      const edge = (index: number): number => Math.ceil((index * booths.length) / count);
      const members = booths.slice(edge(chain), edge(chain + 1));
      const weight = Math.max(cut, members[0].weight);
      const start = this.pending >> BigInt(weight - cut);
      const holdsConstant = start << BigInt(weight - cut) === this.pending;
      if (holdsConstant) this.pending = 0n;
      // Yosys drops the carry chain under a constant's low ones, and then merges two rows at four LUTs a bit. So an odd
      // start is made even, and the second row, whose borrow is free where it is truncated, takes the one away again.
      const lent = holdsConstant && members.length > 1 && members[1].weight < cut ? start & 1n : 0n;
      const first = { net: this.builder.constant(holdsConstant ? start + lent : 0n), weight, negative: false };
      chains.push(members.reduce((total, row, k) => this.accumulate(total, row, k === 1 && lent === 1n), first));
    }
    return chains;
  }

  private accumulate(total: Addend, row: BoothRow, repays: boolean): Addend {
    const { builder } = this;
    const digit = builder.slice(builder.shift(this.field(row.multiplier), 1), 2 * row.digit, 3);
    const addend = this.truncated(builder.booth(this.field(row.multiplicand), digit), row.weight, true);
    // The unit that completes the complement lies below the cut of a truncated row, and counts in its error.
    const owed = repays ? builder.constant(1n) : undefined;
    const borrow = addend.weight === row.weight ? builder.xor(builder.bit(digit, 2), builder.constant(1n)) : owed;
    return this.withLowBits(total, addend.weight, (high) => builder.subtract(high, addend.net, borrow));
  }

  /** One level of the tree: pairs the addends that are ready first, each with the next in size. */
  private addEarliest(addends: readonly Addend[]): Addend[] {
    const { builder } = this;
    const top = ({ net, weight }: Addend): number => weight + widthOf(builder.range(net));
    const now = this.sum.inLoop ? Infinity : addends.map(({ net }) => builder.depth(net)).sort((a, b) => a - b)[1];
    const ready = addends.filter(({ net }) => builder.depth(net) <= now).sort((a, b) => top(a) - top(b));
    const next = addends.filter(({ net }) => builder.depth(net) > now);
    for (let k = 0; k < ready.length; k += 2) next.push(ready[k + 1] ? this.combine(ready[k], ready[k + 1]) : ready[k]);
    return next;
  }

  private combine(first: Addend, second: Addend): Addend {
    const { builder } = this;
    if (first.negative === second.negative) {
      const [low, high] = first.weight <= second.weight ? [first, second] : [second, first];
      const carry = this.takeCarry(high.weight, low.negative);
      return this.withLowBits(low, high.weight, (part) => builder.add(part, high.net, carry));
    }
    const [plus, minus] = first.negative ? [second, first] : [first, second];
    const borrow = this.takeCarry(minus.weight, true);
    return this.withLowBits(plus, minus.weight, (part) => builder.subtract(part, minus.net, borrow));
  }

  /** An adder's carry input is free, and a small rounding constant can ride on a few of them. */
  private takeCarry(weight: number, negative: boolean): Net | undefined {
    const unit = (negative ? -1n : 1n) << BigInt(weight - this.sum.cut);
    if (this.pending / unit < 1n) return undefined;
    this.pending -= unit;
    return this.builder.constant(1n);
  }

  /** Applies an adder to the bits of `addend` from 2^weight up; those below need none. */
  private withLowBits(addend: Addend, weight: number, adder: (high: Net) => Net): Addend {
    const { builder } = this;
    const lowBits = weight - addend.weight;
    const high = adder(builder.shift(addend.net, -lowBits));
    if (lowBits <= 0) return { ...addend, net: high, weight };
    return { ...addend, net: builder.concat(high, builder.low(addend.net, lowBits), lowBits) };
  }
}

/** Of whole words, exactly. */
export function balancedSum(builder: CircuitBuilder, words: readonly Net[]): Net {
  if (words.length <= 1) return words[0] ?? builder.constant(0n);
  const half = words.length >> 1;
  return builder.add(balancedSum(builder, words.slice(0, half)), balancedSum(builder, words.slice(half)));
}
