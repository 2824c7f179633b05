import { infeasible, invalid } from "../../spec/diagnostic.js";
import { degreeOf, isPrimitive } from "./gf2.js";
import { periodPrimes } from "./gf2-periods.js";
import { type Network, polynomialOf } from "./lut-network.js";
import { expandTuple } from "./lut-sr-tuples.js";

/** Sizes k at which the primes of 2^k - 1 are at hand, so that a period can be proved. */
export const SEARCH_SIZES: readonly number[] = [
  ...Array.from({ length: 121 }, (_, at) => 8 + at),
  ...[144, 160, 192, 224, 256, 512],
];

const MOST_TRIES = 200_000;

/** The first matrix, from a selector up, that has the full period and two taps or more in each row. */
export function searchMatrix(size: number, taps: number, from: number): { network: Network; selector: number } {
  const primes = SEARCH_SIZES.includes(size) ? periodPrimes(size) : undefined;
  if (!primes) {
    throw invalid(`there is no search for a matrix of ${size} bits, only for sizes whose period it can prove`, {
      help: `use 8 to 128 bits, or ${SEARCH_SIZES.filter((each) => each > 128).join(", ")}`,
    });
  }
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const selector = (from + tries) >>> 0;
    const network = expandTuple({ stateBits: size, outputBits: size, taps, longestDelay: 0, selector });
    // Where every row has an even count of taps, or every row an odd one, the state of all ones is not on a long cycle.
    const parities = new Set(network.taps.map((row) => row.length % 2));
    if (parities.size === 1 || network.taps.some((row) => row.length < 2)) continue;
    const polynomial = polynomialOf(network);
    if (degreeOf(polynomial) === size && isPrimitive(polynomial, primes)) return { network, selector };
  }
  throw infeasible(`none of ${MOST_TRIES} matrices of ${size} bits and ${taps} taps has the full period`, {
    help: "change the size or the taps",
  });
}

/**
 * How far a matrix is from the best equidistribution, for values made of the given state bits, the most significant
 * first. At each resolution l, the gap is floor(k / l) less the most dimensions in which l bits are equidistributed.
 */
export function dimensionGaps({ taps }: Network, bits: readonly number[]): { largest: number; sum: number } {
  // Each state bit at each time, as a sum of the first state's bits.
  const times = [taps.map((_, bit) => 1n << BigInt(bit))];
  for (let time = 1; time < taps.length; time++) {
    times.push(taps.map((row) => row.reduce((sum, tap) => sum ^ times[time - 1][tap], 0n)));
  }
  const gaps = bits.map((_, last) => {
    const basis: { pivot: bigint; row: bigint }[] = [];
    const isIndependent = (sum: bigint) => {
      const rest = basis.reduce((left, { pivot, row }) => (left & pivot ? left ^ row : left), sum);
      basis.push({ pivot: rest & -rest, row: rest });
      return rest !== 0n;
    };
    const [best, leading] = [Math.floor(taps.length / (last + 1)), bits.slice(0, last + 1)];
    const failure = times.slice(0, best).findIndex((state) => !leading.every((bit) => isIndependent(state[bit])));
    return failure < 0 ? 0 : best - failure;
  });
  return { largest: Math.max(...gaps), sum: gaps.reduce((sum, gap) => sum + gap, 0) };
}
