import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { Rational } from "../../../src/numbers/rational.js";
import { floatInput, floatOutput } from "../../../src/operators/float/nets.js";

export const technology = { dspWidths: [25, 18], addersPerStage: 2, lutMultiplierWidth: 8 };
export const SINGLE = { mantissa: 24, exponent: 8 };
export const DOUBLE = { mantissa: 53, exponent: 11 };

/** A circuit with float ports, from a function that gives its one result. */
export function circuitOf(format, arity, build) {
  const builder = new CircuitBuilder();
  const inputs = Array.from({ length: arity }, (_, k) => floatInput(builder, `in${k}`, format));
  floatOutput(builder, "out", build(builder, ...inputs));
  return builder.finish();
}

export const checkedModel = (format, arity, build) => compileModel(circuitOf(format, arity, build), { checked: true });

export const everyWord = ({ mantissa, exponent }) =>
  Array.from({ length: 2 ** (mantissa + exponent) }, (_, word) => BigInt(word));

/** What a word means, from the definition of the format. */
export function meaning({ mantissa, exponent }, word) {
  const hidden = 2n ** BigInt(mantissa - 1);
  const biased = Number((word / hidden) % 2n ** BigInt(exponent));
  const sign = word >> BigInt(mantissa + exponent - 1) ? -1 : 1;
  if (biased === 0) return sign * 0;
  if (biased === 2 ** exponent - 1) return word % hidden === 0n ? sign * Infinity : Number.NaN;
  return ((sign * Number(hidden + (word % hidden))) / Number(hidden)) * twoTo(biased + 1 - 2 ** (exponent - 1));
}

export const twoTo = (power) => (power < 0 ? 1 / Number(1n << BigInt(-power)) : Number(1n << BigInt(power)));

/**
 * Rounds by search among the positive numbers of a small format, and one more at each end for underflow and overflow.
 * `compare(t)` is the sign of the exact magnitude less t.
 */
export function searchRounder(format) {
  const hidden = 2 ** (format.mantissa - 1);
  const top = (2 ** format.exponent - 1) * hidden;
  const at = (word) =>
    Rational.fixed(
      BigInt(hidden + (word % hidden)),
      format.mantissa - 2 - Math.floor(word / hidden) + 2 ** (format.exponent - 1),
    );
  const midpoints = Array.from({ length: top }, (_, word) =>
    at(word)
      .add(at(word + 1))
      .multiply(Rational.of(1n, 2n)),
  );
  return (compare) => {
    let [low, high] = [hidden - 1, top];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((compare(midpoints[middle]) || (middle % 2 ? 1 : -1)) > 0) low = middle + 1;
      else high = middle;
    }
    return low < hidden ? 0 : meaning(format, BigInt(low));
  };
}

export function randomBits(random, bits) {
  let word = 0n;
  for (let made = 0; made < bits; made += 16) word = (word << 16n) | BigInt(Math.floor(random() * 65536));
  return BigInt.asUintN(bits, word);
}

/** Words rich in special values, extreme exponents, near cancellations and long runs of equal bits. */
export function awkwardWord(random, { mantissa, exponent }) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const [top, ones] = [2 ** exponent - 1, 2n ** BigInt(mantissa - 1) - 1n];
  const near = (centre, reach) => Math.max(0, Math.min(top, Math.floor(centre + (2 * random() - 1) * reach)));
  const centre = top / 2;
  const biased = pick([
    near(centre, 2),
    near(centre, 2),
    near(centre, 2),
    near(centre, mantissa),
    near(centre, centre),
    near(1, 3),
    near(top, 3),
    near(top / 4, 2),
  ]);
  const place = () => BigInt(Math.floor(random() * mantissa));
  const [dense, sparse] = [randomBits(random, mantissa - 1), (1n << place()) | (1n << place())];
  const fraction = pick([dense, dense, dense, dense << place(), dense >> place(), sparse, ~sparse, 0n, ones]) & ones;
  return (BigInt(biased + (random() < 0.4 ? top + 1 : 0)) << BigInt(mantissa - 1)) | fraction;
}

/** The first few cases in which two functions differ, signed zeros and NaN told apart. */
export function mismatches(cases, got, wanted) {
  const found = [];
  for (const item of cases) {
    const [actual, expected] = [got(item), wanted(item)];
    if (!Object.is(actual, expected) && found.push({ item, actual, expected }) === 3) break;
  }
  return found;
}
