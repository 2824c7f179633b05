import type { Setting } from "./grid.js";
import { quantityOf } from "./quantity.js";

const LIMIT = /(^|\.)(error|tolerance|accuracy|mse)(\.|$)/;
const WORK = /^size(\.value)?$|(^|\.)(repeat|paths|particles|steps|points|tail|tailReach|period|varianceKept)$/;
const PROBLEM = /(^|\.)(parameters|constants|counts|inputs|outputs|let|range|grid)(\.|$)/;

export const isErrorLimit = (key: string): boolean => LIMIT.test(key);

/** Points are compared only within a `group`. Less is better in each of `costs`. */
export interface Standing {
  readonly group: string;
  readonly costs: readonly number[];
}

/**
 * A tighter limit or more work is worth having. A key that changes the problem in another way keeps its points apart.
 * Any other key, such as a budget or a clock, is only a means.
 */
export function standingOf(setting: Setting, costs: readonly number[]): Standing {
  const [group, demands]: [string[], number[]] = [[], []];
  for (const [key, value] of setting) {
    const sign = LIMIT.test(key) ? 1 : WORK.test(key) ? -1 : 0;
    const quantity = sign === 0 ? undefined : quantityOf(value);
    if (quantity) demands.push(sign * quantity.number);
    if (sign !== 0 || PROBLEM.test(key)) group.push(quantity ? `in ${quantity.unit}` : value);
  }
  return { group: JSON.stringify(group), costs: [...costs, ...demands] };
}

const dominates = (a: Standing, b: Standing) =>
  a.group === b.group &&
  a.costs.every((cost, at) => cost <= b.costs[at]) &&
  a.costs.some((cost, at) => cost < b.costs[at]);

/** Whether no other is as good in everything and better in something. */
export const paretoMarks = (standings: readonly (Standing | undefined)[]): boolean[] =>
  standings.map((own) => own !== undefined && !standings.some((other) => other && dominates(other, own)));
