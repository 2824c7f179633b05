import { type BatchTop, declarePorts, sameNames } from "../../emit/batch-top.js";
import type { DescribedPort } from "../../emit/design-file.js";
import type { DesignFolder } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, indent, paragraphs } from "../../emit/module-text.js";
import { seedLiteral } from "../source-module.js";
import { WEIGHT_BITS } from "./circuits.js";
import { bitRange, broadcastsOf, broadcastWires, circuitInstance, emitCore } from "./core.js";
import { type CopulaEngine, type CopulaRun, depthsOf, memoryCode, widthsOf } from "./engine.js";

const joined = (words: readonly bigint[], bits: number): string =>
  seedLiteral(
    words.reduceRight((high, word) => (high << BigInt(bits)) | word, 0n),
    words.length * bits,
  );

/** Tranche `unit × rounds + round` is priced by that unit in that round. */
function trancheWords({ tranches, units, rounds }: CopulaEngine): bigint[] {
  return Array.from({ length: rounds * units }, (_, at) => {
    const { attachment, size } = tranches.at((at % units) * rounds + Math.floor(at / units)) ?? tranches[0];
    return [attachment, size];
  }).flat();
}

/** A distributor, cores in step, and a collector. CORES and PATHS may be lowered, as the bench does. */
export function emitCopulaTop(
  folder: DesignFolder,
  name: string,
  engine: CopulaEngine,
  run: CopulaRun,
  seed: bigint,
): BatchTop {
  const { source, circuits, device, steps, units, rounds, banks } = engine;
  const [widths, depths, broadcasts] = [widthsOf(engine), depthsOf(engine), broadcastsOf(engine)];
  const top = new ModuleBuilder(folder, folder.claimName(name));
  const port = (label: string, direction: "in" | "out", width: number): DescribedPort => {
    return { name: label, port: label, direction, width, signed: false, fraction: 0 };
  };
  const ports = [
    ...[port("in_start", "in", 1), port("in_word", "in", widths.word)],
    ...[port("out_sum", "out", widths.payoffTotal), port("out_squares", "out", widths.squareTotal)],
  ];
  const seeds = Array.from({ length: run.cores }, (_, core) => source.seedWord(seed, core));
  const common = { LOSS_BITS: widths.loss, STEP_ROWS: engine.stepRows, BANKS: banks, TURNS: "TURNS" };
  const distributor = top.instance(
    "copula_distributor",
    "distributor",
    bind({
      ...{ ...common, WORD_BITS: widths.word, WEIGHT_BITS, LEVEL_BITS: widths.level },
      ...{
        ASSETS: engine.assets,
        CURVES: engine.curves,
        FACTOR_LANES: engine.factorLanes,
        FACTOR_ROWS: engine.factorRows,
      },
      ...{
        COMPARATORS: engine.comparators,
        SLOT: engine.slotClocks,
        PERIOD: engine.pathClocks,
        RING_SLOTS: engine.ringSlots,
      },
      ...{
        MIX_LATENCY: circuits.mixer.latency,
        COMPARE_LATENCY: circuits.comparator.latency,
        ADD_LATENCY: circuits.adder.latency,
      },
      ASSET_MEMORY: memoryCode(depths.assets, device),
      LOADING_MEMORY: memoryCode(depths.loadings, device),
      THRESHOLD_MEMORY: memoryCode(depths.thresholds, device),
    }),
    bind(
      { warm: "&started" },
      sameNames(["clk", "rst", "in_valid", "in_ready", "in_start", "in_word", "collected", "path_done"]),
      sameNames(Object.keys(broadcasts.distributor)),
    ),
  );
  const drain = top.instance(
    "copula_drain",
    "drain",
    bind({
      ...{ ...common, STEPS: steps, PASS: engine.passClocks, UNITS: units, ROUNDS: rounds, TRANCHES: "TRANCHES" },
      MERGE_LATENCY: banks > 1 ? circuits.adder.latency : 0,
      ...{ PAYOFF_LATENCY: circuits.payoff.latency, TOTAL_LATENCY: circuits.totaller.latency },
    }),
    bind(
      { path_half: "partial_at[0]" },
      sameNames([
        "clk",
        "rst",
        "path_done",
        "collected_cell",
        "is_last_turn",
        "finished",
        ...Object.keys(broadcasts.drain),
      ]),
    ),
  );
  const link = (at: string) => `chain[${at}]`;
  const core = [
    "wire beat_taken;",
    `wire ${bitRange(source.values * source.format.width)}beat;`,
    ...top.instance(
      source.emit(folder),
      "generator",
      bind({ SEED: `SEEDS[at*${source.seedBits}+:${source.seedBits}]` }),
      bind({ clk: "clk", rst: "rst", out_valid: "started[at]", out_ready: "beat_taken", out_data: "beat" }),
    ),
    ...top.instance(
      emitCore(folder, top.name, engine),
      "core",
      [],
      bind(
        {
          path_counts: "!is_last_turn || (TURNS - 1) * CORES + at < PATHS",
          chain_in: link("at+1"),
          chain_out: link("at"),
        },
        sameNames(["clk", "rst", "beat", "beat_taken", ...broadcastWires(engine).map(([wire]) => wire)]),
      ),
    ),
  ];
  const [sum, squares] = [`[0+:${widths.payoffTotal}]`, `[${widths.payoffTotal}+:${widths.squareTotal}]`];
  const collector = [
    ...circuitInstance(top, folder.addCircuit(`${top.name}_collector`, circuits.collector), "collecting", {
      ...{ keep: "collect_keep", take: "1'b1", term0: link("0") + sum, term1: link("0") + squares },
      ...{ held0: `added${sum}`, held1: `added${squares}`, sum0: `added${sum}`, sum1: `added${squares}` },
    }),
    ...top.instance(
      "copula_collector",
      "collector",
      bind({
        ...{ TOTAL_BITS: widths.totals, CORES: "CORES", TOTAL_LATENCY: circuits.collector.latency },
        ...{ UNITS: units, UNIT_CELLS: depths.totals, CELLS: engine.tranches.length * steps },
      }),
      bind(
        { out_totals: "{out_squares, out_sum}" },
        sameNames([
          "clk",
          "rst",
          "finished",
          "collected_cell",
          "collect_keep",
          "added",
          "out_valid",
          "out_ready",
          "collected",
        ]),
        sameNames(Object.keys(broadcasts.collector)),
      ),
    ),
  ];
  const module = top.finish("rtl", {
    comment: [
      "Tranche losses under a Gaussian copula, generated by Pipewright.",
      "Send the words of host/preload.txt, then a beat with in_start. For each tranche, a beat comes out for each step:",
      "the sum over the paths of the tranche's loss, and of its square.",
    ],
    ports: declarePorts(ports),
    body: paragraphs(
      [
        `parameter CORES = ${run.cores}, PATHS = ${run.paths}; // widths and seeds hold for no more than these`,
        "localparam TURNS = (PATHS + CORES - 1) / CORES;",
        `localparam ${bitRange(run.cores * source.seedBits)}SEEDS = ${joined(seeds, source.seedBits)};`,
        `localparam ${bitRange(2 * rounds * units * widths.loss)}TRANCHES = ${joined(trancheWords(engine), widths.loss)};`,
      ],
      [
        ...broadcastWires(engine).map(([wire, bits]) => `wire ${bitRange(bits)}${wire};`),
        "wire path_done, is_last_turn, finished, collect_keep, collected;",
        "wire [31:0] collected_cell;",
        "wire [CORES-1:0] started;",
        `wire ${bitRange(widths.totals)}added, chain[0:CORES];`,
        `assign ${link("CORES")} = 0;`,
      ],
      distributor,
      drain,
      [
        "genvar at;",
        "generate",
        "  for (at = 0; at < CORES; at = at + 1) begin : cores",
        ...indent(core, 2),
        "  end",
        "endgenerate",
      ],
      collector,
    ),
  });
  return { ...module, ports };
}
