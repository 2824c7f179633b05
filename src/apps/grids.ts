import type { DesignFile } from "../emit/design-file.js";
import { type Grid, planeItems } from "../kernel/grid.js";
import { sizeFault } from "../kernel/grid-schema.js";
import type { Kernel } from "../kernel/kernel.js";
import { invalid } from "../spec/diagnostic.js";
import { counted, whole } from "../spec/suggest.js";

/** The most items that a kernel's first position is proved for, where it reads that. */
export function countedItems({ grid, positions = [] }: Kernel): number | undefined {
  return grid && positions.some(({ name }) => name === grid.axes[0]) ? grid.extents[0] * planeItems(grid) : undefined;
}

/** `limit` is whatever else limits the items in a stream. */
export function describeGrid(grid: Grid | undefined, limit?: number): DesignFile["grid"] {
  if (!grid) return;
  const [plane, [planes, ...inner]] = [planeItems(grid), grid.extents];
  if (grid.isFree) {
    const mostItems = limit && Math.max(plane, limit - (limit % plane));
    return { shape: [null, ...inner], planeItems: plane, leastItems: plane, mostItems };
  }
  return { shape: [planes, ...inner], planeItems: plane, leastItems: planes * plane, mostItems: planes * plane };
}

export function gridLines(grid: Grid | undefined): string[] {
  if (!grid) return [];
  const extents = grid.extents.map((extent, axis) => (axis === 0 && grid.isFree ? "any" : whole(extent)));
  return [`Grid: ${extents.join(" x ")}`];
}

export function checkGridRows(grid: Grid | undefined, rows: number): void {
  const fault = grid && sizeFault(grid, rows);
  if (fault) throw invalid(`the data has ${counted(rows, "row")}, but ${fault.cause}`, { help: fault.help });
}

/** Beyond this many items in a window, a test bench fills it only once. */
const LONG_WINDOW = 4096;

/** The sizes of a test bench's streams. On a grid they are whole planes. Every second one has stalls. */
export function benchSizes(sizes: readonly number[], window: number, grid?: Grid, limit = Infinity): number[] {
  const plane = grid ? planeItems(grid) : 1;
  const most = Math.min(limit, grid ? grid.extents[0] * plane : Infinity);
  const wanted = window > LONG_WINDOW ? [plane, sizes[1]] : sizes;
  return wanted.map((size) => Math.min(Math.ceil(size / plane) * plane, most));
}
