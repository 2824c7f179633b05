import { z } from "zod";
import type { Field } from "../spec/field.js";
import { mapping, scalar } from "../spec/shape.js";
import type { Constants } from "./constants.js";
import { BITSTREAM_METHODS, type BitstreamChoice } from "./kernel.js";

export const LONGEST_STREAM_BITS = 24;
const MOST_STREAM_LANES = 256;
/** The methods that step through a counter or an LFSR. */
export const STEPPING_METHODS: readonly string[] = ["clock-division", "rotation", "relatively-prime"];

export const bitstreamSchema = mapping(
  {
    method: z.enum(BITSTREAM_METHODS).optional(),
    source: z.enum(["counter", "lfsr"]).optional(),
    length: scalar("length: 256").optional(),
    lanes: scalar("lanes: 4").optional(),
  },
  "bitstream: { method: p2lsg, length: 256 }",
);

interface Keys {
  arithmetic?: "fixed" | "float" | "bitstream";
  bitstream?: z.output<typeof bitstreamSchema>;
  wordlength?: unknown;
  rounding?: "auto" | "nearest" | "truncate";
  formats?: unknown;
}

export function readBitstream(kernel: Field<Keys>, constants: Constants): BitstreamChoice | undefined {
  const [arithmetic, field] = [kernel.get("arithmetic"), kernel.get("bitstream")];
  if (arithmetic.choice !== "bitstream") {
    const help = "add `arithmetic: bitstream`, or remove it";
    if (field.isPresent) kernel.problems.error(field.keySpan, "`bitstream` is for bit streams only", { help });
    return;
  }
  for (const key of ["wordlength", "formats"] as const) {
    const { isPresent, keySpan } = kernel.get(key);
    const help = "remove it; an input's or an output's `fraction` sets its last place";
    if (isPresent) kernel.problems.error(keySpan, `\`${key}\` is for fixed point only`, { help });
  }
  if (kernel.get("rounding").choice === "truncate") {
    kernel.get("rounding").error("a bit stream's count is always rounded to nearest", "remove `rounding`");
  }
  const [method, source] = [field.get("method").choice, field.get("source").choice];
  if (method && source && !STEPPING_METHODS.includes(method)) {
    const help = `remove \`source\`; it is for ${STEPPING_METHODS.join(", ")}`;
    field.get("source").error(`\`${method}\` has sources of its own`, help);
  }
  const length = constants.integer(field.get("length"), 2, 2 ** LONGEST_STREAM_BITS);
  const lanes = constants.integer(field.get("lanes"), 1, MOST_STREAM_LANES);
  if (lanes && !Number.isInteger(Math.log2(lanes))) {
    field.get("lanes").error("`lanes` must be a power of two", `use ${2 ** Math.ceil(Math.log2(lanes))}`);
  } else if (lanes && length && length % lanes !== 0) {
    field.get("length").error("`length` must be a multiple of `lanes`", `use ${lanes * Math.ceil(length / lanes)}`);
  }
  return { method, source, length, lanes, span: field.isPresent ? field.keySpan : arithmetic.span };
}
