import { hasState, type PipelinedCircuit } from "../circuit/pipeliner.js";
import { describeFormat, type Format } from "../numbers/format.js";
import type { IntegerRange } from "../numbers/integers.js";
import type { Datapath, Tap } from "../precision/datapath.js";
import type { DescribedRegister } from "./design-file.js";
import { edgeLatency, emitEdges } from "./edges.js";
import type { DesignFolder, Module } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { bind, formatComment, indent, paragraphs, plus, unusedSignals } from "./module-text.js";
import { registerDeclaration, registersOf } from "./registers.js";
import { lookAhead } from "./taps.js";
import { commentText } from "./verilog/identifiers.js";
import { emitWindow, windowOf } from "./windows.js";

/** An input or output of a function, as its arrays are stored. */
export interface StoredPort {
  readonly name: string;
  /** Among the function's inputs, or its outputs. */
  readonly index: number;
  readonly format: Format;
}

/** The hardware of one function, for any number of lanes. */
export interface Engine {
  readonly name: string;
  readonly datapath: Datapath;
  /** Those that the datapath reads, with the words that can arrive. */
  readonly inputs: readonly (StoredPort & { readonly words: IntegerRange })[];
  readonly outputs: readonly StoredPort[];
  /** From stored words to the datapath's. It has an input and an output for each of `inputs`. */
  readonly converter: PipelinedCircuit;
  /** 1 where a top chooses between routes, to keep that choice out of the converter's first stage; else 0. */
  readonly inputRegisters: number;
}

