import type { ProblemParameter } from "../../kernel/formulas.js";
import { seededRandom } from "../../numbers/random.js";
import { clamped, Rational } from "../../numbers/rational.js";
import type { Scheme } from "./scheme.js";

export type ParameterSet = ReadonlyMap<string, number>;

/** The stated values first. Every second set after them is a corner of the box, where errors tend to be largest. */
export function parameterSets(parameters: readonly ProblemParameter[], seed: number, drawn = 11): ParameterSet[] {
  const random = seededRandom(seed);
  const draw = ({ low, high, choices, fraction }: ProblemParameter, isCorner: boolean) => {
    if (choices && low.compare(high) !== 0)
      return [...choices.values()][Math.floor(random() * choices.size)].toNumber();
    const share = isCorner ? Math.round(random()) : random();
    if (fraction === undefined) return low.toNumber() * (1 - share) + high.toNumber() * share;
    const [least, most] = [Number(low.ceil(fraction)), Number(high.floor(fraction))];
    return Math.round(least + share * (most - least)) * 2 ** -fraction;
  };
  const sets = [
    parameters.map(({ value }) => value.toNumber()),
    ...Array.from({ length: drawn }, (_, k) => parameters.map((parameter) => draw(parameter, k % 2 === 0))),
  ];
  const distinct = new Map(sets.map((values) => [values.join(), values]));
  return [...distinct.values()].map((values) => new Map(parameters.map(({ name }, k) => [name, values[k]])));
}

/** Exact and in range, the stated problem first. */
export const sampledProblems = ({ parameters }: Pick<Scheme, "parameters">): Map<string, Rational>[] => [
  new Map(parameters.map(({ name, value }) => [name, value])),
  ...parameterSets(parameters, 1).map(
    (set) =>
      new Map(
        parameters.map(({ name, low, high }) => {
          const value = Rational.fromNumber(set.get(name) ?? 0);
          return [name, clamped(value, low, high)];
        }),
      ),
  ),
];
