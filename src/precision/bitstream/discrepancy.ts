import { constantThreshold } from "../../operators/bitstream/comparator.js";
import { operandsOf, type StreamId, type StreamNode } from "../../operators/bitstream/design.js";
import type { StreamTap } from "./frames.js";
import type { StreamWiring } from "./sources.js";
import { movementOf } from "./term-bounds.js";
import { bernsteinWeight, childrenOf, evaluator, overTerms, type Term, tapsOf } from "./terms.js";

/** The numbers that one source gives, cycle by cycle. */
export interface SourceRun {
  readonly values: ArrayLike<number>;
  readonly bits: number;
  readonly period: number;
}

/** The least and the greatest of ones / length − the exact value. */
type Deviation = readonly [low: number, high: number];

/** Cycles looked at for one bound. */
const MOST_WORK = 2e7;
const WORK_OF_A_VISIT = 24;

const constantsOf = overTerms<readonly number[]>((term, of) =>
  term.op === "level" ? [term.value.toNumber()] : [...new Set(childrenOf(term).flatMap(of))],
);

type BitReader = (cycle: number) => number;

/** For any stream of the wiring, its bit in a cycle, from those of the comparators. */
export function bitReaders(
  wiring: StreamWiring,
  comparator: (node: StreamNode & { op: "input" | "constant" }) => BitReader,
): (id: StreamId) => BitReader {
  const readers: BitReader[] = [];
  const reader = (id: StreamId): BitReader => {
    readers[id] ??= newReader(wiring.nodes[id]);
    return readers[id];
  };
  const newReader = (node: StreamNode): BitReader => {
    const [a, b, c] = operandsOf(node).map(reader);
    switch (node.op) {
      case "input":
      case "constant":
        return comparator(node);
      case "not":
        return (cycle) => 1 - a(cycle);
      case "and":
        return (cycle) => a(cycle) & b(cycle);
      case "or":
        return (cycle) => a(cycle) | b(cycle);
      case "xor":
        return (cycle) => a(cycle) ^ b(cycle);
      case "xnor":
        return (cycle) => 1 ^ a(cycle) ^ b(cycle);
      case "mux":
        return (cycle) => (a(cycle) ? c(cycle) : b(cycle));
      case "bernstein": {
        const [terms, choices] = [node.terms.map(reader), node.choices.map(reader)];
        return (cycle) => choices[terms.reduce((ones, term) => ones + term(cycle), 0)](cycle);
      }
      case "divide":
        throw new RangeError("a divider's stream depends on its past");
    }
  };
  return reader;
}

/**
 * Bounds a term's error for every word of every input, from the sources' own numbers. A select deals the cycles out
 * among its choices, so each choice answers for its own cycles and its own weight, whatever the others do. Every word
 * of a select is tried, or where they are too many every few, with the most that can change between two added.
 * At the bottom lies a comparison with source 0, whose worst error is the discrepancy of the numbers in its cycles.
 */
