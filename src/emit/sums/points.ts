import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import { buildSobol, sobolColumn } from "../../operators/sequences/sobol.js";
import type { Integrand } from "./sum-engine.js";

/*
 * The coordinates of Sobol's rule. Along each axis the first 2^m points lie at the low ends of 2^m equal cells, and
 * each is moved to its cell's centre. A port too narrow for that takes the centres of the finest cells that it can.
 */

export const RESTART = "restart";

export const coordinateName = (port: number): string => `coordinate${port}`;

export const cellBitsOf = (count: number): number => Math.ceil(Math.log2(count));

/** The bits of a point that a port takes. The bit below them is 1, if the port has one. */
const bitsAt = (cellBits: number, fraction: number) => Math.max(0, Math.min(cellBits, fraction - 1));

/** The words of the first `count` points along one axis. */
export function coordinateWords(axis: number, count: number, cellBits: number, fraction: number): bigint[] {
  const bits = bitsAt(cellBits, fraction);
  return Array.from(sobolColumn(axis, count, bits), (cell) => BigInt(2 * cell + 1) << BigInt(fraction - bits - 1));
}

/** A point an item, at an output for each port that an axis feeds. The item after a `RESTART` has the first point. */
export function coordinateCircuit({ feeds, pipeline }: Integrand, cellBits: number): Circuit {
  const builder = new CircuitBuilder();
  builder.origin = { name: "sobol", description: "Sobol point" };
  const restart = builder.input(RESTART, { min: 0n, max: 1n }, { width: 1, signed: false, fraction: 0 });
  const ports = feeds.flatMap((feed, port) =>
    feed.from === "axis" ? { port, axis: feed.axis, fraction: pipeline.circuit.inputs[port].format.fraction } : [],
  );
  const bits = Math.max(1, ...ports.map(({ fraction }) => bitsAt(cellBits, fraction)));
  const dimensions = ports.map(({ axis }) => axis);
  const [point] = buildSobol(builder, { dimensions, bits, order: "gray", periodBits: cellBits, restart });
  for (const [at, { port, fraction }] of ports.entries()) {
    const kept = bitsAt(cellBits, fraction);
    const centre = builder.concat(builder.shift(point[at], kept - bits), builder.constant(1n), 1);
    const format = { width: fraction + 1, signed: false, fraction };
    builder.output(coordinateName(port), builder.shift(centre, fraction - kept - 1), format);
  }
  return builder.finish();
}
