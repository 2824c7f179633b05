import type { Circuit, Net } from "../../circuit/circuit.js";
import type { Target } from "../../estimators/device.js";
import { capacityOf } from "../../numbers/format.js";
import { bitLength } from "../../numbers/integers.js";
import { FORMAT, wordOf, ZigguratBuilder } from "./ziggurat-builder.js";
import { density, type Layers } from "./ziggurat-layers.js";

/*
 * A main unit takes two uniform words a draw. `position` is U0. `choice` holds the layer in its low bits, U1 in its
 * top 16, and the sign just below those. It gives a value, whether a tail value must replace it, and whether to keep it.
 */

const EDGE_FRACTION = 21;
const HEIGHT_BITS = 16;
const SLOPE_BITS = 20;
const SIGN_BIT = 15;
const TEST_FRACTION = 24;
/** No wedge is as wide as a half, nor as high as a sixteenth. */
const [GAP_BITS, GAP_FRACTION, RISE_BITS] = [17, 18, 12];

interface Draw {
  readonly value: Net;
  readonly isTail: Net;
  readonly layer: Net;
  /** U1. */
  readonly level: Net;
  /** x_i - z, where the draw is in a wedge. */
  readonly gap: Net;
  readonly isWedge: Net;
}

export interface Tables {
  readonly layerBits: number;
  /** x_i, and a last 0. */
  readonly edges: readonly bigint[];
  /** |m_i| above f_i. Layer 0 has no wedge, so its place holds f_C. */
  readonly wedges: readonly bigint[];
}

export function tablesOf({ count, edges, tops }: Layers): Tables {
  const heights = edges.map((x) => Math.min(2 ** HEIGHT_BITS - 1, Math.round(density(x) * 2 ** HEIGHT_BITS)));
  const wedges = tops.map((top, layer) => {
    if (layer === 0) return BigInt(heights[count]);
    // The slope is taken from the rounded heights, so that their rounding drops out of the test.
    const rise = (heights[layer + 1] - heights[layer]) / 2 ** HEIGHT_BITS;
    return (wordOf(rise / (edges[layer] - top), SLOPE_BITS) << BigInt(HEIGHT_BITS)) + BigInt(heights[layer]);
  });
  return { layerBits: Math.log2(count), edges: edges.map((x) => wordOf(x, EDGE_FRACTION)), wedges };
}

/** Of one main unit. x is stored twice, as x_i and x_(i+1) are read at once; so is f in the direct form. */
export function tableBitsOf({ edges, wedges }: Tables, isDirect: boolean): number {
  return wedges.length * (2 * bitLength(edges[0]) + SLOPE_BITS + HEIGHT_BITS * (isDirect ? 2 : 1));
}

function draw(builder: ZigguratBuilder, { layerBits, edges }: Tables): Draw {
  const [position, choice] = [builder.bitsIn("position", 32), builder.bitsIn("choice", 32)];
  const layer = builder.low(choice, layerBits);
  const widened = (edge: Net) => builder.shift(edge, FORMAT.fraction - EDGE_FRACTION);
  builder.origin = { name: "edge", description: "widths of the layer and of the one above" };
  const [outer, inner] = [builder.table(layer, edges.slice(0, -1)), builder.table(layer, edges.slice(1))];
  builder.origin = { name: "z", description: "a point along the layer" };
  const z = builder.product([position, 32], [outer, EDGE_FRACTION], FORMAT.fraction);
  const isOutside = builder.not(builder.less(z, widened(inner)));
  const isBase = builder.equal(layer, builder.constant(0n));
  return {
    value: builder.negatedIf(builder.bit(choice, SIGN_BIT), z),
    isTail: builder.and(isOutside, isBase),
    layer,
    level: builder.shift(choice, -16),
    gap: builder.slice(builder.subtract(widened(outer), z), FORMAT.fraction - GAP_FRACTION, GAP_BITS),
    isWedge: builder.and(isOutside, builder.not(isBase)),
  };
}

/** U1 (f_(i+1) - f_i) < |m_i| (x_i - z), from the wedge table's words for the layer and for the one above. */
function isUnderSlope(builder: ZigguratBuilder, { level, gap }: Draw, own: Net, above: Net): Net {
  const rise = builder.low(builder.subtract(builder.low(above, HEIGHT_BITS), builder.low(own, HEIGHT_BITS)), RISE_BITS);
  return builder.less(
    builder.product([level, 16], [rise, HEIGHT_BITS], TEST_FRACTION),
    builder.product([builder.shift(own, -HEIGHT_BITS), SLOPE_BITS], [gap, GAP_FRACTION], TEST_FRACTION),
  );
}

function finish(builder: ZigguratBuilder, { value, isTail }: Draw, keep: Net): Circuit {
  builder.output("value", value, FORMAT);
  builder.bitsOut("tail", isTail, 1);
  builder.bitsOut("keep", keep, 1);
  return builder.finish();
}

/** The direct form: every table is read for every draw. */
export function directCircuit(tables: Tables, target: Target): Circuit {
  const builder = new ZigguratBuilder(target);
  const drawn = draw(builder, tables);
  const { wedges } = tables;
  builder.origin = { name: "wedge", description: "the trapezoid's test" };
  const heightsAbove = [...wedges.slice(1), wedges[0]].map((word) => BigInt.asUintN(HEIGHT_BITS, word));
  const [own, above] = [builder.table(drawn.layer, wedges), builder.table(drawn.layer, heightsAbove)];
  return finish(builder, drawn, builder.or(builder.not(drawn.isWedge), isUnderSlope(builder, drawn, own, above)));
}

/** The first half of the RAM-efficient form. Its last output marks the draws that the second half must see twice. */
export function bulkCircuit(tables: Tables, target: Target): Circuit {
  const builder = new ZigguratBuilder(target);
  const { value, isTail, layer, level, gap, isWedge } = draw(builder, tables);
  builder.output("value", value, FORMAT);
  builder.bitsOut("tail", isTail, 1);
  builder.bitsOut("layer", layer, tables.layerBits);
  builder.bitsOut("level", level, 16);
  builder.bitsOut("gap", gap, GAP_BITS);
  builder.bitsOut("wedge", isWedge, 1);
  return builder.finish();
}

/** The second half. It reads its one table at i and, when a draw comes `again`, at i + 1. */
export function wedgeCircuit({ layerBits, wedges }: Tables, target: Target): Circuit {
  const builder = new ZigguratBuilder(target);
  const drawn: Draw = {
    value: builder.input("drawn", capacityOf(FORMAT), FORMAT),
    isTail: builder.bitsIn("in_tail", 1),
    layer: builder.bitsIn("layer", layerBits),
    level: builder.bitsIn("level", 16),
    gap: builder.bitsIn("gap", GAP_BITS),
    isWedge: builder.bitsIn("in_wedge", 1),
  };
  const again = builder.bitsIn("again", 1);
  builder.origin = { name: "wedge", description: "the trapezoid's test" };
  const word = builder.table(builder.low(builder.add(drawn.layer, again), layerBits), wedges);
  const isKept = builder.and(again, isUnderSlope(builder, drawn, builder.previous(word), word));
  return finish(builder, drawn, builder.or(builder.not(drawn.isWedge), isKept));
}
