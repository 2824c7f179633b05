import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { formatHolding } from "../../../src/numbers/format.js";
import { bitLength } from "../../../src/numbers/integers.js";
import { Interval } from "../../../src/numbers/interval.js";
import { preciseValue } from "../../../src/numbers/precise.js";
import { Rational } from "../../../src/numbers/rational.js";
import { operandWithin, wordsOf } from "../../../src/operators/operator.js";
import { functionOperator } from "../../../src/precision/functions/operator.js";
import { technologyOf } from "../../../src/precision/hardware.js";
import { artix } from "../../circuit/trial-circuits.js";

export const technology = technologyOf({ device: artix, clockHertz: 200e6 });

/** A range for each function that needs its range reduction. */
export const TYPICAL = [
  ["exp", -4000, 0],
  ["exp", -3, 2],
  ["log", 1e-4, 1],
  ["sqrt", 0, 66],
  ["cbrt", -8, 8],
  ["reciprocal", 1e-2, 1],
  ["reciprocal", -1000, -1],
  ["sin", -2e5, 2e5],
  ["cos", 0, 1.57],
  ["tan", -1.5, 1.56],
  ["atan", -100, 100],
  ["normcdf", -10, 10],
];

export function operatorOf(f, lo, hi, inFraction, fraction, { guard = 0, ...options } = {}) {
  const operand = operandWithin(new Interval(lo, hi), inFraction);
  const rounding = { fraction, innerFraction: fraction + guard, nearest: true };
  return { operand, operator: functionOperator(f, operand, rounding, { technology, dsp: false, ...options }) };
}

export function unitOf(f, lo, hi, inFraction, fraction, options = {}) {
  const { operand, operator } = operatorOf(f, lo, hi, inFraction, fraction, options);
  const [builder, words] = [new CircuitBuilder(), wordsOf(operand)];
  const y = operator.build(builder, [builder.input("x", words, formatHolding(words, inFraction))]);
  builder.output("y", y, formatHolding(builder.range(y), fraction));
  const circuit = builder.finish();
  const model = compileModel(circuit, { checked: true });
  return { f, operand, operator, words, circuit, at: (word) => Rational.fixed(model([word])[0], fraction) };
}

export function everyWord({ min, max }) {
  return Array.from({ length: Number(max - min) + 1 }, (_, k) => min + BigInt(k));
}

/** The ends, words at every scale of distance from them and from zero, powers of two, and the interior. */
export function sampledWords({ min, max }, random, count) {
  const width = bitLength(max - min);
  const draw = (k) => {
    const bits = Array.from({ length: 8 }, () => BigInt(Math.floor(random() * 2 ** 30)));
    const any = bits.reduce((word, part) => (word << 30n) | part) % (max - min + 1n);
    const scale = BigInt(Math.floor(random() * width));
    const [near, sign] = [any >> scale, random() < 0.5 ? 1n : -1n];
    return [min + any, min + near, max - near, sign * near, sign * ((1n << scale) - (any & 1n))][k % 5];
  };
  const drawn = Array.from({ length: count }, (_, k) => draw(k));
  return [min, max, 0n, -1n, 1n, ...drawn].filter((word) => min <= word && word <= max);
}

/** The largest error, as a share of what the contract allows. */
export function worstShare({ f, operand, operator, at }, words) {
  return words.reduce((worst, word) => {
    const x = Rational.fixed(f === "sqrt" && word < 0n ? 0n : word, operand.fraction);
    const error = at(word)
      .subtract(preciseValue(f, x, Math.max(0, operator.innerFraction) + 70).value)
      .abs();
    return Math.max(worst, error.toNumber() / operator.error.hi);
  }, 0);
}
