import { NOISE } from "./lane-search.js";
import { type CostLine, secondsAt, type WinningPartition } from "./plan.js";

interface Costed {
  readonly cost: CostLine;
}

export type Winner<T> = { readonly line: T } & Pick<WinningPartition, "sizes" | "breakEvenSize">;

const beats = (a: Costed, b: Costed, size: number) => secondsAt(a.cost, size) < secondsAt(b.cost, size) * (1 - NOISE);

/** The size beyond which the flatter line is the lower. */
function crossing({ cost: steeper }: Costed, { cost: flatter }: Costed): number {
  return (flatter.fixedSeconds - steeper.fixedSeconds) / (steeper.secondsPerItem - flatter.secondsPerItem);
}

/**
 * Every line that is lowest somewhere in a range, with about two questions a line: where two known lines cross,
 * either a third is lower or none lies between them (the method of Eisner and Severance).
 */
export function discoverLines<T extends Costed>(lowestAt: (size: number) => T, min: number, max: number): T[] {
  const between = (left: T, right: T, from: number, to: number): T[] => {
    const size = crossing(left, right);
    if (!(from < size && size < to)) return [];
    const middle = lowestAt(size);
    if (!beats(middle, left, size) || !beats(middle, right, size)) return [];
    return [...between(left, middle, from, size), middle, ...between(middle, right, size, to)];
  };
  const [first, last] = [lowestAt(min), lowestAt(max)];
  return [first, ...between(first, last, min, max), last];
}

/** Shares the whole sizes from `min` to `max` among the lowest lines. Of equal lines, the one listed first wins. */
export function lowerEnvelope<T extends Costed>(lines: readonly T[], min: number, max: number): Winner<T>[] {
  const lowestOf = (choice: readonly T[], size: number) => choice.reduce((a, b) => (beats(b, a, size) ? b : a));
  const winners: Winner<T>[] = [];
  let [line, from] = [lowestOf(lines, min), min];
  let breakEvenSize: number | null = null;
  for (;;) {
    const current = line;
    const rivals = lines.filter(
      (rival) => rival.cost.secondsPerItem < current.cost.secondsPerItem && beats(rival, current, max),
    );
    const crossings = rivals.map((rival) => crossing(current, rival));
    const to = Math.max(from, Math.floor(Math.min(max, ...crossings)));
    winners.push({ line, sizes: { min: from, max: to }, breakEvenSize });
    if (to >= max) return winners;
    from = to + 1;
    line = lowestOf(
      rivals.filter((_, at) => crossings[at] <= from),
      from,
    );
    breakEvenSize = Math.max(0, crossing(current, line));
  }
}
