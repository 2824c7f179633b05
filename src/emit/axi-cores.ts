import {
  type BeatField,
  type BeatLayout,
  type CoreParts,
  emitWrapper,
  flagCount,
  lanesOfUnit,
  type Wrapper,
} from "./axi-wrapper.js";
import type { BatchTop } from "./batch-top.js";
import type { ColumnTop } from "./columns/top.js";
import type { ConfigurationTop } from "./configuration-top.js";
import type { DescribedPort } from "./design-file.js";
import type { DesignFolder, Module } from "./folder.js";
import { controlPorts, type KernelTop } from "./kernel-top.js";
import type { ModuleBuilder } from "./module-builder.js";
import { type Bindings, bind, unusedSignals } from "./module-text.js";
import type { SumTop } from "./sums/top.js";
import { beatsIn } from "./sums/words.js";
import { producersOf, type Step, type Unit } from "./wiring.js";

const CLOCKED = { clk: "aclk", rst: "core_rst" };
/** Clocks from a result's arrival in the queue to the release of its place, and one to spare. */
const QUEUE_CLOCKS = 3;

/** Declares `STEM_pending`, `STEM_last` and `STEM_keep`. */
function counter(module: ModuleBuilder, stem: string, lanes: string, active: string, take: string): string[] {
  const [pending, last, keep] = ["pending", "last", "keep"].map((name) => `${stem}_${name}`);
  const ports = bind({ ...CLOCKED, active, items: "items", take, pending, last, keep });
  return [
    `wire ${pending}, ${last};`,
    `wire [${lanes}-1:0] ${keep};`,
    ...module.instance("axi_count", `${stem}_count`, bind({ LANES: lanes }), ports),
  ];
}

/** Lint objects to an instance named like a signal inside it, and a user's name could be a plain `core`. */
const coreInstance = (module: ModuleBuilder, core: Module, parameters: Bindings, ports: Bindings) =>
  module.instance(core, `${core.name}_core`, parameters, ports);

export const queueAddressBits = ({ latency, interval }: Pick<KernelTop, "latency" | "interval">): number =>
  Math.ceil(Math.log2(Math.ceil(latency / interval) + QUEUE_CLOCKS));

function oneLaneLayout(ports: readonly DescribedPort[]): BeatLayout {
  const fields = (side: "in" | "out") =>
    ports
      .filter(({ direction }) => direction === side)
      .map(({ name, port, width }) => ({ name, port, width, unit: 0 }));
  return { lanes: 1, units: [{ lanes: 1, isFixed: true }], inputs: fields("in"), outputs: fields("out") };
}

/** ITEMS is problems × points, each way. */
export const wrapColumns = (folder: DesignFolder, top: ColumnTop): Wrapper => wrapBatches(folder, top, lanesOfUnit(0));

/** ITEMS counts the beats in, of a whole number of problems. One beat comes out for each problem. */
export const wrapSums = (folder: DesignFolder, top: SumTop): Wrapper =>
  wrapBatches(folder, top, `${beatsIn(top.engine)}`);

/**
 * A top with only `out_valid` and `out_ready`. ITEMS counts the values, of which a beat has `values` in each port.
 * With `loaded` it also has `load_valid`, which is high for each input beat where STEP is 1.
 */
export function wrapSource(
  folder: DesignFolder,
  top: Module,
  outputs: readonly BeatField[],
  values: number,
  loaded?: BeatField,
): Wrapper {
  const layout = { lanes: values, units: [{ lanes: values, isFixed: true }], inputs: loaded ? [loaded] : [], outputs };
  const loading = bind(loaded ? { load_valid: "step[0] && in_valid && in_ready" } : {});
  const connect = ({ module, inputs, outputs: results }: CoreParts) => [
    [
      `// The host sends a beat for each that it takes, and they carry nothing${loaded ? " unless STEP is 1" : ""}.`,
      ...counter(module, "source", lanesOfUnit(0), "1'b1", "in_valid && in_ready"),
      ...counter(module, "sink", lanesOfUnit(0), "1'b1", "out_valid && out_ready"),
      "wire offered;",
      "assign in_ready = source_pending;",
      "assign in_last = source_last;",
      "assign out_valid = offered && sink_pending && !(sink_last && source_pending);",
      "assign out_last = sink_last;",
      "assign out_data[OUT_BITS-1:0] = result;",
    ],
    coreInstance(
      module,
      top,
      [],
      bind({ ...CLOCKED, out_valid: "offered", out_ready: "out_valid && out_ready" }, loading, inputs, results),
    ),
    unusedSignals("unused_counts", ["source_keep", "sink_keep"]),
  ];
  return emitWrapper(folder, { core: top, layout, stepBits: 1, registers: [], connect });
}

