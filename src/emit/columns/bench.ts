import { counted } from "../../spec/suggest.js";
import { emitBatchBench } from "../batch-bench.js";
import type { DescribedTestBench } from "../design-file.js";
import type { DesignFolder } from "../folder.js";
import { bind } from "../module-text.js";
import { columnModel } from "./model.js";
import { timingOf } from "./timing.js";
import { type ColumnTop, tickPath } from "./top.js";

/** How much of the design a bench runs. */
export interface BenchSize {
  readonly cores: number;
  readonly steps: number;
}

/** Icarus computes about this many nodes of a real scheme in a second or two. */
const NODES_A_PASS = 4000;
/** Idle lanes cost it time too, so a second core is simulated only up to this many lanes in each. */
const MOST_PAIRED_LANES = 16;
const LEAST_STEPS = 3;

function quickSize({ engine, split }: ColumnTop, problems: number): BenchSize {
  const steps = Math.max(LEAST_STEPS, Math.floor(NODES_A_PASS / (problems * engine.points)));
  return {
    cores: Math.min(split.cores, split.lanes > MOST_PAIRED_LANES ? 1 : 2),
    steps: Math.min(engine.steps, steps),
  };
}

/**
 * Sends `problems` (each as `columnModel` takes it) without stalls and then with them. Between the two, a reset cuts
 * a pass short. Without `size`, it runs few enough cores and steps to end in seconds.
 */
export function emitColumnBench(
  folder: DesignFolder,
  top: ColumnTop,
  problems: readonly (readonly (readonly bigint[])[])[],
  size: BenchSize = quickSize(top, problems.length),
): DescribedTestBench {
  const { points } = top.engine;
  const { lanes } = top.split;
  const engine = { ...top.engine, steps: size.steps };
  const model = columnModel(engine);
  const nodes = problems.length * points * size.steps;
  const stepRate = ["%0.3f from step to step", `${points}.0 / (${lanes} * step_clocks)`] as const;
  return emitBatchBench(folder, top, {
    solved: problems.map((sent) => [...sent, model(sent)]),
    beatsIn: points,
    beatsOut: points,
    parameters: bind({ CORES: size.cores, STEPS: size.steps }),
    patienceClocks: 2 * timingOf(engine, top.split).latencyClocks + 100,
    probes: [
      "// The clocks that the first problem's first step takes.",
      "integer ticks = 0, step_clocks = 0;",
      "always @(posedge clk) begin",
      "  if (ticks == 1) step_clocks = step_clocks + 1;",
      `  if (dut.${tickPath(top)}) ticks = ticks + 1;`,
      "end",
    ],
    scope: `${size.cores} of ${counted(top.split.cores, "core")} and ${size.steps} of ${counted(top.engine.steps, "step")}`,
    rateName: "nodes per lane per clock",
    rates: [
      ...(size.steps > 1 ? [stepRate] : []),
      ["%0.3f with loading and unloading", `${nodes}.0 / (${size.cores * lanes} * clocks)`],
    ],
  });
}
