import { leastHolding } from "../numbers/bisection.js";

/* The search of Tse et al. (2012) for the best pair of precision and density, along the frontier and not over the grid. */

export interface GridPoint {
  readonly bits: number;
  /** An index into the rising densities. */
  readonly rung: number;
}

export interface Terrain {
  readonly leastBits: number;
  readonly mostBits: number;
  /** The points of one problem, at each rung. */
  readonly work: readonly number[];
  /** Costly. More bits or a higher rung usually help, but need not. */
  passes(point: GridPoint): boolean;
  /** Zero where there is no such design. It falls with the bits and the rung. */
  rate(point: GridPoint): number;
}

/** The walk starts at this multiple of the work that exact arithmetic needs, where few bits will do. */
const ROOMY = 1.5;
/** Before fewer bits are given up, they may try this multiple of the work. */
const LAST_TRY = 2;
/** Wide designs are slow to simulate, so the bits rise from below. */
const [FIRST_BITS, BITS_STRIDE] = [10, 4];
const MOST_STEPS_UP = 8;
/** The fastest points of the frontier look further down, until this many rungs in a row have failed. */
const [POLISHED, PATIENCE] = [2, 3];

/** The last rung of at most `factor` times the work, but at least the next one, if there is one. */
function rungAbove(work: readonly number[], rung: number, factor: number): number {
  const within = work.findLastIndex((points) => points <= factor * work[rung]);
  return Math.min(work.length - 1, Math.max(rung + 1, within));
}

/** Climbs from below, since a high rung costs more to try than all those under it. */
export function leastRung(work: readonly number[], holds: (rung: number) => boolean): number | undefined {
  for (let [failing, rung] = [-1, 0]; rung > failing; [failing, rung] = [rung, rungAbove(work, rung, 3)]) {
    if (holds(rung)) return leastHolding(failing, rung, holds);
  }
  return undefined;
}

function leastBitsAt(terrain: Terrain, rung: number, canWin: (bits: number) => boolean): number | undefined {
  const { leastBits, mostBits } = terrain;
  const holds = (bits: number) => terrain.passes({ bits, rung });
  let failing = leastBits - 1;
  for (let bits = Math.max(leastBits, Math.min(FIRST_BITS, mostBits)); bits > failing; ) {
    if (holds(bits)) return leastHolding(failing, bits, holds);
    if (!canWin(bits)) return undefined;
    [failing, bits] = [bits, Math.min(mostBits, bits + BITS_STRIDE)];
  }
  return undefined;
}

/**
 * The least rung for each count of bits that could be the fastest, by rising bits. `ideal` is the least rung in exact
 * arithmetic. The walk is given up once it cannot reach the rate `toBeat`.
 */
export function walkFrontier(terrain: Terrain, ideal: number, toBeat = 0): GridPoint[] {
  const { leastBits, mostBits, work } = terrain;
  const canWin = (rate: number) => (bits: number) => terrain.rate({ bits, rung: ideal }) >= rate;
  const startAt = (rung: number) => {
    const bits = leastBitsAt(terrain, rung, canWin(toBeat));
    return bits === undefined ? undefined : { bits, rung };
  };
  const roomy = rungAbove(work, ideal, ROOMY);
  const start = startAt(roomy) ?? (roomy > ideal && toBeat === 0 ? startAt(ideal) : undefined);
  if (!start) return [];
  const lowest = (bits: number, failing: number, passing: number): GridPoint => ({
    bits,
    rung: leastHolding(failing, passing, (rung) => terrain.passes({ bits, rung })),
  });
  const frontier = [lowest(start.bits, ideal - 1, start.rung)];
  const best = () => Math.max(toBeat, ...frontier.map((point) => terrain.rate(point)));

  for (let bits = start.bits + 1, { rung } = frontier[0]; bits <= mostBits && rung > ideal; bits++) {
    if (!canWin(best())(bits)) break;
    const point = lowest(bits, ideal - 1, rung);
    if (!terrain.passes(point)) continue;
    frontier.push(point);
    ({ rung } = point);
  }
  for (let bits = start.bits - 1, failing = start.rung; bits >= leastBits; bits--) {
    let rung = rungAbove(work, start.rung, LAST_TRY);
    while (rung + 1 < work.length && terrain.rate({ bits, rung: rung + 1 }) > best()) rung++;
    if (rung <= failing || !terrain.passes({ bits, rung })) break;
    frontier.unshift(lowest(bits, failing, rung));
    failing = frontier[0].rung - 1;
  }
  const fastest = fastestFirst(terrain, frontier).slice(0, POLISHED);
  return frontier.map((point) => (fastest.includes(point) ? polished(terrain, point) : point));
}

/** Rounding can offset the rule's own error, so rungs just under a failing one may pass, even under the ideal one. */
function polished(terrain: Terrain, { bits, rung: first }: GridPoint): GridPoint {
  let least = first;
  for (let rung = first - 1; rung >= Math.max(0, least - PATIENCE); rung--)
    if (terrain.passes({ bits, rung })) least = rung;
  return { bits, rung: least };
}

const fastestFirst = (terrain: Terrain, points: readonly GridPoint[]): GridPoint[] =>
  points.toSorted((a, b) => terrain.rate(b) - terrain.rate(a) || a.bits - b.bits);

/** The fastest point that `confirms` too: of the frontier, or some steps above one of its points. */
export function confirmBest(
  terrain: Terrain,
  frontier: readonly GridPoint[],
  confirms: (point: GridPoint) => boolean,
): GridPoint | undefined {
  const holds = (point: GridPoint) => confirms(point) && terrain.passes(point);
  const stepUp = (from: GridPoint, toBeat: number): GridPoint | undefined => {
    let { bits, rung } = from;
    for (let step = 0; step < MOST_STEPS_UP; step++) {
      const [wider, denser] = [Math.min(terrain.mostBits, bits + 1), rungAbove(terrain.work, rung, 1 + 2 ** step / 16)];
      const around = [
        { bits: wider, rung },
        { bits: from.bits, rung: denser },
        { bits: wider, rung: denser },
      ];
      const worthwhile = fastestFirst(terrain, around).filter((point) => terrain.rate(point) > toBeat);
      const found = worthwhile.find(holds);
      if (found || worthwhile.length === 0) return found;
      [bits, rung] = [wider, denser];
    }
    return undefined;
  };
  let best: GridPoint | undefined;
  for (const point of fastestFirst(terrain, frontier)) {
    const toBeat = best ? terrain.rate(best) : 0;
    if (terrain.rate(point) <= toBeat) break;
    best = holds(point) ? point : (stepUp(point, toBeat) ?? best);
  }
  return best;
}
