import type { DescribedFilter } from "../../emit/formats/particle-filter.js";
import { describeFormat } from "../../numbers/format.js";
import { designPlan } from "../../partition/plan.js";
import { duration } from "../../partition/text.js";
import { stageAreas } from "../../random/particles/area.js";
import { timingOf } from "../../random/particles/timing.js";
import { counted, whole } from "../../spec/suggest.js";
import { firstLines, withinText } from "../report.js";
import type { Bounded } from "./compile.js";
import { type FittedFilter, LEAST_RANKS } from "./fit.js";
import { describeReconfigured, NOT_EMITTED, reconfiguredText } from "./reconfigured.js";
import type { FilterSpec } from "./schema.js";

const SUMMARY_WORDS = 4;

const plain = ({ name, format, errorBound, errorLimit }: Bounded): Bounded => ({
  name,
  format,
  errorBound,
  errorLimit,
});

export function describeFilter(spec: FilterSpec, fitted: FittedFilter): DescribedFilter {
  const { compiled, plan, lanesLimit, reconfigured } = fitted;
  const { engine, ports, decisions } = compiled;
  return {
    particles: spec.particles,
    lanes: engine.lanes,
    lanesLimit,
    seed: `${spec.seed}`,
    clocksPerStep: timingOf(engine).stepClocks,
    state: compiled.states,
    logLikelihood: compiled.logLikelihood,
    weight: plain(compiled.weight),
    outputs: compiled.outputs,
    observations: ports.map(({ observation: { name, mayBeEmpty }, format, rounding }) => {
      return { name, format, rounding, mayBeEmpty };
    }),
    comparisons: decisions.map(({ span, margin }) => ({ line: span?.line, margin })),
    stages: stageAreas(engine),
    plan: {
      steps: spec.steps,
      ...designPlan(plan),
      ...(reconfigured && { reconfigured: describeReconfigured(spec, reconfigured) }),
    },
  };
}

const boundLine = (role: string, { name, format, errorBound, errorLimit }: Bounded) =>
  `  ${role}${name}: ${describeFormat(format)}, ${errorBound === 0 ? "exact" : `within ${withinText(errorBound, errorLimit)}`}`;

const LANES_LIMITS: Record<DescribedFilter["lanesLimit"], string> = {
  lanes: "as `lanes` says",
  budget: "the fastest that the budget has room for",
  clock: "as more would miss the clock",
  particles: `as each gets at least ${LEAST_RANKS} particles unless \`lanes\` says otherwise`,
  default: "the most without a `budget` or `lanes`",
  engine: "the most that a filter can have",
};

function planLines({ steps, seconds, reconfigured }: DescribedFilter["plan"]): string[] {
  const head = `Plan for ${counted(steps, "step")}: static, an estimated ${duration(seconds)} at most, with its load`;
  if (!reconfigured) return [`${head}; reconfiguring would add no lane`];
  const isFaster = reconfigured.seconds < seconds;
  return [
    head,
    `  reconfiguring would be ${isFaster ? "faster" : "slower"}, in ${reconfiguredText(reconfigured)}`,
    ...(isFaster ? [`  ${NOT_EMITTED}`] : []),
  ];
}

export function filterLines(filter: DescribedFilter, clockHertz: number): string[] {
  const { particles, lanes, lanesLimit, clocksPerStep, comparisons } = filter;
  const group = (role: string, words: readonly Bounded[]) =>
    firstLines(
      words.map((word) => boundLine(role, word)),
      SUMMARY_WORDS,
    );
  const margin = Math.max(0, ...comparisons.map((each) => each.margin));
  const optional = filter.observations.map(
    ({ name, format, mayBeEmpty }) => `${name} ${describeFormat(format)}${mayBeEmpty ? "" : " (never empty)"}`,
  );
  return [
    `Particles: ${whole(particles)}; at most ${whole(clocksPerStep)} clocks a step, or ${duration(clocksPerStep / clockHertz)}`,
    `Lanes: ${lanes}, ${LANES_LIMITS[lanesLimit]}`,
    `Observations: ${firstLines(optional, 2 * SUMMARY_WORDS)
      .map((text) => text.trim())
      .join(", ")}`,
    "Rounding, proved for one step; the error of sampling comes on top:",
    ...group("state ", filter.state),
    ...group("", [filter.logLikelihood, filter.weight]),
    ...group("output ", filter.outputs),
    ...(margin > 0 ? [`  a comparison may go either way where its sides are within ${withinText(margin)}`] : []),
    ...planLines(filter.plan),
  ];
}
