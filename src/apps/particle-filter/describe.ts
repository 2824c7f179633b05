import type { DescribedFilter } from "../../emit/formats/particle-filter.js";
import { describeFormat } from "../../numbers/format.js";
import { designPlan, type Plan } from "../../partition/plan.js";
import { duration } from "../../partition/text.js";
import { stageAreas } from "../../random/particles/area.js";
import { timingOf } from "../../random/particles/timing.js";
import { counted, whole } from "../../spec/suggest.js";
import { firstLines, withinText } from "../report.js";
import type { Bounded, CompiledFilter } from "./compile.js";
import type { FilterSpec } from "./schema.js";

const SUMMARY_WORDS = 4;

const plain = ({ name, format, errorBound, errorLimit }: Bounded): Bounded => ({
  name,
  format,
  errorBound,
  errorLimit,
});

export function describeFilter(spec: FilterSpec, compiled: CompiledFilter, plan: Plan): DescribedFilter {
  const { engine, ports, decisions } = compiled;
  return {
    particles: spec.particles,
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
    plan: { steps: spec.steps, ...designPlan(plan) },
  };
}

const boundLine = (role: string, { name, format, errorBound, errorLimit }: Bounded) =>
  `  ${role}${name}: ${describeFormat(format)}, ${errorBound === 0 ? "exact" : `within ${withinText(errorBound, errorLimit)}`}`;

function planLine({ steps, seconds, staticSeconds, loads, configurations }: DescribedFilter["plan"]): string {
  const head = `Plan for ${counted(steps, "step")}: `;
  if (loads === 1) return `${head}the static design is the fastest, an estimated ${duration(seconds)} with its load`;
  const dynamic = `${counted(configurations.length, "configuration")} and ${counted(loads, "load")}`;
  const against = staticSeconds === null ? "" : ` against ${duration(staticSeconds)}`;
  return `${head}the planner prefers ${dynamic}, an estimated ${duration(seconds)}${against}, but only the static design becomes Verilog`;
}

export function filterLines(filter: DescribedFilter, clockHertz: number): string[] {
  const { particles, clocksPerStep, comparisons } = filter;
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
    `Particles: ${whole(particles)}, in one lane; at most ${whole(clocksPerStep)} clocks a step, or ${duration(clocksPerStep / clockHertz)}`,
    `Observations: ${firstLines(optional, 2 * SUMMARY_WORDS)
      .map((text) => text.trim())
      .join(", ")}`,
    "Rounding, proved for one step; the error of sampling comes on top:",
    ...group("state ", filter.state),
    ...group("", [filter.logLikelihood, filter.weight]),
    ...group("output ", filter.outputs),
    ...(margin > 0 ? [`  a comparison may go either way where its sides are within ${withinText(margin)}`] : []),
    planLine(filter.plan),
  ];
}
