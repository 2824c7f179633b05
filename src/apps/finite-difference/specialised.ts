import { chooseSplit, type SplitGoal } from "../../emit/columns/split.js";
import { timingOf } from "../../emit/columns/timing.js";
import { invalid, unlessRefused } from "../../spec/diagnostic.js";
import type { ChosenGrid } from "./grid-choice.js";
import { Instance } from "./instance.js";
import { coefficientParameters, place } from "./placement.js";
import { type CoreCost, type ReconfigurationReport, reportReconfiguration } from "./reconfiguration.js";
import type { FiniteDifferenceSpec } from "./schema.js";
import { compileSolver, type Solver } from "./solver.js";

/** The general solver, or the one whose coefficients are the constants of the stated problem. */
export function solverFor(spec: FiniteDifferenceSpec, { scheme, grid }: ChosenGrid, isSpecialised: boolean): Solver {
  const general = new Instance(scheme, grid);
  if (!isSpecialised) return compileSolver(general, spec.target, spec.float);
  const names = coefficientParameters(general, place(general, spec.float !== undefined));
  if (names.length === 0) {
    throw invalid("there is nothing to specialise: no circuit takes a coefficient that depends only on parameters", {
      span: scheme.update.span,
      help: "remove `specialise` and `reconfiguration`; tables are loaded for each problem in any core",
    });
  }
  return compileSolver(new Instance(scheme, grid, names), spec.target, spec.float);
}

/** Sets general cores beside specialised ones that are loaded for each problem. `built` is one of the two. */
export function compareReconfiguration(
  spec: FiniteDifferenceSpec,
  chosen: ChosenGrid,
  built: Solver,
): ReconfigurationReport | undefined {
  const { target, reconfiguration, specialise } = spec;
  if (!reconfiguration) return undefined;
  const other = solverFor(spec, chosen, !specialise);
  const [general, specialised] = specialise ? [other, built] : [built, other];
  const costOf = ({ engine }: Solver, goal: SplitGoal): CoreCost => ({
    lane: engine.interior.estimate,
    fit(budget) {
      const split = unlessRefused(() =>
        chooseSplit(engine, { ...target, budget }, goal, goal === "latency" ? { cores: 1 } : {}),
      );
      if (!split) return undefined;
      const { problemClocks, latencyClocks } = timingOf(engine, split);
      const clocks = goal === "latency" ? latencyClocks : problemClocks;
      return { lanes: split.cores * split.lanes, secondsPerOption: clocks / target.clockHertz };
    },
  });
  return reportReconfiguration(reconfiguration, {
    target,
    grid: chosen.grid,
    parameters: chosen.scheme.parameters,
    specialisedTo: specialised.instance.specialisedTo,
    general: costOf(general, "throughput"),
    // The next problem has other coefficients, so all the lanes work on one.
    specialised: costOf(specialised, "latency"),
  });
}
