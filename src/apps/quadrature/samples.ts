import { evaluateInDoubles } from "../../kernel/doubles.js";
import { countName, itemName, type ProblemParameter, scalarParameters } from "../../kernel/formulas.js";
import { seededRandom } from "../../numbers/random.js";
import { Rational } from "../../numbers/rational.js";
import { invalid } from "../../spec/diagnostic.js";
import type { Sample } from "./integral.js";
import { type SampleWindow, USUAL_SAMPLES } from "./read-samples.js";
import type { QuadratureSpec } from "./schema.js";

type Sampled = Pick<QuadratureSpec, "integral" | "samples" | "seed" | "windows">;

const LEAST_ROWS_TO_HALVE = 20;
const CORNERS = 8;
/** Of the width that is drawn from. Fewer would put a jump on a grid's points by more than chance. */
const DIGITS = 5;
/** A list's items lie in a band of this share of the width. Independent items would never be all low or all high. */
const LIST_SPREAD = 0.3;

/**
 * Round 0 is the search's set. Later rounds are fresh sets for confirmation, twice as large. A file of 20 rows or more
 * gives alternate rows to rounds 0 and 1, and a shorter one all its rows to round 0. Every other round is drawn.
 */
export function drawSamples(spec: Sampled, round: number): Sample[] {
  const { samples, integral } = spec;
  if (integral.parameters.length === 0) return [new Map()];
  if ("count" in samples) return latinHypercube(spec, round, samples.count * (round === 0 ? 1 : 2));
  const { rows } = samples;
  if (rows.length >= LEAST_ROWS_TO_HALVE && round < 2) return rows.filter((_, row) => row % 2 === round);
  return round === 0 ? [...rows] : latinHypercube(spec, round, 2 * USUAL_SAMPLES);
}

/** Problems with every parameter at an end of where it is drawn, which samples seldom come near. None for a file's. */
export function drawCorners(spec: Sampled): Sample[] {
  if (!("count" in spec.samples) || spec.integral.parameters.length === 0) return [];
  return latinHypercube(spec, 2, CORNERS, (share) => (share < 0.5 ? 0 : 1 - 2 ** -30));
}

/** The problem that the spec's `value`s state. */
export const statedSample = (parameters: readonly ProblemParameter[]): Sample =>
  new Map(scalarParameters(parameters).map(({ name, value }) => [name, value]));

export const sampleInDoubles = (sample: Sample): Map<string, number> =>
  new Map([...sample].map(([name, value]) => [name, value.toNumber()]));

/** Each parameter falls once into each of `count` equal strata (McKay, Beckman and Conover, 1979). */
function latinHypercube(
  { integral, seed, windows }: Sampled,
  round: number,
  count: number,
  moved = (share: number) => share,
): Sample[] {
  const seeds = seededRandom(seed);
  for (let skipped = 0; skipped < round; skipped++) seeds();
  const random = seededRandom(Math.floor(seeds() * 2 ** 32));
  const shares = () =>
    Array.from({ length: count }, (_, stratum) => ({ share: (stratum + random()) / count, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ share }) => moved(share));

  const samples = Array.from({ length: count }, () => new Map<string, Rational>());
  for (const parameter of integral.parameters) {
    const { name, list } = parameter;
    const spans = spansOf(parameter, windows.get(name), samples);
    if (!list) {
      for (const [k, share] of shares().entries()) samples[k].set(name, valueAt(share, spans[k], parameter));
      continue;
    }
    const lengths = shares().map((share) => list.least + Math.floor(share * (list.most - list.least + 1)));
    for (const [k, length] of lengths.entries()) samples[k].set(countName(name), Rational.fromNumber(length));
    for (const [k, level] of shares().entries()) {
      const items = Array.from({ length: lengths[k] }, () => valueAt(near(level, random()), spans[k], parameter));
      for (let item = 0; item < list.most; item++)
        samples[k].set(itemName(name, item), items[Math.min(item, items.length - 1)]);
    }
  }
  return samples;
}

/** Reflected at 0 and 1, which keeps it uniform. */
function near(level: number, share: number): number {
  const moved = Math.abs(level + (share - 0.5) * LIST_SPREAD);
  return moved < 1 ? moved : 2 - moved;
}

/** For each sample, the part of the range to draw from. */
function spansOf(
  { name, low, high }: ProblemParameter,
  window: SampleWindow | undefined,
  samples: readonly Sample[],
): number[][] {
  const [least, most] = [low.toNumber(), high.toNumber()];
  if (!window) return samples.map(() => [least, most]);
  const evaluate = evaluateInDoubles(window.formulas.nodes, window.roots);
  return samples.map((sample) => {
    const [from, to] = evaluate((leaf) => (leaf.op === "parameter" && sample.get(leaf.name)?.toNumber()) || 0);
    if (from <= to) return [from, to].map((end) => Math.min(Math.max(end, least), most));
    const drawn = [...sampleInDoubles(sample)].map((entry) => entry.join(" = ")).join(", ");
    throw invalid(`the \`sample\` of \`${name}\` is [${from}, ${to}] where ${drawn}`, {
      span: window.span,
      help: "write two numbers, the lower first, for all values of the parameters that it reads",
    });
  });
}

function valueAt(
  share: number,
  [from, to]: readonly number[],
  { low, high, choices, fraction }: ProblemParameter,
): Rational {
  if (choices) return [...choices.values()][Math.floor(share * choices.size)];
  if (fraction !== undefined) {
    const [least, most] = [low.ceil(fraction), high.floor(fraction)];
    const [first, last] = [Math.ceil(from * 2 ** fraction), Math.floor(to * 2 ** fraction)];
    const word = BigInt(Math.floor(first + share * (last - first + 1)));
    return Rational.fixed(word < least ? least : word > most ? most : word, fraction);
  }
  const width = to - from || high.subtract(low).toNumber();
  const step = Rational.of(10n).power(Math.ceil(Math.log10(width)) - DIGITS);
  const value = Rational.of(
    Rational.fromNumber(from + share * (to - from))
      .divide(step)
      .round(),
  ).multiply(step);
  return value.compare(low) < 0 ? low : value.compare(high) > 0 ? high : value;
}