export interface EngineModule extends Module {
  /** The Verilog ports for `Engine.inputs` and `Engine.outputs`. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly registers: readonly DescribedRegister[];
}

/** Verilator refuses to unroll much longer loops. */
const BANK_LANES = 1024;
const CLOCKED = { clk: "clk", rst: "rst", enable: "advance" };

/** Advances up to the windows: the input registers, the converter and the mask. */
const frontLatency = (engine: Engine): number => engine.inputRegisters + engine.converter.latency + 1;

const backLatency = ({ datapath }: Engine): number => edgeLatency(datapath) + datapath.pipeline.latency;

/** Advances from a beat to its results, but for the ceil(look-ahead / lanes) that the windows wait. */
export const fixedLatency = (engine: Engine): number => frontLatency(engine) + backLatency(engine);

/** Such an engine has one lane. */
export const hasFeedback = (engine: Engine): boolean => hasState(engine.datapath.pipeline);

export function engineLatency(engine: Engine, lanes: number): number {
  return fixedLatency(engine) + Math.ceil(lookAhead(engine.datapath) / lanes);
}

/** The same value in a format that holds it exactly. */
function widened(word: string, from: Format, to: Format): string {
  const below = to.fraction - from.fraction;
  const kept = Math.min(from.width, to.width - below);
  if (kept <= 0) return `${to.width}'d0`;
  const above = to.width - below - kept;
  const parts = [
    ...(above > 0 ? [from.signed ? `{${above}{${word}[${from.width - 1}]}}` : `${above}'d0`] : []),
    kept < from.width ? `${word}[${kept - 1}:0]` : word,
    ...(below > 0 ? [`${below}'d0`] : []),
  ];
  return parts.length > 1 ? `{${parts.join(", ")}}` : parts[0];
}

export function emitEngine(folder: DesignFolder, stem: string, engine: Engine): EngineModule {
  const { datapath } = engine;
  const control = ["clk", "rst", "advance", "in_keep", "out_keep"];
  const module = new ModuleBuilder(folder, folder.claimName(`${stem}_engine`), [...control, "LANES", "bank", "lane"]);
  const [ahead, isSerial] = [lookAhead(datapath), hasFeedback(engine)];
  const named = (stored: StoredPort) => ({ ...stored, port: module.claim(stored.name) });
  const [namedInputs, namedOutputs] = [engine.inputs.map(named), engine.outputs.map(named)];
  const registers = registersOf(datapath, (name) => module.claim(name));
  const constant = (port: string, suffix: string) => module.claim(`${port.toUpperCase()}_${suffix}`);
  const sized = (stored: ReturnType<typeof named>, inner: Format) => ({
    ...stored,
    inner,
    storedWidth: constant(stored.port, "STORED_WIDTH"),
    width: constant(stored.port, "WIDTH"),
    word: module.claim(`${stored.port}_word`),
  });
  const inputs = namedInputs.map((input) => ({
    ...sized(input, datapath.inputs[input.index].format),
    arrived: engine.inputRegisters > 0 ? module.claim(`${input.port}_arrived`) : input.port,
    beat: module.claim(`${input.port}_beat`),
  }));
  const outputs = namedOutputs.map((output) => sized(output, datapath.outputs[output.index].format));
  const [convertedKeep, maskedKeep] = ["converted_keep", "masked_keep"].map((name) => module.claim(name));

  const delay = (name: string, width: string, depth: number, from: string, to: string, rst = "rst") =>
    module.instance(
      "delay",
      module.claim(name),
      bind({ WIDTH: width, DEPTH: depth }),
      bind({ ...CLOCKED, rst, in_word: from, out_word: to }),
    );
  const window = (stem: string, width: string, beat: string, input?: string) =>
    emitWindow(module, windowOf(datapath, input), { stem, width, lanes: "LANES", beat, rst: "rst", enable: "advance" });
  const keepWindow = window("keep", "1", maskedKeep);
  const itemWindows = inputs.map(({ port, width, beat, name }) => window(port, width, beat, name));
  const centre = keepWindow.locate(0);
  const item = (vector: string, width: string, offset = 0) =>
    `${vector}[${offset === 0 ? "lane" : `(${plus("lane", offset)})`}*${width}+:${width}]`;

  const declarations = paragraphs(
    [
      isSerial ? "localparam LANES = 1; // each item needs the one before" : "parameter LANES = 1;",
      ...[...inputs, ...outputs].flatMap(({ name, format, inner, storedWidth, width }) => [
        `localparam ${storedWidth} = ${format.width}; // ${formatComment(name, format)} in memory`,
        `localparam ${width} = ${inner.width}; // ${describeFormat(inner)} in the datapath`,
      ]),
    ],
    [
      "input wire clk, rst, advance;",
      ...registers.map((register) => `${registerDeclaration(register)};`),
      "input wire [LANES-1:0] in_keep;",
      ...inputs.map(({ port, storedWidth }) => `input wire [LANES*${storedWidth}-1:0] ${port};`),
      "output wire [LANES-1:0] out_keep;",
      ...outputs.map(({ port, storedWidth }) => `output wire [LANES*${storedWidth}-1:0] ${port};`),
    ],
  );
  const keeps = [
    "// The keep bits travel beside the items.",
    `wire [LANES-1:0] ${convertedKeep}, ${maskedKeep};`,
    ...delay("converter_delay", "LANES", frontLatency(engine) - 1, "in_keep", convertedKeep),
    ...delay("mask_delay", "LANES", 1, convertedKeep, maskedKeep),
    ...keepWindow.lines,
    ...delay("datapath_delay", "LANES", backLatency(engine), `${centre.span}[${centre.item}+:LANES]`, "out_keep"),
  ];
  const windows = inputs.map(({ name, port, storedWidth, width, arrived, beat }, at) => [
    `// All lanes read ${commentText(name)} from one window.`,
    ...(arrived === port
      ? []
      : [
          `wire [LANES*${storedWidth}-1:0] ${arrived};`,
          ...delay(`${port}_register`, `LANES*${storedWidth}`, engine.inputRegisters, port, arrived, "1'b0"),
        ]),
    `wire [LANES*${width}-1:0] ${beat};`,
    ...itemWindows[at].lines,
  ]);

  const conversion = (): string[] => {
    const converter = folder.addCircuit(`${stem}_converter`, engine.converter);
    const { circuit } = engine.converter;
    const ports = inputs.flatMap(({ arrived, storedWidth, word }, at) => [
      [converter.portOf(circuit.inputs[at].name), item(arrived, storedWidth)] as const,
      [converter.portOf(circuit.outputs[at].name), word] as const,
    ]);
    return [
      "// Each item is rounded and clamped once, on its way into the window.",
      ...inputs.map(({ width, word }) => `wire [${width}-1:0] ${word};`),
      ...module.instance(converter, module.claim(converter.name), [], bind({ clk: "clk", enable: "advance" }, ports)),
      ...inputs.flatMap(({ port, width, word, beat }) =>
        module.instance(
          "mask",
          module.claim(`${port}_mask`),
          bind({ WIDTH: width }),
          bind({ ...CLOCKED, keep: `${convertedKeep}[lane]`, item: word, masked: item(beat, width) }),
        ),
      ),
    ];
  };
  const lane = folder.addCircuit(`${stem}_datapath`, datapath.pipeline);
  const read = ({ input, offset }: Pick<Tap, "input" | "offset">): string => {
    const stream = inputs.findIndex(({ name }) => name === input);
    const place = (itemWindows[stream] ?? keepWindow).locate(offset);
    return stream < 0
      ? `${place.span}[${plus("lane", place.item)}]`
      : item(place.span, inputs[stream].width, place.item);
  };
  const moves = `advance && ${centre.span}[${centre.item}]`;
  const edges = emitEdges(module, datapath, {
    lanes: "LANES",
    lane: "lane",
    restart: "rst",
    moves,
    enable: "advance",
    read,
  });
  const taps = datapath.taps.map(({ port }, at) => [lane.portOf(port), edges.taps[at]] as const);
  const isDelayed = isSerial && edgeLatency(datapath) > 0;
  const valid = isDelayed ? module.claim("valid") : read({ offset: 0 });
  const validity = isDelayed ? [`wire ${valid};`, ...delay("valid_delay", "1", 1, read({ offset: 0 }), valid)] : [];
  const results = outputs.map(({ name, word }) => [lane.portOf(name), word] as const);
  const cutShort = outputs.filter(({ inner, format }) => format.width - format.fraction < inner.width - inner.fraction);
  const statePorts = { rst: "rst", in_valid: valid, in_last: "1'b0" };
  const lanePorts = bind(
    { clk: "clk", enable: "advance", ...(isSerial && statePorts) },
    taps,
    registers.map(({ name, port }) => [lane.portOf(name), port] as const),
    results,
  );
  const laneBody = paragraphs(inputs.length > 0 ? conversion() : [], edges.lines, validity, [
    ...outputs.map(({ width, word }) => `wire [${width}-1:0] ${word};`),
    ...module.instance(lane, module.claim(lane.name), [], lanePorts),
    ...outputs.map(
      ({ port, storedWidth, word, inner, format }) =>
        `assign ${item(port, storedWidth)} = ${widened(word, inner, format)};`,
    ),
    ...unusedSignals(
      module.claim("unused_bits"),
      cutShort.map(({ word }) => word),
    ),
  ]);
  const loop = [
    `// One loop over the lanes, in banks because some tools unroll no more than ${BANK_LANES} turns of a loop.`,
    "genvar bank, lane;",
    "generate",
    `  for (bank = 0; bank < LANES; bank = bank + ${BANK_LANES}) begin : ${module.claim("banks")}`,
    `    for (lane = bank; lane < LANES && lane < bank + ${BANK_LANES}; lane = lane + 1) begin : ${module.claim("lanes")}`,
    ...indent(laneBody, 3),
    "    end",
    "  end",
    "endgenerate",
  ];
  const unused = unusedSignals(
    module.claim("unused"),
    [keepWindow, ...itemWindows].flatMap(({ spans }) => spans),
  );

  const waits = ahead > 0 ? ` + ceil(${ahead} / LANES)` : "";
  const printed = module.finish("rtl", {
    comment: [
      `Function ${commentText(engine.name)}, generated by Pipewright. Each advance takes a beat of LANES items, the earliest in`,
      `the low bits, and its results follow ${fixedLatency(engine)}${waits} advances later.`,
    ],
    ports: [[control.join(", ")], ...[...registers, ...inputs, ...outputs].map(({ port }) => [port] as const)],
    body: paragraphs(declarations, keeps, ...windows, loop, unused),
  });
  return { ...printed, registers, inputs: inputs.map(({ port }) => port), outputs: outputs.map(({ port }) => port) };
}
