import { bind } from "../../emit/module-text.js";
import { logic, storeArea } from "../../emit/store-area.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { addResources } from "../../estimators/resources.js";
import { delayLineArea } from "../../estimators/shells.js";
import type { Format } from "../../numbers/format.js";
import type { Generator, GeneratorKind } from "../generator.js";
import type { Stream } from "../source.js";
import { circuitControls, innerSource, pipelineAtFullRate, withModule } from "../source-module.js";
import { jointSeeds } from "../transformed.js";
import { uniformWords } from "../uniform/tausworthe.js";
import { blockStream } from "../values.js";
import { GROUP, Mixer, mixerCircuit } from "./wallace-mixer.js";

/* As in rtl/pipewright_wallace_pool.v. */
const POOL = 1024;
const FILL_STEPS = 2 * POOL;
const WARM_STEPS = 16 * POOL;

const INTEGER_BITS = 5;
const WIDTHS = { least: 16, most: 32, usual: 32 };
/** Steps from drawing a value to putting its successor in the pool, unless the mixer needs more. */
const USUAL_FLIGHT = 15;
/** Beyond this many standard deviations, the tails are about a tenth too thin, or worse. */
const USEFUL_REACH = 4.5;

/** One short of whole groups, so that the filled pool holds whole groups, and its sum of squares is exact. */
const flightFor = (latency: number): number => Math.max(USUAL_FLIGHT, GROUP * Math.ceil((latency + 1) / GROUP) + 3);

/** Of each uniform word, the top 10 bits are the address, the next 2 the matrix and the next the sign of a first value. */
function poolStream(format: Format, flight: number, uniform: Stream): Stream {
  const one = 2 ** format.fraction;
  const mask = 2 ** format.width - 1;
  const mixer = new Mixer(format);
  const [random, block, pool] = [new Uint32Array(POOL), new Uint32Array(POOL), new Int32Array(POOL)];
  // What is written at step n of a block is at n, and what is drawn then is at n + flight.
  const flying = new Int32Array(POOL + flight);
  let [drawn, read, steps] = [one, 0, 0];
  return blockStream(() => {
    const isFilled = steps >= FILL_STEPS;
    uniform.fill(random);
    flying.copyWithin(0, POOL);
    for (let step = 0; step < POOL; step++) {
      const word = random[step];
      block[step] = drawn & mask;
      flying[step + flight] = drawn;
      if (step % GROUP === GROUP - 1) mixer.mix(flying, step + flight + 1 - GROUP, (word >>> 20) & 3);
      drawn = isFilled ? read : word & (1 << 19) ? -one : one;
      const address = isFilled ? word >>> 22 : step;
      read = pool[address];
      pool[address] = flying[step];
    }
    steps += POOL;
    return steps > WARM_STEPS ? block : block.subarray(0, 0);
  });
}

const notesFor = (values: number): string[] => [
  `The pool (${POOL} values in RAM, ${values - POOL} in flight) starts as +1 and -1 with signs from the seed, and is mixed for ${WARM_STEPS} clocks after every reset before a value leaves.`,
  "Rounding is steered so that the pool's sum of squares cannot drift (proved). A value that reached ±16 would saturate and lower it; the chance is under 1e-56 a value (estimated).",
  "The fixed sum of squares thins the tails: by 5% beyond 4 sigma, 13% beyond 5 and 26% beyond 6 (calculated for a fully mixed pool). Choose another generator for rare events.",
  "Values share that sum, so they are not independent. Over 5e8 values the mean showed no bias and sums varied as they should, but sums of squares had 4% too little variance, and the kurtosis was 2.994 (sampled).",
];

function build(width: number, target: Target): Generator {
  const { device } = target;
  const format = { width, signed: true, fraction: width - INTEGER_BITS };
  const uniform = uniformWords(1, target);
  const seeds = jointSeeds([uniform], "wallace");
  const mixer = pipelineAtFullRate(mixerCircuit(format), target);
  const flight = flightFor(mixer.latency);
  const padding = flight - GROUP - mixer.latency;
  const source = withModule(
    {
      format,
      values: 1,
      rate: 1,
      startClocks: uniform.startClocks + WARM_STEPS,
      estimate: addResources(
        uniform.estimate,
        estimate(mixer, device),
        delayLineArea(width, padding, device),
        storeArea(POOL, width, "block", device),
        logic(width + 22, width + 16),
      ),
      seedBits: seeds.seedBits,
      seedWord: seeds.seedWord,
      stream: (seedWord) => poolStream(format, flight, seeds.streams(seedWord)[0]),
    },
    {
      name: "wallace",
      comment: [`Wallace's Gaussian generator: one value a clock, from ${WARM_STEPS} clocks after a reset.`],
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_mixer`, mixer);
        const ports = { drawn: "out_data", phase: "phase", matrix: "random_data[21:20]", mixed: "mixed" };
        const pool = bind({
          clk: "clk",
          rst: "rst",
          random_valid: "random_valid",
          random_address: "random_data[31:22]",
          random_sign: "random_data[19]",
          step: "enable",
          phase: "phase",
          mixed: "landing",
          out_valid: "out_valid",
          out_ready: "out_ready",
          drawn: "out_data",
        });
        const delay = bind({ clk: "clk", rst: "1'b0", enable: "enable", in_word: "mixed", out_word: "landing" });
        return [
          ...innerSource(module, folder, "random", uniform, 0),
          "wire enable;",
          "wire [1:0] phase;",
          `wire [${width - 1}:0] mixed, landing;`,
          "wire unused = &{1'b0, random_data[18:0]};",
          "assign random_ready = enable;",
          ...module.instance("wallace_pool", "store", bind({ WIDTH: width, FRACTION: format.fraction }), pool),
          ...module.instance(
            core,
            "mixer",
            [],
            [...circuitControls(mixer), ...bind(ports).map(([port, wire]) => [core.portOf(port), wire] as const)],
          ),
          ...module.instance("delay", "padding", bind({ WIDTH: width, DEPTH: padding }), delay),
        ];
      },
    },
  );
  return {
    ...source,
    settings: { width },
    streams: 1,
    periodLog2: { value: 87, basis: "estimated" },
    isLinear: false,
    // The format holds ±16, but to state that would promise tails that are not there.
    tailReach: { value: USEFUL_REACH, basis: "estimated" },
    tableBits: 0,
    notes: notesFor(POOL + flight + 2),
  };
}

/** Wallace (1996), with a fresh address for every value and no correction of the sum of squares, after Kaganov (2008). */
export const wallace: GeneratorKind = {
  name: "wallace",
  distribution: "gaussian",
  settings: { width: { type: "integer", ...WIDTHS } },
  build: ({ width = WIDTHS.usual }, target) => build(Number(width), target),
  candidates: ({ accuracy, tailReach = 0 }) =>
    accuracy === undefined && tailReach <= USEFUL_REACH ? [{ width: WIDTHS.usual }] : [],
};
