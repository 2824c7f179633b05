import { emitBatchBench } from "../../emit/batch-bench.js";
import type { DescribedTestBench } from "../../emit/design-file.js";
import type { DesignFolder } from "../../emit/folder.js";
import { bind } from "../../emit/module-text.js";
import { counted } from "../../spec/suggest.js";
import { filterModel } from "./model.js";
import type { ParticleEngine } from "./particle-engine.js";
import { timingOf } from "./timing.js";
import type { FilterTop } from "./top.js";

/** Icarus takes a few seconds over this many particles times rows of a real filter. */
const MOVES_A_PASS = 400;
const LEAST_QUICK_PARTICLES = 7;
/** With a rank of one particle besides, so that every lane works and some hold fillers. */
const LEAST_QUICK_RANKS = 3;

function quickParticles({ particles, lanes }: ParticleEngine, rows: number): number {
  const least = Math.max(LEAST_QUICK_PARTICLES, LEAST_QUICK_RANKS * lanes + 1);
  return Math.min(particles, Math.max(least, Math.floor(MOVES_A_PASS / rows)));
}

/**
 * Sends `rows` (as `filterModel` takes them; about 8 is a good count) without stalls and then with them. Between the
 * two, a reset cuts a pass short. Without `particles`, it runs few enough to end in seconds, and its verdict says so.
 */
export function emitFilterBench(
  folder: DesignFolder,
  top: FilterTop,
  rows: readonly (readonly bigint[])[],
  particles = quickParticles(top.engine, rows.length),
): DescribedTestBench {
  const estimates = filterModel({ ...top.engine, particles })(rows);
  // The pipelines are those of the whole design, so its timing bounds any smaller run's.
  const { startClocks, latencyClocks } = timingOf(top.engine);
  return emitBatchBench(folder, top, {
    solved: rows.map((row, at) => [...row, ...estimates[at]].map((word) => [word])),
    beatsIn: 1,
    beatsOut: 1,
    parameters: bind({ PARTICLES: particles }),
    patienceClocks: 2 * (startClocks + latencyClocks) + 100,
    probes: [],
    scope: `${particles} of ${top.engine.particles} particles in ${counted(top.engine.lanes, "lane")} (a problem is a time step)`,
    rateName: "clocks per particle per step",
    rates: [["%0.2f with the filling of pipelines", `clocks / ${rows.length * particles}.0`]],
  });
}
