import { countedCycles, type StreamSchedule } from "./design.js";
import { jointRank } from "./dimensions.js";
import {
  commonDivisor,
  fullLength,
  MOST_MODELLED_CYCLES,
  periodsOf,
  type Source,
  scheduleProblem,
  sequenceValues,
  sourcesOf,
  sourceValues,
} from "./schedule.js";

export interface Exactness {
  readonly exact: boolean;
  /** How it was shown, or what fails. */
  readonly reason: string;
}

const inexact = (reason: string): Exactness => ({ exact: false, reason });

/**
 * Whether every combination of source values occurs equally often in the counted cycles. Streams from different sources
 * are then exactly independent. An input is still rounded by a narrower source, and means k / R at a period R.
 */
export function checkExact(schedule: StreamSchedule): Exactness {
  const problem = scheduleProblem(schedule);
  if (problem) return inexact(problem);
  const [full, counted] = [fullLength(schedule), countedCycles(schedule)];
  if (counted % full !== 0) return inexact(`${counted} cycles are no multiple of the ${full} combinations of values`);
  switch (schedule.method) {
    case "relatively-prime":
    case "rotation":
    case "clock-division":
    case "integrated-ld":
      return byPositions(sourcesOf(schedule));
    case "direct-ld":
    case "p2lsg":
      return byRank(schedule);
    case "lfsr":
      return byCounting(schedule);
  }
}

/** The positions take every combination in each full length, and each position has a value of its own. */
function byPositions(sources: readonly Source[]): Exactness {
  let round = 1;
  for (const [at, source] of sources.entries()) {
    const { period } = source.sequence;
    // How far the source moves while those before it go once through all their combinations.
    const stride = { free: round, rotated: round - 1, divided: 1 }[source.walk];
    if ((source.walk !== "free" && 2 ** source.roundBits !== round) || commonDivisor(stride, period) !== 1)
      return inexact(`source ${at + 1} keeps in step with those before it`);
    if (
      sequenceValues(source, period)
        .sort()
        .some((value, place) => value !== place)
    )
      return inexact(`source ${at + 1} repeats a value within its period`);
    round *= period;
  }
  return { exact: true, reason: "each source takes every value once, at every position of the others" };
}

/** Each aligned block of indices is a coset, which a linear map of full rank spreads evenly. */
function byRank(schedule: StreamSchedule): Exactness {
  const { bits, length, warmUp = 0 } = schedule;
  const blockBits = Math.log2(commonDivisor(length, commonDivisor(warmUp, 2 ** 30)));
  const columns = sourcesOf(schedule).map(({ sequence }) =>
    sequence.kind === "linear" ? sequence.columns.slice(0, blockBits) : [],
  );
  const [rank, needed] = [jointRank(columns, bits), bits.reduce((sum, width) => sum + width, 0)];
  return { exact: rank === needed, reason: `the sources' ${needed} bits have rank ${rank} over GF(2)` };
}

/** By brute force, for any method. */
export function byCounting(schedule: StreamSchedule): Exactness {
  const { length, warmUp = 0 } = schedule;
  if (length > MOST_MODELLED_CYCLES) return inexact("the stream is too long to check");
  const [periods, values, full] = [periodsOf(schedule), sourceValues(schedule), fullLength(schedule)];
  const share = countedCycles(schedule) / full;
  const uneven = inexact("some combinations of values occur more often than others");
  if (!Number.isInteger(share)) return uneven;
  const counts = new Uint32Array(full);
  for (let cycle = warmUp; cycle < length; cycle++) {
    if (++counts[values.reduce((code, column, at) => code * periods[at] + column[cycle], 0)] > share) return uneven;
  }
  return { exact: true, reason: "every combination of values was counted" };
}
