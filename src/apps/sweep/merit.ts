import type { DesignFile } from "../../emit/design-file.js";
import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import type { FeasiblePoint, Merit } from "./format.js";

/** A feasible point, with the little that design.json does not hold. */
export interface Built {
  readonly design: DesignFile;
  /** The whole device. */
  readonly capacity: Resources;
  /** Its resources, with the margin that the optimiser leaves for synthesis. */
  readonly reserved: Resources;
  /** The items of a pipeline's stream. */
  readonly size?: number;
  readonly warnings: readonly string[];
}

/** A design takes `seconds` for `count` of `what`. */
export interface Pace {
  readonly seconds: number;
  readonly count: number;
  readonly what: string;
  /** Whether `seconds` is that of a whole job, and not a part of an endless stream. */
  readonly isJob: boolean;
}

const stream = (perSecond: number, what: string): Pace => ({ seconds: 1 / perSecond, count: 1, what, isJob: false });
const job = (seconds: number, count: number, what: string): Pace => ({ seconds, count, what, isJob: true });

export function paceOf({ design, size = 1 }: Built): Pace {
  const { plan, cdo, particleFilter, reconfiguration, finiteDifference, quadrature, random, covariance } = design;
  if (particleFilter) return job(particleFilter.plan.seconds, particleFilter.plan.steps, "steps");
  if (cdo) return job(cdo.seconds, cdo.paths, "paths");
  if (reconfiguration) {
    const designs = [...reconfiguration.designs, reconfiguration.static ?? []].flat();
    return stream(1 / Math.min(...designs.map(({ secondsPerOption }) => secondsPerOption)), "problems");
  }
  const solver = finiteDifference ?? quadrature;
  if (solver) return stream(solver.problemsPerSecond, "problems");
  if (plan) return job(plan.seconds, size, "items");
  if (random) return stream(design.clockHertz * random.beatsPerClock * random.values, "values");
  if (covariance) return stream(design.clockHertz / covariance.size, "vectors");
  return stream(design.clockHertz / (design.interval ?? 1), "items");
}

export function rateOf(built: Built): number {
  const { count, seconds } = paceOf(built);
  return Number((count / seconds).toPrecision(14));
}

/** Of a plan: the most that any of its configurations takes. */
export function resourcesOf({ plan, estimate }: DesignFile): Resources {
  return largestResources(plan ? plan.configurations.map((configuration) => configuration.estimate) : [estimate]);
}

export const largestResources = (parts: readonly Resources[]): Resources =>
  mapResources((kind) => Math.max(0, ...parts.map((part) => part[kind])));

const outputsOf = (design: DesignFile) =>
  [design, ...Object.values(design.functions ?? {})].flatMap((part) => Object.values(part.outputs ?? {}));

export function errorBoundOf(design: DesignFile): number | undefined {
  const outputs = outputsOf(design);
  return outputs.length > 0 ? Math.max(...outputs.map(({ errorBound }) => errorBound)) : undefined;
}

/** The errors that are worth making less: with `countsAll` every one, and otherwise those that no limit settles. */
export function errorsOf(design: DesignFile, countsAll: boolean): number[] {
  const hasMean = Object.values(design.bitstream?.outputs ?? {}).some(({ mean }) => mean);
  const bounds = outputsOf(design).map(({ errorBound, errorLimit, relativeLimit }) =>
    countsAll || (errorLimit === undefined && relativeLimit === undefined && !hasMean) ? errorBound : 0,
  );
  return [design.covariance?.mse ?? 0, countsAll ? (design.quadrature?.rmsError ?? 0) : 0, ...bounds];
}

export function bindingOf({ design, reserved }: Built): Pick<FeasiblePoint, "binding" | "bindingShare"> {
  const sharesOf = (used: Resources) => mapResources((kind) => used[kind] / Math.max(design.budget[kind], 1));
  const shares = sharesOf(reserved);
  const binding = RESOURCE_KINDS.reduce((best, kind) => (shares[kind] > shares[best] ? kind : best));
  return { binding, bindingShare: sharesOf(resourcesOf(design))[binding] };
}

interface Measure {
  readonly merit: Merit;
  of(built: Built): number;
}

const least = (name: string, unit: string, of: Measure["of"], basis: Merit["basis"] = "estimated"): Measure => ({
  merit: { name, unit, moreIsBetter: false, basis },
  of,
});

const limitsOf = (design: DesignFile) => outputsOf(design).map((each) => each.errorLimit ?? each.relativeLimit);

/** The figure that tells these designs apart. A kernel's rate is often the same in all: then its error or area does. */
export function measureFor(designs: readonly Built[], variesError: boolean): Measure {
  const time = least("time", "s", (built) => paceOf(built).seconds);
  if (designs.length === 0 || paceOf(designs[0]).isJob) return time;
  const differs = (of: (built: Built) => number | string) => new Set(designs.map(of)).size > 1;
  const [{ design }] = designs;
  if (!differs(rateOf)) {
    if (designs.every((built) => built.design.covariance)) {
      return least("covariance mean squared error", "", (built) => built.design.covariance?.mse ?? 0);
    }
    if (design.kind === "kernel" && (variesError || differs((built) => `${limitsOf(built.design)}`))) {
      return least("error bound", "", (built) => errorBoundOf(built.design) ?? 0, "proved");
    }
    if (design.kind === "kernel" || design.kind === "random") {
      return least("area", "LUTs", (built) => resourcesOf(built.design).lut);
    }
  }
  const unit = `${paceOf(designs[0]).what}/s`;
  return { merit: { name: "rate", unit, moreIsBetter: true, basis: "estimated" }, of: rateOf };
}
