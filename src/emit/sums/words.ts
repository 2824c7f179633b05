import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import { capacityOf, formatHolding } from "../../numbers/format.js";
import type { Word } from "../../precision/host/task.js";
import type { SumEngine, SumRule } from "./sum-engine.js";

export const sentWords = ({ integrand, recursion }: SumEngine): Word[] => [
  ...(recursion ? [recursion.values, recursion.dates] : []),
  ...integrand.scalars,
];

export const receivedWords = ({ sums, recursion }: SumEngine): Word[] => [
  ...sums,
  ...(recursion ? [recursion.alarm] : []),
];

/** The beats of one problem. */
export const beatsIn = ({ density, recursion }: SumEngine): number =>
  recursion ? Math.max(density + 1, recursion.mostDates) : 1;

/** The sum of the weights of all points, over this many axes. */
export const totalWeight = (rule: SumRule, density: number, axes: number): bigint =>
  rule === "sobol" ? BigInt(density) : BigInt((rule === "simpson" ? 3 : 2) * density) ** BigInt(axes);

/** A word for each output of the integrand that holds the weighted sum of any terms that its port can give. */
export function sumWords(
  rule: SumRule,
  density: number,
  axes: number,
  isRecursion: boolean,
  { circuit }: PipelinedCircuit,
): Word[] {
  const weight = totalWeight(rule, density, isRecursion ? 1 : axes);
  return circuit.outputs.map(({ name, format }) => {
    const { min, max } = capacityOf(format);
    return { port: name, format: formatHolding({ min: min * weight, max: max * weight }, format.fraction) };
  });
}
