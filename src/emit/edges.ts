import { type Grid, strideOf } from "../kernel/grid.js";
import type { Datapath, Tap } from "../precision/datapath.js";
import type { ModuleBuilder } from "./module-builder.js";
import { bind, unusedSignals } from "./module-text.js";

/** A counter that a lane keeps of its position. */
export interface Axis {
  readonly axis: number;
  readonly width: number;
}

/** The fastest first: every axis up to the slowest that a tap needs, because each takes the carry of the one before. */
export function countedAxes({ grid, taps, pipeline }: Datapath): Axis[] {
  if (!grid) return [];
  const isNeeded = (axis: number) => taps.some((tap) => tap.axis === axis || (axis > 0 && tap.indices?.[axis]));
  const axes = grid.extents.map((extent, axis) => {
    const port = pipeline.circuit.inputs[taps.findIndex((tap) => tap.axis === axis)];
    return { axis, width: Math.min(MOST_AXIS_BITS, port?.format.width ?? (extent - 1).toString(2).length) };
  });
  const slowest = axes.findIndex(({ axis }) => isNeeded(axis));
  return slowest < 0 ? [] : axes.slice(slowest).reverse();
}

const MOST_AXIS_BITS = 30;

/** The registers between the windows and the datapath, which make a tap zero beyond the edges of a grid. */
export const edgeLatency = (datapath: Datapath): number => Math.min(1, countedAxes(datapath).length);

/** How one lane is joined to the module round it. Each is a Verilog expression. */
interface EdgeSite {
  readonly lanes: string | 1;
  readonly lane: string | 0;
  /** Starts a new stream. */
  readonly restart: string;
  /** High when the windows hold an item, and are about to move on. */
  readonly moves: string;
  /** Of the registers. */
  readonly enable: string;
  /** What a tap's window holds for it: an item, or the flag that the stream has one there. */
  read(tap: Tap): string;
}

/** Gives one lane's expression for each tap, and the lines that these need. */
export function emitEdges(module: ModuleBuilder, datapath: Datapath, site: EdgeSite) {
  const axes = countedAxes(datapath);
  if (axes.length === 0) return { lines: [], taps: datapath.taps.map(site.read) };
  const grid = datapath.grid as Grid;
  const lines = ["// The item's position, and its neighbours, which are zero beyond the edges of the grid."];
  const counters = new Map<number, { index: string; width: number }>();
  let carry = "1'b0";
  for (const { axis, width } of axes) {
    const stem = grid.axes[axis] ?? `axis${axis}`;
    const [index, carry_out] = [module.claim(`${stem}_index`), module.claim(`${stem}_carry`)];
    const size = { WIDTH: width, EXTENT: grid.extents[axis], STRIDE: strideOf(grid, axis) };
    lines.push(
      `wire [${width - 1}:0] ${index};`,
      `wire ${carry_out};`,
      ...module.instance(
        "position",
        module.claim(`${stem}_counter`),
        bind({ ...size, LANES: site.lanes, LANE: site.lane }),
        bind({ clk: "clk", rst: site.restart, enable: site.moves, carry_in: carry, carry_out, index }),
      ),
    );
    counters.set(axis, { index, width });
    carry = carry_out;
  }
  lines.push(
    ...unusedSignals(module.claim("unused_position"), [carry, ...[...counters.values()].map(({ index }) => index)]),
  );

  const within = (step: number, axis: number): string[] => {
    const [counter, extent] = [counters.get(axis), grid.extents[axis]];
    if (axis === 0 || step === 0 || !counter) return [];
    if (Math.abs(step) >= extent) return ["1'b0"];
    return [`${counter.index} ${step < 0 ? `>= ${counter.width}'d${-step}` : `< ${counter.width}'d${extent - step}`}`];
  };
  const positionAt = (axis: number, step: number, bits: number): string => {
    const { index, width } = counters.get(axis) as { index: string; width: number };
    const size = Math.abs(step) % 2 ** width;
    const moved = size === 0 ? index : `${index} ${step < 0 ? "-" : "+"} ${width}'d${size}`;
    return bits > width ? `{${bits - width}'d0, ${moved}}` : moved;
  };
  const taps = datapath.taps.map((tap, at) => {
    const { port, axis, indices = [] } = tap;
    const { width } = datapath.pipeline.circuit.inputs[at].format;
    // No window holds a position, so the stream's own flag says where one lies beyond the first axis.
    const conditions = [
      ...indices.flatMap(within),
      ...(axis !== undefined && tap.offset !== 0 ? [site.read(tap)] : []),
    ];
    const item = axis === undefined ? site.read(tap) : positionAt(axis, indices[axis], width);
    const masked = module.claim(`${port} tap`);
    const ports = {
      clk: "clk",
      rst: "1'b0",
      enable: site.enable,
      keep: conditions.join(" && ") || "1'b1",
      item,
      masked,
    };
    lines.push(
      `wire [${width - 1}:0] ${masked};`,
      ...module.instance("mask", module.claim(`${port} edge`), bind({ WIDTH: width }), bind(ports)),
    );
    return masked;
  });
  return { lines, taps };
}
