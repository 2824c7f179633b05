// Proves the periods that are too slow for the tests. It takes some minutes.
import { degreeOf, isIrreducible, isPrimitive, minimalPolynomial, weightOf } from "../dist/random/uniform/gf2.js";
import { periodPrimes } from "../dist/random/uniform/gf2-periods.js";
import { polynomialOf } from "../dist/random/uniform/lut-network.js";
import { PROVED_STATE_BITS } from "../dist/random/uniform/lut-sr.js";
import { expandTuple, TUPLES } from "../dist/random/uniform/lut-sr-tuples.js";
import { TWISTERS, twisterStream } from "../dist/random/uniform/twister.js";
import { table } from "./harness.js";

function twisterPolynomial(twister) {
  const words = new Uint32Array(64 * twister.words);
  twisterStream(twister, 5489n).fill(words);
  return minimalPolynomial(words.map((word) => word & 1));
}

export function lutSrBench() {
  const primes = new Map(PROVED_STATE_BITS.map((bits) => [bits, periodPrimes(bits)]));
  const row = (name, stateBits, polynomial) => {
    const isProvable = primes.has(stateBits);
    const holds = isProvable ? isPrimitive(polynomial, primes.get(stateBits)) : isIrreducible(polynomial);
    if (!holds || degreeOf(polynomial) !== stateBits) throw new Error(`${name} does not have its full period`);
    return [name, stateBits, weightOf(polynomial), isProvable ? "primitive" : "irreducible"];
  };
  return table(
    ["generator", "state bits", "weight", "proved"],
    [
      ...TUPLES.map((tuple) =>
        row(`lut-sr, ${tuple.outputBits} bits, ${tuple.taps} taps`, tuple.stateBits, polynomialOf(expandTuple(tuple))),
      ),
      ...TWISTERS.map((each) => row(each.name, 32 * each.words - each.lowBits, twisterPolynomial(each))),
    ],
  );
}
