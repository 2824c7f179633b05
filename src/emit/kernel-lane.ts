import { hasState } from "../circuit/pipeliner.js";
import { addResources, NO_RESOURCES, type Resources } from "../estimators/resources.js";
import { clearableLineArea, paceArea } from "../estimators/shells.js";
import { type Datapath, intervalOf } from "../precision/datapath.js";
import type { CircuitModule } from "./folder.js";
import type { ModuleBuilder } from "./module-builder.js";
import { bind, unusedSignals } from "./module-text.js";
import { PHASE_PORT } from "./verilog/shared-units.js";

/** The flags that go with an item. Only a datapath with state reads them. */
interface Flags {
  readonly in_valid: string;
  readonly in_last: string;
}

const takesTurns = ({ pipeline }: Datapath): boolean => pipeline.units.length > 0;
const widthsOf = (ports: Datapath["pipeline"]["circuit"]["inputs"]): number[] =>
  ports.map(({ format }) => format.width);
const tapWidths = ({ pipeline, taps }: Datapath): number[] => widthsOf(pipeline.circuit.inputs.slice(0, taps.length));
const total = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width, 0);
const fields = (word: string, widths: readonly number[]): string[] =>
  widths.map((width, k) => `${word}[${total(widths.slice(0, k))}+:${width}]`);
// Yosys 0.23 stops at a port connected to a concatenation of one signed word.
const packed = (parts: readonly string[]): string =>
  parts.length === 1 ? parts[0] : `{${parts.toReversed().join(", ")}}`;

/** Clocks from the windows to the outputs. */
export function laneLatency(datapath: Datapath): number {
  const { latency, interval } = datapath.pipeline;
  if (datapath.bitstream) return 1 + intervalOf(datapath) - interval + latency;
  return takesTurns(datapath) ? latency + interval + 1 : latency;
}

/** The flags that follow an item to the outputs. The serial shell counts most of those clocks instead. */
export const flagLatency = (datapath: Datapath): number =>
  datapath.bitstream ? datapath.pipeline.latency : laneLatency(datapath);

/** The registers that hold an item through its streams, count their clocks, and mark their end in the pipeline. */
export function serialArea(datapath: Datapath): Resources {
  if (!datapath.bitstream) return NO_RESOURCES;
  const { interval, writeStages } = datapath.pipeline;
  return addResources(
    paceArea(intervalOf(datapath)),
    // Two long counters, this one and the pace's, are each compared with zero.
    { ...NO_RESOURCES, lut: Math.ceil(Math.log2(intervalOf(datapath)) / 2) },
    interval > 1 ? paceArea(interval) : NO_RESOURCES,
    clearableLineArea(1, 1 + total(tapWidths(datapath)) + Math.max(0, ...new Set(writeStages.values()))),
  );
}

/** The registers that hold an item and its result, and count the phases. */
export function turnsArea(datapath: Datapath): Resources {
  if (!takesTurns(datapath)) return NO_RESOURCES;
  const { circuit, interval } = datapath.pipeline;
  return {
    ...NO_RESOURCES,
    lut: 2,
    ff: total(widthsOf([...circuit.inputs.slice(0, datapath.taps.length), ...circuit.outputs])) + interval + 2,
  };
}

/**
 * The paragraphs that instantiate a kernel's datapath, given an expression for each tap and a port for each output.
 * For bit streams they also drive `out_valid`.
 */
export function connectLane(
  top: ModuleBuilder,
  lane: CircuitModule,
  datapath: Datapath,
  flags: Flags,
  taps: readonly string[],
  registers: readonly string[],
  outputs: readonly string[],
): string[][] {
  const { pipeline } = datapath;
  const { circuit, interval, latency } = pipeline;
  const instance = (controls: Record<string, string>, own: Flags, ports: readonly string[]): string[] => {
    const data = [...circuit.inputs, ...circuit.outputs].map(({ name }, k): [string, string] => [
      lane.portOf(name),
      ports[k],
    ]);
    const state = hasState(pipeline) && { rst: "rst", ...own };
    return top.instance(
      lane,
      top.claim(lane.name),
      [],
      bind({ clk: "clk", enable: "1'b1", ...state, ...controls }, data),
    );
  };
  if (datapath.bitstream) {
    const [cycle_valid, cycle_last, item] = ["cycle_valid", "cycle_last", "item"].map((name) => top.claim(name));
    const widths = tapWidths(datapath);
    const WIDTH = Math.max(1, total(widths));
    const parameters = bind({ CLOCKS: intervalOf(datapath), STEP: interval, LATENCY: latency, WIDTH });
    const in_word = taps.length > 0 ? packed(taps) : "1'b0";
    const ports = { in_valid: flags.in_valid, in_word, cycle_valid, cycle_last, item, out_valid: "out_valid" };
    return [
      [
        `wire ${cycle_valid}, ${cycle_last};`,
        `wire [${WIDTH - 1}:0] ${item};`,
        ...top.instance("serial", top.claim("serial"), parameters, bind({ clk: "clk", rst: "rst", ...ports })),
        ...unusedSignals(top.claim("unused_flags"), [
          ...(hasState(pipeline) ? [] : [cycle_valid, cycle_last]),
          ...(taps.length > 0 ? [] : [item]),
        ]),
      ],
      instance({}, { in_valid: cycle_valid, in_last: cycle_last }, [...fields(item, widths), ...registers, ...outputs]),
    ];
  }
  if (!takesTurns(datapath)) return [instance({}, flags, [...taps, ...registers, ...outputs])];

  const [phase, item_valid, item, result] = ["phase", "item_valid", "item", "result"].map((name) => top.claim(name));
  const [inWidths, outWidths] = [[1, ...widthsOf(circuit.inputs.slice(0, taps.length))], widthsOf(circuit.outputs)];
  const [in_last, ...heldTaps] = fields(item, inWidths);
  const parameters = bind({
    INTERVAL: interval,
    LATENCY: latency,
    IN_WIDTH: total(inWidths),
    OUT_WIDTH: total(outWidths),
  });
  const words = {
    in_word: packed([flags.in_last, ...taps]),
    phase,
    item_valid,
    item,
    result,
    out_word: packed(outputs),
  };
  return [
    [
      `wire [${interval - 1}:0] ${phase};`,
      `wire ${item_valid};`,
      `wire [${total(inWidths) - 1}:0] ${item};`,
      `wire [${total(outWidths) - 1}:0] ${result};`,
      ...top.instance(
        "turns",
        top.claim("turns"),
        parameters,
        bind({ clk: "clk", rst: "rst", in_valid: flags.in_valid, ...words }),
      ),
      ...unusedSignals(top.claim("unused_flags"), hasState(pipeline) ? [] : [item_valid, in_last]),
    ],
    instance({ [PHASE_PORT]: phase }, { in_valid: item_valid, in_last }, [
      ...heldTaps,
      ...registers,
      ...fields(result, outWidths),
    ]),
  ];
}
