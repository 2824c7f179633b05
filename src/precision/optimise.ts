import { exponentOf } from "../numbers/doubles.js";
import { integerBits } from "../operators/operator.js";
import { type ErrorModel, influence, linearise, targetsOf } from "./error-model.js";
import { type Choice, isRounded } from "./implementation.js";
import { FINEST_FRACTION, type Objective, WordLengths } from "./landscape.js";
import type { Design, Prover } from "./prover.js";
import { anneal, isFeasible, repair, trim } from "./search.js";

/** A design that is proved to meet its limits, with the search problem as seen from it. */
export interface Optimum {
  readonly design: Design;
  readonly model: ErrorModel;
  readonly landscape: WordLengths;
}

export interface Effort {
  /** Whether to forget the starting design's word lengths, as when it is merely wide enough. */
  readonly afresh: boolean;
  readonly annealingSteps: number;
}

const MOST_ROUNDS = 8;

/**
 * The cheapest design found that the prover accepts; at worst `start`, which must meet its limits. The search works
 * on a linear model. Each round proves its result, and scales the model's limits by what the proof showed.
 */
export function optimise(prover: Prover, start: Design, objective: Objective, effort: Effort): Optimum {
  let latest = viewFrom(prover, start, objective, 1);
  let best = viewFrom(prover, start, objective, 1);
  let caution = 1;
  let annealed = effort.annealingSteps === 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { landscape } = latest;
    if (round === 0 && effort.afresh) shareErrorEqually(prover, latest);
    if (!repair(landscape)) widenUntilFeasible(landscape);
    trim(landscape);
    // The first round's model comes from a design far from the optimum, and is not worth a long search.
    const anneals = !annealed && (round > 0 || !effort.afresh);
    if (anneals) anneal(landscape, effort.annealingSteps);
    annealed ||= anneals;

    const proved = prover.prove([...landscape.choices], start.style);
    const design = proved && prover.refine(proved);
    const meets = design !== undefined && prover.meetsLimits(design);
    if (!meets && round > 0) caution *= round < 4 ? 0.99 : 0.8;
    if (!design || !isNear(prover, design)) {
      // Too far off to learn from, as when a comparison has gone wrong: try again from the best design, with care.
      caution /= 2;
      latest = viewFrom(prover, best.design, objective, caution);
      continue;
    }
    latest = viewFrom(prover, design, objective, caution);
    if (!meets) continue;
    if (latest.landscape.cost < best.landscape.cost) best = viewFrom(prover, design, objective, 1);
    if (annealed && (round > 0 || !effort.afresh)) break;
  }
  return best;
}

function isNear(prover: Prover, design: Design): boolean {
  return prover.load(design) < 4;
}

/** The search problem around a design, with limits scaled so that the model agrees with the proof there. */
export function viewFrom(prover: Prover, design: Design, objective: Objective, caution: number): Optimum {
  const model = linearise(prover, design);
  const landscape = new WordLengths(prover.graph, design, model, objective);
  const limits = model.targets.map(({ signal, limit }, k) => {
    const proved = design.errors[signal].magnitude;
    // A comparison that pins keep from being exact is no target: its jump counts in the outputs' bounds instead.
    if (k >= prover.graph.outputs.length && proved > 4 * limit) return Infinity;
    const ratio = landscape.errorOf(signal).magnitude / proved;
    return limit * caution * (ratio > 0 && Number.isFinite(ratio) ? ratio : 1);
  });
  landscape.setLimits(limits);
  return { design, model, landscape };
}

/** Gives every signal the same small part of the limit, a little finer than any optimum, for trimming to start from. */
function shareErrorEqually({ graph, ranges }: Prover, { model, landscape }: Optimum): void {
  const weights = new Map(targetsOf(graph).map(({ signal, limit }) => [signal, 1 / limit]));
  const factors = influence(graph, model, weights);
  const shares = graph.signals.filter(isRounded).length;
  graph.signals.forEach((signal, id) => {
    if (!isRounded(signal)) return;
    const fraction = clamp(Math.max(exponentOf(factors[id] * shares) + 3, 1 - integerBits(ranges[id])));
    landscape.apply(id, { ...landscape.choices[id], fraction, innerFraction: fraction + 2 });
  });
  widenUntilFeasible(landscape);
}

const clamp = (fraction: number): number => Math.max(-FINEST_FRACTION, Math.min(FINEST_FRACTION, fraction));

function widenUntilFeasible(landscape: WordLengths): void {
  const widen = (choice: Choice): Choice => ({
    ...choice,
    fraction: clamp(choice.fraction + 1),
    innerFraction: clamp(choice.innerFraction + 1),
  });
  for (let bits = 0; bits < 32 && !isFeasible(landscape); bits++) {
    landscape.choices.forEach((choice, id) => {
      landscape.apply(id, widen(choice));
    });
  }
}
