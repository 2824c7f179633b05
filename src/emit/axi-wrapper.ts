import { createHash } from "node:crypto";
import type { DescribedRegister } from "./design-file.js";
import type { DesignFolder, Module } from "./folder.js";
import { ModuleBuilder } from "./module-builder.js";
import { type Bindings, bind, paragraphs, plus, unusedSignals } from "./module-text.js";
import { commentText } from "./verilog/identifiers.js";

export const WORD_BITS = 32;

/** Lanes that move together. With LANES overridden it has max(1, LANES × `lanes` / the default), unless fixed. */
interface BeatUnit {
  readonly lanes: number;
  readonly isFixed: boolean;
}

/** An item for each lane of a unit, the earliest in the low bits. */
export interface BeatField {
  readonly port: string;
  /** What the host calls it. The port differs where that is a keyword, or is taken. */
  readonly name?: string;
  readonly unit: number;
  readonly width: number;
}

/** Fields lie end to end from bit 0. Then the output has `flagCount` flags, high for the units with results. */
export interface BeatLayout {
  /** The default of LANES. */
  readonly lanes: number;
  readonly units: readonly BeatUnit[];
  readonly inputs: readonly BeatField[];
  readonly outputs: readonly BeatField[];
}

export interface Wrapper extends Module {
  /** 16 hexadecimal digits of a digest of the wrapper and all that it holds. */
  readonly identifier: string;
  readonly layout: BeatLayout;
}

/** What a kind puts between the shell's two ready/valid streams. */
interface WrappedCore {
  readonly core: Module;
  readonly layout: BeatLayout;
  readonly stepBits: number;
  readonly registers: readonly DescribedRegister[];
  /** Drives in_last, in_ready, out_last, out_valid and out_data[OUT_BITS-1:0]. */
  connect(parts: CoreParts): readonly (readonly string[])[];
}

export interface CoreParts {
  readonly module: ModuleBuilder;
  /** The core's input ports and steady registers, bound to their bits. */
  readonly inputs: Bindings;
  /** The core's output ports, bound to their bits of `result`, a wire of OUT_BITS. */
  readonly outputs: Bindings;
}

export const lanesOfUnit = (unit: number): string => `LANES_${unit}`;

/** A lone unit needs no flag, unless that is all there is to send. */
export const flagCount = ({ units, outputs }: BeatLayout): number =>
  units.length > 1 || outputs.length === 0 ? units.length : 0;

type Port = readonly [direction: "input" | "output", name: string, bits?: number | string];

const AXI_PORTS: readonly (readonly Port[])[] = [
  [
    ["input", "aclk"],
    ["input", "aresetn"],
  ],
  channel("s_axi_aw", "input", { addr: 16 }),
  channel("s_axi_w", "input", { data: 32, strb: 4 }),
  channel("s_axi_b", "output", { resp: 2 }),
  channel("s_axi_ar", "input", { addr: 16 }),
  channel("s_axi_r", "output", { data: 32, resp: 2 }),
  channel("s_axis_t", "input", { data: "32*IN_WORDS", last: undefined }),
  channel("m_axis_t", "output", { data: "32*OUT_WORDS", last: undefined }),
];

const CORE_SIGNALS = [
  ...["core_rst", "step", "items", "parameters"],
  ...["in_data", "in_last", "in_valid", "in_ready", "out_data", "out_last", "out_valid", "out_ready"],
];

function channel(prefix: string, direction: Port[0], payload: Record<string, Port[2]>): Port[] {
  return [
    ...Object.entries(payload).map(([name, bits]): Port => [direction, prefix + name, bits]),
    [direction, `${prefix}valid`],
    [direction === "input" ? "output" : "input", `${prefix}ready`],
  ];
}

function declare([direction, name, bits]: Port): string {
  const range = bits === undefined ? "" : `[${typeof bits === "number" ? bits - 1 : `${bits}-1`}:0] `;
  return `${direction} wire ${range}${name};`;
}

function placeFields(side: "IN" | "OUT", vector: string, fields: readonly BeatField[]) {
  const bitsOf = ({ unit, width }: BeatField) => `${lanesOfUnit(unit)}*${width}`;
  const endOf = (at: number) => (at < 0 ? "0" : `${side}_AT_${at} + ${bitsOf(fields[at])}`);
  return {
    constants: fields.map(({ port }, at) => `localparam ${side}_AT_${at} = ${endOf(at - 1)}; // ${port}`),
    end: endOf(fields.length - 1),
    bindings: fields.map((field, at) => [field.port, `${vector}[${side}_AT_${at}+:${bitsOf(field)}]`] as const),
  };
}

