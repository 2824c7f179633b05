/* JavaScript that remembers what a function wrote. Keys are compared whole, so a collision only costs time. */

interface Memo {
  /** Of the function that is made, and of the one that it spares. */
  readonly name: string;
  readonly work: string;
  /** Doubles, each with the count of values that it can take. */
  readonly key: readonly { readonly place: string; readonly values: number }[];
  /** The places that `work` writes. */
  readonly results: readonly string[];
  /** A positive number that changes with whatever else `work` reads. */
  readonly epoch: string;
  /** With fewer hits than this, the table costs more than it saves. */
  readonly leastHitRate: number;
}

const MOST_WORDS = 2 ** 20;
/** The hit rate is judged over a trial of this many calls, and a table that fails rests for many times as long. */
const TRIAL_CALLS = 2 ** 14;
const REST_CALLS = 8 * TRIAL_CALLS;

export function memoSource({ name, work, key, results, epoch, leastHitRate }: Memo): string {
  const stride = 1 + key.length + results.length;
  const keyBits = Math.ceil(Math.log2(key.reduce((count, { values }) => count * values, 1)));
  const bits = Math.max(1, Math.min(keyBits, Math.floor(Math.log2(MOST_WORDS / stride))));
  // Neighbouring keys stay neighbours where every key has a slot of its own.
  const mixed = key.reduce(
    (hash, { values }, k) => `(Math.imul(${hash}, ${keyBits <= bits ? values : 0x2c1b3c6d}) + (k${k} | 0) | 0)`,
    "0",
  );
  const slot = keyBits <= bits ? `${mixed} & ${2 ** bits - 1}` : `Math.imul(${mixed}, 0x9e3779b1) >>> ${32 - bits}`;
  const tags = [epoch, ...key.map((_, k) => `k${k}`)];
  const [table, counts] = [`${name}Table`, `${name}Counts`];
  const entry = (word: number) => `${table}[at + ${word}]`;
  return `const ${table} = new Float64Array(${stride * 2 ** bits}), ${counts} = new Int32Array(2);
    const ${name} = () => {
      const calls = ++${counts}[0];
      if (calls <= 0) return ${work}();
      if (calls === ${TRIAL_CALLS}) {
        ${counts}[0] = ${counts}[1] > ${Math.floor(TRIAL_CALLS * (1 - leastHitRate))} ? ${-REST_CALLS} : 0;
        ${counts}[1] = 0;
      }
      ${key.map(({ place }, k) => `const k${k} = ${place};`).join(" ")}
      const at = (${slot}) * ${stride};
      if (${tags.map((tag, k) => `${entry(k)} === ${tag}`).join(" && ")}) {
        ${results.map((place, k) => `${place} = ${entry(tags.length + k)};`).join(" ")}
        return;
      }
      ${counts}[1]++;
      ${work}();
      ${[...tags, ...results].map((word, k) => `${entry(k)} = ${word};`).join(" ")}
    };`;
}
