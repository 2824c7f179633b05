import { SOBOL_DIMENSIONS, sobolDirections } from "../sequences/sobol.js";

const MOST_TRIES = 2000;

/** The rank over GF(2) of vectors given as words. */
function rankOf(vectors: readonly bigint[]): number {
  const basis: bigint[] = [];
  for (const vector of vectors) {
    const rest = basis.reduce((left, known) => ((left ^ known) < left ? left ^ known : left), vector);
    if (rest !== 0n) basis.push(rest);
  }
  return basis.length;
}

/** For sources that are linear in the index: how many of their bits, taken together, are independent. */
export function jointRank(columns: readonly (readonly bigint[])[], bits: readonly number[]): number {
  const joined = (columns[0] ?? []).map((_, place) =>
    columns.reduce((word, column, source) => (word << BigInt(bits[source])) | column[place], 0n),
  );
  return rankOf(joined);
}

const found = new Map<string, readonly number[] | undefined>();

/**
 * The first rising Sobol dimensions, from 1, whose top bits take every combination once in the first 2^(all bits)
 * points. Consecutive dimensions often fail, so it is a search.
 */
export function exactDimensions(bits: readonly number[]): readonly number[] | undefined {
  const indexBits = bits.reduce((sum, width) => sum + width, 0);
  let tries = 0;
  const extend = (chosen: number[], columns: bigint[][], rank: number): number[] | undefined => {
    if (chosen.length === bits.length) return chosen;
    const width = bits[chosen.length];
    for (let next = (chosen.at(-1) ?? 0) + 1; next <= SOBOL_DIMENSIONS && tries++ < MOST_TRIES; next++) {
      const more = [...columns, sobolDirections(next - 1, indexBits, width)];
      const all = jointRank(more, bits) === rank + width && extend([...chosen, next], more, rank + width);
      if (all) return all;
    }
    return undefined;
  };
  const key = bits.join();
  if (!found.has(key)) found.set(key, extend([], [], 0));
  return found.get(key);
}
