import { constantThreshold } from "../../operators/bitstream/comparator.js";
import type { StreamNode } from "../../operators/bitstream/design.js";
import { bitReaders, type SourceRun } from "./discrepancy.js";
import type { StreamTap } from "./frames.js";
import type { StreamWiring } from "./sources.js";
import { degreeIn, isMonotoneIn, movementOf } from "./term-bounds.js";
import { evaluator, type Term, tapsOf } from "./terms.js";

/*
 * In one cycle, the output changes only where an input's level passes the number that it is compared with. Those
 * changes go into a histogram over the inputs, whose running sums are the counts of ones for all inputs at once.
 */

const MOST_TAPS = 4;
const MOST_COMPARATORS = 16;
const MOST_CORNERS = 2 ** 22;
/** The grids that are tried in turn, in points. */
const GRID_POINTS = [2 ** 14, 2 ** 20, 2 ** 23, 2 ** 26];
/** Held at once, or given an exact value. Along an axis where that is a straight line, only the ends need one. */
const MOST_CELLS = 2 ** 20;

/** The worst error at the points of a grid, and the most that any input between them can add. */
interface GridError {
  readonly seen: number;
  readonly slack: number;
}

interface Axis {
  readonly tap: number;
  /** For each of its comparators: its bit in a mask, and by cycle the least level that makes it one. */
  readonly comparators: readonly { readonly bit: number; readonly onFrom: Float64Array }[];
}

/** Tries finer grids until one settles whether the term is within `limit`. Nothing for a term of too many inputs. */
export function gridError(
  term: Term,
  wiring: StreamWiring,
  taps: readonly StreamTap[],
  sources: readonly SourceRun[],
  limit: number,
): GridError | undefined {
  const compared = wiring.nodes.filter((node) => node.op === "input" || node.op === "constant");
  const read = inAxisOrder(term, taps);
  if (read.length === 0 || read.length > MOST_TAPS || compared.length > MOST_COMPARATORS) return undefined;
  const { length } = sources[0].values;
  const usersOf = (tap: number) => compared.filter((node) => node.op === "input" && node.input === tap);
  if (read.reduce((all, tap) => all * (usersOf(tap).length + 1), length) > MOST_CORNERS) return undefined;
  const axes = read.map((tap): Axis => {
    const comparators = usersOf(tap).map((node) => {
      const { values, bits } = sources[node.source];
      const scale = 2 ** (taps[tap].bits - bits);
      return {
        bit: 1 << compared.indexOf(node),
        onFrom: Float64Array.from(values, (at) => Math.floor(at * scale) + 1),
      };
    });
    return { tap, comparators };
  });
  const [isStraight, outputOf] = [degreeIn(term, read[0]) === 1, truthTable(term, wiring, compared)];
  const constants = new Int32Array(length);
  for (const [at, node] of compared.entries()) {
    if (node.op !== "constant") continue;
    const { values, period } = sources[node.source];
    const threshold = constantThreshold(node.value, period);
    for (let cycle = 0; cycle < length; cycle++) if (values[cycle] < threshold) constants[cycle] |= 1 << at;
  }

  const grids = GRID_POINTS.map((points) => gridOf(read, taps, points)).filter(
    (grid) => Math.max(sizeOf(isStraight ? grid.slice(1) : grid), sizeOf(grid.slice(0, -1))) <= MOST_CELLS,
  );
  const slackOf = (grid: readonly number[][]) =>
    axes.reduce((sum, axis, at) => sum + slackAlong(term, taps, axis, grid[at]), 0);
  const leastSlack = slackOf(grids[grids.length - 1]);
  let found: GridError | undefined;
  for (const grid of grids) {
    const changes = changesOn(grid, axes, constants, outputOf);
    found = { seen: worstOn(grid, changes, exactOn(term, taps, read, grid, isStraight), length), slack: slackOf(grid) };
    const isClose = found.slack <= found.seen / 4 || sizeOf(grid) > GRID_POINTS[1];
    if (found.slack === 0 || found.seen + leastSlack > limit || (found.seen + found.slack <= limit && isClose)) break;
  }
  return found;
}

const stepsOf = ({ levels: [low, high], step }: StreamTap) => (high - low) / step;

