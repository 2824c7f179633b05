import { CircuitBuilder } from "../../../src/circuit/builder.js";
import { compileModel } from "../../../src/circuit/simulator.js";
import { normalTail } from "../../../src/numbers/distributions.js";
import { seededRandom } from "../../../src/numbers/random.js";
import { chiSquareTest } from "../../../src/numbers/statistics.js";
import { valuesOf } from "../../../src/random/values.js";

/** A model, which checks every claimed range, of `build` on unsigned words of these widths. */
export function checkedModel(widths, build) {
  const builder = new CircuitBuilder();
  const inputs = widths.map((width, k) =>
    builder.input(`u${k}`, { min: 0n, max: (1n << BigInt(width)) - 1n }, { width, signed: false, fraction: 0 }),
  );
  build(builder, ...inputs).forEach((net, k) => {
    builder.output(`x${k}`, net, { width: 40, signed: true, fraction: 0 });
  });
  return compileModel(builder.finish(), { checked: true });
}

export function randomWords(seed) {
  const random = seededRandom(seed);
  return (bits) => {
    let word = 0n;
    for (let filled = 0; filled < bits; filled += 16) word = (word << 16n) | BigInt(Math.floor(random() * 65536));
    return BigInt.asUintN(bits, word);
  };
}

/** sqrt(-2 log(word / 2^bits)), accurate near both ends. */
export function exactRadius(word, bits) {
  const rest = (1n << BigInt(bits)) - word;
  return Math.sqrt(-2 * (word < rest ? Math.log(Number(word) / 2 ** bits) : Math.log1p(-Number(rest) / 2 ** bits)));
}

/** The p-value of chi-square on the signed values whose size lies in a band, in bins that end half-way between outputs. */
export function bandPValue(generator, from, to, count) {
  const [step, bins] = [2 ** -generator.format.fraction, 24];
  const width = Math.floor((to - from) / bins / step) * step;
  const start = from + step / 2;
  const counts = new Array(2 * bins).fill(0);
  for (const value of valuesOf(generator, generator.tailStream(generator.seedWord(5n, 0), start), count)) {
    if (Math.abs(value) < start) throw new Error(`${value} is short of the band`);
    const bin = Math.floor((Math.abs(value) - start) / width);
    if (bin < bins) counts[2 * bin + Number(value < 0)]++;
  }
  const beyond = (bin) => normalTail(start + bin * width);
  const scale = counts.reduce((a, b) => a + b) / (2 * (beyond(0) - beyond(bins)));
  const expected = counts.map((_, at) => scale * (beyond(at >> 1) - beyond((at >> 1) + 1)));
  return chiSquareTest(counts, expected).pValue;
}
