import { CircuitBuilder } from "../../circuit/builder.js";
import type { Net, Steadiness } from "../../circuit/circuit.js";
import { ClockTooFast } from "../../circuit/clock-refusal.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
import { balancedSum } from "../../operators/adder-tree.js";
import { Coefficient } from "../../operators/coefficient.js";
import { productTerms } from "../../operators/multipliers.js";
import { roundedSum } from "../../operators/rounded-sum.js";
import { technologyOf } from "../../precision/hardware.js";
import { pipelineAtFullRate } from "../source-module.js";
import type { ParticleEngine } from "./particle-engine.js";
import { requireSound } from "./soundness.js";
import {
  bitsOf,
  combBits,
  levelsOf,
  likelihoodFormat,
  OFFSET_BITS,
  resultsOf,
  shareBits,
  totalFormat,
  unsigned,
  valueBits,
  weightFormat,
} from "./words.js";

/** The circuits that the engine adds to every lane. */
interface LaneArithmetic {
  /** A log-likelihood and the largest, to their difference. */
  readonly gap: PipelinedCircuit;
  /** A weight and the values, to their products and then the weight again. */
  readonly products: PipelinedCircuit;
  /** A weight w and the count N, to the share N·w. */
  readonly scaled: PipelinedCircuit;
}

/** The engine's own circuits. All are exact, on unsigned inputs: a signed word has its top bit flipped first. */
export interface Arithmetic extends LaneArithmetic {
  /** The L shares of a rank and the total W, to the sum of those after each, the sum S of all, and S - L·W. */
  readonly shares: PipelinedCircuit;
  /** W and the place of the first rank's last tooth, to what pipewright_particle_comb starts from, and -L·W. */
  readonly origins: PipelinedCircuit;
  /** The outputs of `products`, lane by lane, to their sums over the lanes. Absent for one lane. */
  readonly gathering?: PipelinedCircuit;
}

const signed = (width: number) => ({ width, signed: true, fraction: 0 });
const allOnes = (width: number) => (1n << BigInt(width)) - 1n;

class ExactBuilder extends CircuitBuilder {
  constructor(
    private readonly target: Target,
    name: string,
    description: string,
  ) {
    super();
    this.origin = { name, description };
  }

  word(name: string, width: number, max = allOnes(width), steady?: Steadiness): Net {
    return this.input(name, { min: 0n, max }, unsigned(width), steady);
  }

  product(a: Net, b: Net): Net {
    const technology = technologyOf({ ...this.target, multipliersInLogic: false });
    const [mostA, mostB] = [this.range(a).max, this.range(b).max];
    const [left, right] = [mostA, mostB].map((most) => ({ range: new Interval(0, Number(most)), fraction: 0 }));
    const style = { dsp: this.target.budget.dsp > 0, plain: false, innerFraction: 0 };
    const exactly = { fraction: 0, innerFraction: Infinity, nearest: false };
    const terms = productTerms(left, right, style, technology);
    const sum = roundedSum(terms, new Coefficient(Rational.ZERO), exactly, technology);
    return this.narrow(this.shift(sum.build(this, [a, b]), -sum.fraction), { min: 0n, max: mostA * mostB });
  }

  times(net: Net, count: number): Net {
    const bits = Array.from({ length: bitsOf(count) }, (_, bit) => bit).filter((bit) => (count >> bit) & 1);
    return balancedSum(
      this,
      bits.map((bit) => this.shift(net, bit)),
    );
  }

  /** For each term, its sum with all after it, by the network of Sklansky (1960). */
  sumsToEnd(terms: readonly Net[]): Net[] {
    const half = terms.length >> 1;
    if (half === 0) return [...terms];
    const later = this.sumsToEnd(terms.slice(half));
    return [...this.sumsToEnd(terms.slice(0, half)).map((sum) => this.add(sum, later[0])), ...later];
  }

  pipelined(): PipelinedCircuit {
    return pipelineAtFullRate(this.finish(), this.target);
  }
}

function gapOf(engine: ParticleEngine): PipelinedCircuit {
  const { width } = likelihoodFormat(engine);
  const builder = new ExactBuilder(engine.target, "gap", "log-likelihood less the largest");
  const gap = builder.subtract(builder.word("likelihood", width), builder.word("largest", width, undefined, "port"));
  builder.output("relative", gap, signed(width + 1));
  return builder.pipelined();
}

function productsOf(engine: ParticleEngine): PipelinedCircuit {
  const { width } = weightFormat(engine);
  const builder = new ExactBuilder(engine.target, "weighted", "value times weight");
  const weight = builder.word("weight", width);
  for (const [at, format] of resultsOf(engine.outputs).entries()) {
    const product = builder.product(weight, builder.word(`value${at}`, format.width));
    builder.output(`term${at}`, product, unsigned(width + format.width));
  }
  builder.output("summand", weight, unsigned(width));
  return builder.pipelined();
}

