import { type FloatFormat, largestFinite } from "../../operators/float/format.js";
import type { SignalId } from "../signals.js";
import type { FloatGraph } from "./lower.js";

/**
 * The results that may overflow without harm, because only `exp` reads them, through negations and constant factors.
 * It gives 0 for minus infinity, just as for the value that a longer exponent would have held, so the proof may carry on
 * with that value. Towards plus infinity it finds that the `exp` overflows.
 */
export function harmlessOverflows({ signals, roles }: FloatGraph, format: FloatFormat): Set<SignalId> {
  const sizeOf = (id: SignalId): number | undefined => {
    const role = roles[id];
    return role.kind === "constant" ? role.value.enclosure.leastMagnitude : undefined;
  };
  // Only constants near 1 count, so that none has underflowed or overflowed itself.
  const factorOf = (user: SignalId, operand: SignalId): number => {
    const role = roles[user];
    if (role.kind !== "step") return 0;
    const { step } = role;
    if (step.op === "negate") return 1;
    if (step.op !== "multiply" && step.op !== "divide") return 0;
    const size = sizeOf(step.left === operand ? step.right : step.left) ?? 0;
    if (Math.max(size, 1 / size) > largestFinite(format) / 8) return 0;
    return step.op === "multiply" ? size : 1 / size;
  };
  // The least factor on any way to an `exp`, halved at each step to cover rounding; 0 where anything else reads it.
  const gains = signals.map(() => Infinity);
  for (const role of roles) if (role.kind === "past" || role.kind === "total") gains[role.source] = 0;
  const harmless = new Set<SignalId>();
  for (let id = signals.length - 1; id >= 0; id--) {
    const role = roles[id];
    if (role.kind === "step" && gains[id] * largestFinite(format) >= 2 ** format.exponent) harmless.add(id);
    const isExp = role.kind === "function" && role.name === "exp";
    for (const operand of signals[id].operands) {
      const gain = isExp ? 1 : harmless.has(id) ? (gains[id] * factorOf(id, operand)) / 2 : 0;
      gains[operand] = Math.min(gains[operand], gain);
    }
  }
  return harmless;
}
