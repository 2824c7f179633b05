import type { Device } from "../../estimators/device.js";
import { counted } from "../../spec/suggest.js";
import { BATCH_CONTROLS, type BatchTop, declarePorts, declareWires, describeWords, sameNames } from "../batch-top.js";
import type { DescribedPort } from "../design-file.js";
import { totalBits } from "../fields.js";
import type { DesignFolder, Module } from "../folder.js";
import { ModuleBuilder } from "../module-builder.js";
import { bind, indent, paragraphs, unusedSignals } from "../module-text.js";
import { commentText } from "../verilog/identifiers.js";
import { beatLines, beatWidth, emitCore, gridLines, gridParameters, memoryCode } from "./core.js";
import { placesOf, queuePlaces, STATION_CORES } from "./shape.js";
import type { SumEngine } from "./sum-engine.js";
import { drainClocks } from "./timing.js";
import { beatsIn, receivedWords, sentWords } from "./words.js";

/** Its ports are `sentWords`, then `receivedWords`. A port's `name` is its word's `port`. */
export interface SumTop extends BatchTop {
  readonly engine: SumEngine;
  readonly cores: number;
}

const parameterLines = (engine: SumEngine, cores: number): string[] => [
  `parameter CORES = ${cores}; // problems at a time`,
  ...gridLines(engine),
];

function stationLines(array: ModuleBuilder, core: Module, engine: SumEngine): string[] {
  const wires = {
    ...{ clear: "1", load: "MEMBERS", load_word: "LOAD_WIDTH" },
    ...{ done: "MEMBERS", results: "MEMBERS*OUT_WIDTH", taken: "MEMBERS" },
  };
  const links = {
    ...{ clk: "clk", down_in: "down[station]", down_out: "down[station+1]", up_in: "up[station+1]" },
    ...{ up_out: "up[station]", turn_in: "turns[station]", turn_out: "turns[station+1]" },
  };
  const member = bind({
    ...{ clk: "clk", rst: "clear", load: "load[member_index]", load_last: "load_word[LOAD_WIDTH-1]" },
    ...{ load_index: "load_word[IN_WIDTH+:BEAT_BITS]", beat: "load_word[0+:IN_WIDTH]", done: "done[member_index]" },
    ...{ taken: "taken[member_index]", result: "results[member_index*OUT_WIDTH+:OUT_WIDTH]" },
  });
  return [
    `localparam FIRST = ${STATION_CORES} * station;`,
    `localparam MEMBERS = station < STATIONS - 1 ? ${STATION_CORES} : CORES - FIRST;`,
    ...declareWires(wires),
    ...array.instance(
      "sum_station",
      "link",
      sameNames(["CORES", "FIRST", "MEMBERS", "LOAD_WIDTH", "OUT_WIDTH"]),
      bind(links, sameNames(Object.keys(wires))),
    ),
    "for (member_index = 0; member_index < MEMBERS; member_index = member_index + 1) begin : cores",
    ...indent(array.instance(core, "worker", sameNames(Object.keys(gridParameters(engine))), member)),
    "end",
  ];
}

