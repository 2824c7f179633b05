import type { PipelinedCircuit } from "../../circuit/pipeliner.js";
import type { CircuitModule, DesignFolder, Module } from "../../emit/folder.js";
import { ModuleBuilder } from "../../emit/module-builder.js";
import { bind, paragraphs, unusedSignals } from "../../emit/module-text.js";
import { circuitControls, ENABLE, innerSource, seedLiteral } from "../source-module.js";
import { emitBanks } from "./banks.js";
import type { MixerHardware } from "./mixer.js";
import { productsOf } from "./shape.js";

const wire = (bits: number, name: string) => `wire [${bits - 1}:0] ${name};`;

/**
 * The pipeline moves as a whole, and once the source has started it has no gaps. The `early` counter is level with the
 * source, and the `late` one is a clock ahead of the held scalars, since the RAMs take a clock.
 */
export function emitMixer(folder: DesignFolder, title: string, hardware: MixerHardware, seed: bigint): Module {
  const { normals, shape, contents, scalar, sum, layout, memory, heldClocks } = hardware;
  const { size, terms, hasNoise, normalBits, heldBits } = shape;
  const top = new ModuleBuilder(folder, folder.claimName(title));
  const clocked = { clk: "clk", enable: "enable" };
  const same = (...names: string[]) => names.map((name) => [name, name] as const);
  const helds = Array.from({ length: productsOf(shape) }, (_, at) => `held${at}`);

  const delay = (name: string, depth: number, width: number, from: string, to: string, rst = "rst") =>
    top.instance(
      "delay",
      name,
      bind({ WIDTH: width, DEPTH: depth }),
      bind({ ...clocked, rst, in_word: from, out_word: to }),
    );
  const counter = (stem: string, valid: string) => {
    const flags = ["first", "last", "head", "primed"].map((flag) => [flag, `${stem}_${flag}`] as const);
    return [
      wire(layout.indexBits, `${stem}_index`),
      `wire ${flags.map(([, name]) => name).join(", ")};`,
      ...top.instance(
        "mix_count",
        `${stem}_count`,
        bind({ SIZE: size, BITS: layout.indexBits, HEAD: Math.max(1, Math.min(size, terms)) }),
        bind({ clk: "clk", rst: "rst", step: `enable && ${valid}`, index: `${stem}_index` }, flags),
      ),
    ];
  };
  const compute = (module: CircuitModule, circuit: PipelinedCircuit, name: string, ports: Record<string, string>) =>
    top.instance(
      module,
      name,
      [],
      [
        ...circuitControls(circuit, "drawn"),
        ...Object.entries(ports).map(([port, signal]) => [module.portOf(port), signal] as const),
      ],
    );

  function svdScalars(): string[] {
    const term = folder.addCircuit(`${top.name}_term`, scalar);
    return helds.flatMap((held, at) =>
      compute(term, scalar, `term${at}`, { normal: "normal", v: `v${at}`, first: "first", shift: `shift${at}`, held }),
    );
  }

  function factorScalars(): string[] {
    const scale = folder.addCircuit(`${top.name}_scale`, scalar);
    const columns = () => [
      wire(heldBits, "column_scalar"),
      "wire scaled_first, scaled_head;",
      ...compute(scale, scalar, "column_scale", { normal: "normal", shift: "column_shift", held: "column_scalar" }),
      ...delay("scaling", scalar.latency, 2, "{first, head}", "{scaled_first, scaled_head}"),
      ...top.instance(
        "mix_hold",
        "hold",
        bind({ WIDTH: heldBits, COUNT: terms }),
        bind({ ...clocked, first: "scaled_first", take: "scaled_head", word: "column_scalar", held: "column_scalars" }),
      ),
      ...helds.slice(0, terms).map((held, at) => `assign ${held} = column_scalars[${at * heldBits}+:${heldBits}];`),
    ];
    const noise = () => [
      wire(normalBits, "noise_normal"),
      wire(heldBits, "noise_scalar"),
      ...delay("noise_drawing", 1, normalBits, `normals_data[${normalBits}+:${normalBits}]`, "noise_normal", "1'b0"),
      ...compute(scale, scalar, "noise_scale", {
        normal: "noise_normal",
        shift: `shift${terms}`,
        held: "noise_scalar",
      }),
      ...delay("noise_holding", 1, heldBits, "noise_scalar", helds[terms], "1'b0"),
    ];
    return [
      ...(terms > 0 ? [wire(terms * heldBits, "column_scalars"), ...columns()] : []),
      ...(hasNoise ? noise() : []),
    ];
  }

  const bankNames = layout.banks.map(({ name }) => name);
  const summed = [...helds, ...layout.banks.filter(({ index }) => index === "late").map(({ name }) => name)];
  const body = paragraphs(
    [`parameter [${normals.seedBits - 1}:0] SEED = ${seedLiteral(normals.seedWord(seed, 0), normals.seedBits)};`],
    [ENABLE, ...innerSource(top, folder, "normals", normals, 0), "assign normals_ready = enable;"],
    [
      "wire drawn, first, head, late_valid;",
      wire(normalBits, "normal"),
      ...counter("early", "normals_valid"),
      ...delay("drawing", 1, normalBits, `normals_data[0+:${normalBits}]`, "normal", "1'b0"),
      ...delay("marking", 1, 3, "{normals_valid, early_first, early_head && normals_valid}", "{drawn, first, head}"),
      ...delay("gathering", heldClocks - 1, 1, "normals_valid", "late_valid"),
      ...counter("late", "late_valid"),
    ],
    [
      ...layout.banks.map(({ name, width }) => wire(width, name)),
      ...top.instance(
        emitBanks(folder, `${top.name}_coefficients`, layout, memory),
        "coefficients",
        [],
        same("clk", "enable", "load_valid", "load_beat", "early_index", "late_index", ...bankNames),
      ),
    ],
    [...helds.map((held) => wire(heldBits, held)), ...(shape.method === "svd" ? svdScalars() : factorScalars())],
    [
      ...compute(folder.addCircuit(`${top.name}_sum`, sum), sum, "summing", {
        ...Object.fromEntries(same(...summed)),
        element: "out_data",
      }),
      ...delay("leaving", sum.latency + 1, 2, "{late_valid && late_primed, late_last}", "{out_valid, out_last}"),
    ],
    unusedSignals("unused", [
      "normals_data",
      "normal",
      "drawn",
      "first",
      "head",
      "early_last",
      "early_primed",
      "late_first",
      "late_head",
    ]),
  );
  return top.finish("rtl", {
    comment: [`Correlated normal vectors of ${size} elements, one element a clock. Generated by Pipewright.`],
    ports: [
      ["input wire clk"],
      ["input wire rst", "synchronous; the sequence starts again, and the coefficients stay"],
      ["input wire load_valid", "writes one word; reset after the last"],
      [`input wire [${layout.beatBits - 1}:0] load_beat`, "a word of host/preload.txt"],
      ["output wire out_valid"],
      ["input wire out_ready"],
      ["output wire out_last", "the last element of a vector"],
      [`output wire [${contents.format.width - 1}:0] out_data`, "signed; its binary point goes with the coefficients"],
    ],
    body,
  });
}