export const COPULA_LOAD_STEP = 1;

/** In COPULA_LOAD_STEP, ITEMS counts the pool's words. Otherwise it counts the results, and the host sends as many beats. */
export function wrapCopula(folder: DesignFolder, top: BatchTop): Wrapper {
  const layout = oneLaneLayout(top.ports.filter(({ port }) => port !== "in_start"));
  const control = {
    ...{ ...CLOCKED, in_valid: "in_valid && source_pending && !started", in_ready: "willing", in_start: "!loading" },
    ...{ out_valid: "offered", out_ready: "out_valid && out_ready" },
  };
  const connect = ({ module, inputs, outputs }: CoreParts) => [
    [
      "// An empty beat answers the pool. The first beat of a run starts it, and the others carry nothing.",
      `wire loading = step == 1'd${COPULA_LOAD_STEP};`,
      "wire willing, offered;",
      "reg started;",
      ...counter(module, "source", lanesOfUnit(0), "1'b1", "in_valid && in_ready"),
      ...counter(module, "sink", lanesOfUnit(0), "1'b1", "out_valid && out_ready"),
      "always @(posedge aclk) started <= !core_rst && (started || !loading && in_valid && in_ready);",
      "assign in_ready = source_pending && (started || willing);",
      "assign in_last = source_last;",
      "assign out_last = loading || sink_last;",
      "assign out_valid = (loading || offered) && sink_pending && !(out_last && source_pending);",
      "assign out_data[OUT_BITS-1:0] = result;",
    ],
    coreInstance(module, top, [], bind(control, inputs, outputs)),
    unusedSignals("unused_counts", ["source_keep", "sink_keep"]),
  ];
  return emitWrapper(folder, { core: top, layout, stepBits: 1, registers: [], connect });
}

/** The top has handshakes of its own, so the wrapper only counts. */
export function wrapBatches(folder: DesignFolder, top: BatchTop, itemsPerResult: string): Wrapper {
  const control = {
    ...{ ...CLOCKED, in_valid: "in_valid && source_pending", in_ready: "willing" },
    ...{ out_valid: "out_valid", out_ready: "out_ready" },
  };
  const connect = ({ module, inputs, outputs }: CoreParts) => [
    [
      "wire willing;",
      ...counter(module, "source", lanesOfUnit(0), "1'b1", "in_valid && in_ready"),
      ...counter(module, "sink", itemsPerResult, "1'b1", "out_valid && out_ready"),
      "assign in_ready = source_pending && willing;",
      "assign in_last = source_last;",
      "assign out_last = sink_last;",
      "assign out_data[OUT_BITS-1:0] = result;",
    ],
    coreInstance(module, top, [], bind(control, inputs, outputs)),
    unusedSignals("unused_counts", ["source_keep", "sink_keep", "sink_pending"]),
  ];
  return emitWrapper(folder, { core: top, layout: oneLaneLayout(top.ports), stepBits: 1, registers: [], connect });
}

/** A kernel's top cannot stall, so its results go to a queue with a place for every item in flight. */
export function wrapKernel(folder: DesignFolder, top: KernelTop): Wrapper {
  const layout = oneLaneLayout(top.ports);
  const handshake = {
    ...CLOCKED,
    in_valid: "take",
    out_valid: "result_valid",
    in_last: "in_last",
    in_ready: "willing",
  };
  const control = bind(handshake).filter(([port]) => controlPorts(top).includes(port));
  const connect = ({ module, inputs, outputs }: CoreParts) => [
    [
      "wire room, willing, result_valid;",
      "wire take = in_valid && in_ready;",
      ...counter(module, "source", lanesOfUnit(0), "1'b1", "take"),
      ...counter(module, "sink", lanesOfUnit(0), "1'b1", "out_valid && out_ready"),
      "assign in_ready = source_pending && room && willing;",
      "assign in_last = source_last;",
      "assign out_last = sink_last;",
      ...(controlPorts(top).includes("in_ready") ? [] : ["assign willing = 1'b1;"]),
    ],
    coreInstance(module, top, [], [...control, ...inputs, ...outputs]),
    module.instance(
      "axi_queue",
      "queue",
      bind({ WIDTH: "OUT_BITS", ADDRESS_BITS: queueAddressBits(top) }),
      bind({
        ...{ ...CLOCKED, room: "room", reserve: "take", result_valid: "result_valid", result: "result" },
        ...{ out_valid: "out_valid", out_word: "out_data[OUT_BITS-1:0]", out_ready: "out_ready" },
      }),
    ),
    unusedSignals("unused_counts", ["source_keep", "sink_keep", "sink_pending"]),
  ];
  return emitWrapper(folder, { core: top, layout, stepBits: 1, registers: top.registers, connect });
}

