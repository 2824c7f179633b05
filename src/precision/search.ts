import { seededRandom } from "../numbers/random.js";

/** A problem of many discrete choices: the least cost with every load at most 1. */
export interface Landscape<Choice> {
  readonly choices: readonly Choice[];
  readonly cost: number;
  readonly loads: ArrayLike<number>;
  /** Alternatives to a choice that tend to cost less, and alternatives that tend to err less. */
  coarser(index: number): Choice[];
  finer(index: number): Choice[];
  apply(index: number, choice: Choice): void;
  /** Takes back the last `apply`. */
  undo(): void;
}

function worstLoad({ loads }: Landscape<unknown>): number {
  let worst = 0;
  for (let k = 0; k < loads.length; k++) worst = Math.max(worst, loads[k]);
  return worst;
}

export const isFeasible = (landscape: Landscape<unknown>): boolean => worstLoad(landscape) <= 1;

/** A smooth maximum of the loads, so that a move is charged for each limit that it nears. */
function strain({ loads }: Landscape<unknown>): number {
  let sum = 0;
  for (let k = 0; k < loads.length; k++) if (loads[k] > 0) sum += loads[k] * loads[k] * loads[k] * loads[k];
  return Math.sqrt(Math.sqrt(sum));
}

function excess({ loads }: Landscape<unknown>): number {
  let sum = 0;
  for (let k = 0; k < loads.length; k++) sum += Math.max(0, loads[k] - 1);
  return sum;
}

const NEGLIGIBLE = 1e-9;
/** Each pass weighs every move afresh, and later ones find next to nothing. */
const MOST_PASSES = 2;

interface Greed<Choice> {
  readonly moves: (index: number) => Choice[];
  /** Called before a move is tried; gives the function that rates it once applied. Zero or less rejects it. */
  readonly judge: () => () => number;
  readonly done: () => boolean;
}

/** Takes the best move until none is left. Merits are remembered, and checked again only when their turn comes. */
function greedily<Choice>(landscape: Landscape<Choice>, { moves, judge, done }: Greed<Choice>): void {
  const bestMove = (index: number): { merit: number; choice?: Choice } => {
    const rate = judge();
    let best: { merit: number; choice?: Choice } = { merit: 0 };
    for (const choice of moves(index)) {
      landscape.apply(index, choice);
      const merit = rate();
      landscape.undo();
      if (merit > best.merit) best = { merit, choice };
    }
    return best;
  };
  for (let moved = true, pass = 0; moved && !done() && pass < MOST_PASSES; pass++) {
    moved = false;
    const merits = landscape.choices.map((_, index) => bestMove(index).merit);
    for (;;) {
      const threshold = merits.reduce((a, b) => Math.max(a, b), 0) / 1.3;
      if (threshold === 0) break;
      for (let index = 0; index < merits.length; index++) {
        if (merits[index] < threshold) continue;
        const { merit, choice } = bestMove(index);
        merits[index] = merit;
        if (choice === undefined || merit < threshold) continue;
        landscape.apply(index, choice);
        moved = true;
        if (done()) return;
      }
    }
  }
}

/** From a feasible point, gives up precision where it saves most for the error that it adds. */
export function trim<Choice>(landscape: Landscape<Choice>): void {
  greedily(landscape, {
    moves: (index) => landscape.coarser(index),
    done: () => false,
    judge: () => {
      const [cost, before] = [landscape.cost, strain(landscape)];
      return () => {
        const saving = cost - landscape.cost;
        return saving > NEGLIGIBLE && isFeasible(landscape)
          ? saving / Math.max(NEGLIGIBLE, strain(landscape) - before)
          : 0;
      };
    },
  });
}

/** Adds precision where it is cheapest until the point is feasible, or no single move helps. */
export function repair<Choice>(landscape: Landscape<Choice>): boolean {
  greedily(landscape, {
    moves: (index) => landscape.finer(index),
    done: () => isFeasible(landscape),
    judge: () => {
      const [cost, before] = [landscape.cost, excess(landscape)];
      return () => {
        const relief = before - excess(landscape);
        return relief > 1e-6 * before ? relief / Math.max(NEGLIGIBLE, landscape.cost - cost) : 0;
      };
    },
  });
  return isFeasible(landscape);
}

/**
 * From a trimmed point, looks for trades that greed misses, by annealing on the cost plus a price for each load.
 * Prices rise while a limit is broken and fall while it is kept. Ends feasible, and no dearer than it began.
 */
export function anneal<Choice>(landscape: Landscape<Choice>, steps: number, seed = 1): void {
  const random = seededRandom(seed);
  const movable = landscape.choices
    .map((_, index) => index)
    .filter((index) => landscape.coarser(index).length + landscape.finer(index).length > 0);
  if (movable.length === 0) return;
  const { loads } = landscape;
  const fairPrice = landscape.cost / 10 / loads.length;
  const prices = Float64Array.from(loads, () => fairPrice);
  const energy = (): number =>
    prices.reduce((sum, price, k) => sum + price * loads[k] * (1 + 2 * Math.max(0, loads[k] - 1)), landscape.cost);
  const heat = (0.02 * landscape.cost) / movable.length;
  const drift = Math.min(0.01, 0.1 / movable.length);
  let best = { cost: landscape.cost, choices: [...landscape.choices] };

  for (let step = 0; step < steps; step++) {
    const index = movable[Math.floor(random() * movable.length)];
    const moves = random() < 0.5 ? landscape.coarser(index) : landscape.finer(index);
    if (moves.length === 0) continue;
    const before = energy();
    landscape.apply(index, moves[Math.floor(random() * moves.length)]);
    if (!(energy() - before <= -heat * (1 - step / steps) * Math.log(random()))) landscape.undo();
    else if (landscape.cost < best.cost && isFeasible(landscape))
      best = { cost: landscape.cost, choices: [...landscape.choices] };
    prices.forEach((price, k) => {
      prices[k] = loads[k] > 1 ? price * (1 + drift) : Math.max(fairPrice / 100, price * (1 - drift));
    });
  }
  if (repair(landscape)) trim(landscape);
  if (isFeasible(landscape) && landscape.cost <= best.cost) return;
  best.choices.forEach((choice, index) => {
    landscape.apply(index, choice);
  });
  trim(landscape);
}
