import { type Dependence, findDependences } from "./dependences.js";
import type { Call, Window } from "./program.js";

/** Calls that can be active together, in program order. */
export interface Level {
  readonly alap: number;
  readonly atap: number;
  readonly calls: readonly Call[];
}

/** Equation 4 of Niu et al. (2015), but zero for a pointwise function, as their Algorithm 2 needs. */
export function idleCycles([min, max]: Window): number {
  return min === 0 && max === 0 ? 0 : max - Math.min(min, 0) + 1;
}

/** A call with a window waits until its producers have finished; any other dependence allows the same pass. */
const passesBetween = ({ kind }: Dependence, idle: number) => (kind === "flow" && idle > 0 ? 1 : 0);

function alapLevels(dependences: readonly Dependence[][], idle: readonly number[]): number[] {
  const passesAfter = idle.map(() => 0);
  for (let call = idle.length - 1; call >= 0; call--) {
    for (const dependence of dependences[call]) {
      const passes = passesAfter[call] + passesBetween(dependence, idle[call]);
      passesAfter[dependence.on] = Math.max(passesAfter[dependence.on], passes);
    }
  }
  const last = passesAfter.reduce((a, b) => Math.max(a, b), 0);
  return passesAfter.map((passes) => last - passes);
}

/**
 * Groups a straight run of calls, in an order that respects every dependence. A pointwise call joins its latest
 * producer, so chains fuse. Any other call joins those with its ALAP level and its idle cycles (the ATAP level).
 */
export function assignLevels(calls: readonly Call[], windowOf: (name: string) => Window): Level[] {
  const dependences = findDependences(calls);
  const idle = calls.map((call) => idleCycles(windowOf(call.function)));
  const alap = alapLevels(dependences, idle);
  const levels: { alap: number; atap: number; calls: Call[] }[] = [];
  const placed: number[] = [];
  for (const call of [...calls.keys()].sort((a, b) => alap[a] - alap[b])) {
    const earliest = dependences[call].reduce(
      (latest, dependence) => Math.max(latest, placed[dependence.on] + passesBetween(dependence, idle[call])),
      0,
    );
    const fuses = dependences[call].some(({ kind, on }) => kind === "flow" && placed[on] === earliest);
    const joins = fuses
      ? earliest
      : levels.findIndex((level, at) => at >= earliest && level.alap === alap[call] && level.atap === idle[call]);
    placed[call] = joins >= 0 ? joins : levels.push({ alap: alap[call], atap: idle[call], calls: [] }) - 1;
  }
  for (const [index, call] of calls.entries()) levels[placed[index]].calls.push(call);
  return levels;
}
