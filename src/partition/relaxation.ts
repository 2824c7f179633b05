/** A figure for each of LUT, FF, DSP and RAM. An array, because these loops run for every candidate configuration. */
export type Amounts = number[];

/** One lane count to choose. It takes `weight` / lanes cycles an item, and lanes × `cost` of the room. */
export interface LaneVariable {
  weight: number;
  cost: Amounts;
  maxLanes: number;
}

const MAX_STEPS = 40;
const MAX_PRICE_FACTOR = 16;
/** A resource with room to spare keeps this share of the total price, so that it can come to bind again. */
const LEAST_PRICE_SHARE = 1e-7;
const SETTLED = 2e-3;

export const noAmounts = (): Amounts => [0, 0, 0, 0];
export const dot = (a: Amounts, b: Amounts): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];

export function addScaled(sum: Amounts, part: Amounts, factor: number): void {
  for (let kind = 0; kind < 4; kind++) sum[kind] += part[kind] * factor;
}

/** How many times `cost` fits in `room`. */
export function timesFitting(cost: Amounts, room: Amounts): number {
  let times = Infinity;
  for (let kind = 0; kind < 4; kind++) {
    if (cost[kind] > 0) times = Math.min(times, room[kind] / cost[kind]);
    else if (room[kind] < 0) return -1;
  }
  return Math.floor(times);
}

/** What is left of `room` when every variable has the lanes given; one each by default. */
export function roomLeft(variables: readonly LaneVariable[], room: Amounts, lanes?: readonly number[]): Amounts {
  const left = [...room];
  for (let at = 0; at < variables.length; at++) addScaled(left, variables[at].cost, lanes ? -lanes[at] : -1);
  return left;
}

/** The whole number of lanes that minimises weight / lanes + price × lanes. */
export function cheapestLanes({ weight, maxLanes }: LaneVariable, price: number): number {
  if (price === 0) return maxLanes;
  return Math.max(1, Math.min(maxLanes, Math.ceil(Math.sqrt(0.25 + weight / price) - 0.5)));
}

/** The Lagrangian bound: at any prices at all, no whole lanes that fit the room take fewer cycles an item. */
export function boundAtPrices(variables: readonly LaneVariable[], room: Amounts, prices: Amounts): number {
  let bound = -dot(prices, room);
  for (const variable of variables) {
    const price = dot(prices, variable.cost);
    const lanes = cheapestLanes(variable, price);
    bound += variable.weight / lanes + price * lanes;
  }
  return bound;
}

/** The exact price if this resource were the only limit. */
function solePrice(variables: readonly LaneVariable[], room: Amounts, kind: number): number {
  const roots = variables.reduce((sum, { weight, cost }) => sum + Math.sqrt(weight * cost[kind]), 0);
  return roots === 0 ? 0 : (roots / room[kind]) ** 2;
}

/**
 * Prices the resources so that fractional lanes, each √(weight / price), just fill the room.
 * Starting from the prices of a similar problem saves most of the steps.
 */
export function findPrices(variables: readonly LaneVariable[], room: Amounts, start = noAmounts()): Amounts {
  const prices = start.map((price, kind) => price || solePrice(variables, room, kind));
  const best = prices.slice();
  const [movable, pinned, excess, misfit] = [noAmounts(), noAmounts(), noAmounts(), noAmounts()];
  let bestBound = -Infinity;
  let boldness = 2;
  for (let step = 0; step < MAX_STEPS; step++) {
    for (let kind = 0; kind < 4; kind++) {
      movable[kind] = 0;
      pinned[kind] = 0;
    }
    let cycles = 0;
    for (const { weight, cost, maxLanes } of variables) {
      const price = dot(prices, cost);
      const ideal = price === 0 ? Infinity : Math.sqrt(weight / price);
      const lanes = Math.max(1, Math.min(maxLanes, ideal));
      addScaled(lanes === ideal ? movable : pinned, cost, lanes);
      cycles += weight / lanes;
    }
    for (let kind = 0; kind < 4; kind++) {
      excess[kind] = movable[kind] + pinned[kind] - room[kind];
      misfit[kind] = Math.abs(excess[kind]);
    }
    const bound = cycles + dot(prices, excess);
    if (bound > bestBound) {
      bestBound = bound;
      for (let kind = 0; kind < 4; kind++) best[kind] = prices[kind];
    } else boldness /= 2;
    if (dot(prices, misfit) <= SETTLED * cycles) break;
    const leastValue = LEAST_PRICE_SHARE * dot(prices, room);
    for (let kind = 0; kind < 4; kind++) {
      if (prices[kind] === 0) continue;
      const free = room[kind] - pinned[kind];
      const ratio = free > 0 ? movable[kind] / free : Infinity;
      const factor = Math.max(1 / MAX_PRICE_FACTOR, Math.min(MAX_PRICE_FACTOR, ratio)) ** boldness;
      prices[kind] = Math.max(prices[kind] * factor, leastValue / room[kind]);
    }
  }
  return best;
}
