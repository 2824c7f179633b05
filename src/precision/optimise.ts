import { exponentOf, powerOfTwo } from "../numbers/doubles.js";
import { integerBits } from "../operators/operator.js";
import { type ErrorModel, influence, linearise } from "./error-model.js";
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

const MOST_ROUNDS = 6;
/** A design whose bounds are more than this many times their limits has left the region where the model holds. */
const FAR_OFF = 4;

/**
 * The cheapest design found that the prover accepts; at worst `start`, which must meet its limits. The search works
 * on a linear model. Each round proves its result, and scales the model's limits by what the proof showed.
 */
export function optimise(prover: Prover, start: Design, objective: Objective, effort: Effort): Optimum {
  let [caution, leastBits] = [1, 0];
  const viewOf = (design: Design): Optimum => viewFrom(prover, design, { ...objective, leastBits }, caution);
  const provedOf = (choices: readonly Choice[]): Design | undefined => {
    const design = prover.prove([...choices], start.style);
    return design && prover.refine(design);
  };
  let latest = viewOf(start);
  let best = { design: start, cost: latest.landscape.cost };
  let annealed = effort.annealingSteps === 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { landscape } = latest;
    // The model of a design that is merely wide enough is not worth a long search.
    const rough = effort.afresh && latest.design === start;
    if (rough) shareErrorEqually(prover, latest, leastBits);
    const repaired = !rough && repair(landscape);
    widenUntilFeasible(prover, latest);
    // After a near miss, trimming would only spend the margin where the model is least right.
    if (!repaired || caution === 1 || !annealed) trim(landscape);
    if (!annealed && !rough) anneal(landscape, effort.annealingSteps);
    annealed ||= !rough;

    const design = provedOf(landscape.choices);
    if (!design || prover.load(design) > FAR_OFF) {
      leastBits = 2 * leastBits + 4;
      latest = viewOf(best.design);
      continue;
    }
    const meets = prover.meetsLimits(design);
    if (!meets && !rough) caution *= round < 3 ? 0.99 : 0.8;
    latest = viewOf(design);
    if (meets && latest.landscape.cost < best.cost) best = { design, cost: latest.landscape.cost };
    // A design well inside its limits shows that the model was too cautious, so the next round can do better.
    if (meets && annealed && (round > 1 || caution < 1 || prover.load(design) > 0.9)) break;
  }
  return best.design === latest.design && caution === 1 ? latest : viewFrom(prover, best.design, objective, 1);
}

/** The search problem around a design, with limits scaled so that the model agrees with the proof there. */
function viewFrom(prover: Prover, design: Design, objective: Objective, caution: number): Optimum {
  const model = linearise(prover, design);
  const landscape = new WordLengths(prover.graph, design, model, objective);
  const limits = model.targets.map(({ signal, limit }, k) => {
    const proved = design.bounds[k] ?? design.errors[signal].magnitude;
    // A comparison that pins keep from being exact is no target: its jump counts in the outputs' bounds instead.
    if (k >= prover.graph.outputs.length && proved > 4 * limit) return Infinity;
    const ratio = landscape.errorOf(signal).magnitude / proved;
    return limit * caution * (ratio > 0 && Number.isFinite(ratio) ? ratio : 1);
  });
  landscape.setLimits(limits);
  return { design, model, landscape };
}

/** Gives every signal the same small part of the limit, a little finer than any optimum, for trimming to start from. */
function shareErrorEqually({ graph, ranges }: Prover, { model, landscape }: Optimum, leastBits: number): void {
  const weights = new Map(model.targets.map(({ signal, limit }) => [signal, 1 / limit]));
  const factors = influence(graph, model, weights);
  const shares = graph.signals.filter(isRounded).length;
  graph.signals.forEach((signal, id) => {
    if (!isRounded(signal)) return;
    const fraction = clamp(Math.max(exponentOf(factors[id] * shares) + 2, 1 + leastBits - integerBits(ranges[id])));
    landscape.apply(id, { ...landscape.choices[id], fraction, innerFraction: fraction + 2 });
  });
}

const clamp = (fraction: number): number => Math.max(-FINEST_FRACTION, Math.min(FINEST_FRACTION, fraction));

/** For where no single step helps, as when two branches tie: adds a bit to all the larger sources of error at once. */
function widenUntilFeasible({ graph }: Prover, { model, landscape }: Optimum): void {
  for (let step = 0; step < 48 && !isFeasible(landscape); step++) {
    const broken = model.targets.filter((_, k) => Math.max(landscape.loads[2 * k], landscape.loads[2 * k + 1]) > 1);
    const factors = influence(graph, model, new Map(broken.map(({ signal, limit }) => [signal, 1 / limit])));
    const parts = graph.signals.map((signal, id) => {
      if (!isRounded(signal) || factors[id] === 0) return 0;
      return (
        factors[id] *
        (signal.op === "stream" || signal.op === "state"
          ? powerOfTwo(-landscape.choices[id].fraction - 1)
          : landscape.sourceOf(id).magnitude)
      );
    });
    // The net widens with each step, in case the largest sources are pinned.
    const threshold = parts.reduce((a, b) => Math.max(a, b)) / (4 << Math.min(step, 28));
    parts.forEach((part, id) => {
      if (part <= threshold) return;
      const choice = landscape.choices[id];
      landscape.apply(id, {
        ...choice,
        fraction: clamp(choice.fraction + 1),
        innerFraction: clamp(choice.innerFraction + 1),
      });
    });
  }
}
