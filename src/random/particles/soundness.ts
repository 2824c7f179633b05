import { hasState } from "../../circuit/pipeliner.js";
import { compileModel } from "../../circuit/simulator.js";
import {
  type FedCircuit,
  type Feed,
  LEAST_PARTICLES,
  MOST_LANES,
  MOST_PARTICLES,
  MOST_WEIGHT_BITS,
  MOST_WORD_BITS,
  type ParticleEngine,
} from "./particle-engine.js";
import { OFFSET_BITS, resultsOf, weightFormat } from "./words.js";

const OF_THE_ROW = ["state", "observation", "present", "step"] as const;

function isWellFed(engine: ParticleEngine, { pipeline, feeds }: FedCircuit, allowed: readonly Feed["from"][]): boolean {
  const exists = (feed: Feed) => {
    if (feed.from === "draw") return feed.value < engine.draws[feed.source]?.values;
    return !("index" in feed) || feed.index in (feed.from === "state" ? engine.state : engine.observations);
  };
  return (
    feeds.length === pipeline.circuit.inputs.length &&
    feeds.every((feed) => allowed.includes(feed.from) && exists(feed))
  );
}

/** Throws where the shells would compute something other than the contract says. */
export function requireSound(engine: ParticleEngine): void {
  const { particles, lanes, state, draws, offset, initial, next, logLikelihood, weight, outputs, meanPorts } = engine;
  const pipelines = [initial, next, logLikelihood, weight, outputs].map(({ pipeline }) => pipeline);
  const sources = [...draws, offset];
  const words = [...pipelines.flatMap(({ circuit }) => circuit.outputs), ...state, ...engine.observations];
  const { width, signed, fraction } = weightFormat(engine);
  const faults = {
    [`needs ${LEAST_PARTICLES} to ${MOST_PARTICLES} particles`]: () =>
      !(Number.isInteger(particles) && particles >= LEAST_PARTICLES && particles <= MOST_PARTICLES),
    [`needs 1 to ${MOST_LANES} lanes, and fewer than its particles`]: () =>
      !(Number.isInteger(lanes) && lanes >= 1 && lanes <= MOST_LANES && lanes < particles),
    "has several lanes and a source that pauses": () => lanes > 1 && draws.some(({ rate }) => rate < 1),
    "has a circuit with state, a prologue or under an item a clock": () =>
      pipelines.some((each) => hasState(each) || each.prologue || each.interval > 1 || each.units.length > 0),
    "has a circuit that reads what it may not": () =>
      !isWellFed(engine, initial, ["draw"]) ||
      !isWellFed(engine, next, [...OF_THE_ROW, "draw"]) ||
      !isWellFed(engine, weight, ["relative"]) ||
      [logLikelihood, outputs].some((fed) => !isWellFed(engine, fed, OF_THE_ROW)),
    "needs state, and a word of it and a flag from `initial` and `next`": () =>
      state.length === 0 || [initial, next].some((fed) => resultsOf(fed).length !== state.length + 1),
    "needs outputs, and a port for each": () =>
      meanPorts.length === 0 || meanPorts.length !== resultsOf(outputs).length,
    [`has a word of over ${MOST_WORD_BITS} bits`]: () => words.some(({ format }) => format.width > MOST_WORD_BITS),
    "has a source of floats": () => sources.some((source) => source.float),
    [`needs an unsigned offset of at least ${OFFSET_BITS} bits`]: () =>
      offset.format.signed || offset.format.width < OFFSET_BITS,
    [`needs unsigned weights of at most ${MOST_WEIGHT_BITS} bits`]: () => signed || width > MOST_WEIGHT_BITS,
    "gives the best particle a weight other than 1": () =>
      compileModel(weight.pipeline.circuit)(weight.feeds.map(() => 0n))[0] !== 1n << BigInt(fraction),
  };
  const [fault] = Object.entries(faults).find(([, holds]) => holds()) ?? [];
  if (fault) throw new RangeError(`the particle engine ${fault}`);
}
