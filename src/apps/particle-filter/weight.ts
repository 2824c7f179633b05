import type { Target } from "../../estimators/device.js";
import { Algebra } from "../../kernel/algebra.js";
import type { Format } from "../../numbers/format.js";
import { greatest } from "../../numbers/integers.js";
import { Rational } from "../../numbers/rational.js";
import { convert } from "../../operators/convert.js";
import { MOST_WEIGHT_BITS } from "../../random/particles/particle-engine.js";
import { bitsOf } from "../../random/particles/words.js";
import { FormulaCompiler } from "./formula-compiler.js";
import { Wiring } from "./wiring.js";

const LEAST_FRACTION = 16;
/** The errors of all the weights together are this many bits below the largest weight, while the width allows. */
const GUARD_BITS = 8;
const [RELATIVE, WEIGHT] = ["relative", "weight"];

/** exp of a log-likelihood less the largest: exactly 1 for the best particle, so the weights never all vanish. */
export function compileWeight(logLikelihood: Format, particles: number, target: Target) {
  const fraction = Math.min(MOST_WEIGHT_BITS - 1, Math.max(LEAST_FRACTION, bitsOf(particles - 1) + GUARD_BITS));
  const limit = Rational.fixed(1n, fraction);
  const words = { min: 1n - (1n << BigInt(logLikelihood.width)), max: 0n };
  // Below this a weight is under a quarter of its last place.
  const least = greatest(words.min, Rational.fromNumber(-(fraction + 2) * Math.LN2).floor(logLikelihood.fraction));

  const algebra = new Algebra();
  const near = { name: "near", low: Rational.fixed(least, logLikelihood.fraction), high: Rational.ZERO };
  const inputs = new Map([[near.name, { ...near, fraction: logLikelihood.fraction }]]);
  const node = algebra.call("exp", algebra.input(near.name));
  const compiler = new FormulaCompiler(algebra, inputs, target, target.budget);
  const compiled = compiler.compile([{ name: WEIGHT, node, error: limit, fraction }], "auto");

  const wiring = new Wiring(
    new Map([[RELATIVE, { feed: { from: "relative" }, words, fraction: logLikelihood.fraction }]]),
  );
  const { builder } = wiring;
  const { net } = wiring.read(RELATIVE);
  const [zero, one, edge] = [0n, 1n << BigInt(fraction), least].map((word) => builder.constant(word));
  const isFar = builder.less(net, edge);
  wiring.define(near.name, { net: builder.mux(isFar, edge, net), fraction: logLikelihood.fraction });
  const [power] = compiled.build(wiring);
  builder.origin = { name: WEIGHT, description: "clamp" };
  const clamped = convert(builder, power.net, power.fraction - fraction, { min: 0n, max: 1n << BigInt(fraction) });
  const weight = builder.mux(builder.less(net, zero), builder.mux(isFar, zero, clamped), one);
  wiring.output(WEIGHT, { net: weight, fraction });
  const errorBound = Math.max(compiled.bounds[0], 2 ** -(fraction + 1));
  return { circuit: wiring.finish(target), errorBound, errorLimit: limit.toNumber() };
}
