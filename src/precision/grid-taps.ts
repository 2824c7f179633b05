import { distanceOf, indicesOf } from "../kernel/grid.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Datapath, Tap } from "./datapath.js";

/**
 * To the analysis a position is one more exact input, and a neighbour one more tap that may be zero. This takes the
 * positions out of a datapath's inputs, and gives each tap its indices and its distance in the stream.
 */
export function placeOnGrid(datapath: Datapath, { grid }: Kernel): Datapath {
  if (!grid) return datapath;
  const taps = datapath.taps.map(({ port, input, offset }): Tap => {
    const indices = indicesOf(offset, grid.extents.length);
    const axis = input === undefined ? -1 : grid.axes.indexOf(input);
    // A neighbour that is beyond an edge wherever it is seen from needs no room in the window.
    const exists = indices.every((index, at) => at === 0 || Math.abs(index) < grid.extents[at]);
    return { port, indices, offset: exists ? distanceOf(grid, indices) : 0, ...(axis < 0 ? { input } : { axis }) };
  });
  return { ...datapath, grid, taps, inputs: datapath.inputs.filter(({ name }) => !grid.axes.includes(name)) };
}
