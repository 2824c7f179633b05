import type { Setting } from "./grid.js";
import { quantityOf } from "./quantity.js";

/** What a key does to a design. The first that matches holds, and any other key changes the problem. */
const ROLES = [
  ["problem", /(^|\.)(parameters|constants|counts|inputs|let|curves)\.|^reconfiguration\.(nodes|portfolio)$/],
  ["limit", /(^|\.)(error|tolerance|accuracy|relative|ulps|rms|resolution)$|outputs\.[^.]+\.mean$/],
  [
    "precision",
    /(^|\.)(wordlength|mantissa|exponent|formats|density)(\.|$)|outputs\.[^.]+\.fraction$|^bitstream\.length$/,
  ],
  ["work", /^size(\.value)?$|(^|\.)(repeat|paths|particles|steps|points|tail|tailReach|period|streams)$/],
  ["work", /^(length|width|dimensions|inputBits|parts|layers|state|needs\.(bits|samples)PerClock)$/],
  ["means", /^(budget|device|clock|platform|reconfiguration|bitstream)(\.|$)|^functions\.[^.]+\.cost(\.|$)/],
  ["means", /(^|\.)(arithmetic|rounding)$|^(name|seed|lanes|cores|interval|multipliers|optimise|specialise)$/],
  ["means", /^(generator|method|rule|money|parallel|order|form|units|taps|search|streamsPerLink|combination)$/],
] as const;

export const roleOf = (key: string): (typeof ROLES)[number][0] =>
  ROLES.find(([, pattern]) => pattern.test(key))?.[0] ?? "problem";

/** Points are compared only within a `group`. Less is better in each of `costs`. */
interface Standing {
  readonly group: string;
  readonly costs: readonly number[];
}

/**
 * A tighter limit or more work is worth having. A key that changes the problem in another way keeps its points apart.
 * A budget or a clock is only a means, and a precision counts through the errors that it gives.
 */
export function standingOf(setting: Setting, costs: readonly number[]): Standing {
  const [group, demands]: [string[], number[]] = [[], []];
  for (const [key, value] of setting) {
    const role = roleOf(key);
    const sign = role === "limit" ? 1 : role === "work" ? -1 : 0;
    const quantity = sign === 0 ? undefined : quantityOf(value);
    if (quantity) demands.push(sign * quantity.number);
    if (sign !== 0 || role === "problem") group.push(quantity ? `in ${quantity.unit}` : value);
  }
  return { group: JSON.stringify(group), costs: [...costs, ...demands] };
}

const dominates = (a: Standing, b: Standing) =>
  a.group === b.group &&
  a.costs.length === b.costs.length &&
  a.costs.every((cost, at) => cost <= b.costs[at]) &&
  a.costs.some((cost, at) => cost < b.costs[at]);

/** Whether no other is as good in everything and better in something. */
export const paretoMarks = (standings: readonly (Standing | undefined)[]): boolean[] =>
  standings.map((own) => own !== undefined && !standings.some((other) => other && dominates(other, own)));
