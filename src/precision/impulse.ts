import type { Interval } from "../numbers/interval.js";

/** One value of a linear system at each step: the sum of some others, now or earlier, times coefficients. */
export type Equation = readonly { readonly from: number; readonly delay: number; readonly coefficient: Interval }[];

/** How every value responds to a unit added to one of them at one step, as computed in doubles. */
export interface Response {
  /** For each value, the sums over all steps of its positive parts and of the sizes of its negative parts. */
  readonly positive: Float64Array;
  readonly negative: Float64Array;
  /** The computed response is the exact one for an input that also has stray terms, whose sizes add up to this. */
  readonly residual: number;
}

/** Why a response could not be summed: its size changes by `growth` a step, as sampled over the last stretch. */
export interface Divergence {
  readonly growth: number;
}

/** In terms evaluated, for one response. */
const EFFORT = 6e7;
const OVERFLOW = 2 ** 200;
/** What is left of a response counts as stray terms once it is this small beside its sum. */
const DIED_AWAY = 1e-10;

/**
 * Follows the response for `horizon` steps, or until it dies away or stays constant: its cost depends on the system,
 * not on the length of the stream. An equation reads values at no delay only from earlier equations.
 */
export function respond(equations: readonly Equation[], start: number, horizon: number): Response | Divergence {
  const count = equations.length;
  const terms = equations.flat();
  const memory = terms.reduce((most, { delay }) => Math.max(most, delay), 1);
  // Each value keeps as much of its past as is read, in a ring whose size is a power of two.
  const masks = new Int32Array(count);
  for (const { from, delay } of terms) masks[from] |= 2 ** Math.ceil(Math.log2(delay + 1)) - 1;
  const rings = Array.from(masks, (mask) => new Float64Array(mask + 1));
  const flat = equations.map((equation) => {
    const rounding = equation.length > 1 ? (equation.length + 1) * Number.EPSILON : Number.EPSILON;
    return equation.map(({ from, delay, coefficient: { middle, span } }) => ({
      from,
      delay,
      middle,
      doubt: span + Math.abs(middle) * rounding,
    }));
  });
  const [positive, negative, previous] = [0, 0, 0].map(() => new Float64Array(count));
  const steps = Math.min(horizon, Math.ceil(EFFORT / (terms.length + count)) + 4 * memory);
  const coupling = terms.reduce((sum, { coefficient }) => sum + coefficient.magnitude, 0);
  const peaks: number[] = [];
  let [residual, total, peak, quietFor, tailWhileQuiet, steadyFor, step] = [0, 0, 0, 0, 0, 0, 0];

  while (step < steps && peak < OVERFLOW) {
    let stray = 0;
    let size = 0;
    let steady = step > 0;
    for (let k = 0; k < count; k++) {
      let value = step === 0 && k === start ? 1 : 0;
      for (const { from, delay, middle, doubt } of flat[k]) {
        const read = rings[from][(step - delay) & masks[from]];
        value += middle * read;
        stray += doubt * Math.abs(read);
      }
      rings[k][step & masks[k]] = value;
      if (value > 0) positive[k] += value;
      else negative[k] -= value;
      if (value !== previous[k]) steady = false;
      previous[k] = value;
      size = Math.max(size, Math.abs(value));
    }
    step++;
    residual += stray + 1e-300;
    total += size;
    peak = Math.max(peak, size);
    if ((step & (step - 1)) === 0) {
      peaks.push(peak);
      peak = size;
    }
    // Stray terms are amplified like the impulse itself, so a system of high gain is followed further.
    const tail = size * (1 + coupling) * memory;
    quietFor = tail * total <= DIED_AWAY ? quietFor + 1 : 0;
    tailWhileQuiet = quietFor > 0 ? Math.max(tailWhileQuiet, tail) : 0;
    steadyFor = steady ? steadyFor + 1 : 0;
    // Stopping here leaves out what the values still remembered would have added to later steps.
    if (quietFor >= memory) return { positive, negative, residual: residual + tailWhileQuiet };
    if (steadyFor <= memory) continue;
    if (horizon === Infinity) return { growth: 1 };
    previous.forEach((value, k) => {
      (value > 0 ? positive : negative)[k] += Math.abs(value) * (horizon - step);
    });
    return { positive, negative, residual: residual + (stray + 1e-300) * (horizon - step) };
  }
  if (step >= horizon && peak < OVERFLOW) return { positive, negative, residual };
  // From the peak before the last power of two but one, to the peak since.
  const earlier = Math.max(0, peaks.length - 2);
  const growth = (Math.max(peak, peaks[peaks.length - 1]) / peaks[earlier]) ** (1 / Math.max(1, step - 2 ** earlier));
  return { growth };
}
