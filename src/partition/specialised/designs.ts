import { mapResources, RESOURCE_KINDS, type Resources } from "../../estimators/resources.js";
import { ROUNDING_SLACK } from "../limits.js";

/* Static against specialised designs, after Becker et al. (2011), with the one port and the making of bitstreams. */

export interface Fit {
  readonly lanes: number;
  readonly secondsPerOption: number;
}

/** The best core within a budget, or nothing where none fits. */
export type CoreModel = (budget: Resources) => Fit | undefined;

export interface BitstreamMaking {
  /** For one set of coefficients, on one machine. */
  readonly seconds: number;
  readonly machines: number;
}

interface SpecialisationProblem {
  readonly general: CoreModel;
  readonly specialised: CoreModel;
  /** What the cores may use. Regions share it equally. */
  readonly budget: Resources;
  readonly nodesPerOption: number;
  readonly fullLoadSeconds: number;
  /** The part of the full bitstream that all the regions together take. */
  readonly regionsShare: number;
  readonly regionCounts: readonly number[];
  /** Not counted where absent. */
  readonly making?: BitstreamMaking;
}

export const LIMITS = ["regions", "port", "bitstreams"] as const;

/** Times are for a long run of options that each have their own coefficients. */
export interface SpecialisedDesign {
  readonly kind: "full" | "partial";
  readonly regions: number;
  /** In all the regions together. */
  readonly lanes: number;
  readonly loadSeconds: number;
  /** Of one option in one region. */
  readonly computeSeconds: number;
  readonly secondsPerOption: number;
  readonly limitedBy: (typeof LIMITS)[number];
  /** Null where the static design does not fit. */
  readonly speedUp: number | null;
  /** The design beats the static one on grids with more nodes than this. Null where it never does. */
  readonly breakEvenNodes: number | null;
  /** As Becker et al. count: no load waits, bitstreams are ready, and the static design is cut into the same regions. */
  readonly ideal: {
    readonly secondsPerOption: number;
    readonly staticSecondsPerOption: number | null;
    readonly speedUp: number | null;
  };
}

interface Comparison {
  readonly static: Fit | null;
  /** Those that fit: the full one, and then by rising count of regions. */
  readonly designs: readonly SpecialisedDesign[];
}

/** As many lanes as fit, each at one node a clock. */
export function plainCore(lane: Resources, clockHertz: number, nodesPerOption: number): CoreModel {
  return (budget) => {
    const room = RESOURCE_KINDS.filter((kind) => lane[kind] > 0).map((kind) => budget[kind] / lane[kind]);
    const lanes = Math.floor(Math.min(nodesPerOption, ...room) + ROUNDING_SLACK);
    return lanes >= 1 ? { lanes, secondsPerOption: nodesPerOption / (lanes * clockHertz) } : undefined;
  };
}

export function compareDesigns(problem: SpecialisationProblem): Comparison {
  const general = problem.general(problem.budget);
  const counts = [...new Set(problem.regionCounts)].sort((a, b) => a - b);
  const designs = [
    evaluate(problem, general, "full", 1),
    ...counts.map((regions) => evaluate(problem, general, "partial", regions)),
  ];
  return {
    static: general ? { lanes: general.lanes, secondsPerOption: general.secondsPerOption } : null,
    designs: designs.filter((design) => design !== undefined),
  };
}

function evaluate(
  problem: SpecialisationProblem,
  general: Fit | undefined,
  kind: SpecialisedDesign["kind"],
  regions: number,
): SpecialisedDesign | undefined {
  const { budget, fullLoadSeconds, regionsShare, making, nodesPerOption } = problem;
  const regionBudget = mapResources((resource) => Math.floor(budget[resource] / regions));
  const core = problem.specialised(regionBudget);
  if (!core) return undefined;
  const loadSeconds = kind === "full" ? fullLoadSeconds : (fullLoadSeconds * regionsShare) / regions;
  const computeSeconds = core.secondsPerOption;
  // With fixed times the regions fall into step, so the slowest of three servers sets the pace.
  const periods = {
    regions: (loadSeconds + computeSeconds) / regions,
    port: loadSeconds,
    bitstreams: making ? making.seconds / making.machines : 0,
  };
  const limitedBy = LIMITS.reduce((a, b) => (periods[b] > periods[a] ? b : a));
  const savedSeconds = general ? general.secondsPerOption - computeSeconds / regions : 0;
  const cut = problem.general(regionBudget);
  const cutSeconds = cut ? cut.secondsPerOption / regions : null;
  return {
    kind,
    regions,
    lanes: core.lanes * regions,
    loadSeconds,
    computeSeconds,
    secondsPerOption: periods[limitedBy],
    limitedBy,
    speedUp: general ? general.secondsPerOption / periods[limitedBy] : null,
    // Computing scales with the nodes and loading does not. The static time must pass all three periods.
    breakEvenNodes:
      general && savedSeconds > ROUNDING_SLACK * general.secondsPerOption
        ? nodesPerOption *
          Math.max(
            loadSeconds / regions / savedSeconds,
            Math.max(periods.port, periods.bitstreams) / general.secondsPerOption,
          )
        : null,
    ideal: {
      secondsPerOption: periods.regions,
      staticSecondsPerOption: cutSeconds,
      speedUp: cutSeconds === null ? null : cutSeconds / periods.regions,
    },
  };
}

/** The first of those that take the least time, so that a tie goes to the simplest. */
export function fastest<T>(choices: readonly T[], seconds: (choice: T) => number): T | undefined {
  const least = Math.min(...choices.map(seconds));
  return choices.find((choice) => seconds(choice) <= least * (1 + ROUNDING_SLACK));
}
