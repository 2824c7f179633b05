import type { Target } from "../estimators/device.js";
import { withMargin } from "../estimators/margin.js";
import { exceeded, type Resources } from "../estimators/resources.js";
import { areaOf } from "../precision/hardware.js";
import { PipewrightError, unlessRefused } from "../spec/diagnostic.js";
import { GENERATORS, withUsualSettings } from "./catalogue.js";
import type { Generator, GeneratorKind, Needs, Settings } from "./generator.js";
import { inLanes, MOST_LANES } from "./lanes.js";

export interface Request extends Needs {
  readonly distribution: GeneratorKind["distribution"];
  /** Of each stream, for a Gaussian source. */
  readonly samplesPerClock?: number;
}

/** One generator, in as many lanes as the request needs. */
export interface Candidate {
  readonly kind: GeneratorKind;
  readonly built?: { readonly generator: Generator; readonly lanes: number; readonly estimate: Resources };
  /** Why it will not do. */
  readonly fault?: string;
}

/** A generator that rejects a few draws still counts as giving what it would without that. */
const NEAR_ENOUGH = 0.98;
/** A period of 2^n - 1, or a product of a few such, counts as the power of two. */
const PERIOD_SLACK_LOG2 = 1e-6;

const valuesWanted = ({ format }: Generator, { streams = 1, samplesPerClock, bitsPerClock = 0 }: Request) =>
  streams * (samplesPerClock ?? bitsPerClock / format.width);

function lanesFor(generator: Generator, request: Request): number {
  const { streams, values, rate } = generator;
  const each = values * (rate >= NEAR_ENOUGH ? 1 : rate);
  return Math.max(Math.ceil((request.streams ?? 1) / streams), Math.ceil(valuesWanted(generator, request) / each));
}

function shortfallOf({ periodLog2, isLinear, tailReach, accuracy }: Generator, request: Request): string | undefined {
  if (periodLog2.value < (request.periodLog2 ?? 0)) return `its period is 2^${Math.round(periodLog2.value)}`;
  if (request.isNonLinear && isLinear) return "it is linear";
  if (request.tailReach && !(tailReach && tailReach.value >= request.tailReach))
    return `its tails reach ${tailReach ? `${tailReach.value.toFixed(2)} sigma` : "no stated point"}`;
  if (request.accuracy && !(accuracy && accuracy.value <= request.accuracy))
    return accuracy ? `its error is ${accuracy.value.toExponential(1)}` : "it has no stated accuracy";
  return undefined;
}

/** Where its lanes need more DSP blocks than the budget has, and fit without any, logic takes their place. */
export function builtToFit(
  kind: GeneratorKind,
  settings: Settings,
  target: Target,
  lanesOf: (generator: Generator) => number,
): Generator {
  const { device, budget } = target;
  const shortOf = (generator: Generator) =>
    exceeded(withMargin(inLanes(generator, lanesOf(generator), device).estimate, device), budget);
  const usual = kind.build(settings, target);
  if (budget.dsp === 0 || !shortOf(usual).includes("dsp")) return usual;
  const inLogic = unlessRefused(() => {
    const generator = kind.build(settings, { ...target, budget: { ...budget, dsp: 0 } });
    return shortOf(generator).length === 0 ? generator : undefined;
  });
  return inLogic ?? usual;
}

function candidatesOf(kind: GeneratorKind, request: Request, target: Target): Candidate[] {
  // Lanes can make up the bits. A generator that offers nothing is still measured, for the comparison.
  const offered = [request, { ...request, bitsPerClock: undefined }]
    .map(kind.candidates)
    .find(({ length }) => length > 0);
  return (offered ?? [{}]).map((settings): Candidate => {
    try {
      const generator = builtToFit(kind, withUsualSettings(kind, settings), target, (each) => lanesFor(each, request));
      const lanes = lanesFor(generator, request);
      if (lanes > MOST_LANES) return { kind, fault: `it would take ${lanes} lanes, and ${MOST_LANES} are allowed` };
      const { estimate, values, rate } = inLanes(generator, lanes, target.device);
      const isSlow = values * rate < NEAR_ENOUGH * valuesWanted(generator, request);
      const short = exceeded(withMargin(estimate, target.device), target.budget).map((each) => each.toUpperCase());
      const shortfall = shortfallOf(generator, request);
      const isTunable = Object.keys(kind.settings).length > 0;
      const fault =
        (shortfall && !offered && isTunable ? `no setting will do, and by default ${shortfall}` : shortfall) ??
        (isSlow ? "its lanes wait for each other too long" : undefined) ??
        (offered ? undefined : "it is not good enough for these needs") ??
        (short.length > 0 ? `over the budget in ${short.join(", ")}` : undefined);
      return { kind, built: { generator, lanes, estimate }, fault };
    } catch (failure) {
      if (!(failure instanceof PipewrightError)) throw failure;
      return { kind, fault: failure.diagnostics[0].message };
    }
  });
}

/** The best setting of every generator of the distribution: those that will do first, and then by area. */
export function compareGenerators(stated: Request, target: Target): Candidate[] {
  const request = { ...stated, periodLog2: (stated.periodLog2 ?? 0) - PERIOD_SLACK_LOG2 };
  const area = ({ built }: Candidate) => (built ? areaOf(built.estimate) : Number.MAX_VALUE);
  const better = (a: Candidate, b: Candidate) =>
    Number(a.fault !== undefined) - Number(b.fault !== undefined) || area(a) - area(b);
  return GENERATORS.filter(({ distribution }) => distribution === request.distribution)
    .map((kind) => candidatesOf(kind, request, target).sort(better)[0])
    .sort(better);
}
