import type { Target } from "../../estimators/device.js";
import type { GeneratorKind, Needs } from "../generator.js";
import type { Source } from "../source.js";
import { pcg32 } from "./pcg.js";
import { type Recurrence, recurrenceSource } from "./small-words.js";
import { LFSR113, LFSR258, TAUS88 } from "./tausworthe.js";
import { XORSHIFT32, XORSHIFT64, XORSHIFT128, XORSHIFT128_PLUS } from "./xorshift.js";

/** Whether one stream of a generator is wide, long and non-linear enough. */
export const meetsNeeds = (needs: Needs, bitsPerClock: number, periodLog2: number, hasLinearBit = false): boolean =>
  bitsPerClock >= (needs.bitsPerClock ?? 0) &&
  periodLog2 >= (needs.periodLog2 ?? 0) &&
  !(needs.isNonLinear && hasLinearBit);

function fixedKind(
  { name, bits, periodLog2, isLinear }: Pick<Recurrence, "name" | "bits" | "periodLog2" | "isLinear">,
  sourceFor: (target: Target) => Source,
  notes: readonly string[],
): GeneratorKind {
  return {
    name,
    distribution: "uniform",
    settings: {},
    build: (_, target) => ({
      ...sourceFor(target),
      settings: {},
      streams: 1,
      periodLog2: { value: periodLog2, basis: "proved" },
      isLinear,
      notes,
    }),
    candidates: (needs) => (meetsNeeds(needs, bits, periodLog2, isLinear) ? [{}] : []),
  };
}

const recurrenceKind = (recurrence: Recurrence, ...notes: string[]) =>
  fixedKind(recurrence, (target) => recurrenceSource(recurrence, target), notes);

export const SMALL_GENERATORS: readonly GeneratorKind[] = [
  recurrenceKind(TAUS88),
  recurrenceKind(LFSR113),
  recurrenceKind(LFSR258),
  recurrenceKind(
    XORSHIFT32,
    "It repeats after 2^32 - 1 values, which is seconds, and all lanes lie on that one cycle.",
  ),
  recurrenceKind(XORSHIFT64),
  recurrenceKind(XORSHIFT128),
  recurrenceKind(XORSHIFT128_PLUS, "Its lowest bit is linear, and fails tests of linear complexity."),
  fixedKind({ name: "pcg32", bits: 32, periodLog2: 64, isLinear: false }, pcg32, []),
];