function scaledOf(engine: ParticleEngine): PipelinedCircuit {
  const { particles } = engine;
  const builder = new ExactBuilder(engine.target, "scaled", "weight times the count of particles");
  const weight = builder.word("weight", weightFormat(engine).width);
  const share = builder.product(weight, builder.word("particles", bitsOf(particles), BigInt(particles), "port"));
  builder.output("share", share, unsigned(totalFormat(engine).width));
  return builder.pipelined();
}

function sharesOf(engine: ParticleEngine): PipelinedCircuit {
  const [{ width }, { lanes }, bits] = [totalFormat(engine), engine, shareBits(engine)];
  const builder = new ExactBuilder(engine.target, "running", "running sum of a rank's shares");
  const [all, ...tails] = builder.sumsToEnd(
    Array.from({ length: lanes }, (_, at) => builder.word(`share${at}`, width)),
  );
  for (const [lane, tail] of tails.entries()) builder.output(`tail${lane}`, tail, unsigned(bits));
  builder.output("share", all, unsigned(bits));
  const stride = builder.times(builder.word("total", width, undefined, "port"), lanes);
  builder.output("excess", builder.subtract(all, stride), signed(bits + 1));
  return builder.pipelined();
}

function originsOf(engine: ParticleEngine): PipelinedCircuit {
  const builder = new ExactBuilder(engine.target, "tooth", "the comb's first teeth");
  const mostPlace = (BigInt(engine.lanes) << BigInt(OFFSET_BITS)) - 1n;
  const place = builder.word("place", OFFSET_BITS + levelsOf(engine), mostPlace, "port");
  const total = builder.word("total", totalFormat(engine).width, undefined, "port");
  const tooth = builder.shift(builder.product(place, total), -OFFSET_BITS);
  const lead = builder.subtract(builder.constant(-1n), tooth);
  const format = signed(combBits(engine));
  builder.output("lead", lead, format);
  builder.output("trail", builder.subtract(lead, total), format);
  builder.output("stride", builder.subtract(builder.constant(0n), builder.times(total, engine.lanes)), format);
  return builder.pipelined();
}

function gatheringOf(engine: ParticleEngine, { circuit }: PipelinedCircuit): PipelinedCircuit {
  const builder = new ExactBuilder(engine.target, "gathered", "sum over the lanes");
  const byLane = Array.from({ length: engine.lanes }, (_, lane) =>
    circuit.outputs.map(({ name, format }) => builder.word(`${name}_lane${lane}`, format.width)),
  );
  for (const [at, { name, format }] of circuit.outputs.entries())
    builder.output(
      name,
      balancedSum(
        builder,
        byLane.map((terms) => terms[at]),
      ),
      unsigned(format.width + levelsOf(engine)),
    );
  return builder.pipelined();
}

/** The shells' longest paths are one carry chain after a choice: the comb, the search for the largest, and rounding. */
function requireClock(engine: ParticleEngine): void {
  const { device, clockHertz, clockSpan } = engine.target;
  const { delay, fabric } = familyOf(device);
  const { registerNs, lutNs, carryEndsNs, carryBitNs } = delay;
  // The adder's LUT, one or two for the comb's choice of three words, and as long as one for its select's fan-out.
  const levels = fabric.lutInputs >= 6 ? 3 : 4;
  const bits = Math.max(combBits(engine), likelihoodFormat(engine).width, valueBits(engine) + engine.meanExtraBits);
  const mostHertz = 1e6 * Math.floor(1e3 / (registerNs + levels * lutNs + carryEndsNs + bits * carryBitNs));
  if (clockHertz <= mostHertz) return;
  const message = `a clock of ${clockHertz / 1e6} MHz is too fast for the particle filter's loops of ${bits} bits`;
  throw new ClockTooFast({ message, span: clockSpan }, mostHertz);
}

const built = new WeakMap<ParticleEngine, Arithmetic>();
const builtForLanes = new WeakMap<ParticleEngine, LaneArithmetic>();

/** Throws `ClockTooFast` where the engine cannot meet its target's clock. */
export function arithmeticOf(engine: ParticleEngine): Arithmetic {
  const known = built.get(engine);
  if (known) return known;
  requireSound(engine);
  requireClock(engine);
  const { gap, products, scaled } = builtForLanes.get(engine) ?? {
    gap: gapOf(engine),
    products: productsOf(engine),
    scaled: scaledOf(engine),
  };
  const gathering = engine.lanes > 1 ? gatheringOf(engine, products) : undefined;
  const made = { gap, products, scaled, shares: sharesOf(engine), origins: originsOf(engine), gathering };
  built.set(engine, made);
  return made;
}

/** The same filter in other lanes, without building a lane's circuits again. */
export function withLanes(engine: ParticleEngine, lanes: number): ParticleEngine {
  const other = { ...engine, lanes };
  builtForLanes.set(other, arithmeticOf(engine));
  return other;
}
