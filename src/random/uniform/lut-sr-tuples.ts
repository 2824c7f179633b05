import type { Network } from "./lut-network.js";

/** The (n, r, t, k, s) of Thomas and Luk (2010). Only a few values of `selector` give the full period. */
export interface Tuple {
  readonly stateBits: number;
  readonly outputBits: number;
  readonly taps: number;
  readonly longestDelay: number;
  readonly selector: number;
}

/** Their table I: n, r, and s for 3, 4, 5 and 6 taps. */
const TABLE = [
  [1024, 32, 0x1a5eb, 0x1562cd6, 0x1c48, 0x2999b26],
  [1280, 40, 0xc51b5, 0x4ffa6a, 0x3453f, 0x171013],
  [1536, 48, 0x76010, 0xc2dc4a, 0x4b2be0, 0x811a15],
  [1788, 56, 0xa2aae, 0x23f5fd, 0x1dde4b, 0x129b8],
  [2048, 64, 0x5f81cb, 0x456881, 0xbfbaac, 0x21955e],
  [2556, 80, 0x755bac, 0x7454a5, 0x8a0c78, 0xcc7516],
  [3060, 96, 0x79e56, 0x9a7cd, 0x41a62, 0x1603e],
  [3540, 112, 0x78d9df, 0x7737bf, 0x870295, 0xb850c9],
  [3900, 128, 0x10023, 0x197bf8, 0xcc71, 0x14959e],
  [5064, 160, 0x42f017, 0x3d31e4, 0x43c621, 0x51249a],
  [5064, 192, 0x48a92, 0x439d3, 0x4637, 0x577ce],
  [6120, 224, 0x3e2834, 0x3ca4af, 0x401dfd, 0x42d8f2],
  [8033, 256, 0x437c26, 0x439995, 0x43664f, 0x427ba2],
  [11213, 384, 0xa6847, 0x92228, 0xa4afa, 0xafd67],
  [19937, 624, 0x209eb, 0x2e5fa, 0x2fffb, 0x25c7d],
];

export const TUPLES: readonly Tuple[] = TABLE.flatMap(([stateBits, outputBits, ...selectors]) =>
  selectors.map((selector, at) => ({ stateBits, outputBits, taps: 3 + at, longestDelay: 32, selector })),
);

/** The wiring that a tuple stands for. The order of the draws is the paper's, and fixes the result. */
export function expandTuple({ stateBits, outputBits, taps: rounds, longestDelay, selector }: Tuple): Network {
  if (stateBits < outputBits || stateBits > outputBits * (longestDelay + 1)) {
    throw new RangeError(`${outputBits} gates and their shift registers cannot hold ${stateBits} bits`);
  }
  let congruence = selector;
  const drawBelow = (limit: number) => {
    congruence = Math.imul(congruence, 1664525) + 1013904223;
    return (congruence >>> 16) % limit;
  };
  const shuffle = (items: number[]) => {
    for (let last = items.length - 1; last > 0; last--) {
      const other = drawBelow(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  };
  const ring = Array.from({ length: outputBits }, (_, gate) => (gate + 1) % outputBits);

  const delays = ring.map(() => 0);
  for (let spareBits = stateBits - outputBits; spareBits > 0; ) {
    const line = ring[drawBelow(outputBits)];
    // The printed listing lets a full register grow by one more, and then no tuple has the full period.
    if (delays[line] === longestDelay) continue;
    delays[line]++;
    spareBits--;
  }

  const taps = ring.map((line) => [line]);
  const dealt = [...ring];
  let entry = 0;
  for (let round = 1; round < rounds; round++) {
    for (const [gate, line] of shuffle(dealt).entries()) {
      if (!taps[gate].includes(line)) taps[gate].push(line);
      if (taps[gate].length < taps[entry].length) entry = gate;
    }
  }
  return { taps, delays, entry, outputs: shuffle([...ring]) };
}
