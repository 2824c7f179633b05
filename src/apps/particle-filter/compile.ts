import type { Target } from "../../estimators/device.js";
import { Algebra } from "../../kernel/algebra.js";
import { exponentOf } from "../../numbers/doubles.js";
import { type Format, formatHolding } from "../../numbers/format.js";
import type { IntegerRange } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { convert } from "../../operators/convert.js";
import { type FedCircuit, MOST_WORD_BITS, type ParticleEngine } from "../../random/particles/particle-engine.js";
import { meanWords, resultsOf } from "../../random/particles/words.js";
import { infeasible, type Span } from "../../spec/diagnostic.js";
import { givenName } from "../read-table.js";
import { assignDraws } from "./draws.js";
import type { Limited, StateVariable } from "./filter.js";
import { type Decision, FormulaCompiler, type FormulaInput, type Wanted, withinStep } from "./formula-compiler.js";
import { withoutEmptyTerms } from "./missing.js";
import { type ObservationPort, observationPort } from "./ports.js";
import { stateFractions } from "./resolution.js";
import type { FilterSpec } from "./schema.js";
import { compileWeight } from "./weight.js";
import { type Fixed, type Supply, Wiring } from "./wiring.js";

/** A word, and what is proved of it for one step. */
export interface Bounded {
  readonly name: string;
  readonly format: Format;
  readonly errorBound: number;
  readonly errorLimit: number;
}

export interface CompiledFilter {
  readonly engine: ParticleEngine;
  readonly ports: readonly ObservationPort[];
  /** A bound covers both `initial` and `next`, before the clamp. */
  readonly states: readonly Bounded[];
  readonly logLikelihood: Bounded;
  readonly weight: Bounded;
  /** A bound is on the mean, given the particles and their weights. */
  readonly outputs: readonly Bounded[];
  readonly decisions: readonly Decision[];
}

interface StoredState extends StateVariable {
  readonly fraction: number;
  readonly words: IntegerRange;
}

const USUAL_LOG_ERROR = Rational.of(1n, 100n);
const LEAST_OUTPUT_BITS = 16;
const LEAST_MEAN_EXTRA_BITS = 4;
/** Of an output's limit, the part that is left for rounding the mean. */
const MEAN_SHARE = Rational.of(1n, 8n);

/** In one lane. */
export function compileFilter({ filter, particles, seed, target }: FilterSpec): CompiledFilter {
  const algebra = new Algebra();
  const ids = algebra.load(filter.formulas);
  const states = stateFractions(filter).map((fraction, at): StoredState => {
    const state = filter.states[at];
    return { ...state, fraction, words: { min: state.low.ceil(fraction), max: state.high.floor(fraction) } };
  });
  const drawsOf = (key: "initial" | "next") =>
    filter.draws.filter(({ name }) => states.some((state) => algebra.dependsOn(ids[state[key].node], name)));
  const random = assignDraws([drawsOf("initial"), drawsOf("next")], target);
  const flag = { low: Rational.ZERO, high: Rational.ONE, fraction: 0 };
  const inputs: FormulaInput[] = [
    ...states,
    ...random.inputs,
    ...filter.observations.flatMap((each) => [each, { ...flag, name: givenName(each.name) }]),
  ];
  const taken = random.draws.reduce((sum, { estimate }) => sum + estimate.dsp, 0);
  const compiler = new FormulaCompiler(algebra, new Map(inputs.map((each) => [each.name, each])), target, {
    ...target.budget,
    dsp: Math.max(0, target.budget.dsp - taken),
  });

  const wantedState = (state: StoredState, key: "initial" | "next"): Wanted => {
    const { name, fraction } = state;
    const { node, span } = state[key];
    return { name: `${key} ${name}`, node: ids[node], span, fraction, error: withinStep(fraction) };
  };
  /** Unless it says otherwise, a state is exact, and anything else has as many bits as the widest state that it reads. */
  const wantedOutput = ({ name, node: written, span, error }: Limited): Wanted => {
    const value = { name: `value of ${name}`, node: ids[written], span };
    if (error) return { ...value, error: error.subtract(error.multiply(MEAN_SHARE)) };
    const read = states.filter((state) => algebra.dependsOn(value.node, state.name));
    if (algebra.node(value.node).op === "input" && read.length > 0)
      return { ...value, fraction: read[0].fraction, error: withinStep(read[0].fraction) };
    const bits = Math.max(LEAST_OUTPUT_BITS, ...read.map(({ words }) => formatHolding(words, 0).width));
    return { ...value, error: Rational.fixed(1n, bits - exponentOf(compiler.rangeOf(value.node).span || 1)) };
  };
  const { logLikelihood: written } = filter;
  const score = {
    ...written,
    node: withoutEmptyTerms(algebra, ids[written.node], filter.observations),
    error: written.error ?? USUAL_LOG_ERROR,
  };
  const wantedOutputs = filter.outputs.map(wantedOutput);
  // The state is rounded to nearest, since a bias would add up over the steps.
  const scored = compiler.compile([{ ...score, name: "log likelihood" }], "auto");
  const moved = compiler.compile(
    states.map((state) => wantedState(state, "next")),
    "nearest",
  );
  const valued = compiler.compile(wantedOutputs, "nearest");
  const started = states.map((state) => compiler.compile([wantedState(state, "initial")], "nearest"));

  const ports = filter.observations.map((each) => observationPort(each, compiler.datapaths));
  const supplies = suppliesOf(states, ports);
  const initial = stateCircuit(new Wiring(random.supplies[0]), states, target, (wiring, at) => {
    return started[at].build(wiring)[0];
  });
  const moving = new Wiring(new Map([...supplies, ...random.supplies[1]]));
  const moves = moved.build(moving);
  const next = stateCircuit(moving, states, target, (_, at) => moves[at]);
  const circuitOf = (names: readonly Limited[], build: (wiring: Wiring) => Fixed[]) => {
    const wiring = new Wiring(supplies);
    for (const [at, value] of build(wiring).entries()) wiring.output(`${names[at].name} out`, value);
    const circuit = wiring.finish(target);
    for (const [at, format] of resultsOf(circuit).entries()) requireWidth(names[at], format);
    return circuit;
  };
  const logLikelihood = circuitOf([written], scored.build);
  const outputs = circuitOf(filter.outputs, valued.build);
  for (const { observation, format } of ports) requireWidth(observation, format);

  const spent = [initial, next, logLikelihood, outputs].reduce((sum, { estimate }) => sum + estimate.dsp, taken);
  const spare = { ...target.budget, dsp: Math.max(0, target.budget.dsp - spent) };
  const weight = compileWeight(resultsOf(logLikelihood)[0], particles, { ...target, budget: spare });
  const limits = wantedOutputs.map(({ error }) => error.divide(Rational.ONE.subtract(MEAN_SHARE)).toNumber());
  const engine: ParticleEngine = {
    ...{ target, particles, lanes: 1, seed, mostSteps: 1, draws: random.draws, offset: random.offset },
    ...{ initial, next, logLikelihood, weight: weight.circuit, outputs },
    state: states.map(({ name, words, fraction }) => ({ port: name, format: formatHolding(words, fraction) })),
    observations: ports.map(({ observation, format }) => ({ port: observation.name, format })),
    meanPorts: meanPorts(filter.outputs, filter.observations),
    meanExtraBits: extraBits(resultsOf(outputs), limits),
  };
  return {
    engine,
    ports,
    decisions: compiler.decisions,
    states: states.map(({ name, fraction }, at) => ({
      name,
      format: engine.state[at].format,
      errorBound: Math.max(moved.bounds[at], started[at].bounds[0]),
      errorLimit: withinStep(fraction).toNumber(),
    })),
    logLikelihood: {
      name: written.name,
      format: resultsOf(logLikelihood)[0],
      errorBound: scored.bounds[0],
      errorLimit: score.error.toNumber(),
    },
    weight: { ...weight, name: "weight", format: resultsOf(weight.circuit)[0] },
    outputs: meanWords(engine).map(({ format }, at) => ({
      name: filter.outputs[at].name,
      format,
      errorBound: valued.bounds[at] + 2 ** -(format.fraction + 1),
      errorLimit: filter.outputs[at].error?.toNumber() ?? limits[at],
    })),
  };
}