/** The port, the chain and the cores. It holds no name of the user's, so none can clash with its own. */
function emitArray(folder: DesignFolder, title: string, engine: SumEngine, cores: number, device?: Device): Module {
  const array = new ModuleBuilder(folder, folder.claimName(`${title}_engine`));
  const ports = [...BATCH_CONTROLS, "in_beat", "out_beat"];
  const port = array.instance(
    "sum_port",
    "transfer",
    bind(
      { PLACES: placesOf(engine), DRAIN_CLOCKS: drainClocks(engine), MEMORY: memoryCode(queuePlaces(cores), device) },
      sameNames(["CORES", "STATIONS", "BEATS", "BEAT_BITS", "IN_WIDTH", "OUT_WIDTH"]),
    ),
    bind({ down: "down[0]", up: "up[0][OUT_WIDTH:0]" }, sameNames(ports)),
  );
  const body = paragraphs(
    [
      ...parameterLines(engine, cores),
      ...beatLines(engine),
      `localparam IN_WIDTH = ${beatWidth(engine)}, OUT_WIDTH = ${totalBits(receivedWords(engine))};`,
      `localparam STATIONS = (CORES + ${STATION_CORES - 1}) / ${STATION_CORES}, LOAD_WIDTH = IN_WIDTH + BEAT_BITS + 1;`,
    ],
    [
      "input wire clk, rst, in_valid, out_ready;",
      "output wire in_ready, out_valid;",
      "input wire [IN_WIDTH-1:0] in_beat;",
      "output wire [OUT_WIDTH-1:0] out_beat;",
    ],
    [
      "wire [LOAD_WIDTH+$clog2(CORES+1)+2:0] down[0:STATIONS];",
      "wire [OUT_WIDTH+1:0] up[0:STATIONS];",
      "wire [STATIONS:0] turns;",
      "assign up[STATIONS] = 0;",
      "assign turns[0] = up[0][OUT_WIDTH+1];",
      ...unusedSignals("unused_ends", ["down[STATIONS]", "turns[STATIONS]"]),
    ],
    port,
    [
      "genvar station, member_index;",
      "generate",
      "  for (station = 0; station < STATIONS; station = station + 1) begin : stations",
      ...indent(stationLines(array, emitCore(folder, title, engine, device), engine), 2),
      "  end",
      "endgenerate",
    ],
  );
  const comment = [`The cores of ${title}, on a chain with a register each way for every ${STATION_CORES}.`];
  return array.finish("rtl", { comment, ports: [[ports.join(", ")]], body });
}

/** The first port lies lowest. Yosys 0.23 crashes on a lone signed wire in braces. */
function joined(ports: readonly DescribedPort[], ...padding: string[]): string {
  const parts = [...padding, ...ports.map(({ port }) => port).reverse()];
  return parts.length > 1 ? `{${parts.join(", ")}}` : parts[0];
}

/** `device` picks the kinds of memory as `areaOf` does. Without it, the family is taken to have LUT RAM. */
export function emitSumTop(
  folder: DesignFolder,
  title: string,
  engine: SumEngine,
  cores: number,
  device?: Device,
): SumTop {
  if (cores < 1) throw new RangeError("a sum engine needs a core");
  const name = folder.claimName(title);
  const parameters = ["CORES", ...Object.keys(gridParameters(engine))];
  const top = new ModuleBuilder(folder, name, [...BATCH_CONTROLS, ...parameters, `${name}_cores`]);
  const [sent, received] = [
    describeWords(top, "in", sentWords(engine)),
    describeWords(top, "out", receivedWords(engine)),
  ];
  const beats = {
    in_beat: engine.integrand.scalars.length > 0 ? joined(sent) : joined(sent, "1'b0"),
    out_beat: joined(received),
  };
  const array = emitArray(folder, name, engine, cores, device);
  const instance = top.instance(array, `${name}_cores`, sameNames(parameters), [
    ...sameNames(BATCH_CONTROLS),
    ...bind(beats),
  ]);
  const ports = [...sent, ...received];
  const module = top.finish("rtl", {
    comment: [
      `Quadrature engine ${commentText(title)}, generated by Pipewright.`,
      `A problem is ${counted(beatsIn(engine), "beat")} in, and one beat out of exact weighted sums.`,
      "A beat moves on a clock with both valid and ready. Results come in the order of the problems.",
      "After a reset, in_ready stays low until the cores have emptied.",
      "A format such as s2.14 is signed, with 2 integer bits (sign included) and 14 fraction bits.",
    ],
    ports: declarePorts(ports),
    body: paragraphs(parameterLines(engine, cores), instance),
  });
  return { ...module, ports, engine, cores };
}