/** The first is the longest in which the term is straight, if there is one, and the last is the longest of the rest. */
function inAxisOrder(term: Term, taps: readonly StreamTap[]): number[] {
  const rising = tapsOf(term).toSorted((a, b) => stepsOf(taps[a]) - stepsOf(taps[b]));
  const straight = rising.filter((tap) => degreeIn(term, tap) === 1).slice(-1);
  return [...new Set([...straight, ...rising])];
}

const sizeOf = (grid: readonly (readonly number[])[]) => grid.reduce((all, { length }) => all * length, 1);

/** The output for each mask of the comparators' bits. */
function truthTable(term: Term, wiring: StreamWiring, compared: readonly StreamNode[]): (mask: number) => number {
  const output = bitReaders(wiring, (node) => (mask) => (mask >> compared.indexOf(node)) & 1)(wiring.stream(term));
  const known = new Int8Array(2 ** compared.length).fill(-1);
  return (mask) => {
    if (known[mask] < 0) known[mask] = output(mask);
    return known[mask];
  };
}

/** For each tap, rising levels from its least to its greatest. Odd strides leave no level midway between two. */
function gridOf(read: readonly number[], taps: readonly StreamTap[], points: number): number[][] {
  const byTap = new Map<number, number[]>();
  for (const tap of read.toSorted((a, b) => stepsOf(taps[a]) - stepsOf(taps[b]))) {
    const room = (points / sizeOf([...byTap.values()])) ** (1 / (read.length - byTap.size));
    const [{ levels, step }, steps] = [taps[tap], stepsOf(taps[tap])];
    const stride = 1 + 2 * Math.max(0, Math.ceil((steps / Math.max(1, room - 1) - 1) / 2));
    const levelAt = (_: unknown, at: number) => Math.min(levels[1], levels[0] + at * stride * step);
    byTap.set(tap, Array.from({ length: 1 + Math.ceil(steps / stride) }, levelAt));
  }
  return read.map((tap) => byTap.get(tap) ?? []);
}

/** The first place on an axis whose level is at least this one; its length if none is. */
function placeOf(levels: readonly number[], level: number): number {
  if (level <= levels[0]) return 0;
  if (level > levels[levels.length - 1]) return levels.length;
  return Math.ceil((level - levels[0]) / (levels[1] - levels[0]));
}

/** How far the error can move from a level of the grid to any level that is nearest to it. */
function slackAlong(term: Term, taps: readonly StreamTap[], { tap, comparators }: Axis, levels: readonly number[]) {
  const { step, bits } = taps[tap];
  const reach = levels.length > 1 ? step * Math.floor((levels[1] - levels[0]) / step / 2) : 0;
  if (reach === 0) return 0;
  // The changes just below each level of the grid, and just above it.
  const [below, above] = [new Int32Array(levels.length), new Int32Array(levels.length)];
  for (const { onFrom } of comparators) {
    for (const level of onFrom) {
      const place = placeOf(levels, level);
      if (place === 0 || place === levels.length) continue;
      if (level > levels[place] - reach) below[place]++;
      if (level <= levels[place - 1] + reach) above[place - 1]++;
    }
  }
  const [most] = [below, above].map((counts) => counts.reduce((a, b) => Math.max(a, b))).sort((a, b) => b - a);
  const ones = most / comparators[0].onFrom.length;
  const value = movementOf(term, (each) => (each === tap ? reach / 2 ** bits : 0));
  // Where the count and the value move the same way, one takes from the other.
  return isMonotoneIn(term, tap) ? Math.max(ones, value) : ones + value;
}

