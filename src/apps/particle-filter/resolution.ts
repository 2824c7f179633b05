import { evaluateInDoubles } from "../../kernel/doubles.js";
import { exponentOf } from "../../numbers/doubles.js";
import { seededRandom } from "../../numbers/random.js";
import type { Filter } from "./filter.js";

const SAMPLES = 200;
/** A state has at least this many steps across its range, or the second where no noise hides its rounding. */
const [NOISY_STEPS, QUIET_STEPS] = [2 ** 16, 2 ** 20];
const MOST_STEPS = 2 ** 40;
const STEPS_IN_NOISE = 256;

/** The lower quartile of those that are not zero, so that noise which is often small counts as small. */
function typical(sizes: readonly number[]): number | undefined {
  const sorted = sizes.filter((size) => size > 0 && Number.isFinite(size)).sort((a, b) => a - b);
  return sorted[sorted.length >> 2];
}

/**
 * The fraction bits of each state variable. Unless the spec says otherwise, a step is far below both its range and its
 * noise, which is sampled as the difference between two moves of one particle. Without noise, the move itself counts.
 */
export function stateFractions({ formulas, states, observations, draws }: Filter): number[] {
  const random = seededRandom(1);
  const evaluate = evaluateInDoubles(
    formulas.nodes,
    states.map(({ next }) => next.node),
  );
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const samples = Array.from({ length: SAMPLES }, () => {
    const values = new Map<string, number>();
    for (const { name, low, high } of [...states, ...observations])
      values.set(name, low.toNumber() + random() * high.subtract(low).toNumber());
    const move = () => {
      for (const { name, distribution } of draws) values.set(name, distribution === "normal" ? normal() : random());
      return evaluate((leaf) => ("name" in leaf && values.get(leaf.name)) || 0);
    };
    return { old: states.map(({ name }) => values.get(name) ?? 0), first: move(), second: move() };
  });
  return states.map(({ fraction, low, high }, at) => {
    if (fraction !== undefined) return fraction;
    const range = high.subtract(low).toNumber();
    const noise = typical(samples.map(({ first, second }) => Math.abs(first[at] - second[at])));
    const scale = noise ?? typical(samples.map(({ first, old }) => Math.abs(first[at] - old[at]))) ?? range;
    const step = Math.min(range / (noise ? NOISY_STEPS : QUIET_STEPS), scale / STEPS_IN_NOISE);
    return 0 - exponentOf(Math.max(step, range / MOST_STEPS));
  });
}
