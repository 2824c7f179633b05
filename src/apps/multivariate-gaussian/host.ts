import { wrapSource } from "../../emit/axi-cores.js";
import type { DesignFolder, Module } from "../../emit/folder.js";
import type { HostDesign } from "../../emit/host/host.js";
import { singlePass } from "../../emit/host/schedule.js";
import type { Format } from "../../numbers/format.js";
import { Rational } from "../../numbers/rational.js";
import { loadBeats } from "../../random/vectors/banks.js";
import type { MixerHardware } from "../../random/vectors/mixer.js";
import { csvHeader } from "../../spec/csv-text.js";
import type { Table } from "../app.js";

export const ELEMENT = "element";
const [DRAWING_STEP, LOADING_STEP] = [0, 1];

/** Designs with the same text take each other's coefficients. `cholesky` is `factor` without noise. */
export function shapeText({ shape, contents, normals }: MixerHardware): string {
  const { method, size, terms, hasNoise, width } = shape;
  return [
    `multivariate-gaussian: ${size} elements`,
    `${terms} ${method === "svd" ? "svd terms" : "columns"}${hasNoise ? " and noise" : ""}`,
    `${width}-bit coefficients`,
    `normals of ${normals.format.width} bits with ${normals.format.fraction} after the point`,
    contents.mean ? `${contents.meanBits}-bit mean` : "no mean",
  ].join(", ");
}

export function hostOf(
  folder: DesignFolder,
  top: Module,
  hardware: MixerHardware,
  names: readonly string[],
): HostDesign {
  const { shape, contents, layout } = hardware;
  const outputs = [
    { port: "out_data", unit: 0, width: contents.format.width },
    { port: "out_last", unit: 0, width: 1 },
  ];
  const wrapper = wrapSource(folder, top, outputs, 1, { port: "load_beat", unit: 0, width: layout.beatBits });
  const pass = { segment: 0, step: DRAWING_STEP, units: [0], reads: [], writes: [["out_data", ELEMENT] as const] };
  const words = loadBeats(layout);
  return {
    arrays: new Map([[ELEMENT, contents.format]]),
    inputs: [],
    results: [{ name: ELEMENT, array: ELEMENT }],
    items: {},
    configurations: [{ name: top.name, wrapper, prologues: [], passes: [pass] }],
    schedule: singlePass(top.name),
    rowItems: shape.size,
    header: csvHeader(names),
    preload:
      words.length > 0
        ? { shape: shapeText(hardware), step: LOADING_STEP, port: "load_beat", words, scaled: [ELEMENT] }
        : undefined,
  };
}

/** Reads what the host printed. Where doubles hold the words exactly, they are much the quicker way. */
export function readVectors(
  output: string,
  names: readonly string[],
  { width, fraction }: Format,
  count: number,
): Table {
  const lines = output.slice(csvHeader(names).length).split("\n").slice(1, -1);
  if (lines.length !== count) throw new Error(`the host gave ${lines.length} rows for ${count}`);
  const scale = 2 ** fraction;
  const read =
    width <= 53 && Math.abs(fraction) < 900
      ? (cell: string) => Rational.fixed(BigInt(Number(cell) * scale), fraction)
      : (cell: string) => Rational.parse(cell) as Rational;
  return { columns: names, rows: lines.map((line) => line.split(",").map(read)) };
}
