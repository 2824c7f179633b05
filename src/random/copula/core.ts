import { hasState } from "../../circuit/pipeliner.js";
import { sameNames } from "../../emit/batch-top.js";
import type { CircuitModule, DesignFolder, Module } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, indent, paragraphs, unusedSignals } from "../../emit/module-text.js";
import { bitsOfAmount, WEIGHT_BITS } from "./circuits.js";
import { type CopulaEngine, depthsOf, memoryCode, widthsOf } from "./engine.js";

export const bitRange = (bits: number): string => (bits > 1 ? `[${bits - 1}:0] ` : "");

/** An instance of a circuit that never waits. */
export const circuitInstance = (
  module: ModuleBuilder,
  circuit: CircuitModule,
  name: string,
  ports: Record<string, string>,
  controls = {},
) =>
  module.instance(
    circuit,
    name,
    [],
    [
      ...bind({ clk: "clk", enable: "1'b1", ...controls }),
      ...Object.entries(ports).map(([port, wire]) => [circuit.portOf(port), wire] as const),
    ],
  );

/** The widths of the wires that reach every core alike, by the shell that drives them. */
export function broadcastsOf(engine: CopulaEngine) {
  const { factorLanes, comparators, units } = engine;
  const { loss, level } = widthsOf(engine);
  return {
    distributor: {
      ...{ draw: 1, factor_write: factorLanes, factor_row: 32, mix_first: 1, own_weight: WEIGHT_BITS },
      ...{ loadings: factorLanes * WEIGHT_BITS, mixed: 1, thresholds: comparators * level, loss },
      ...{ partial_keep: 1, partial_write: 1, partial_at: 32 },
    },
    drain: {
      ...{ merge_at: 32, merge_lane: 3, merge_keep: 1, merge_take: 1, tranches: 2 * units * loss },
      ...{ total_from: 32, total_keep: 1, total_write: 1, total_at: 32 },
    },
    collector: { capture: units, shift: 1 },
  };
}

export const broadcastWires = (engine: CopulaEngine): [name: string, bits: number][] =>
  Object.values(broadcastsOf(engine)).flatMap((wires) => Object.entries(wires));