function suppliesOf(states: readonly StoredState[], ports: readonly ObservationPort[]): Map<string, Supply> {
  const supplies = new Map<string, Supply>();
  for (const [index, { name, words, fraction }] of states.entries())
    supplies.set(name, { feed: { from: "state", index }, words, fraction });
  for (const [index, { observation, words, format }] of ports.entries()) {
    const { name } = observation;
    supplies.set(name, { feed: { from: "observation", index }, words, fraction: format.fraction });
    supplies.set(givenName(name), { feed: { from: "present", index }, words: { min: 0n, max: 1n }, fraction: 0 });
  }
  return supplies;
}

/** Clamps each new value, which later ones may then read. Rounding alone never counts as saturation. */
function stateCircuit(
  wiring: Wiring,
  states: readonly StoredState[],
  target: Target,
  newValue: (wiring: Wiring, at: number) => Fixed,
): FedCircuit {
  const { builder } = wiring;
  let saturated = builder.constant(0n);
  for (const [at, { name, low, high, words, fraction, span }] of states.entries()) {
    const value = newValue(wiring, at);
    builder.origin = { name, description: "clamp", span };
    const word = builder.shift(value.net, fraction - value.fraction);
    const [least, most] = [low.floor(fraction), high.ceil(fraction)].map((end) => builder.constant(end));
    saturated = builder.or(saturated, builder.or(builder.less(word, least), builder.less(most, word)));
    const clamped = { net: convert(builder, word, 0, words), fraction };
    wiring.define(name, clamped);
    wiring.output(`${name} out`, clamped, words);
  }
  wiring.output("is saturated", { net: saturated, fraction: 0 });
  return wiring.finish(target);
}

function requireWidth({ name, span }: { name: string; span?: Span }, { width }: Format): void {
  if (width < MOST_WORD_BITS) return;
  throw infeasible(`\`${name}\` needs ${width} bits, and a filter's words have at most ${MOST_WORD_BITS - 1}`, {
    span,
    help: "narrow the ranges of the state and the observations, cap a large term, as in `min(abs(z - x), 100)^2`, or allow more error, as in `{ value: ..., error: 0.1 }`",
  });
}

/** Enough that rounding a mean keeps to its share of the limit, and that the mean of a flag is a useful probability. */
function extraBits(values: readonly Format[], limits: readonly number[]): number {
  const needed = values.flatMap(({ width, fraction }, at) => [
    LEAST_OUTPUT_BITS - width,
    -exponentOf(limits[at] * MEAN_SHARE.toNumber()) - 1 - fraction,
  ]);
  return Math.max(LEAST_MEAN_EXTRA_BITS, ...needed);
}

/** An output may have the name of an observation, but not its port. */
function meanPorts(outputs: readonly { name: string }[], observations: readonly { name: string }[]): string[] {
  const taken = new Set([...outputs, ...observations].map(({ name }) => name));
  return outputs.map(({ name }) => {
    let port = name;
    if (observations.some((each) => each.name === name)) while (taken.has(port)) port += "_mean";
    taken.add(port);
    return port;
  });
}