/** By place on the last axis: a cell of the other axes, the first fastest, and the change of the count there, in turn. */
function changesOn(
  grid: readonly number[][],
  axes: readonly Axis[],
  constants: Int32Array,
  outputOf: (mask: number) => number,
): number[][] {
  const changes = grid[grid.length - 1].map((): number[] => []);
  const [strides, slab] = [grid.map((_, at) => sizeOf(grid.slice(0, at))), sizeOf(grid.slice(0, -1))];
  const most = axes.reduce((all, { comparators }) => all * (comparators.length + 1), 1);
  const [cells, masks, ones] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const counts = axes.map(() => 1);
  const [places, bits] = [new Int32Array(MOST_COMPARATORS), new Int32Array(MOST_COMPARATORS)];
  for (let cycle = 0; cycle < constants.length; cycle++) {
    let corners = 1;
    cells[0] = 0;
    masks[0] = constants[cycle];
    for (let at = 0; at < axes.length; at++) {
      let passed = 0;
      for (const { bit, onFrom } of axes[at].comparators) {
        const place = placeOf(grid[at], onFrom[cycle]);
        if (place === grid[at].length) continue;
        let slot = passed++;
        for (; slot > 0 && places[slot - 1] > place; slot--) {
          places[slot] = places[slot - 1];
          bits[slot] = bits[slot - 1];
        }
        places[slot] = place;
        bits[slot] = bit;
      }
      for (let k = 0; k < passed; k++) {
        for (let corner = 0; corner < corners; corner++) {
          cells[(k + 1) * corners + corner] = cells[corner] + places[k] * strides[at];
          masks[(k + 1) * corners + corner] = masks[k * corners + corner] | bits[k];
        }
      }
      counts[at] = passed + 1;
      corners *= passed + 1;
    }
    for (let corner = 0; corner < corners; corner++) ones[corner] = outputOf(masks[corner]);
    for (let [at, inner] = [0, 1]; at < axes.length; inner *= counts[at++]) {
      for (let corner = corners - 1; corner >= inner; corner--)
        if (corner % (inner * counts[at]) >= inner) ones[corner] -= ones[corner - inner];
    }
    for (let corner = 0; corner < corners; corner++)
      if (ones[corner] !== 0) changes[Math.floor(cells[corner] / slab)].push(cells[corner] % slab, ones[corner]);
  }
  return changes;
}

/** Fills in the exact value of each cell, for one place on the last axis. */
function exactOn(
  term: Term,
  taps: readonly StreamTap[],
  read: readonly number[],
  grid: readonly number[][],
  isStraight: boolean,
): (place: number, into: Float64Array) => void {
  const [exactOf, shares] = [evaluator(term), new Float64Array(taps.length)];
  const axes = grid.map((levels, at) => levels.map((level) => level / 2 ** taps[read[at]].bits));
  const valueAt = (share: number) => {
    shares[read[0]] = share;
    return exactOf(shares);
  };
  const [first, last] = [axes[0], axes.length - 1];
  return (place, into) => {
    if (last === 0) {
      into[0] = valueAt(first[place]);
      return;
    }
    shares[read[last]] = axes[last][place];
    for (let row = 0; row < into.length; row += first.length) {
      for (let [at, rest] = [1, row / first.length]; at < last; rest = Math.floor(rest / axes[at++].length))
        shares[read[at]] = axes[at][rest % axes[at].length];
      const [low, high] = isStraight ? [valueAt(0), valueAt(1)] : [0, 0];
      for (let k = 0; k < first.length; k++)
        into[row + k] = isStraight ? low + (high - low) * first[k] : valueAt(first[k]);
    }
  };
}

function worstOn(
  grid: readonly number[][],
  changes: readonly number[][],
  fillExact: ReturnType<typeof exactOn>,
  length: number,
): number {
  const slab = sizeOf(grid.slice(0, -1));
  const [histogram, ones, exact] = [new Int32Array(slab), new Int32Array(slab), new Float64Array(slab)];
  let worst = 0;
  for (const [place, pairs] of changes.entries()) {
    for (let at = 0; at < pairs.length; at += 2) histogram[pairs[at]] += pairs[at + 1];
    ones.set(histogram);
    for (let [axis, inner] = [0, 1]; axis < grid.length - 1; inner *= grid[axis++].length) {
      const block = inner * grid[axis].length;
      for (let start = 0; start < slab; start += block)
        for (let cell = start + inner; cell < start + block; cell++) ones[cell] += ones[cell - inner];
    }
    fillExact(place, exact);
    for (let cell = 0; cell < slab; cell++) {
      const error = Math.abs(ones[cell] - length * exact[cell]);
      if (error > worst) worst = error;
    }
  }
  return worst / length;
}