/** Each register starts on a word of its own. */
function placeRegisters(registers: readonly DescribedRegister[]) {
  let words = 0;
  const bindings = registers.map(({ port, width }) => {
    const bits = `parameters[${WORD_BITS * words}+:${width}]`;
    words += Math.ceil(width / WORD_BITS);
    return [port, bits] as const;
  });
  return { bindings, words: Math.max(1, words) };
}

function unitLanes({ lanes, isFixed }: BeatUnit, most: number): string {
  const share = `LANES * ${lanes} / ${most}`;
  return isFixed ? `${lanes}` : lanes === most ? "LANES" : `${share} > 0 ? ${share} : 1`;
}

/** Puts the AXI shell round a core. */
export function emitWrapper(folder: DesignFolder, wrapped: WrappedCore): Wrapper {
  const { core, layout, stepBits } = wrapped;
  const portNames = AXI_PORTS.flat().map(([, name]) => name);
  const module = new ModuleBuilder(folder, folder.claimName(`${core.name}_axi`));
  const [inputs, outputs] = [placeFields("IN", "in_data", layout.inputs), placeFields("OUT", "result", layout.outputs)];
  const registers = placeRegisters(wrapped.registers);
  const shell = module.instance(
    "axi",
    "shell",
    bind({
      ...Object.fromEntries(["IDENTIFIER", "LANES", "IN_WORDS", "OUT_WORDS"].map((name) => [name, name])),
      STEP_BITS: stepBits,
      PARAMETER_WORDS: registers.words,
    }),
    [...portNames, ...CORE_SIGNALS].map((name) => [name, name]),
  );
  const isScalable = layout.units.some(({ isFixed }) => !isFixed);
  const body = paragraphs(
    [
      `${isScalable ? "parameter" : "localparam"} LANES = ${layout.lanes};`,
      ...layout.units.map((unit, at) => `localparam ${lanesOfUnit(at)} = ${unitLanes(unit, layout.lanes)};`),
    ],
    [
      "// Where each port of the core lies in a beat.",
      ...inputs.constants,
      ...outputs.constants,
      `localparam IN_BITS = ${inputs.end}, OUT_BITS = ${plus(outputs.end, flagCount(layout))};`,
      "localparam IN_WORDS = IN_BITS > 0 ? (IN_BITS + 31) / 32 : 1, OUT_WORDS = (OUT_BITS + 31) / 32;",
    ],
    AXI_PORTS.flat().map(declare),
    [
      "wire core_rst, in_last, in_valid, in_ready, out_last, out_valid, out_ready;",
      `wire [${stepBits - 1}:0] step;`,
      "wire [31:0] items;",
      `wire [${WORD_BITS * registers.words - 1}:0] parameters;`,
      "wire [32*IN_WORDS-1:0] in_data;",
      "wire [32*OUT_WORDS-1:0] out_data;",
      "wire [OUT_BITS-1:0] result;",
      ...shell,
      "generate",
      "  if (OUT_BITS < 32 * OUT_WORDS) begin : padding",
      "    assign out_data[32*OUT_WORDS-1:OUT_BITS] = 0;",
      "  end",
      "endgenerate",
    ],
    ...wrapped.connect({ module, inputs: [...registers.bindings, ...inputs.bindings], outputs: outputs.bindings }),
    unusedSignals("unused", ["step", "parameters", "in_data"]),
  );
  const digest = createHash("sha256");
  for (const text of [...body, ...module.usedFiles().map((path) => folder.files.get(path))]) digest.update(`${text}\n`);
  const identifier = digest.digest("hex").slice(0, 16);
  const printed = module.finish("rtl", {
    comment: [
      `${commentText(core.name)} behind AXI4-Stream and AXI4-Lite, generated by Pipewright.`,
      "host/registers.h gives the register map. Write STEP and ITEMS, then START, and send the beats of one pass.",
    ],
    ports: AXI_PORTS.map((group) => [group.map(([, name]) => name).join(", ")]),
    body: [`localparam [63:0] IDENTIFIER = 64'h${identifier};`, ...body],
  });
  return { ...printed, identifier, layout };
}
