import { leastHolding } from "../../numbers/bisection.js";

/** More fraction bits than any signal needs. */
const AMPLE_BITS = 160;

/**
 * Every choice of `count` fraction widths that meets an error inequality with the least total, in lexicographic
 * order. `holds` must stay true when a width grows. Exhaustive, so it is for a few signals.
 */
export function narrowestWidths(count: number, holds: (widths: readonly number[]) => boolean): number[][] {
  const ample = new Array<number>(count).fill(AMPLE_BITS);
  if (!holds(ample)) return [];
  const floors = ample.map((_, signal) =>
    leastHolding(-1, AMPLE_BITS, (bits) => holds(ample.map((width, k) => (k === signal ? bits : width)))),
  );
  for (let spare = 0; ; spare++) {
    const found = sharings(floors, spare).filter((widths) => holds(widths));
    if (found.length > 0) return found;
  }
}

/** Every way to add `spare` bits to some widths. */
function sharings([first, ...rest]: readonly number[], spare: number): number[][] {
  if (rest.length === 0) return [[first + spare]];
  return Array.from({ length: spare + 1 }, (_, extra) =>
    sharings(rest, spare - extra).map((others) => [first + extra, ...others]),
  ).flat();
}
