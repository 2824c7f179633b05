import type { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { hull } from "../../circuit/ranges.js";
import { LEAST_RAM_TABLE_BITS } from "../../estimators/hard-blocks.js";
import { NO_RESOURCES, type Resources } from "../../estimators/resources.js";
import { widthOf } from "../../numbers/integers.js";

// Of a block of 18 Kibit. Smaller blocks take more, and the estimate counts them.
const bramWidth = (entries: number): number =>
  entries <= 512 ? 36 : entries <= 1024 ? 18 : entries <= 2048 ? 9 : entries <= 4096 ? 4 : 2;

const BRAM_WORTH_LUTS = 100;

export type Storage = "lut" | "bram";

/** How many rows hold something, out of how many. */
interface TableSize {
  readonly used: number;
  readonly length: number;
}

export function tableCost({ used, length }: TableSize, width: number, storage: Storage, lutInputs = 6): Resources {
  if (storage === "lut") {
    const leaves = Math.ceil((used - 1) / 2 ** lutInputs);
    // Four-input LUTs take about one more for each choice between two leaves; six-input ones join four for nothing.
    const slices = leaves + (lutInputs < 6 ? Math.max(0, leaves - 1) : Math.ceil((Math.ceil(length / 256) - 1) / 3));
    // A very short table has few different columns.
    return { ...NO_RESOURCES, lut: slices * Math.min(width, 2 ** Math.min(used, 10) - 2) };
  }
  const slice = bramSlice(length);
  const rest = width % slice;
  // A remainder that costs more than a block is counted as one, so that a wider table is never forecast to be cheaper.
  const isCheap = tableCost({ used, length }, rest, "lut", lutInputs).lut < BRAM_WORTH_LUTS;
  const inLuts = rest * length < LEAST_RAM_TABLE_BITS && isCheap ? rest : 0;
  const blocks = (bits: number): number => Math.ceil(bits / bramWidth(length));
  return {
    ...tableCost({ used, length }, inLuts, "lut", lutInputs),
    bram: Math.floor(width / slice) * blocks(slice) + blocks(rest - inLuts),
  };
}

/** The fewest columns that fill whole blocks and are enough to be put in them. */
function bramSlice(length: number): number {
  return bramWidth(length) * Math.ceil(LEAST_RAM_TABLE_BITS / length / bramWidth(length));
}

/** Reads one row of some columns. They are packed side by side, and cut into tables of a size that suits `storage`. */
export function lookUp(
  builder: CircuitBuilder,
  row: Net,
  columns: readonly (readonly bigint[])[],
  storage: Storage,
): Net[] {
  if (storage === "lut") return columns.map((column) => readPacked(builder, row, [column], storage)[0]);
  return readPacked(builder, row, columns, storage);
}

function readPacked(
  builder: CircuitBuilder,
  row: Net,
  columns: readonly (readonly bigint[])[],
  storage: Storage,
): Net[] {
  const { length } = columns[0];
  const slice = storage === "lut" ? Math.floor((LEAST_RAM_TABLE_BITS - 1) / length) : bramSlice(length);
  const ranges = columns.map((column) => hull(column.map((value) => ({ min: value, max: value }))));
  const widths = ranges.map(widthOf);
  const starts = widths.map((_, k) => widths.slice(0, k).reduce((sum, width) => sum + width, 0));
  const total = widths.reduce((sum, width) => sum + width);
  if (columns.length === 1 && total <= slice) return [builder.table(row, columns[0])];

  const rows = columns[0].map((_, at) =>
    columns.reduce((word, column, k) => word | (BigInt.asUintN(widths[k], column[at]) << BigInt(starts[k])), 0n),
  );
  let packed = builder.constant(0n);
  for (let from = 0; from < total; from += slice) {
    const values = rows.map((word) => BigInt.asUintN(slice, word >> BigInt(from)));
    packed = builder.concat(builder.table(row, values), packed, from);
  }
  return ranges.map((range, k) => {
    const top = widths[k] - 1;
    if (range.min >= 0n) return builder.narrow(builder.slice(packed, starts[k], widths[k]), range);
    const sign = builder.mux(builder.bit(packed, starts[k] + top), builder.constant(-1n), builder.constant(0n));
    return builder.narrow(builder.concat(sign, builder.slice(packed, starts[k], top), top), range);
  });
}
