import { CircuitBuilder } from "../../circuit/builder.js";
import type { Net, Steadiness } from "../../circuit/circuit.js";
import { ClockTooFast } from "../../circuit/clock-refusal.js";
import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { Target } from "../../estimators/device.js";
import { familyOf } from "../../estimators/families.js";
import { Interval } from "../../numbers/interval.js";
import { Rational } from "../../numbers/rational.js";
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
  likelihoodFormat,
  OFFSET_BITS,
  resultsOf,
  totalFormat,
  unsigned,
  valueBits,
  weightFormat,
} from "./words.js";

/** The engine's own circuits. All are exact, on unsigned inputs: a signed word has its top bit flipped first. */
export interface Arithmetic {
  /** A log-likelihood and the largest, to their difference. */
  readonly gap: PipelinedCircuit;
  /** A weight and the values, to their products and then the weight again. */
  readonly products: PipelinedCircuit;
  /** A weight w, the count N and the total W, to N·w and N·w - W. */
  readonly shares: PipelinedCircuit;
  /** The offset and W, to what pipewright_particle_comb starts from, and -W. */
  readonly origins: PipelinedCircuit;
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

function sharesOf(engine: ParticleEngine): PipelinedCircuit {
  const [{ width }, { particles }] = [totalFormat(engine), engine];
  const builder = new ExactBuilder(engine.target, "scaled", "weight times the count of particles");
  const weight = builder.word("weight", weightFormat(engine).width);
  const share = builder.product(weight, builder.word("particles", bitsOf(particles), BigInt(particles), "port"));
  builder.output("share", share, unsigned(width));
  builder.output("excess", builder.subtract(share, builder.word("total", width, undefined, "port")), signed(width + 1));
  return builder.pipelined();
}

function originsOf(engine: ParticleEngine): PipelinedCircuit {
  const builder = new ExactBuilder(engine.target, "tooth", "the comb's first tooth");
  const offset = builder.word("offset", OFFSET_BITS, undefined, "port");
  const total = builder.word("total", totalFormat(engine).width, undefined, "port");
  const tooth = builder.shift(builder.product(offset, total), -OFFSET_BITS);
  const lead = builder.subtract(builder.constant(-1n), tooth);
  builder.output("lead", lead, signed(combBits(engine)));
  builder.output("trail", builder.subtract(lead, total), signed(combBits(engine)));
  builder.output("stride", builder.subtract(builder.constant(0n), total), signed(combBits(engine)));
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

/** Throws `ClockTooFast` where the engine cannot meet its target's clock. */
export function arithmeticOf(engine: ParticleEngine): Arithmetic {
  const known = built.get(engine);
  if (known) return known;
  requireSound(engine);
  requireClock(engine);
  const made = {
    gap: gapOf(engine),
    products: productsOf(engine),
    shares: sharesOf(engine),
    origins: originsOf(engine),
  };
  built.set(engine, made);
  return made;
}
