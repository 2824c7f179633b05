import type { z } from "zod";
import { Rational } from "../numbers/rational.js";
import type { Span } from "../spec/diagnostic.js";
import type { Field } from "../spec/field.js";
import type { Problems } from "../spec/problems.js";
import { list, mapping, scalar } from "../spec/shape.js";
import { counted } from "../spec/suggest.js";
import type { Constants } from "./constants.js";
import { type Grid, MOST_RANK, planeItems } from "./grid.js";
import type { Kernel, KernelInput } from "./kernel.js";

/** The shells count in Verilog's 32-bit integers. */
const MOST_PLANES = 2 ** 30;
const MOST_PLANE_ITEMS = 2 ** 24;
const FREE = "any";

export const gridSchema = mapping({
  shape: list(scalar("shape: [any, 64, 64]"), "shape: [any, 64, 64]").optional(),
  axes: list(scalar("axes: [i, j, k]"), "axes: [i, j, k]").optional(),
});

export interface DeclaredGrid {
  readonly grid: Grid;
  /** One for each axis with a name: an exact integer, which the hardware counts for itself. */
  readonly positions: readonly (KernelInput & { readonly span: Span })[];
  /** Whether nothing in the spec limits the planes, so that the first position has no range of its own. */
  readonly isEndless: boolean;
}

/** `mostItems` is a kernel's `length`, or the top of a pipeline's `size`. A broken extent is read as 1. */
export function readGrid(
  field: Field<z.output<typeof gridSchema>>,
  constants: Constants,
  mostItems?: number,
): DeclaredGrid | undefined {
  const [shape, axes] = [field.get("shape"), field.get("axes")];
  const [items, names] = [shape.items(), axes.items()];
  if (axes.isPresent && !shape.isPresent) axes.error("`axes` needs a `shape`", "for example, `shape: [any, 64]`");
  if (items.length === 0) return;
  if (items.length > MOST_RANK) shape.error(`a grid has at most ${MOST_RANK} dimensions, not ${items.length}`);
  if (names.length > 0 && names.length !== items.length) {
    axes.error(`the grid has ${counted(items.length, "dimension")}, but \`axes\` names ${names.length}`);
  }
  const isFree = items[0].text?.value === FREE;
  const inner = items.slice(1).map((item) => {
    if (item.text?.value !== FREE) return constants.integer(item, 1, MOST_PLANE_ITEMS) ?? 1;
    return (
      item.error("only the first extent can follow the data", "the others size the line buffers: give a number") ?? 1
    );
  });
  const plane = inner.reduce((product, extent) => product * extent, 1);
  if (plane > MOST_PLANE_ITEMS) shape.error(`a plane has at most ${MOST_PLANE_ITEMS} items, not ${plane}`);
  const planes = isFree
    ? Math.min(MOST_PLANES, Math.max(1, Math.floor((mostItems ?? Infinity) / plane)))
    : (constants.integer(items[0], 1, MOST_PLANES) ?? 1);
  const extents = [planes, ...inner];
  const positions = names.map(({ text, span }, axis) => {
    const high = Rational.of(BigInt(Math.max(1, (extents[axis] ?? 1) - 1)));
    return { name: text?.value ?? "", low: Rational.ZERO, high, fraction: 0, rank: extents.length, span };
  });
  const grid = { extents, isFree, axes: positions.map(({ name }) => name) };
  return { grid, positions, isEndless: isFree && mostItems === undefined };
}

/** Gives a kernel its grid, and those of the positions that it reads. */
export function withGrid(kernel: Kernel, declared: DeclaredGrid, problems: Problems): Kernel {
  const { grid, isEndless } = declared;
  const read = new Set(kernel.nodes.flatMap((node) => (node.op === "input" ? node.name : [])));
  const [first] = declared.positions;
  if (isEndless && first && read.has(first.name)) {
    problems.error(first.span, `the position \`${first.name}\` has no limit, so it cannot be given a width`, {
      help: "give the first extent of `shape` as a number, or give `length`, the most items in a stream",
    });
  }
  const inputs = kernel.inputs.map((input) => ({ ...input, rank: grid.extents.length }));
  return { ...kernel, grid, inputs, positions: declared.positions.filter(({ name }) => read.has(name)) };
}

/** What is wrong with a count of items for a grid, and the remedy; nothing where it suits. */
export function sizeFault(grid: Grid, items: number): { readonly cause: string; readonly help: string } | undefined {
  const plane = planeItems(grid);
  const whole = grid.extents[0] * plane;
  if (!grid.isFree && items !== whole) {
    const help = `give ${whole}, or write \`${FREE}\` as the first extent of \`shape\``;
    return { cause: `the ${grid.extents.join(" x ")} grid has ${counted(whole, "item")}`, help };
  }
  if (items % plane === 0) return;
  const below = items - (items % plane);
  return {
    cause: `that is not a whole number of ${grid.extents.length === 2 ? "rows" : "planes"} of ${plane} items`,
    help: `give ${below > 0 ? `${below} or ` : ""}${below + plane}, or change \`shape\``,
  };
}
