import { BATCH_CONTROLS, declarePorts, declareWires, describeWords, sameNames, type Wires } from "../batch-top.js";
import type { DescribedPort } from "../design-file.js";
import { totalBits } from "../fields.js";
import type { DesignFolder, Module } from "../folder.js";
import { ModuleBuilder } from "../module-builder.js";
import { type Bindings, bind, indent, paragraphs } from "../module-text.js";
import { commentText } from "../verilog/identifiers.js";
import { connectCircuits, countBits, stepOutputs } from "./circuits.js";
import { COLUMN_MEMORIES, type ColumnEngine, type Split } from "./column-engine.js";
import { leastSlots, reachOf, ruleLatency, stepLatency } from "./timing.js";

export interface ColumnTop extends Module {
  /** The initial value, the tables, the scalars, then the result. A port's `name` is its word's `port`. */
  readonly ports: readonly DescribedPort[];
  readonly engine: ColumnEngine;
  readonly split: Split;
}

const SHARED_WIRES: Wires = {
  ...{ load_last: "1", load_bank: "1", load_lane: "LANE_BITS", load_slot: "SLOT_BITS" },
  ...{ unload_bank: "1", unload_lane: "LANE_BITS", unload_slot: "SLOT_BITS" },
};
const PORT_WIRES: Wires = {
  ...{ load: "CORES", load_beat: "IN_WIDTH", finishes_0: "CORES", finishes_1: "CORES" },
  ...{ unload: "CORES", unloaded: "CORES*WIDTH" },
};
const CIRCUIT_WIRES: Wires = {
  ...{ scalars: "SCALAR_WIDTH", step_issue: "1", step_count: "COUNT_WIDTH" },
  ...{ step_result: "STEP_WIDTH", step_held: "STEP_WIDTH" },
  ...{ taps: "LANES*TAP_BITS", entries: "LANES*TABLE_WIDTH" },
  ...{ low_taps: "TAP_BITS", low_result: "WIDTH", high_taps: "TAP_BITS", high_result: "WIDTH" },
};

/** Verilog has no empty vector, so what an engine lacks is one unused bit. */
function constantsOf(engine: ColumnEngine, { memory }: Split) {
  const { points, initial, tables, scalars, low, high } = engine;
  return {
    POINTS: points,
    REACH: reachOf(engine),
    LATENCY: ruleLatency(engine),
    STEP_LATENCY: stepLatency(engine),
    WIDTH: initial.format.width,
    TABLE_WIDTH: Math.max(1, totalBits(tables)),
    SCALAR_WIDTH: Math.max(1, totalBits(scalars)),
    STEP_WIDTH: Math.max(1, totalBits(stepOutputs(engine))),
    COUNT_WIDTH: countBits(engine),
    HAS_TABLE: Number(tables.length > 0),
    HAS_LOW: Number(low !== undefined),
    HAS_HIGH: Number(high !== undefined),
    MEMORY: COLUMN_MEMORIES.indexOf(memory),
  };
}

/** One core with its circuits, for each index. */
function coreLines(folder: DesignFolder, array: ModuleBuilder, engine: ColumnEngine, parameters: Bindings): string[] {
  const ports = bind(
    {
      ...{ clk: "clk", rst: "rst", load: "load[core_index]", load_word: "load_beat[0+:WIDTH]" },
      ...{ load_entry: "load_beat[WIDTH+:TABLE_WIDTH]", load_scalars: "load_beat[WIDTH+TABLE_WIDTH+:SCALAR_WIDTH]" },
      ...{ finishes: "{finishes_1[core_index], finishes_0[core_index]}", unload: "unload[core_index]" },
      unloaded: "unloaded[core_index*WIDTH+:WIDTH]",
    },
    sameNames([...Object.keys({ ...SHARED_WIRES, ...CIRCUIT_WIRES }), "results"]),
  );
  const core = paragraphs(
    [...declareWires(CIRCUIT_WIRES), "reg [LANES*WIDTH-1:0] results;"],
    array.instance("column_core", "column", parameters, ports),
    connectCircuits(folder, array, engine),
  );
  return [
    "genvar core_index, lane_index;",
    "generate",
    "  for (core_index = 0; core_index < CORES; core_index = core_index + 1) begin : cores",
    ...indent(core, 2),
    "  end",
    "endgenerate",
  ];
}

