import { counted } from "../../spec/suggest.js";
import { emitBatchBench } from "../batch-bench.js";
import type { DescribedTestBench } from "../design-file.js";
import type { DesignFolder } from "../folder.js";
import { bind } from "../module-text.js";
import { gridParameters } from "./core.js";
import { sumModel } from "./model.js";
import type { SumEngine } from "./sum-engine.js";
import { pointsOf, timingOf } from "./timing.js";
import type { SumTop } from "./top.js";
import { beatsIn } from "./words.js";

/** By `sentWords`, then by beat. */
type Problem = readonly (readonly bigint[])[];

/** How much of the design a bench runs. */
export interface BenchSize {
  readonly cores: number;
  readonly density: number;
}

/** Icarus takes a second or two for this many points times cells of the integrand. */
const CELLS_A_PASS = 400_000;
/** What the shells cost it, in cells. */
const SHELL_CELLS = 50;
const MOST_CORES = 2;

const allPoints = (engine: SumEngine, problems: readonly Problem[]): number =>
  problems.reduce((sum, sent) => sum + pointsOf(engine, engine.recursion ? Number(sent[1][0]) : 1), 0);

function quickSize({ engine, cores }: SumTop, problems: readonly Problem[]): BenchSize {
  const mostPoints = CELLS_A_PASS / (engine.integrand.pipeline.circuit.cells.length + SHELL_CELLS);
  const step = engine.rule === "simpson" ? 2 : 1;
  let density = Math.min(engine.density, 2);
  while (density < engine.density && allPoints({ ...engine, density: density + step }, problems) <= mostPoints) {
    density += step;
  }
  return { cores: Math.min(cores, MOST_CORES, problems.length), density };
}

/** Fewer points make smaller sums, so a recursion shifts them less. */
function coarsened(engine: SumEngine, density: number): SumEngine {
  const { recursion } = engine;
  if (!recursion) return { ...engine, density };
  const shift = Math.max(0, recursion.shift - Math.floor(Math.log2(engine.density / density)));
  return { ...engine, density, recursion: { ...recursion, shift } };
}

/** A recursion's values are those nearest to the coarser grid's points. */
function resampled(sent: Problem, from: SumEngine, to: SumEngine): bigint[][] {
  const nearest = (beat: number) => (beat > to.density ? beat : Math.round((beat * from.density) / to.density));
  return sent.map((words, at) =>
    Array.from({ length: beatsIn(to) }, (_, beat) => words[to.recursion && at === 0 ? nearest(beat) : beat]),
  );
}

/** Without `size`, it runs few enough cores, on a coarse enough grid, to end in seconds. */
export function emitSumBench(
  folder: DesignFolder,
  top: SumTop,
  problems: readonly Problem[],
  size: BenchSize = quickSize(top, problems),
): DescribedTestBench {
  const engine = coarsened(top.engine, size.density);
  const model = sumModel(engine);
  const sent = problems.map((problem) => resampled(problem, top.engine, engine));
  const { coreClocks, latencyClocks } = timingOf(engine, size.cores);
  return emitBatchBench(folder, top, {
    solved: sent.map((words) => [...words, ...model(words).map((word) => [word])]),
    beatsIn: beatsIn(engine),
    beatsOut: 1,
    parameters: bind({ CORES: size.cores, ...gridParameters(engine) }),
    patienceClocks: Math.ceil(coreClocks) + latencyClocks + 100,
    probes: [],
    scope: `${size.cores} of ${counted(top.cores, "core")} and density ${size.density} of ${top.engine.density}`,
    rateName: "points per core per clock",
    rates: [["%0.3f with loading and unloading", `${allPoints(engine, problems)}.0 / (${size.cores} * clocks)`]],
  });
}
