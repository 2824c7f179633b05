/** The items of a stream, seen as a grid in which the last index is the fastest. */
export interface Grid {
  /** Where the grid is free, the first is the most planes that a position can count. */
  readonly extents: readonly number[];
  /** Whether the count of planes follows the data. */
  readonly isFree: boolean;
  /** The names of the position, one for each extent; or none. */
  readonly axes: readonly string[];
}

export const MOST_RANK = 3;
/** Of each index, where there are several. Two such indices add up to less than half of `RADIX`. */
export const MOST_INDEX = 2 ** 14;
const RADIX = 2 ** 17;

/**
 * A kernel holds an offset as one number, with a signed digit for each index. Offsets then add as their indices do,
 * and are equal only where their indices are, so the analysis needs to know nothing of grids. Distances in the stream
 * would not do: in rows of three, [0, 2] and [1, -1] are the same distance, but are zero at different edges.
 */
export const offsetOf = (indices: readonly number[]): number => indices.reduce((sum, index) => sum * RADIX + index, 0);

export function indicesOf(offset: number, rank = 1): number[] {
  if (rank === 1) return [offset];
  const outer = Math.round(offset / RADIX) || 0;
  return [...indicesOf(outer, rank - 1), offset - outer * RADIX];
}

/** The items from one index of an axis to the next. */
export const strideOf = ({ extents }: Grid, axis: number): number =>
  extents.slice(axis + 1).reduce((product, extent) => product * extent, 1);

/** In two dimensions a plane is a row, and in one it is an item. */
export const planeItems = (grid: Grid): number => strideOf(grid, 0);

/** How many items ahead a neighbour lies in the stream. */
export const distanceOf = (grid: Grid, indices: readonly number[]): number =>
  indices.reduce((sum, index, axis) => sum + index * strideOf(grid, axis), 0);

export const positionOf = (grid: Grid, item: number, axis: number): number =>
  Math.floor(item / strideOf(grid, axis)) % grid.extents[axis];

/** Whether an item's neighbour lies in the grid along every axis but the first, whose edges are the stream's ends. */
export const isWithinPlane = (grid: Grid, item: number, indices: readonly number[]): boolean =>
  withinPlaneTest(grid, indices)(item);

/** The same, for many items. */
export function withinPlaneTest(grid: Grid, indices: readonly number[]): (item: number) => boolean {
  const edges = indices.flatMap((index, axis) =>
    axis > 0 && index !== 0 ? { index, stride: strideOf(grid, axis), extent: grid.extents[axis] } : [],
  );
  return (item) => {
    for (const { index, stride, extent } of edges) {
      const position = (Math.floor(item / stride) % extent) + index;
      if (position < 0 || position >= extent) return false;
    }
    return true;
  };
}
