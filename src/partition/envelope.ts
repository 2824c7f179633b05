import { NOISE } from "./lane-search.js";
import { type Cost, type CostLine, secondsAt, type Wait, type WinningPartition } from "./plan.js";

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
function lowerEnvelope<T extends Costed>(lines: readonly T[], min: number, max: number): Winner<T>[] {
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

/** The line that a cost follows at `size`. */
function lineAt({ fixedSeconds, secondsPerItem, waits = [] }: Cost, size: number): CostLine {
  const line = { fixedSeconds, secondsPerItem };
  for (const wait of waits) {
    if (size > lastSizeOf(wait)) continue;
    line.fixedSeconds += wait.times * wait.seconds;
    line.secondsPerItem -= wait.times * wait.secondsPerItem;
  }
  return line;
}

const lastSizeOf = ({ seconds, secondsPerItem }: Wait) => Math.floor(seconds / secondsPerItem);

/** Where `after` overtakes `before`, between `size` − 1 and `size`. Either may bend there. */
function overtaking(before: Cost, after: Cost, size: number): number {
  let [low, high] = [size - 1, size];
  for (let middle = size - 0.5; low < middle && middle < high; middle = (low + high) / 2) {
    if (secondsAt(after, middle) < secondsAt(before, middle)) high = middle;
    else low = middle;
  }
  return low;
}

/** `lowerEnvelope` for costs that bend. Between one bend and the next they are all lines. */
export function piecewiseEnvelope<T extends { readonly cost: Cost }>(
  options: readonly T[],
  min: number,
  max: number,
): Winner<T>[] {
  const lines = options.map((option) => ({ option, cost: lineAt(option.cost, min) }));
  const bends = lines
    .flatMap((line) => (line.option.cost.waits ?? []).map((wait) => ({ line, to: lastSizeOf(wait) })))
    .filter(({ to }) => min <= to && to < max)
    .sort((a, b) => a.to - b.to);
  const winners: Winner<(typeof lines)[number]>[] = [];
  let from = min;
  const extendTo = (to: number): void => {
    // The last winner is listed first, so that it keeps a tie.
    for (const next of lowerEnvelope([winners.at(-1)?.line ?? lines[0], ...lines], from, to)) {
      const last = winners.at(-1);
      if (last?.line === next.line) {
        winners[winners.length - 1] = { ...last, sizes: { min: last.sizes.min, max: next.sizes.max } };
      } else if (last && (last.line.option.cost.waits || next.line.option.cost.waits)) {
        winners.push({
          ...next,
          breakEvenSize: overtaking(last.line.option.cost, next.line.option.cost, next.sizes.min),
        });
      } else {
        winners.push({ ...next, breakEvenSize: last ? Math.max(0, crossing(last.line, next.line)) : null });
      }
    }
    from = to + 1;
  };
  for (const { line, to } of bends) {
    if (to >= from) extendTo(to);
    line.cost = lineAt(line.option.cost, from);
  }
  extendTo(max);
  return winners.map(({ line, ...where }) => ({ line: line.option, ...where }));
}