/** The five phases of Kaganov (2008). A core has no control of its own, and its generator stands beside it. */
export function emitCore(folder: DesignFolder, name: string, engine: CopulaEngine): Module {
  const { source, circuits, device, amounts, factorLanes, comparators, units, banks } = engine;
  const [widths, depths, normal] = [widthsOf(engine), depthsOf(engine), source.format.width];
  const core = new ModuleBuilder(folder, folder.claimName(`${name}_core`));
  const [mixer, comparator, adder, payoff, totaller] = (
    ["mixer", "comparator", "adder", "payoff", "totaller"] as const
  ).map((part) => folder.addCircuit(`${name}_${part}`, circuits[part]));
  const each = (count: number, lines: (at: number) => string[]) =>
    Array.from({ length: count }, (_, at) => lines(at)).flat();
  const slice = (wire: string, at: number, bits: number) => `${wire}[${at * bits}+:${bits}]`;
  const bitOf = (wire: string, at: number, count: number) => (count > 1 ? `${wire}[${at}]` : wire);
  const memory = (
    label: string,
    width: number,
    depth: number,
    [write, write_address, write_word]: string[],
    [read_address, read_word]: string[],
  ) =>
    core.instance(
      "copula_memory",
      label,
      bind({ WIDTH: width, DEPTH: depth, MEMORY: memoryCode(depth, device) }),
      bind({ clk: "clk", write, write_address, write_word, read_address, read_word }),
    );
  /** An adder whose sum comes back to it `clocks` after its operands. */
  const ring = (sum: string, clocks: number, keep: string, take: string, term0: string) => [
    `wire ${bitRange(widths.loss)}${sum}, ${sum}_held;`,
    ...circuitInstance(core, adder, `${sum}_adder`, { keep, take, held0: `${sum}_held`, term0, sum0: sum }),
    ...core.instance(
      "delay",
      `${sum}_ring`,
      bind({ WIDTH: widths.loss, DEPTH: clocks - circuits.adder.latency }),
      bind({ clk: "clk", rst: "1'b0", enable: "1'b1", in_word: sum, out_word: `${sum}_held` }),
    ),
  ];

  const lanes = Array.from({ length: factorLanes }, (_, at) => [
    [`loading${at}`, slice("loadings", at, WEIGHT_BITS)],
    [`factor${at}`, `factor${at}`],
  ]).flat();
  const sumsRows = hasState(circuits.mixer);
  const levels = [
    "// Phase 1: each asset's level, from the path's factors and a value of its own.",
    `wire ${bitRange(normal)}value, own_value;`,
    `wire ${bitRange(widths.level)}next_level;`,
    `reg ${bitRange(widths.level)}level;`,
    ...core.instance("copula_draw", "drawing", bind({ WIDTH: normal, VALUES: source.values }), [
      ...sameNames(["clk", "rst", "draw", "beat", "beat_taken", "value"]),
      ["drawn", "own_value"],
    ]),
    ...each(factorLanes, (at) => [
      `wire ${bitRange(normal)}factor${at};`,
      ...memory(
        `factors${at}`,
        normal,
        depths.factors,
        [bitOf("factor_write", at, factorLanes), "factor_row", "value"],
        ["factor_row", `factor${at}`],
      ),
    ]),
    ...circuitInstance(
      core,
      mixer,
      "mixer",
      {
        own_weight: "own_weight",
        own_value: "own_value",
        ...Object.fromEntries(lanes),
        ...(sumsRows && { first: "mix_first" }),
        level: "next_level",
      },
      sumsRows ? { rst: "rst", in_valid: "1'b1", in_last: "1'b0" } : {},
    ),
    "always @(posedge clk) if (mixed) level <= next_level;",
  ];
  const partials = [
    "// Phase 2: the comparators take the steps in turn, and keep partial sums of the losses.",
    ...each(comparators, (at) => [
      `wire in_default${at};`,
      `wire ${bitRange(widths.loss)}buffered${at};`,
      ...circuitInstance(core, comparator, `comparator${at}`, {
        level: "level",
        threshold: slice("thresholds", at, widths.level),
        in_default: `in_default${at}`,
      }),
      ...ring(`partial${at}`, engine.ringSlots * engine.slotClocks, "partial_keep", `in_default${at}`, "loss"),
      ...memory(
        `buffer${at}`,
        widths.loss,
        depths.partials,
        ["partial_write", "partial_at", `partial${at}`],
        ["merge_at", `buffered${at}`],
      ),
    ]),
  ];
  const merging = [
    "// Phase 3: the pool's loss at each step.",
    `reg ${bitRange(widths.loss)}chosen;`,
    "always @(posedge clk)",
    "  case (merge_lane)",
    ...indent(
      each(comparators, (at) => [`${at < comparators - 1 ? `3'd${at}` : "default"}: chosen <= buffered${at};`]),
      2,
    ),
    "  endcase",
    ...(banks > 1
      ? ring("pool_loss", engine.passClocks, "merge_keep", "merge_take", "chosen")
      : [`wire ${bitRange(widths.loss)}pool_loss = chosen;`]),
  ];
  const halves = (stem: string, wire: string) => ({
    [`${stem}0`]: `${wire}[0+:${widths.payoffTotal}]`,
    [`${stem}1`]: `${wire}[${widths.payoffTotal}+:${widths.squareTotal}]`,
  });
  const totals = [
    "// Phases 4 and 5: each tranche's loss and its square, summed over the paths.",
    ...each(units, (at) => [
      `wire ${bitRange(bitsOfAmount(amounts.payoff))}payoff${at};`,
      `wire ${bitRange(bitsOfAmount(amounts.square))}square${at};`,
      `wire ${bitRange(widths.totals)}before${at}, after${at};`,
      ...circuitInstance(core, payoff, `tranche${at}`, {
        ...{
          loss: "pool_loss",
          attachment: slice("tranches", 2 * at, widths.loss),
          size: slice("tranches", 2 * at + 1, widths.loss),
        },
        ...{ payoff: `payoff${at}`, square: `square${at}` },
      }),
      ...circuitInstance(core, totaller, `totaller${at}`, {
        ...{ keep: "total_keep", take: "path_counts", term0: `payoff${at}`, term1: `square${at}` },
        ...{ ...halves("held", `before${at}`), ...halves("sum", `after${at}`) },
      }),
      ...memory(
        `totals${at}`,
        widths.totals,
        depths.totals,
        ["total_write", "total_at", `after${at}`],
        ["total_from", `before${at}`],
      ),
    ]),
    "always @(posedge clk)",
    "  if (shift) chain_out <= chain_in;",
    ...each(units, (at) => [`  else if (${bitOf("capture", at, units)}) chain_out <= before${at};`]),
  ];
  return core.finish("rtl", {
    comment: ["One core of a Gaussian copula, generated by Pipewright. The copula's shells time its inputs."],
    ports: [
      ["input wire clk"],
      ["input wire rst"],
      [`input wire ${bitRange(source.values * normal)}beat`, "from its generator"],
      ["output wire beat_taken"],
      ...broadcastWires(engine).map(([wire, bits]): [string] => [`input wire ${bitRange(bits)}${wire}`]),
      ["input wire path_counts", "low for a path beyond the last"],
      [`input wire ${bitRange(widths.totals)}chain_in`],
      [`output reg ${bitRange(widths.totals)}chain_out`, "towards the collector"],
    ],
    body: paragraphs(
      levels,
      partials,
      merging,
      totals,
      unusedSignals("unused", [...(sumsRows ? [] : ["mix_first"]), ...(banks > 1 ? [] : ["merge_keep", "merge_take"])]),
    ),
  });
}
