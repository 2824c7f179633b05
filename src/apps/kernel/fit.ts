import type { Loop } from "../../circuit/pipeliner.js";
import { kernelShellArea } from "../../emit/kernel-top.js";
import { withRamLines } from "../../emit/window-area.js";
import { fixedMargin, leastBudget, withMargin } from "../../estimators/margin.js";
import { addResources, exceeded, mapResources, type Resources } from "../../estimators/resources.js";
import { type Candidate, compileCandidate } from "../../precision/compile.js";
import type { Datapath } from "../../precision/datapath.js";
import { overBudget } from "../../precision/refusals.js";
import { PipewrightError } from "../../spec/diagnostic.js";
import type { KernelSpec } from "./schema.js";

export interface FittedKernel {
  readonly datapath: Datapath;
  /** Of the whole top. */
  readonly estimate: Resources;
  readonly streams?: Candidate["streams"];
}

const MOST_CLOCK_TRIES = 6;

/** Compiles a kernel so that its whole top, windows and valid flags included, fits the budget. */
export function fitKernel(spec: KernelSpec, withBaselines: boolean): FittedKernel {
  const { datapath, estimate, compare, streams } = fittingCandidate(spec);
  return { datapath: withBaselines ? { ...datapath, ...compare() } : datapath, estimate, streams };
}

function fittingCandidate({ kernel, name, target }: KernelSpec): FittedKernel & Candidate {
  const within = (budget: Resources): FittedKernel & Candidate => {
    const {
      datapath: compiled,
      compare,
      streams,
    } = compileCandidate(kernel, { ...target, budget }, { allowOverBudget: true });
    const [inRam, inLogic] = [withRamLines(compiled, target, "one"), compiled].map((datapath) => ({
      datapath,
      compare,
      streams,
      estimate: addResources(datapath.estimate, kernelShellArea(datapath, target.device)),
    }));
    return fits(inRam) || !fits(inLogic) ? inRam : inLogic;
  };
  const needs = ({ estimate }: FittedKernel) => leastBudget(estimate, target.device);
  const fits = (fitted: FittedKernel) => exceeded(needs(fitted), target.budget).length === 0;
  const first = within(target.budget);
  if (fits(first)) return first;
  // The search for bit streams gives its least design whatever the budget.
  if (first.streams) throw overBudget(name, needs(first), target.budget);
  // The shell depends on the datapath, so room can be set aside for it only now.
  const shell = addResources(
    withMargin(kernelShellArea(first.datapath, target.device), target.device),
    fixedMargin(first.estimate),
  );
  const second = within(mapResources((kind) => Math.max(0, target.budget[kind] - shell[kind])));
  if (fits(second)) return second;
  // A tight budget steers the search, and can steer it away from a design that would have fitted.
  const unsteered = within(target.device.resources);
  if (fits(unsteered)) return unsteered;
  throw overBudget(name, needs(second), target.budget);
}

/**
 * The loop that keeps a datapath from taking an item a clock. Another clock gives another circuit, so the clock that
 * would close it is tried with `compileAt`, and lowered until it does.
 */
export function slowestLoop(
  { pipeline, bitstream }: Datapath,
  compileAt: (clockHertz: number) => Datapath,
): Loop | undefined {
  if (bitstream || pipeline.interval === 1 || pipeline.loops[0]?.interval !== pipeline.interval) return undefined;
  const closingOf = (loops: readonly Loop[]) => Math.min(...loops.map((loop) => loop.closingHertz));
  let closingHertz = closingOf(pipeline.loops);
  for (let tries = 0; tries < MOST_CLOCK_TRIES; tries++) {
    let tried: Datapath;
    try {
      tried = compileAt(closingHertz);
    } catch (failure) {
      // What is wrong at that clock is no reason to refuse this one.
      if (failure instanceof PipewrightError) break;
      throw failure;
    }
    if (tried.pipeline.loops.every(({ interval }) => interval === 1)) break;
    closingHertz = closingOf(tried.pipeline.loops);
  }
  return { ...pipeline.loops[0], closingHertz };
}
