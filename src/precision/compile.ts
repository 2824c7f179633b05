import type { Target } from "../estimators/device.js";
import { lessMargin, withMargin } from "../estimators/margin.js";
import { exceeded, type Resources } from "../estimators/resources.js";
import type { Kernel } from "../kernel/kernel.js";
import { checkOperations } from "../kernel/size.js";
import { PipewrightError } from "../spec/diagnostic.js";
import { type StreamSearch, searchStreams } from "./bitstream/search.js";
import type { AreaReport, Datapath } from "./datapath.js";
import { floatKernel } from "./float/kernel.js";
import { placeOnGrid } from "./grid-taps.js";
import { areaMeasure, type Goal, type Hardware, sharingLogic, sparingRam } from "./hardware.js";
import type { WordLengths } from "./landscape.js";
import { lowerBoundShare } from "./lower-bound.js";
import { separateParameters } from "./parameters.js";
import { overBudget } from "./refusals.js";
import { describeDatapath } from "./report.js";
import { fixedWidthHardware, optimisedHardware, uniformHardware, widthsOnlyHardware } from "./strategies.js";

interface CompileOptions {
  readonly goal?: Goal;
  /** Whether to build the baselines too, for the report. The design itself is the same either way. */
  readonly compare?: boolean;
  /** Gives the nearest miss where nothing fits, for a caller that must add its own logic to what is needed. */
  readonly allowOverBudget?: boolean;
}

/** From real arithmetic to one pipelined lane of hardware, with a proved bound on each output's error. */
export function compileKernel(kernel: Kernel, target: Target, options: CompileOptions = {}): Datapath {
  const { datapath, compare } = compileCandidate(kernel, target, options);
  return options.compare === false ? datapath : { ...datapath, ...compare() };
}

/** A design whose baselines are built only when `compare` is called. */
export interface Candidate {
  readonly datapath: Datapath;
  readonly compare: () => Pick<Datapath, "comparison">;
  /** Under `arithmetic: bitstream`, what the search found. */
  readonly streams?: StreamSearch;
}

/** For a caller that compiles several designs and reports on one. */
export function compileCandidate(kernel: Kernel, target: Target, options: Omit<CompileOptions, "compare">): Candidate {
  checkOperations(kernel, `\`${kernel.name}\``);
  const { datapath, compare = () => ({}), streams } = compileStreams(kernel, target, options);
  return { datapath: placeOnGrid(separateParameters(datapath, kernel), kernel), compare, ...(streams && { streams }) };
}

function compileStreams(
  kernel: Kernel,
  stated: Target,
  { goal = "area", allowOverBudget = false }: CompileOptions,
): Pick<Candidate, "datapath"> & Partial<Candidate> {
  const target = { ...stated, budget: lessMargin(stated.budget, stated.device) };
  const fitting = <H extends { readonly estimate: Resources }>(build: (target: Target) => H): H => {
    const built = sparingRam((within) => sharingLogic(build, within), target, goal);
    if (allowOverBudget || exceeded(built.estimate, target.budget).length === 0) return built;
    throw overBudget(kernel.name, withMargin(built.estimate, stated.device), stated.budget);
  };
  if (kernel.bitstream) {
    const streams = searchStreams(kernel, kernel.bitstream, target);
    return { datapath: fitting(() => streams.chosen.datapath), streams };
  }
  if (kernel.float) return { datapath: fitting((within) => floatKernel(kernel, within, goal)) };
  const { wordlength } = kernel;
  if (wordlength === "uniform")
    return { datapath: describeDatapath(fitting((within) => uniformHardware(kernel, within, goal))) };
  if (wordlength !== "optimise")
    return { datapath: describeDatapath(fitting((within) => fixedWidthHardware(kernel, wordlength, within, goal))) };
  const hardware = fitting((within) => optimisedHardware(kernel, within, goal));
  const compare = () => {
    const comparison = compareWithBaselines(kernel, target, goal, hardware);
    return comparison ? { comparison } : {};
  };
  return { datapath: describeDatapath(hardware), compare };
}

function compareWithBaselines(
  kernel: Kernel,
  target: Target,
  goal: Goal,
  hardware: Hardware & { landscape: WordLengths },
): AreaReport | undefined {
  try {
    const uniform = uniformHardware({ ...kernel, rounding: "nearest" }, target, goal);
    const areaOf = areaMeasure(goal, target.budget);
    const [area, uniformArea] = [areaOf(hardware.estimate), areaOf(uniform.estimate)];
    const widthsOnlyArea = Math.min(uniformArea, areaOf(widthsOnlyHardware(uniform, target).estimate));
    return {
      area,
      uniformArea,
      uniformFraction: uniform.fraction,
      uniformEstimate: uniform.estimate,
      widthsOnlyArea,
      widthsShare: uniformArea > area ? Math.min(1, (uniformArea - widthsOnlyArea) / (uniformArea - area)) : 0,
      lpBound: area * lowerBoundShare(hardware.landscape),
    };
  } catch (failure) {
    // The baseline may miss a clock or a pinned format that the design meets.
    if (failure instanceof PipewrightError) return undefined;
    throw failure;
  }
}