export function deviationOf(
  root: Term,
  wiring: StreamWiring,
  taps: readonly StreamTap[],
  sources: readonly SourceRun[],
): Deviation {
  const length = sources[0].values.length;
  const levels = new Float64Array(taps.length);
  const shares = new Float64Array(taps.length);
  const strideOf = (tap: number, most: number) => {
    const {
      levels: [low, high],
      step,
    } = taps[tap];
    return step * Math.max(1, Math.ceil((high - low) / step / most));
  };
  const triesOf = (select: Term, degree: number, most: number): number =>
    select.op === "mix" && degree === 1
      ? select.parts.reduce((sum, part) => sum + triesOf(part.term, degree, most), 0)
      : tapsOf(select).reduce(
          (product, tap) =>
            product * (1 + Math.ceil((taps[tap].levels[1] - taps[tap].levels[0]) / strideOf(tap, most))),
          1,
        );
  const work = (most: number) =>
    overTerms<readonly [visits: number, passes: number]>((term, of) => {
      if (term.op === "not") return of(term.a);
      if (term.op === "fewer" || term.op === "more")
        return [of(term.a)[0] + of(term.b)[0], of(term.a)[1] + of(term.b)[1]];
      if (term.op !== "mix" && term.op !== "blend") return [1, 1];
      const below = (term.op === "mix" ? childrenOf(term) : term.choices).map(of);
      const tries = term.op === "mix" ? 1 : triesOf(term.select, term.choices.length - 1, most);
      const passes = below.reduce((sum, [, each]) => sum + each, 0) / below.length;
      return [tries * below.reduce((sum, [visits]) => sum + visits, 1), tries * (passes + 1)];
    })(root);
  let mostTries = 2 ** 18;
  for (; mostTries >= 1; mostTries /= 2) {
    const [visits, passes] = work(mostTries);
    if (visits * WORK_OF_A_VISIT + passes * length <= MOST_WORK) break;
  }
  if (mostTries < 1) return [-1, 1];

  const reader = bitReaders(wiring, (node) => {
    const { values, bits, period } = sources[node.source];
    if (node.op === "constant") {
      const level = constantThreshold(node.value, period);
      return (cycle) => (values[cycle] < level ? 1 : 0);
    }
    const [{ input }, scale] = [node, 2 ** (taps[node.input].bits - bits)];
    return (cycle) => (values[cycle] * scale < levels[input] ? 1 : 0);
  });

  /** By the count of ones in these streams. The order of the cycles is kept. */
  const deal = (cycles: readonly number[], streams: readonly BitReader[]): number[][] => {
    const hands: number[][] = [[], ...streams.map(() => [])];
    for (const cycle of cycles) {
      let ones = 0;
      for (const stream of streams) ones += stream(cycle);
      hands[ones].push(cycle);
    }
    return hands;
  };

  const comparison = overTerms((term) => {
    const [constants, read] = [constantsOf(term), tapsOf(term).map((tap) => taps[tap])];
    const { bits: sourceBits, period } = sources[0];
    const bits = Math.max(constants.length > 0 ? sourceBits : 0, ...read.map((tap) => tap.bits));
    const top = constants.length > 0 ? 1 : Math.max(...read.map((tap) => tap.levels[1] / 2 ** tap.bits));
    const moved = Math.max(
      0,
      ...constants.map((value) => Math.abs(constantThreshold(value, period) / 2 ** sourceBits - value)),
    );
    return { size: 2 ** bits, scale: 2 ** (bits - sourceBits), top, moved };
  });

  /** The error is at its extremes just before and just after the level passes one of the numbers. */
  const discrepancy = (term: Term, cycles: readonly number[], weight: number): Deviation => {
    const { size, scale, top, moved } = comparison(term);
    const { values } = sources[0];
    let [low, high, ones] = [0, 0, 0];
    for (; ones < cycles.length; ones++) {
      const before = Math.floor(values[cycles[ones]] * scale) / size;
      if (before >= top) break;
      low = Math.min(low, ones / length - weight * before);
      high = Math.max(high, (ones + 1) / length - weight * (before + 1 / size));
    }
    return [Math.min(low, ones / length - weight * top) - weight * moved, high + weight * moved];
  };

  /** By the blend, and then by its select or a part of that. */
  const selects = overTerms((blend) =>
    overTerms((select) => (blend.op === "blend" ? selectOf(blend, select) : undefined)),
  );
  const selectOf = (blend: Term & { op: "blend" }, select: Term) => {
    const copies = wiring.copies({ ...blend, select }, 0);
    const cone = new Set(copies);
    for (const id of cone) for (const operand of operandsOf(wiring.nodes[id])) cone.add(operand);
    const skipped = (tap: number) => strideOf(tap, mostTries) - taps[tap].step;
    return {
      streams: copies.map(reader),
      value: evaluator(select),
      coarse: [...cone]
        .map((id) => wiring.nodes[id])
        .flatMap((node) => (node.op === "input" && skipped(node.input) ? node : [])),
      moved: copies.length * movementOf(select, (tap) => skipped(tap) / 2 ** taps[tap].bits),
    };
  };
  const pickers = overTerms((term) => (term.op === "mix" ? wiring.pickers(term, 0).map(reader) : []));
  const weights = overTerms((term) => (term.op === "mix" ? term.parts.map(({ weight }) => weight.toNumber()) : []));

  /** The most cycles in which a comparison can change between two levels that are tried. */
  const mostBetween = ({ input, source }: { input: number; source: number }, cycles: readonly number[]): number => {
    const [{ values, bits }, stride, counts] = [sources[source], strideOf(input, mostTries), new Map<number, number>()];
    let most = 0;
    for (const cycle of cycles) {
      const cell = Math.floor((values[cycle] * 2 ** (taps[input].bits - bits) - taps[input].levels[0]) / stride);
      const count = (counts.get(cell) ?? 0) + 1;
      counts.set(cell, count);
      most = Math.max(most, count);
    }
    return most;
  };

  const total = (parts: readonly Deviation[]): Deviation => parts.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);

  const blended = (
    term: Term & { op: "blend" },
    picked: Term,
    cycles: readonly number[],
    weight: number,
  ): Deviation => {
    if (picked.op === "mix" && term.choices.length === 2) {
      // A blend by a mean is the mean of the blends by its parts, whose inputs need not be tried together.
      const first = Math.max(...term.choices.map(wiring.sourcesOf));
      const hands = deal(cycles, wiring.pickers(picked, first).map(reader)).reverse();
      return total(picked.parts.map((part, k) => blended(term, part.term, hands[k], weight * weights(picked)[k])));
    }
    const select = selects(term)(picked);
    if (!select) throw new RangeError("not a blend");
    const read = tapsOf(picked);
    const words = read.map((tap) => taps[tap].levels[0]);
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < read.length || low === Infinity; ) {
      read.forEach((tap, k) => {
        levels[tap] = words[k];
        shares[tap] = words[k] / 2 ** taps[tap].bits;
      });
      const x = select.value(shares);
      const [least, most] = total(
        deal(cycles, select.streams).map((hand, k) =>
          bound(term.choices[k], hand, weight * bernsteinWeight(select.streams.length, k, x)),
        ),
      );
      [low, high] = [Math.min(low, least), Math.max(high, most)];
      for (at = 0; at < read.length && words[at] === taps[read[at]].levels[1]; at++)
        words[at] = taps[read[at]].levels[0];
      if (at < read.length) words[at] = Math.min(taps[read[at]].levels[1], words[at] + strideOf(read[at], mostTries));
    }
    const slack = select.coarse.reduce((sum, node) => sum + mostBetween(node, cycles) / length, weight * select.moved);
    return [low - slack, high + slack];
  };

  const bound = (term: Term, cycles: readonly number[], weight: number): Deviation => {
    switch (term.op) {
      case "level": {
        const [value] = constantsOf(term);
        const ones =
          value === 0 || value === 1 ? value * cycles.length : deal(cycles, [reader(wiring.stream(term))])[1].length;
        return [ones / length - weight * value, ones / length - weight * value];
      }
      case "tap":
      case "min":
      case "max":
        return discrepancy(term, cycles, weight);
      case "distance":
      case "excess": {
        const [low, high] = discrepancy(term, cycles, weight);
        return [low - high, high - low];
      }
      case "not": {
        const [[low, high], surplus] = [bound(term.a, cycles, weight), cycles.length / length - weight];
        return [surplus - high, surplus - low];
      }
      case "mix": {
        const hands = deal(cycles, pickers(term)).reverse();
        return total(term.parts.map((part, k) => bound(part.term, hands[k], weight * weights(term)[k])));
      }
      case "blend":
        return blended(term, term.select, cycles, weight);
      case "quotient":
        return [-weight, cycles.length / length];
      case "fewer":
      case "more": {
        const [a, b] = [term.a, term.b].map((side) => bound(side, cycles, weight));
        return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
      }
    }
  };

  const rising = Array.from({ length }, (_, cycle) => cycle).sort(
    (a, b) => sources[0].values[a] - sources[0].values[b],
  );
  return bound(root, rising, 1);
}
