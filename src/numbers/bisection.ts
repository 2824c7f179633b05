/** The least count above `failing`, and at most `passing`, that holds. Neither end is tried. */
export function leastHolding(failing: number, passing: number, holds: (count: number) => boolean): number {
  let [low, high] = [failing, passing];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The least positive count that holds, by doubling and then bisection. Some count must. */
export function leastPositiveHolding(holds: (count: number) => boolean): number {
  let [failing, passing] = [0, 1];
  while (!holds(passing)) [failing, passing] = [passing, 2 * passing];
  return leastHolding(failing, passing, holds);
}