const parameterLines = ({ steps }: ColumnEngine, { cores, lanes }: Split): string[] => [
  `parameter CORES = ${cores}; // problems at a time`,
  `parameter LANES = ${lanes}; // points a clock in each core`,
  `parameter STEPS = ${steps}; // from 1 up to this default, which is as far as the proof goes`,
];

/** The shells and the circuits. It holds no name of the user's, so none can clash with its own. */
function emitArray(folder: DesignFolder, title: string, engine: ColumnEngine, split: Split): Module {
  const array = new ModuleBuilder(folder, folder.claimName(`${title}_engine`));
  const constants = constantsOf(engine, split);
  const least = leastSlots(engine);
  const body = paragraphs(
    [
      ...parameterLines(engine, split),
      ...Object.entries(constants).map(([name, value]) => `localparam ${name} = ${value};`),
      `localparam SLOTS = POINTS > ${least} * LANES ? (POINTS + LANES - 1) / LANES : ${least}; // points in a lane`,
      "localparam SLOT_BITS = $clog2(SLOTS), LANE_BITS = $clog2(LANES + 1);",
      "localparam IN_WIDTH = WIDTH + TABLE_WIDTH + SCALAR_WIDTH, TAP_BITS = (2 * REACH + 1) * WIDTH;",
    ],
    [
      "input wire clk, rst, in_valid, out_ready;",
      "output wire in_ready, out_valid;",
      "input wire [IN_WIDTH-1:0] in_beat;",
      "output wire [WIDTH-1:0] out_word;",
    ],
    declareWires({ ...SHARED_WIRES, ...PORT_WIRES }),
    array.instance(
      "column_port",
      "transfer",
      sameNames(["POINTS", "CORES", "LANES", "SLOTS", "IN_WIDTH", "WIDTH", "MEMORY"]),
      sameNames([...BATCH_CONTROLS, "in_beat", "out_word", ...Object.keys({ ...SHARED_WIRES, ...PORT_WIRES })]),
    ),
    coreLines(folder, array, engine, sameNames(["STEPS", "LANES", "SLOTS", ...Object.keys(constants)])),
  );
  return array.finish("rtl", {
    comment: [`The cores of ${title}: Pipewright's column shells, joined to the scheme's circuits.`],
    ports: [[[...BATCH_CONTROLS, "in_beat", "out_word"].join(", ")]],
    body,
  });
}

/** The path from a top to the signal that is high once a step in its first core. */
export const tickPath = ({ name }: Module): string => `${name}_cores.cores[0].column.tick`;

export function emitColumnTop(folder: DesignFolder, title: string, engine: ColumnEngine, split: Split): ColumnTop {
  const name = folder.claimName(title);
  const top = new ModuleBuilder(folder, name, [...BATCH_CONTROLS, "CORES", "LANES", "STEPS", `${name}_cores`]);
  const groups = [[engine.initial], engine.tables, engine.scalars].map((words) => describeWords(top, "in", words));
  const [result] = describeWords(top, "out", [engine.result]);
  const ports = [...groups.flat(), result];
  const beat = groups.flatMap((group) => (group.length > 0 ? group.map(({ port }) => port) : "1'b0")).reverse();
  const cores = top.instance(
    emitArray(folder, name, engine, split),
    `${name}_cores`,
    sameNames(["CORES", "LANES", "STEPS"]),
    [...sameNames(BATCH_CONTROLS), ["in_beat", `{${beat.join(", ")}}`], ["out_word", result.port]],
  );
  const module = top.finish("rtl", {
    comment: [
      `Finite-difference solver ${commentText(title)}, generated by Pipewright.`,
      `A problem is ${engine.points} beats in, one for each point from the lowest, and its last column as many beats out.`,
      "A beat moves on a clock with both valid and ready. Results come in the order of the problems.",
      "A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
    ],
    ports: declarePorts(ports),
    body: paragraphs(parameterLines(engine, split), cores),
  });
  return { ...module, ports, engine, split };
}
