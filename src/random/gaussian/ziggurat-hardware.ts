import type { CircuitPort } from "../../circuit/circuit.js";
import { hasState, type PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { DesignFolder } from "../../emit/folder.js";
import type { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, paragraphs } from "../../emit/module-text.js";
import { logic, memoriesOf, storeArea } from "../../emit/store-area.js";
import { estimate } from "../../estimators/area.js";
import type { Device } from "../../estimators/device.js";
import { addResources, type Resources, scaleResources } from "../../estimators/resources.js";
import type { Source } from "../source.js";
import { handshakeArea, innerSource } from "../source-module.js";
import { FORMAT } from "./ziggurat-builder.js";

export interface Parts {
  readonly units: number;
  /** A main unit: the direct form's one circuit, or the two halves of the RAM-efficient form. */
  readonly main: readonly PipelinedCircuit[];
  readonly tail: PipelinedCircuit;
  readonly mainUniform: Source;
  readonly tailUniform: Source;
}

const BUFFER_ADDRESS_BITS = 2;

const widthOf = (ports: readonly CircuitPort[]): number => ports.reduce((sum, { format }) => sum + format.width, 0);
const dataOf = ({ circuit }: PipelinedCircuit) => circuit.outputs.filter(({ name }) => name !== "keep");
const wires = (name: string, width: number) => [
  `wire ${name}_valid, ${name}_ready;`,
  `wire [${width - 1}:0] ${name}_data;`,
];
const handshake = (port: string, name: string) =>
  ["valid", "ready", "data"].map((signal) => [`${port}_${signal}`, `${name}_${signal}`] as const);
const CLOCKING = bind({ clk: "clk", rst: "rst" });

/** Writes a circuit's module, and gives the lines that take the stream `from` through one instance of it to `name`. */
function stageOf(module: ModuleBuilder, folder: DesignFolder, purpose: string, pipelined: PipelinedCircuit) {
  const core = folder.addCircuit(`${module.name}_${purpose}`, pipelined);
  const data = dataOf(pipelined);
  const drops = data.length < pipelined.circuit.outputs.length;
  const packed = (ports: readonly CircuitPort[], bus: string) =>
    ports.map(
      ({ name, format }, at) => [core.portOf(name), `${bus}[${widthOf(ports.slice(0, at))}+:${format.width}]`] as const,
    );
  return (from: string, name: string): string[] => {
    const [enable, offered] = [`${from}_ready`, `${from}_valid`];
    const state = hasState(pipelined) && { rst: "rst", in_valid: offered, in_last: "1'b0" };
    const filling = bind({ enable, in_word: offered, out_word: `${name}_full` }, CLOCKING);
    const ports = bind(
      { clk: "clk", enable, ...state },
      packed(pipelined.circuit.inputs, `${from}_data`),
      packed(data, `${name}_data`),
      drops ? [[core.portOf("keep"), `${name}_keep`]] : [],
    );
    return [
      ...wires(name, widthOf(data)),
      `wire ${name}_full${drops ? `, ${name}_keep` : ""};`,
      `assign ${enable} = ${name}_ready || !${name}_valid;`,
      `assign ${name}_valid = ${name}_full${drops ? ` && ${name}_keep` : ""};`,
      ...module.instance("delay", `${name}_filling`, bind({ DEPTH: pipelined.latency }), filling),
      ...module.instance(core, name, [], ports),
    ];
  };
}

/** `seedPlaces` are in SEED: each main unit's, then the tail unit's. */
export function zigguratBody(module: ModuleBuilder, folder: DesignFolder, parts: Parts, seedPlaces: readonly number[]) {
  const { units, main, tail } = parts;
  const [first, second] = main.map((half, at) =>
    stageOf(module, folder, main.length === 1 ? "main" : ["bulk", "wedge"][at], half),
  );
  const names = Array.from({ length: units }, (_, unit) => `main${unit}`);
  const inHalves = (name: string) => {
    const width = widthOf(dataOf(main[0]));
    const ports = [...CLOCKING, ...handshake("in", `${name}_bulk`), ...handshake("out", `${name}_turn`)];
    return [
      ...first(`${name}_random`, `${name}_bulk`),
      ...wires(`${name}_turn`, width + 1),
      ...module.instance("ziggurat_reread", `${name}_reread`, bind({ WIDTH: width }), ports),
      ...second(`${name}_turn`, name),
    ];
  };
  const mainUnits = names.map((name, unit) => [
    ...innerSource(module, folder, `${name}_random`, parts.mainUniform, seedPlaces[unit]),
    ...(main.length === 1 ? first(`${name}_random`, name) : inHalves(name)),
    `assign ${name}_ready = draw_ready;`,
  ]);
  const joined = (signal: string) => `{${names.map((_, at) => `${names[units - 1 - at]}_${signal}`).join(", ")}}`;
  const buffer = bind({
    room: "tail_ready",
    reserve: "tail_valid && tail_ready",
    result_valid: "tail_valid && tail_ready",
    result: "tail_data",
    out_valid: "buffered_valid",
    out_word: "buffered_data",
    out_ready: "buffered_ready",
  });
  const merge = bind({
    draw_valid: joined("valid"),
    draw_ready: "draw_ready",
    draws: joined("data"),
    tail_valid: "buffered_valid",
    tail_ready: "buffered_ready",
    tail_value: "buffered_data",
    out_valid: "out_valid",
    out_ready: "out_ready",
    out_data: "out_data",
  });
  const WIDTH = FORMAT.width;
  return paragraphs(
    ["wire draw_ready;"],
    ...mainUnits,
    [
      ...innerSource(module, folder, "tail_random", parts.tailUniform, seedPlaces[units]),
      ...stageOf(module, folder, "tail", tail)("tail_random", "tail"),
      ...wires("buffered", WIDTH),
      ...module.instance("axi_queue", "tail_buffer", bind({ WIDTH, ADDRESS_BITS: BUFFER_ADDRESS_BITS }), [
        ...CLOCKING,
        ...buffer,
      ]),
    ],
    module.instance("ziggurat_merge", "merge", bind({ WIDTH, UNITS: units }), [...CLOCKING, ...merge]),
  );
}

export function zigguratArea({ units, main, tail, mainUniform, tailUniform }: Parts, device: Device): Resources {
  const { width } = FORMAT;
  const stageArea = (stage: PipelinedCircuit) => addResources(estimate(stage, device), handshakeArea(stage.latency));
  const mainUnit = addResources(mainUniform.estimate, ...main.map(stageArea), logic(width + 4, width + main.length));
  const buffer = storeArea(2 ** BUFFER_ADDRESS_BITS, width, memoriesOf(device)[0], device);
  return addResources(scaleResources(mainUnit, units), tailUniform.estimate, stageArea(tail), buffer, logic(18, 11));
}