/** The units whose results make a step's output beats. Even one whose results go unused must finish. */
export function deliveringUnits({ calls }: Step): Unit[] {
  const producers = calls.flatMap(producersOf);
  return calls.filter(({ stored }, at) => stored.size > 0 || !producers.includes(at)).map(({ unit }) => unit);
}

function layoutOf(top: ConfigurationTop): BeatLayout {
  const units = [...top.units.values()];
  const fields = (side: "inputs" | "outputs") =>
    units.flatMap((each, unit) => [...each[side].values()].map(({ port, width }) => ({ port, width, unit })));
  return {
    lanes: top.lanes,
    units: units.map(({ lanes, lanesExpression }) => ({ lanes, isFixed: !lanesExpression.includes("LANES") })),
    inputs: fields("inputs"),
    outputs: fields("outputs"),
  };
}

/** A configuration's top stalls as a whole. The wrapper makes its keep bits from the count of items. */
export function wrapConfiguration(folder: DesignFolder, top: ConfigurationTop): Wrapper {
  const layout = layoutOf(top);
  const inSteps = (holds: (step: Step) => boolean) =>
    top.wiring.steps.flatMap((step, at) => (holds(step) ? `step == ${top.stepBits}'d${at}` : [])).join(" || ");
  const connect = ({ module, inputs, outputs }: CoreParts) => {
    const units = [...top.units].map(([unit, { inKeep, outKeep }], at) => {
      const [source, sink, keep, flag] = ["source", "sink", "keep", "flag"].map((stem) => `${stem}${at}`);
      const called = inSteps(({ calls }) => calls.some((call) => call.unit === unit));
      const delivers = inSteps((step) => deliveringUnits(step).includes(unit));
      const lines = [
        `wire [${lanesOfUnit(at)}-1:0] ${keep};`,
        ...(inKeep ? counter(module, source, lanesOfUnit(at), called, "advance") : []),
        ...(delivers ? counter(module, sink, lanesOfUnit(at), delivers, `advance && ${keep}[0]`) : []),
        `wire ${flag} = ${delivers ? `${sink}_pending && ${keep}[0]` : "1'b0"};`,
      ];
      const ports: Bindings = [...(inKeep ? [[inKeep, `${source}_keep`] as const] : []), [outKeep, keep]];
      return { lines, ports, source, sink, keep, flag, isFed: inKeep !== null, delivers };
    });
    const [sources, sinks] = [units.filter(({ isFed }) => isFed), units.filter(({ delivers }) => delivers)];
    const flags = units.map(({ flag }) => flag).reverse();
    const ending = sinks.map(({ sink, flag }) => `(!${sink}_pending || ${flag} && ${sink}_last)`);
    const stall = bind({
      ...{ ...CLOCKED, hungry: sources.map(({ source }) => `${source}_pending`).join(" || ") },
      ...{ in_valid: "in_valid", in_ready: "in_ready", advance: "advance" },
      ...{ result_valid: flags.join(" || "), result: "{result_last, result}" },
      ...{ out_valid: "out_valid", out_word: "{out_last, out_data[OUT_BITS-1:0]}", out_ready: "out_ready" },
    });
    const control = { ...CLOCKED, advance: "advance", step: "step" };
    return [
      ["wire advance;"],
      ...units.map(({ lines }) => lines),
      [
        `assign in_last = ${sources.map(({ source }) => `(!${source}_pending || ${source}_last)`).join(" && ")};`,
        `wire result_last = ${ending.join(" && ")};`,
        ...(flagCount(layout) > 0 ? [`assign result[OUT_BITS-1-:${flags.length}] = {${flags.join(", ")}};`] : []),
      ],
      coreInstance(
        module,
        top,
        bind({ LANES: "LANES" }),
        bind(control, ...units.map(({ ports }) => ports), inputs, outputs),
      ),
      module.instance("axi_stall", "stall", bind({ WIDTH: "OUT_BITS + 1" }), stall),
      unusedSignals("unused_keeps", [...units.map(({ keep }) => keep), ...sinks.map(({ sink }) => `${sink}_keep`)]),
    ];
  };
  return emitWrapper(folder, { core: top, layout, stepBits: top.stepBits, registers: top.registers, connect });
}
