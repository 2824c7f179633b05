import { ClockTooFast } from "../../circuit/clock-refusal.js";
import type { DescribedFilter } from "../../emit/formats/particle-filter.js";
import { exceeded, type ResourceKind, type Resources } from "../../estimators/resources.js";
import { type Plan, secondsAt } from "../../partition/plan.js";
import { overBudget } from "../../precision/refusals.js";
import { withLanes } from "../../random/particles/arithmetic.js";
import { MOST_LANES } from "../../random/particles/particle-engine.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import { counted } from "../../spec/suggest.js";
import { type CompiledFilter, compileFilter } from "./compile.js";
import { planEngine, staticNeeds } from "./planning.js";
import { describeReconfigured, NOT_EMITTED, reconfiguredText } from "./reconfigured.js";
import type { FilterSpec } from "./schema.js";

/** Where the spec has no `budget`. Simulators take longer to compile with every lane, and run no faster for them. */
const USUAL_MOST_LANES = 16;
/** With fewer for each lane, filling the pipelines takes a large part of a step. */
export const LEAST_RANKS = 64;

export interface FittedFilter {
  /** The fastest static design, and its plan. */
  readonly compiled: CompiledFilter;
  readonly plan: Plan;
  readonly lanesLimit: DescribedFilter["lanesLimit"];
  /** The fastest plan that reconfigures, of those with room for lanes that no static design has room for. */
  readonly reconfigured?: Plan;
}

/** One way to build a lane, at one count of lanes. */
interface Trial {
  readonly compiled: CompiledFilter;
  readonly needs: Resources;
  readonly plan?: Plan;
}

const lanesOf = ({ compiled }: Trial) => compiled.engine.lanes;
const isStatic = ({ plan }: Trial) => Boolean(plan?.static);
const secondsOf = ({ plan }: Trial) => (plan ? secondsAt(plan.best.cost, plan.problem.size.value) : Infinity);
const fastest = (trials: readonly Trial[]): Trial | undefined =>
  trials.filter(({ plan }) => plan).sort((a, b) => secondsOf(a) - secondsOf(b))[0];

/** Every count, since a wider memory may fill its blocks better; but only until the resampler's words miss the clock. */
function tryLanes(spec: FilterSpec, lane: CompiledFilter, least: number, most: number): Trial[] {
  const trials: Trial[] = [];
  for (let lanes = least; lanes <= most; lanes++) {
    const engine = withLanes(lane.engine, lanes);
    try {
      trials.push({ compiled: { ...lane, engine }, needs: staticNeeds(spec, engine), plan: planEngine(spec, engine) });
    } catch (failure) {
      if (failure instanceof ClockTooFast && lanes > least) break;
      throw failure;
    }
  }
  return trials;
}

/** What a lane may take next, where only DSP or RAM blocks are short: half of its DSP blocks, then none; no RAM. */
function leanerAllowance({ engine }: CompiledFilter, short: readonly ResourceKind[], stated: Resources) {
  const { budget } = engine.target;
  if (short.length === 0 || short.some((kind) => kind === "lut" || kind === "ff" || budget[kind] === 0))
    return undefined;
  const parts = [...engine.draws, engine.initial, engine.next, engine.logLikelihood, engine.weight, engine.outputs];
  const used = parts.reduce((sum, { estimate }) => sum + estimate.dsp, 0);
  const dsp = budget.dsp === stated.dsp ? Math.min(used, budget.dsp) >> 1 : 0;
  return { ...budget, ...(short.includes("dsp") && { dsp }), ...(short.includes("bram") && { bram: 0 }) };
}

/** Lanes that trade blocks for logic are tried for as long as blocks are all that keeps another lane out. */
function trialsOf(spec: FilterSpec, least: number, most: number): Trial[] {
  const { target } = spec;
  const trials: Trial[] = [];
  for (let budget: Resources | undefined = target.budget; budget; ) {
    let round: Trial[];
    try {
      round = tryLanes(spec, compileFilter({ ...spec, target: { ...target, budget } }), least, most);
    } catch (failure) {
      // In logic, a product or a table may miss the clock.
      if (failure instanceof PipewrightError && trials.length > 0) break;
      throw failure;
    }
    trials.push(...round);
    const reached = Math.max(0, ...trials.filter(isStatic).map(lanesOf));
    const next = round.find((trial) => lanesOf(trial) > reached);
    budget = next && leanerAllowance(next.compiled, exceeded(next.needs, target.budget), target.budget);
  }
  return trials;
}

function refusal(spec: FilterSpec, trials: readonly Trial[]): PipewrightError {
  const { name, target, lanes = 1 } = spec;
  const parted = fastest(trials)?.plan;
  const parts = parted
    ? `It would fit in ${reconfiguredText(describeReconfigured(spec, parted))}. ${NOT_EMITTED}`
    : "Reconfiguring between the stages would not make them fit";
  const fewer = lanes > 1 ? fastest(trialsOf(spec, 1, lanes - 1).filter(isStatic)) : undefined;
  const remedy = fewer
    ? `the budget has room for ${counted(lanesOf(fewer), "lane")}: lower \`lanes\`, or raise the budget`
    : "lower `particles`, allow more error, or raise the budget";
  const { kind, diagnostics } = overBudget(name, trials[0].needs, target.budget);
  const span = fewer ? spec.lanesSpan : (target.budgetSpan ?? spec.particlesSpan);
  const opening = lanes > 1 ? `in ${lanes} lanes, ` : "";
  return new PipewrightError(
    kind,
    diagnostics.map((each) => ({ ...each, message: opening + each.message, span, help: `${remedy}. ${parts}` })),
  );
}

/** The most lanes to try, and what sets that. */
function ceilingOf({ lanes, particles, target }: FilterSpec): [number, FittedFilter["lanesLimit"]] {
  if (lanes) return [lanes, "lanes"];
  const useful = Math.max(1, Math.floor(particles / LEAST_RANKS));
  if (!target.budgetSpan && useful > USUAL_MOST_LANES) return [USUAL_MOST_LANES, "default"];
  return useful < MOST_LANES ? [useful, "particles"] : [MOST_LANES, "engine"];
}

/** Has the planner partition the stages at every count of lanes. Refuses a filter that no static design fits. */
export function fitFilter(spec: FilterSpec): FittedFilter {
  const [most, limitAtMost] = ceilingOf(spec);
  const trials = trialsOf(spec, spec.lanes ?? 1, most);
  const best = fastest(trials.filter(isStatic));
  if (!best?.plan) throw refusal(spec, trials);
  const reached = Math.max(...trials.filter(isStatic).map(lanesOf));
  const wider = trials.filter((trial) => lanesOf(trial) > reached);
  const lanesLimit = reached === most ? limitAtMost : wider.length > 0 ? "budget" : "clock";
  return { compiled: best.compiled, plan: best.plan, lanesLimit, reconfigured: fastest(wider)?.plan };
}
